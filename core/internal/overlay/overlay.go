// Package overlay lays edits over any representation without changing it, which is the paper's lazy deletion.
//
// The base is the representation underneath. Added arcs are a list beside it. Removed nodes and arcs stay in the base,
// and are hidden from every answer. Folding builds a new base that has the edits in it.
package overlay

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Overlay is a representation with edits laid over it.
type Overlay struct {
	base    adjacency.Representation
	nodes   indexes.Renumbering // from the base's nodes to the graph's
	added   csr.Relation        // arcs that the base lacks
	removed csr.Relation        // arcs that the base has

	paths    work.Lazy[*adjacency.Condensed]
	reversed *work.Lazy[adjacency.Representation] // of the base; shared by all the overlays on it
}

// On returns r if it is an overlay, and otherwise an empty one over it.
func On(r adjacency.Representation) *Overlay {
	if o, ok := r.(*Overlay); ok {
		return o
	}
	return &Overlay{base: r, nodes: indexes.Identity(r.Stats().Nodes), reversed: &work.Lazy[adjacency.Representation]{}}
}

// with returns an overlay on the same base and nodes.
func (o *Overlay) with(added, removed csr.Relation) *Overlay {
	return &Overlay{base: o.base, nodes: o.nodes, added: added, removed: removed, reversed: o.reversed}
}

func (o *Overlay) len() int { return len(o.nodes.ToOld) }

// Renumber returns the overlay after nodes have been added or removed.
func (o *Overlay) Renumber(ctx context.Context, r indexes.Renumbering) (_ *Overlay, err error) {
	next := o.with(csr.Relation{}, csr.Relation{})
	next.nodes = o.nodes.Then(r)
	if next.added, err = indexes.Renumber(ctx, o.added, r, r); err != nil {
		return nil, err
	}
	next.removed, err = indexes.Renumber(ctx, o.removed, r, r)
	return next, err
}

// Toggle returns the overlay with the arcs on added and the arcs off removed. The graph must lack the former and have
// the latter.
func (o *Overlay) Toggle(ctx context.Context, on, off csr.Relation) (*Overlay, error) {
	// An arc joins one list unless that only undoes its entry in the other.
	update := func(list, joining, other, leaving csr.Relation) (csr.Relation, error) {
		return csr.Map(ctx, o.len(), func(u uint32, buffer []uint32) []uint32 {
			buffer = indexes.AppendExcept(buffer, list.Row(u), leaving.Row(u))
			return csr.SortedSet(indexes.AppendExcept(buffer, joining.Row(u), other.Row(u)))
		})
	}
	added, err := update(o.added, on, o.removed, off)
	if err != nil {
		return nil, err
	}
	removed, err := update(o.removed, off, o.added, on)
	return o.with(added, removed), err
}

// Heavy reports whether so much has changed that a new base would be cheaper to keep than the overlay.
func (o *Overlay) Heavy() bool {
	const few = 1024
	gone := 0
	for _, v := range o.nodes.ToNew {
		if v == csr.None {
			gone++
		}
	}
	return gone > few+len(o.nodes.ToNew)/4 || int64(o.added.Len()) > few+o.base.Stats().StoredEdges/4
}

// grown returns the base's paths without the removed nodes and with the added arcs. The removed arcs are still there.
func (o *Overlay) grown(ctx context.Context) (*adjacency.Condensed, error) {
	paths, err := o.base.Paths(ctx)
	if err == nil && !o.nodes.IsIdentity() {
		paths, _, err = paths.Restrict(ctx, o.nodes)
	}
	if err != nil || o.added.Len() == 0 {
		return paths, err
	}
	grown := *paths
	grown.Direct, err = csr.Union(ctx, o.len(), []csr.Block{{Relation: paths.Direct}, {Relation: o.added}})
	return &grown, err
}

// Fold builds a new base with the edits in it. Removed arcs stay a list, which is their smallest form, unless the new
// base lists its arcs anyway.
func (o *Overlay) Fold(ctx context.Context, build adjacency.Builder) (adjacency.Representation, error) {
	paths, err := o.grown(ctx)
	if err != nil {
		return nil, err
	}
	base, err := build(ctx, paths)
	if err != nil || o.removed.Len() == 0 {
		return base, err
	}
	folded := On(base).with(csr.Relation{}, o.removed)
	if _, ok := base.(*adjacency.Expanded); ok {
		return adjacency.Expand(ctx, folded)
	}
	return folded, nil
}

func (o *Overlay) reverse(ctx context.Context) (_ *Overlay, err error) {
	r := &Overlay{nodes: o.nodes, reversed: &work.Lazy[adjacency.Representation]{}}
	r.reversed.Set(o.base)
	if r.base, err = o.reversed.Get(ctx, func() (adjacency.Representation, error) { return Reverse(ctx, o.base) }); err != nil {
		return nil, err
	}
	if r.added, err = o.added.Transpose(ctx, o.len()); err != nil {
		return nil, err
	}
	r.removed, err = o.removed.Transpose(ctx, o.len())
	return r, err
}

// Paths implements [adjacency.Representation].
func (o *Overlay) Paths(ctx context.Context) (*adjacency.Condensed, error) {
	return o.paths.Get(ctx, func() (*adjacency.Condensed, error) {
		paths, err := o.grown(ctx)
		if err != nil || o.removed.Len() == 0 {
			return paths, err
		}
		return withoutArcs(ctx, paths, o.removed)
	})
}

// Sum implements [adjacency.Representation].
func (o *Overlay) Sum(ctx context.Context, x, out []float64) error {
	if err := work.Reserve(ctx, 16*int64(len(o.nodes.ToNew)), "summing over neighbours"); err != nil {
		return err
	}
	sums := make([]float64, len(o.nodes.ToNew))
	if err := o.base.Sum(ctx, indexes.Pick(x, o.nodes.ToNew, 0), sums); err != nil {
		return err
	}
	newScanner := func() *adjacency.LazyScanner { return &adjacency.LazyScanner{Of: o} }
	return work.ForWith(ctx, len(out), csr.ScanGrain, newScanner, func(exact *adjacency.LazyScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			sum, taken := adjacency.Gather(x, o.added.Row(u)), 0.0
			if old := o.nodes.ToOld[u]; old != csr.None {
				sum += sums[old]
			}
			for _, v := range o.removed.Row(u) {
				sum -= x[v]
				taken += math.Abs(x[v])
			}
			if adjacency.Cancelled(sum, taken) {
				sum = exact.Sum(u, x)
			}
			out[u] = sum
		}
		return nil
	})
}

// NewScanner implements [adjacency.Representation].
func (o *Overlay) NewScanner() adjacency.Scanner { return &scanner{o: o, base: o.base.NewScanner()} }

type scanner struct {
	o      *Overlay
	base   adjacency.Scanner
	buffer []uint32
}

func (s *scanner) Neighbors(u uint32) []uint32 {
	o, found := s.o, s.buffer[:0]
	if old := o.nodes.ToOld[u]; old != csr.None {
		found = o.nodes.AppendNew(found, s.base.Neighbors(old))
	}
	if removed := o.removed.Row(u); len(removed) > 0 {
		found = indexes.AppendExcept(found[:0], found, removed)
	}
	s.buffer = append(found, o.added.Row(u)...)
	return s.buffer
}

func (s *scanner) HasArc(u, v uint32) bool {
	o := s.o
	from, to := o.nodes.ToOld[u], o.nodes.ToOld[v]
	return o.added.Has(u, v) || from != csr.None && to != csr.None && !o.removed.Has(u, v) && s.base.HasArc(from, to)
}

// Rebuild implements [adjacency.Representation].
func (o *Overlay) Rebuild(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return o.base.Rebuild(ctx, paths)
}

// Stats implements [adjacency.Representation].
func (o *Overlay) Stats() adjacency.Stats {
	s := o.base.Stats()
	s.Nodes = o.len()
	s.StoredEdges += int64(o.added.Len() + o.removed.Len())
	s.Bytes += o.added.Bytes() + o.removed.Bytes() + work.Bytes(o.nodes.ToNew) + work.Bytes(o.nodes.ToOld)
	return s
}

// Reverse returns r with every arc turned round, in the same kind of representation. An overlay stays an overlay.
func Reverse(ctx context.Context, r adjacency.Representation) (adjacency.Representation, error) {
	if o, ok := r.(*Overlay); ok {
		return o.reverse(ctx)
	}
	if deriver, ok := r.(Deriver); ok {
		return deriver.Reverse(ctx)
	}
	paths, err := r.Paths(ctx)
	if err != nil {
		return nil, err
	}
	reversed, err := paths.Transpose(ctx)
	if err != nil || reversed == paths {
		return r, err
	}
	return r.Rebuild(ctx, reversed)
}
