package adjacency

import (
	"context"
	"math"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// SumByScanning implements [Representation.Sum] by visiting every arc.
func SumByScanning(ctx context.Context, newScanner func() Scanner, x, out []float64) error {
	return work.ForWith(ctx, len(out), csr.ScanGrain, newScanner, func(s Scanner, lo, hi int) error {
		for u := lo; u < hi; u++ {
			out[u] = Gather(x, s.Neighbors(uint32(u)))
		}
		return nil
	})
}

// Gather returns the sum of x at the given indexes. Four running sums keep the adder from waiting on itself.
func Gather(x []float64, indexes []uint32) float64 {
	var a, b, c, d float64
	for ; len(indexes) >= 4; indexes = indexes[4:] {
		a, b, c, d = a+x[indexes[0]], b+x[indexes[1]], c+x[indexes[2]], d+x[indexes[3]]
	}
	for _, i := range indexes {
		a += x[i]
	}
	return (a + b) + (c + d)
}

// Cancelled reports whether a result that came from subtracting taken has lost more than eight bits, or is not a
// number. Such a sum must be done again by addition alone.
func Cancelled(result, taken float64) bool {
	return !(math.Abs(taken) <= 256*math.Abs(result))
}

// LazyScanner makes a scanner on first use, for a loop that seldom needs one.
type LazyScanner struct {
	Of      Representation
	scanner Scanner
}

// Sum returns the sum of x over the neighbours of u, by addition alone.
func (l *LazyScanner) Sum(u uint32, x []float64) float64 {
	if l.scanner == nil {
		l.scanner = l.Of.NewScanner()
	}
	return Gather(x, l.scanner.Neighbors(u))
}

// CountNeighbors returns how many neighbours each of n nodes has, given a function that sums over them. It sums ones,
// which is exact in floating point.
func CountNeighbors(ctx context.Context, n int, sum func(context.Context, []float64, []float64) error) ([]uint32, error) {
	defer work.Begin(ctx, countingEdges, 0).End()
	counts, err := SumOfOnes(ctx, n, sum)
	if err != nil {
		return nil, err
	}
	degrees, err := work.Make[uint32](ctx, n, countingEdges)
	for u := range degrees {
		degrees[u] = uint32(counts[u])
	}
	return degrees, err
}

const countingEdges = "counting edges"

// SumOfOnes returns what a function that sums over the neighbours of n nodes gives when every value is 1.
func SumOfOnes(ctx context.Context, n int, sum func(context.Context, []float64, []float64) error) ([]float64, error) {
	ones, err := work.Repeat(ctx, 1.0, n, countingEdges)
	if err != nil {
		return nil, err
	}
	sums, err := work.Make[float64](ctx, n, countingEdges)
	if err != nil {
		return nil, err
	}
	return sums, sum(ctx, ones, sums)
}
