package graph

import (
	"context"
	"math"
	"slices"

	"graphgen/core/work"
)

// overlay is any representation with edits laid over it, which is the paper's lazy deletion: removed nodes and arcs
// stay in the base, and are hidden.
type overlay struct {
	base    Representation
	nodes   renumbering // from the base's nodes to the graph's
	added   CSR         // arcs that the base lacks
	removed CSR         // arcs that the base has

	paths    work.Lazy[*Condensed]
	reversed *work.Lazy[Representation] // of the base; shared by all the overlays on it
}

// overlayOn returns r if it is an overlay, and otherwise an empty one over it.
func overlayOn(r Representation) *overlay {
	if o, ok := r.(*overlay); ok {
		return o
	}
	return &overlay{base: r, nodes: identity(r.Stats().Nodes), reversed: &work.Lazy[Representation]{}}
}

// with returns an overlay on the same base and nodes.
func (o *overlay) with(added, removed CSR) *overlay {
	return &overlay{base: o.base, nodes: o.nodes, added: added, removed: removed, reversed: o.reversed}
}

func (o *overlay) len() int { return len(o.nodes.toOld) }

func (o *overlay) renumber(ctx context.Context, r renumbering) (_ *overlay, err error) {
	next := o.with(CSR{}, CSR{})
	next.nodes = o.nodes.then(r)
	if next.added, err = o.added.renumber(ctx, r, r); err != nil {
		return nil, err
	}
	next.removed, err = o.removed.renumber(ctx, r, r)
	return next, err
}

// toggle returns the overlay with the arcs on added and the arcs off removed. The graph must lack the former and have
// the latter.
func (o *overlay) toggle(ctx context.Context, on, off CSR) (*overlay, error) {
	// An arc joins one list unless that only undoes its entry in the other.
	update := func(list, joining, other, leaving CSR) (CSR, error) {
		return MapCSR(ctx, o.len(), func(u uint32, buffer []uint32) []uint32 {
			buffer = appendExcept(buffer, list.Row(u), leaving.Row(u))
			return SortedSet(appendExcept(buffer, joining.Row(u), other.Row(u)))
		})
	}
	added, err := update(o.added, on, o.removed, off)
	if err != nil {
		return nil, err
	}
	removed, err := update(o.removed, off, o.added, on)
	return o.with(added, removed), err
}

// appendExcept appends the nodes that are not in the ascending list except. The buffer may be nodes[:0].
func appendExcept(buffer, nodes, except []uint32) []uint32 {
	for _, v := range nodes {
		if _, found := slices.BinarySearch(except, v); !found {
			buffer = append(buffer, v)
		}
	}
	return buffer
}

// heavy reports whether so much has changed that a new base would be cheaper to keep than the overlay.
func (o *overlay) heavy() bool {
	const few = 1024
	gone := 0
	for _, v := range o.nodes.toNew {
		if v == None {
			gone++
		}
	}
	return gone > few+len(o.nodes.toNew)/4 || int64(o.added.Len()) > few+o.base.Stats().StoredEdges/4
}

// grown returns the base's paths without the removed nodes and with the added arcs. The removed arcs are still there.
func (o *overlay) grown(ctx context.Context) (*Condensed, error) {
	paths, err := o.base.Paths(ctx)
	if err == nil && !o.nodes.isIdentity() {
		paths, _, err = paths.restrict(ctx, o.nodes)
	}
	if err != nil || o.added.Len() == 0 {
		return paths, err
	}
	grown := *paths
	grown.Direct, err = overlap(ctx, o.len(), []block{{CSR: paths.Direct}, {CSR: o.added}})
	return &grown, err
}

// fold builds a new base with the edits in it. Removed arcs stay a list, which is their smallest form, unless the new
// base lists its arcs anyway.
func (o *overlay) fold(ctx context.Context, build Builder) (Representation, error) {
	paths, err := o.grown(ctx)
	if err != nil {
		return nil, err
	}
	base, err := build(ctx, paths)
	if err != nil || o.removed.Len() == 0 {
		return base, err
	}
	folded := overlayOn(base).with(CSR{}, o.removed)
	if _, ok := base.(*Expanded); ok {
		return Expand(ctx, folded)
	}
	return folded, nil
}

func (o *overlay) reverse(ctx context.Context) (_ *overlay, err error) {
	r := &overlay{nodes: o.nodes, reversed: &work.Lazy[Representation]{}}
	r.reversed.Set(o.base)
	if r.base, err = o.reversed.Get(ctx, func() (Representation, error) { return reverse(ctx, o.base) }); err != nil {
		return nil, err
	}
	if r.added, err = o.added.Transpose(ctx, o.len()); err != nil {
		return nil, err
	}
	r.removed, err = o.removed.Transpose(ctx, o.len())
	return r, err
}

func (o *overlay) Paths(ctx context.Context) (*Condensed, error) {
	return o.paths.Get(ctx, func() (*Condensed, error) {
		paths, err := o.grown(ctx)
		if err != nil || o.removed.Len() == 0 {
			return paths, err
		}
		return paths.cut(ctx, o.removed)
	})
}

func (o *overlay) Sum(ctx context.Context, x, out []float64) error {
	if err := work.Reserve(ctx, 16*int64(len(o.nodes.toNew)), "summing over neighbours"); err != nil {
		return err
	}
	sums := make([]float64, len(o.nodes.toNew))
	if err := o.base.Sum(ctx, pick(x, o.nodes.toNew, 0), sums); err != nil {
		return err
	}
	newScanner := func() *LazyScanner { return &LazyScanner{Of: o} }
	return work.ForWith(ctx, len(out), ScanGrain, newScanner, func(exact *LazyScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			sum, taken := Gather(x, o.added.Row(u)), 0.0
			if old := o.nodes.toOld[u]; old != None {
				sum += sums[old]
			}
			for _, v := range o.removed.Row(u) {
				sum, taken = sum-x[v], taken+math.Abs(x[v])
			}
			if Cancelled(sum, taken) {
				sum = exact.Sum(u, x)
			}
			out[u] = sum
		}
		return nil
	})
}

func (o *overlay) NewScanner() Scanner { return &overlayScanner{o: o, base: o.base.NewScanner()} }

type overlayScanner struct {
	o      *overlay
	base   Scanner
	buffer []uint32
}

func (s *overlayScanner) Neighbors(u uint32) []uint32 {
	o, found := s.o, s.buffer[:0]
	if old := o.nodes.toOld[u]; old != None {
		found = o.nodes.appendNew(found, s.base.Neighbors(old))
	}
	if removed := o.removed.Row(u); len(removed) > 0 {
		found = appendExcept(found[:0], found, removed)
	}
	s.buffer = append(found, o.added.Row(u)...)
	return s.buffer
}

func (s *overlayScanner) HasArc(u, v uint32) bool {
	o := s.o
	from, to := o.nodes.toOld[u], o.nodes.toOld[v]
	return o.added.Has(u, v) || from != None && to != None && !o.removed.Has(u, v) && s.base.HasArc(from, to)
}

func (o *overlay) Rebuild(ctx context.Context, paths *Condensed) (Representation, error) {
	return o.base.Rebuild(ctx, paths)
}

func (o *overlay) Stats() Stats {
	s := o.base.Stats()
	s.Nodes = o.len()
	s.StoredEdges += int64(o.added.Len() + o.removed.Len())
	s.Bytes += o.added.Bytes() + o.removed.Bytes() + work.Bytes(o.nodes.toNew) + work.Bytes(o.nodes.toOld)
	return s
}

func (o *overlay) Store(a Arrays) string {
	a["edits"], a["edits.nodes"] = []uint8{1}, o.nodes.toNew
	a.PutCSR("edits.added", o.added)
	a.PutCSR("edits.removed", o.removed)
	return o.base.Store(a)
}
