package eccentric

import (
	"context"
	"math"
	"slices"
	"sync"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/work"
)

const measuring = "measuring eccentricities"

// Sums of floats depend on their order, so bounds on them hold only nearly.
const (
	// A node is searched from if its bound comes within this share of the highest or lowest eccentricity.
	roundingMargin = 1e-9

	// Otherwise its eccentricity counts as known once its bounds differ by no more than this share.
	tolerance = 1e-12
)

// Bounds is what is known of the eccentricities of a graph. Each question adds to it.
type Bounds struct {
	searcher searcher
	directed bool
	margin   float64   // 0 while every distance is a whole number that floats add exactly; otherwise roundingMargin
	inexact  bool      // the weights are not integers, so the tolerance applies
	paths    []float32 // per node, how many paths leave it

	searched     []bool
	narrowedFrom []bool // the search has also narrowed the bounds of the other nodes
	exact        []bool // the two bounds are equal, and free of any rounding that a search would not have

	mu           sync.Mutex // guards the bounds while a round runs
	lower, upper []float64
}

func newBounds(ctx context.Context, s searcher, paths *adjacency.Condensed, directed bool) (*Bounds, error) {
	n := paths.Real
	if err := work.Reserve(ctx, 48*int64(n), measuring); err != nil {
		return nil, err
	}
	b := &Bounds{
		searcher: s, directed: directed, paths: make([]float32, n), searched: make([]bool, n), exact: make([]bool, n),
		narrowedFrom: make([]bool, n), lower: make([]float64, n), upper: slices.Repeat([]float64{math.Inf(1)}, n),
	}
	return b, work.For(ctx, n, csr.RowGrain, func(lo, hi int) error {
		for u := lo; u < hi; u++ {
			b.paths[u] = float32(bitrows.PathsFrom(paths, uint32(u)))
		}
		return nil
	})
}

// Of returns the eccentricities of the given nodes, which may repeat. Where the distances are not whole numbers, a value may
// differ from that of a search in its last digits. If every node is asked for, the highest and the lowest do not.
func (b *Bounds) Of(ctx context.Context, nodes []uint32) ([]float64, error) {
	wanted := csr.SortedSet(slices.Clone(nodes))
	if b.inexact && len(wanted) == len(b.exact) {
		for _, end := range []End{Highest, Lowest} {
			if _, _, err := b.Extreme(ctx, end, true); err != nil {
				return nil, err
			}
		}
	}
	isKnown := func(v uint32) bool {
		return b.exact[v] || b.inexact && b.lower[v] >= b.upper[v]*(1-tolerance)
	}
	err := b.answer(ctx, question{
		open:      wanted,
		wantsAll:  true,
		stillOpen: func(open []uint32) []uint32 { return slices.DeleteFunc(open, isKnown) },
	})
	return vector.Take(b.lower, nodes), err
}

// End is one end of the range of the eccentricities. It is the sign that turns that end into the highest.
type End float64

// The ends.
const (
	Highest End = 1
	Lowest  End = -1
)

// Extreme returns the highest or the lowest eccentricity, to the last bit, and nodes that have it, ascending. Those are all
// such nodes if withTies is set, which takes more searches. The graph must have a node.
func (b *Bounds) Extreme(ctx context.Context, end End, withTies bool) (extreme float64, nodes []uint32, err error) {
	sign, bound := float64(end), b.upper
	if end == Lowest {
		bound = b.lower
	}
	stillOpen := func(open []uint32) []uint32 {
		best := sign * b.bestExact(end)
		return slices.DeleteFunc(open, func(v uint32) bool {
			atBest := sign * bound[v] * (1 + sign*b.margin)
			return b.exact[v] || atBest < best || atBest == best && !withTies
		})
	}
	if err := b.answer(ctx, question{open: vector.Sequence(len(bound)), stillOpen: stillOpen, wantsHighest: end == Highest}); err != nil {
		return 0, nil, err
	}
	extreme = b.bestExact(end)
	for v, exact := range b.exact {
		if exact && b.lower[v] == extreme {
			nodes = append(nodes, uint32(v))
		}
	}
	return extreme, nodes, nil
}

// bestExact returns the exact eccentricity that is nearest to an end, or the infinity at the other end if none is known.
func (b *Bounds) bestExact(end End) float64 {
	sign, best := float64(end), math.Inf(-1)
	for v, exact := range b.exact {
		if exact && sign*b.lower[v] > best {
			best = sign * b.lower[v]
		}
	}
	return sign * best
}

// narrow applies the distance from v to some sources, whose eccentricities run from least to most. The caller holds the lock.
func (b *Bounds) narrow(v uint32, distance, least, most float64) {
	if b.exact[v] {
		return
	}
	lower := distance
	if !b.directed && most-distance > lower { // which is false if both are infinite
		lower = most - distance
	}
	if lower > b.lower[v] {
		b.lower[v] = lower
	}
	if distance+least < b.upper[v] {
		b.upper[v] = distance + least
	}
}

// record notes the results of a round.
func (b *Bounds) record(sources []source, narrowed bool) {
	for _, s := range sources {
		b.lower[s.node], b.upper[s.node] = s.eccentricity, s.eccentricity
		b.searched[s.node], b.exact[s.node] = true, true
		b.narrowedFrom[s.node] = b.narrowedFrom[s.node] || narrowed
		if s.eccentricity > 1<<52 && !math.IsInf(s.eccentricity, 1) {
			b.margin = roundingMargin
		}
	}
}

// markExact marks the nodes whose bounds have met, unless rounding could have made them meet.
func (b *Bounds) markExact() {
	if b.margin > 0 {
		return
	}
	for v, lower := range b.lower {
		if lower == b.upper[v] {
			b.exact[v] = true
		}
	}
}
