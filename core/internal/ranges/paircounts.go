package ranges

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// pairCounts counts [RowPairs]. Its runs overlap, so the count of a pair of nodes is its number of paths.
type pairCounts struct {
	runs *Runs
	sums work.Lazy[pairSums]
}

// pairSums is what the sums of [pairCounts] keep.
type pairSums struct {
	totals *totalsPool
	own    []float64 // by node, its number of paths to itself
}

func (c *pairCounts) Nodes() int                { return c.runs.nodes() }
func (c *pairCounts) Between(u, v uint32) int64 { return c.runs.countPaths(u, v, math.MaxInt64) }

func (c *pairCounts) paths(u uint32) (paths int64) {
	eachPiece(c.runs.of(u), func(piece run, _ int64) { paths += int64(piece.hi - piece.lo) })
	return paths
}

func (c *pairCounts) ceilings(u uint32) (asSource, asTarget int64) {
	eachPiece(c.runs.of(u), func(_ run, depth int64) { asSource = max(asSource, depth) })
	return asSource, int64(len(c.runs.positions().Row(u)))
}

func (c *pairCounts) combine(source, target int64) int64 { return source * target }

// eachPiece cuts a node's overlapping runs wherever one starts or ends, and calls visit with each piece and the number of
// runs that it is in.
func eachPiece(runs []run, visit func(piece run, depth int64)) {
	var from uint32
	for started, ended := 0, 0; ended < len(runs); {
		depth, to := started-ended, runs[ended].hi
		if started < len(runs) && runs[started].lo < to {
			to = runs[started].lo
			started++
		} else {
			ended++
		}
		if depth > 0 && from < to {
			visit(run{from, to}, int64(depth))
		}
		from = to
	}
}

func (c *pairCounts) newTallier() func(u uint32, t *Tally) {
	return func(u uint32, t *Tally) {
		eachPiece(c.runs.of(u), func(piece run, depth int64) {
			t.add(c.runs.order[piece.lo:piece.hi], depth)
		})
	}
}

func (c *pairCounts) Sum(ctx context.Context, x, out []float64) error {
	sums, err := c.sums.Get(ctx, func() (pairSums, error) { return c.prepareSums(ctx) })
	if err != nil {
		return err
	}
	return sums.totals.with(ctx, x, func(t *totals) error {
		return work.For(ctx, len(out), csr.RowGrain, func(lo, hi int) error {
			for u := uint32(lo); u < uint32(hi); u++ {
				var all float64
				for _, r := range c.runs.of(u) {
					all += t.of(r)
				}
				own := sums.own[u] * x[u]
				out[u] = all - own
				if adjacency.Cancelled(out[u], own) {
					out[u] = c.sumAroundOwn(t, u)
				}
			}
			return nil
		})
	})
}

func (c *pairCounts) prepareSums(ctx context.Context) (pairSums, error) {
	own, err := work.Make[float64](ctx, c.Nodes(), summing)
	if err != nil {
		return pairSums{}, err
	}
	return pairSums{newTotalsPool(c.runs), own}, work.For(ctx, len(own), csr.RowGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			own[u] = float64(c.Between(u, u))
		}
		return nil
	})
}

// sumAroundOwn returns the sum for u by addition alone.
func (c *pairCounts) sumAroundOwn(t *totals, u uint32) (sum float64) {
	c.eachPieceOfOthers(u, func(piece run, depth int64) { sum += float64(depth) * t.of(piece) })
	return sum
}

// eachPieceOfOthers is [eachPiece] for the runs of u without its own positions. A piece may be empty.
func (c *pairCounts) eachPieceOfOthers(u uint32, visit func(piece run, depth int64)) {
	own := c.runs.positions().Row(u)
	eachPiece(c.runs.of(u), func(piece run, depth int64) {
		for ; len(own) > 0 && own[0] < piece.hi; own = own[1:] {
			if own[0] >= piece.lo {
				visit(run{piece.lo, own[0]}, depth)
				piece.lo = own[0] + 1
			}
		}
		visit(piece, depth)
	})
}

func (c *pairCounts) Reverse(ctx context.Context) (*Counts, error) {
	return c.with(c.runs.Reverse(ctx))
}

func (c *pairCounts) Renumber(ctx context.Context, nodes indexes.Renumbering) (*Counts, error) {
	return c.with(c.runs.Renumber(ctx, nodes))
}

// with returns the counts of other runs, and keeps what has been prepared if they are the same.
func (c *pairCounts) with(runs *Runs, err error) (*Counts, error) {
	if runs == c.runs {
		return &Counts{c}, err
	}
	return &Counts{&pairCounts{runs: runs}}, err
}
