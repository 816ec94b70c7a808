package overlay

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// NewLaneSum implements [lanes.Summer].
func (o *Overlay) NewLaneSum(ctx context.Context) (lanes.Sum, error) {
	base, err := lanes.Of(ctx, o.base)
	if err == nil && !o.nodes.IsIdentity() {
		base, err = o.renumbered(ctx, base)
	}
	if err != nil {
		return nil, err
	}
	added := lanes.ListsOf(o.added, nil)
	newScanner := func() *lanes.Rescanner { return &lanes.Rescanner{Of: o} }
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := base(ctx, x, out); err != nil {
			return err
		}
		return work.ForWith(ctx, len(out), csr.ScanGrain, newScanner, func(exact *lanes.Rescanner, lo, hi int) error {
			simd.AddLists(out[lo:hi], x, added.From(lo))
			for u := uint32(lo); u < uint32(hi); u++ {
				if removed := o.removed.Row(u); len(removed) > 0 && !subtract(&out[u], x, removed) {
					out[u] = exact.Sum(u, x)
				}
			}
			return nil
		})
	}, nil
}

// renumbered turns a sum over the base's nodes into one over the graph's.
func (o *Overlay) renumbered(ctx context.Context, base lanes.Sum) (lanes.Sum, error) {
	n := len(o.nodes.ToNew)
	both, err := lanes.Make(ctx, 2*n)
	if err != nil {
		return nil, err
	}
	values, sums := both[:n], both[n:]
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := lanes.Pick(ctx, values, x, o.nodes.ToNew); err != nil {
			return err
		}
		if err := base(ctx, values, sums); err != nil {
			return err
		}
		return lanes.Pick(ctx, out, sums, o.nodes.ToOld)
	}, nil
}

// subtract takes the rows of some nodes away from sum, and reports whether every lane has kept its digits.
func subtract(sum *lanes.Row, x []lanes.Row, nodes []uint32) bool {
	var taken lanes.Row
	for _, v := range nodes {
		for lane, value := range &x[v] {
			sum[lane] -= value
			taken[lane] += math.Abs(value)
		}
	}
	for lane, magnitude := range &taken {
		if adjacency.Cancelled(sum[lane], magnitude) {
			return false
		}
	}
	return true
}
