package lanes

import (
	"context"
	"iter"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// Paths is a condensed graph of one layer with a weight on each path: the product of those of its two entries. A direct
// edge weighs 1.
type Paths struct {
	*adjacency.Condensed
	UpWeights, DownWeights []float64 // one for each entry of Up, and of Down; nil stands for ones
}

func weightAt(weights []float64, entry int64) float64 {
	if weights == nil {
		return 1
	}
	return weights[entry]
}

// from yields the end and the weight of each path from u to another node.
func (p Paths) from(u uint32) iter.Seq2[uint32, float64] {
	return func(yield func(uint32, float64) bool) {
		for i, g := range p.Up.Row(u) {
			up := weightAt(p.UpWeights, p.Up.Offsets[u]+int64(i))
			for k, v := range p.Down.Row(g) {
				if v != u && !yield(v, up*weightAt(p.DownWeights, p.Down.Offsets[g]+int64(k))) {
					return
				}
			}
		}
		for _, v := range p.Direct.Row(u) {
			if !yield(v, 1) {
				return
			}
		}
	}
}

// NewSum returns the sum in which a neighbour counts once for each path to it, times that path's weight. It takes one pass
// up to the groups and one pass down.
func (p Paths) NewSum(ctx context.Context) (Sum, error) {
	own, err := p.own(ctx)
	if err != nil {
		return nil, err
	}
	totals, err := Make(ctx, p.Virtual)
	if err != nil {
		return nil, err
	}
	sumGroups := OfLists(ListsOf(p.Down, p.DownWeights))
	up, direct := ListsOf(p.Up, p.UpWeights), ListsOf(p.Direct, nil)
	return func(ctx context.Context, x, out []Row) error {
		if err := sumGroups(ctx, x, totals); err != nil {
			return err
		}
		return work.For(ctx, len(out), RowGrain, func(lo, hi int) error {
			simd.SumLists(out[lo:hi], totals, up.From(lo))
			simd.AddLists(out[lo:hi], x, direct.From(lo))
			return own.Subtract(ctx, x, out, lo, hi, p.walk)
		})
	}, nil
}

// walk returns the sum of u by addition alone.
func (p Paths) walk(u uint32, x []Row) (sum Row) {
	for v, weight := range p.from(u) {
		for lane, value := range &x[v] {
			sum[lane] += weight * value
		}
	}
	return sum
}

// own weighs the paths that lead from each node back to itself.
func (p Paths) own(ctx context.Context) (*Own, error) {
	both, err := work.Make[float64](ctx, 2*p.Real, summing)
	if err != nil {
		return nil, err
	}
	o := &Own{Paths: p, Counts: both[:p.Real], Sizes: both[p.Real:]}
	mustSearch := !p.Mirrored || p.DownWeights != nil
	return o, work.For(ctx, p.Real, csr.RowGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			for i, g := range p.Up.Row(u) {
				weight := weightAt(p.UpWeights, p.Up.Offsets[u]+int64(i))
				if mustSearch {
					entry, found := p.Down.Find(g, u)
					if !found {
						continue
					}
					weight *= weightAt(p.DownWeights, entry)
				}
				o.Counts[u] += weight
				o.Sizes[u] += math.Abs(weight)
			}
		}
		return nil
	})
}
