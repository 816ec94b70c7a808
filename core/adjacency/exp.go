package adjacency

import (
	"context"
	"fmt"

	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/internal/stored"
	"graphgen/core/work"
)

// Expanded is the paper's EXP: every arc is stored.
type Expanded struct {
	Nodes int
	Arcs  csr.Relation // never from a node to itself
}

// ExpandedBytes returns the memory that EXP takes for so many nodes and arcs, which may be estimates.
func ExpandedBytes[T int64 | float64](nodes, arcs T) T {
	const perTarget, perOffset = 4, 8
	return perTarget*arcs + perOffset*nodes
}

// Expand stores every arc of r. It counts them first, with r's own Sum, so that a graph that is too large is refused
// before anything is allocated.
func Expand(ctx context.Context, r Representation) (*Expanded, error) {
	n := r.Stats().Nodes
	if c, ok := r.(*Condensed); ok && c.Virtual == 0 {
		return &Expanded{Nodes: n, Arcs: c.Direct}, nil
	}
	degrees, err := CountNeighbors(ctx, n, r.Sum)
	if err != nil {
		return nil, err
	}
	offsets := make([]int64, n+1)
	for u, degree := range degrees {
		offsets[u+1] = offsets[u] + int64(degree)
	}
	targets, err := work.Make[uint32](ctx, int(offsets[n]), fmt.Sprintf("expanding %s arcs", work.FormatCount(offsets[n])))
	if err != nil {
		return nil, err
	}
	arcs := csr.Relation{Offsets: offsets, Targets: targets}
	stage := work.Begin(ctx, "expanding", int64(n))
	defer stage.End()
	newScanner := func() SortedScanner { return NewSortedScanner(r.NewScanner(), n) }
	err = work.ForWith(ctx, n, csr.ScanGrain, newScanner, func(s SortedScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			copy(arcs.Row(u), s.Edges(u, true))
		}
		stage.Add(hi - lo)
		return nil
	})
	return &Expanded{Nodes: n, Arcs: arcs}, err
}

// Paths implements [Representation].
func (e *Expanded) Paths(context.Context) (*Condensed, error) {
	return &Condensed{Real: e.Nodes, Direct: e.Arcs, Mirrored: true, Distinct: true}, nil
}

// Sum implements [Representation].
//
// The end of a short row is mispredicted, which stops the reads of the next row from starting. So where x is too large for
// the cache, the values of many short rows are asked for together first.
func (e *Expanded) Sum(ctx context.Context, x, out []float64) error {
	const cachedValues, shortRow = 1 << 17, 32
	return work.For(ctx, len(out), csr.ScanGrain*4, func(lo, hi int) error {
		if targets := e.Arcs.Span(uint32(lo), uint32(hi)); len(x) > cachedValues && len(targets) < shortRow*(hi-lo) {
			simd.PrefetchAt(x, targets)
		}
		for u := lo; u < hi; u++ {
			out[u] = Gather(x, e.Arcs.Row(uint32(u)))
		}
		return nil
	})
}

// NewScanner implements [Representation]. Its neighbours are ascending.
func (e *Expanded) NewScanner() Scanner { return rowScanner{e.Arcs} }

type rowScanner struct{ arcs csr.Relation }

func (s rowScanner) Neighbors(u uint32) []uint32 { return s.arcs.Row(u) }
func (s rowScanner) HasArc(u, v uint32) bool     { return s.arcs.Has(u, v) }

// Rebuild implements [Representation].
func (e *Expanded) Rebuild(ctx context.Context, paths *Condensed) (Representation, error) {
	return Expand(ctx, paths)
}

// Stats implements [Representation].
func (e *Expanded) Stats() Stats {
	return Stats{Name: "exp", Nodes: e.Nodes, StoredEdges: int64(e.Arcs.Len()), Bytes: e.Arcs.Bytes()}
}

// Store implements [Representation].
func (e *Expanded) Store(a stored.Arrays) string {
	a.PutCSR("arcs", e.Arcs)
	return "exp"
}
