package sparsify

import (
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// listedGraph is a thinned graph in the making, with every arc and every value stored.
type listedGraph struct {
	from       *graph.Graph
	arcs       csr.Relation          // with the self-loops
	properties []*graph.EdgeProperty // each with a value for every arc
}

// newListedGraph copies the properties of the selected arcs of g. Unless weighed is nil, the selection's numbers must be the
// values of that property, which are then not computed again.
func newListedGraph(ctx context.Context, g *graph.Graph, s selection, weighed *graph.EdgeProperty) (*listedGraph, error) {
	defer work.Begin(ctx, keepingEdges, 0).End()
	l := &listedGraph{from: g, arcs: s.arcs}
	for _, p := range g.EdgeProperties {
		var values *value.Column
		var err error
		if p == weighed && isComputedWord(p) {
			values, err = s.column(ctx, func(_, _ uint32, weight float64) value.Value { return p.Computed.Value(weight) })
		} else {
			values, err = readValues(ctx, p, s.arcs)
		}
		if err != nil {
			return nil, err
		}
		l.set(p.Name, values)
	}
	return l, nil
}

// isComputedWord reports whether every value of a property is computed, and they are all integers or all floats.
func isComputedWord(p *graph.EdgeProperty) bool {
	return p.Computed != nil && p.Arcs.Len() == 0 && !p.Computed.HasNulls() && !p.Kind().HasBytes()
}

// column returns a value for each selected arc. They must all be of one kind that fits in a word.
func (s selection) column(ctx context.Context, valueOf func(u, v uint32, weight float64) value.Value) (*value.Column, error) {
	words, err := work.Make[int64](ctx, s.arcs.Len(), keepingEdges)
	if err != nil || len(words) == 0 {
		return &value.Column{}, err
	}
	var first value.Value
	err = work.For(ctx, s.arcs.Rows(), csr.RowGrain, func(lo, hi int) error {
		for u := lo; u < hi; u++ {
			for at := s.arcs.Offsets[u]; at < s.arcs.Offsets[u+1]; at++ {
				found := valueOf(uint32(u), s.arcs.Targets[at], s.weights[at])
				words[at] = found.Word
				if at == 0 {
					first = found
				}
			}
		}
		return nil
	})
	return value.WordColumn(first.Kind, words), err
}

// readValues returns the value of a property for each of some arcs.
func readValues(ctx context.Context, p *graph.EdgeProperty, arcs csr.Relation) (*value.Column, error) {
	if isComputedWord(p) {
		return p.Computed.Values(ctx, arcs)
	}
	pieces := make([]value.Column, work.Ranges(arcs.Rows(), csr.ScanGrain))
	err := work.ForWith(ctx, arcs.Rows(), csr.ScanGrain, p.NewReader, func(r *graph.EdgeReader, lo, hi int) error {
		piece := &pieces[lo/csr.ScanGrain]
		piece.Grow(len(arcs.Span(uint32(lo), uint32(hi))))
		for u := uint32(lo); u < uint32(hi); u++ {
			appendColumn(piece, r.Read(u, arcs.Row(u)))
		}
		return work.Reserve(ctx, 2*piece.Bytes(), keepingEdges) // for the piece, and for its copy in the whole
	})
	if err != nil {
		return nil, err
	}
	whole := &value.Column{}
	whole.Grow(arcs.Len())
	for i := range pieces {
		appendColumn(whole, &pieces[i])
	}
	return whole, ctx.Err()
}

func appendColumn(to, from *value.Column) {
	for i := range from.Len() {
		to.AppendFrom(from, i)
	}
}

// set adds a property, in place of any other of that name.
func (l *listedGraph) set(name string, values *value.Column) {
	l.properties = withProperty(l.properties, &graph.EdgeProperty{Name: name, Arcs: l.arcs, Values: values})
}

func withProperty(properties []*graph.EdgeProperty, p *graph.EdgeProperty) []*graph.EdgeProperty {
	return append(slices.DeleteFunc(properties, func(other *graph.EdgeProperty) bool { return other.Name == p.Name }), p)
}

// finishEdges returns the graph of arcs that came from [rowReader.once].
func (l *listedGraph) finishEdges(ctx context.Context) (*graph.Graph, error) {
	if l.from.Directed {
		return l.finish(ctx, true)
	}
	return l.finishUndirected(ctx)
}

// finishUndirected returns the undirected graph that has an edge for each arc. No arc's reverse may be listed too.
func (l *listedGraph) finishUndirected(ctx context.Context) (*graph.Graph, error) {
	defer work.Begin(ctx, keepingEdges, 0).End()
	if l.arcs.Len() >= math.MaxUint32 {
		return nil, fault.New(fault.MemoryLimit, "over 4 billion edges would be kept, which is too many to list; keep fewer")
	}
	n := l.from.Len()
	reversed, err := l.arcs.Transpose(ctx, n)
	if err != nil {
		return nil, err
	}
	both := &listedGraph{from: l.from}
	if both.arcs, err = csr.Union(ctx, n, []csr.Block{{Relation: l.arcs}, {Relation: reversed}}); err != nil {
		return nil, err
	}
	places, err := placesOf(ctx, both.arcs, l.arcs)
	if err != nil {
		return nil, err
	}
	for _, p := range l.properties {
		if err := work.Reserve(ctx, 2*p.Values.Bytes(), keepingEdges); err != nil {
			return nil, err
		}
		both.set(p.Name, p.Values.Take(places))
	}
	return both.finish(ctx, false)
}

// placesOf returns, for each arc of both, the place in half of that arc or of its reverse.
func placesOf(ctx context.Context, both, half csr.Relation) ([]uint32, error) {
	places, err := work.Make[uint32](ctx, both.Len(), keepingEdges)
	if err != nil {
		return nil, err
	}
	return places, work.For(ctx, both.Rows(), csr.ScanGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			next := half.Offsets[u]
			for i, v := range both.Row(u) {
				place := next
				if next < half.Offsets[u+1] && half.Targets[next] == v {
					next++
				} else {
					place, _ = half.Find(v, u)
				}
				places[both.Offsets[u]+int64(i)] = uint32(place)
			}
		}
		return nil
	})
}

// finish returns the graph of exactly the listed arcs.
func (l *listedGraph) finish(ctx context.Context, directed bool) (*graph.Graph, error) {
	n := l.from.Len()
	if l.arcs.Len() == 0 {
		l.arcs = csr.Relation{}
	}
	parts := withoutEdges(l.from)
	parts.Directed, parts.EdgeProperties = directed, l.properties
	parts.Adjacency = &adjacency.Expanded{Nodes: n, Arcs: l.arcs}
	for _, u := range l.from.Loops {
		if l.arcs.Has(u, u) {
			parts.Loops = append(parts.Loops, u)
		}
	}
	if len(parts.Loops) > 0 {
		paths, err := adjacency.FromArcs(ctx, n, l.arcs)
		if err != nil {
			return nil, err
		}
		parts.Adjacency = &adjacency.Expanded{Nodes: n, Arcs: paths.Direct}
	}
	return graph.New(parts), ctx.Err()
}

// withoutEdges returns the parts of g that every thinned graph inherits.
func withoutEdges(g *graph.Graph) graph.Parts {
	return graph.Parts{Nodes: g.Nodes, Directed: g.Directed, Query: g.Query, DroppedRows: g.DroppedRows}
}
