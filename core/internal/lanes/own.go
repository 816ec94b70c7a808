package lanes

import (
	"context"
	"math"
	"math/bits"

	"graphgen/core/adjacency"
	"graphgen/core/internal/simd"
)

// Own takes each node's own row out of a sum over its groups, which has counted it.
//
// A result that is small beside what was subtracted may have lost its digits. With values of both signs that happens by
// chance, in some lane or other, far too often to add up the neighbours again each time. But the error only has to be
// small beside the neighbours' magnitudes. So one neighbour that is nearly as large as the node clears the lane, and as a
// rule it is among the first few.
type Own struct {
	Paths Paths

	// Counts says how often each node has been counted. Sizes is the same with every term taken as positive.
	Counts, Sizes []float64
}

// Subtract corrects the sums of the nodes from lo up to hi. Where that loses too much, it calls again for the node's sum.
func (o *Own) Subtract(ctx context.Context, x, out []Row, lo, hi int, again func(u uint32, x []Row) Row) error {
	for u := lo; u < hi; u++ {
		u += simd.SubtractRows(out[u:hi], x[u:], o.Counts[u:], o.Sizes[u:])
		if u == hi || o.isAccurate(uint32(u), x, &out[u]) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		out[u] = again(uint32(u), x)
	}
	return nil
}

// isAccurate reports whether, in each lane, the result or some neighbour's term is not small beside what u subtracted.
func (o *Own) isAccurate(u uint32, x []Row, result *Row) bool {
	var taken Row
	var doubtful uint // a bit for each lane
	for lane, value := range &x[u] {
		taken[lane] = o.Sizes[u] * value
		if math.IsNaN(taken[lane]) || math.IsInf(taken[lane], 0) {
			return false
		}
		if adjacency.Cancelled(result[lane], taken[lane]) {
			doubtful |= 1 << lane
		}
	}
	for v, weight := range o.Paths.from(u) {
		for left := doubtful; left != 0; left &= left - 1 {
			lane := bits.TrailingZeros(left)
			if term := weight * x[v][lane]; math.IsNaN(term) || !adjacency.Cancelled(term, taken[lane]) {
				doubtful &^= 1 << lane
			}
		}
		if doubtful == 0 {
			return true
		}
	}
	return false
}
