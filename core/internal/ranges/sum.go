package ranges

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// sum sets out[u] to the sum of x over the neighbours of u, and keeps the promises of [adjacency.Representation.Sum].
func (s *summer) sum(ctx context.Context, x, out []float64) (err error) {
	var subsets subsetSums
	if s.hasBits {
		if subsets, err = newSubsetSums(ctx, x); err != nil {
			return err
		}
	}
	return s.totals.with(ctx, x, func(t *totals) error {
		newState := func() *scanner { return newScanner(s.runs) }
		return work.ForWith(ctx, len(out), csr.ScanGrain, newState, func(scanner *scanner, lo, hi int) error {
			var start uint32
			for u := uint32(lo); u < uint32(hi); u++ {
				list := s.lists[lo/csr.ScanGrain][start:s.listEnds[u]]
				start = s.listEnds[u]
				if s.methods[u] == subtractRepeats {
					out[u] = t.without(s.runs.of(u), list)
					continue
				}
				clean, visited := s.split(u)
				out[u] = t.between(clean, nil)
				switch s.methods[u] {
				case addNeighbors:
					out[u] += adjacency.Gather(x, list)
				case addBits:
					out[u] += subsets.of(list)
				default:
					out[u] += adjacency.Gather(x, scanner.within(u, visited))
				}
			}
			return nil
		})
	})
}

// without returns the sum of the values in some runs, less those at the repeats. Where subtracting them would lose
// accuracy, it adds up what lies between them instead.
func (t *totals) without(runs []run, repeats []uint32) float64 {
	var sum, repeated, taken float64
	for _, r := range runs {
		sum += t.of(r)
	}
	for _, p := range repeats {
		repeated += t.values[p]
		taken += math.Abs(t.values[p])
	}
	if adjacency.Cancelled(sum-repeated, taken) {
		return t.between(runs, repeats)
	}
	return sum - repeated
}

// between returns the sum of the values in some runs, and skips the given positions, which are ascending.
func (t *totals) between(runs []run, skipped []uint32) (sum float64) {
	for _, r := range runs {
		for ; len(skipped) > 0 && skipped[0] < r.hi; skipped = skipped[1:] {
			if skipped[0] >= r.lo {
				sum += t.of(run{r.lo, skipped[0]})
				r.lo = skipped[0] + 1
			}
		}
		sum += t.of(r)
	}
	return sum
}
