package graph

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// EdgeProperty is a named value per arc. It is kept apart from the representation, so it survives any conversion.
// In an undirected graph both arcs of an edge have the value.
//
// An arc listed in Arcs has the value stored for it. Any other arc has the value that Computed gives, or NULL if that
// is nil. Where there are computed values, Arcs lists every pair at which the graph differs from their groups: arcs
// that share no group, and pairs of distinct nodes that share one but are no arc. It need not list the latter if
// Computed is partial.
type EdgeProperty struct {
	Name     string
	Computed *weight.Computed
	Arcs     csr.Relation
	Values   *value.Column // one per entry of Arcs; may be nil if there are none
}

// EdgeProperty returns the named property, or nil.
func (g *Graph) EdgeProperty(name string) *EdgeProperty {
	for _, p := range g.EdgeProperties {
		if p.Name == name {
			return p
		}
	}
	return nil
}

// Kind returns the kind of the values that are not NULL, as [value.Column.Kind] does.
func (p *EdgeProperty) Kind() value.Kind {
	kind := value.Null
	if p.Values != nil {
		kind = p.Values.Kind()
	}
	if p.Computed == nil {
		return kind
	}
	if computed := p.Computed.Kind(); kind == value.Null || kind == computed {
		return computed
	}
	return value.Mixed
}

// At returns the value of one arc of the graph.
func (p *EdgeProperty) At(u, v uint32) value.Value {
	if at, ok := p.Arcs.Find(u, v); ok {
		return p.Values.At(int(at))
	}
	if p.Computed == nil {
		return value.Value{}
	}
	return p.Computed.Value(p.Computed.Weight(u, v))
}

// EdgeReader reads a property a node at a time, for one goroutine.
type EdgeReader struct {
	p        *EdgeProperty
	computed *weight.Row // nil if the property has no computed values
	values   value.Column
}

// NewReader returns a reader. It may cost O(n), so keep it.
func (p *EdgeProperty) NewReader() *EdgeReader {
	r := &EdgeReader{p: p}
	if p.Computed != nil {
		r.computed = p.Computed.NewRow()
	}
	return r
}

// Read returns the values of the arcs from u to each of targets, in a column that is valid until the next call.
func (r *EdgeReader) Read(u uint32, targets []uint32) *value.Column {
	p := r.p
	r.values.Reset()
	var computed []float64
	if p.Computed != nil {
		computed = r.computed.Weights(u, targets)
	}
	stored := p.Arcs.Row(u)
	for i, v := range targets {
		if i < len(stored) && stored[i] == v { // the usual case in an expanded graph
			r.values.AppendFrom(p.Values, int(p.Arcs.Offsets[u])+i)
		} else if at, ok := p.Arcs.Find(u, v); ok {
			r.values.AppendFrom(p.Values, int(at))
		} else if p.Computed != nil {
			r.values.Append(p.Computed.Value(computed[i]))
		} else {
			r.values.Append(value.Value{})
		}
	}
	return &r.values
}

// WithArcs returns the property with other stored arcs, and asks valueOf for their values in order.
func (p *EdgeProperty) WithArcs(ctx context.Context, arcs csr.Relation, valueOf func(u, v uint32) value.Value) (*EdgeProperty, error) {
	if err := work.Reserve(ctx, 9*int64(arcs.Len()), "storing edge properties"); err != nil {
		return nil, err
	}
	r := &EdgeProperty{Name: p.Name, Computed: p.Computed, Arcs: arcs, Values: &value.Column{}}
	r.Values.Grow(arcs.Len())
	for u := range uint32(arcs.Rows()) {
		if u%csr.ScanGrain == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, v := range arcs.Row(u) {
			r.Values.Append(valueOf(u, v))
		}
	}
	return r, nil
}

func (p *EdgeProperty) reverse(ctx context.Context, n int) (*EdgeProperty, error) {
	arcs, err := p.Arcs.Transpose(ctx, n)
	if err != nil {
		return nil, err
	}
	r, err := p.WithArcs(ctx, arcs, func(u, v uint32) value.Value { return p.At(v, u) })
	if err == nil && p.Computed != nil {
		r.Computed, err = p.Computed.Reverse(ctx)
	}
	return r, err
}

func (p *EdgeProperty) renumber(ctx context.Context, nodes indexes.Renumbering) (*EdgeProperty, error) {
	arcs, err := indexes.Renumber(ctx, p.Arcs, nodes, nodes)
	if err != nil {
		return nil, err
	}
	r, err := p.WithArcs(ctx, arcs, func(u, v uint32) value.Value { return p.At(nodes.ToOld[u], nodes.ToOld[v]) })
	if err == nil && p.Computed != nil {
		r.Computed, err = p.Computed.Renumber(ctx, nodes)
	}
	return r, err
}
