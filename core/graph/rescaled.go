package graph

import (
	"context"
	"math"
	"slices"
	"sync"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// Weights of an ordinary size lie between 1/maxOrdinary and maxOrdinary. Sums of them can be raised to the fourth power
// within the range of a float64, even if each weight is the product of two such numbers.
const maxOrdinary = 1 << 80

func isExtreme(x float64) bool {
	size := math.Abs(x)
	return size > maxOrdinary || size > 0 && size < 1.0/maxOrdinary
}

// Rescaled returns the weights times a power of two, so that the largest is of an ordinary size. It is for an algorithm
// whose result depends only on the ratios of the weights, and whose products would otherwise overflow or vanish. It
// reports false, with no weights, if some weight is infinite or NaN.
//
// Weights that are already ordinary are returned as they are, at no more than the cost of reading the stored values. Others
// are found by visiting every arc, and the rescaled ones have no factors.
func (w *Weighted) Rescaled(ctx context.Context) (_ *Weighted, finite bool, err error) {
	if !w.mayBeExtreme() {
		return w, true, nil
	}
	largest, err := w.largest(ctx)
	if err != nil || math.IsNaN(largest) || math.IsInf(largest, 0) {
		return nil, false, err
	}
	if !isExtreme(largest) {
		return w, true, nil
	}
	rescaled := *w
	rescaled.exponent -= math.Ilogb(largest)
	rescaled.integers = false
	return &rescaled, true, nil
}

// Exponent returns the power of two by which [Weighted.Rescaled] has multiplied the weights.
func (w *Weighted) Exponent() int { return w.exponent }

// mayBeExtreme looks at the numbers that the weights are made from.
func (w *Weighted) mayBeExtreme() bool {
	if !w.Finite() || isExtreme(max(w.most, -w.least)) {
		return true
	}
	if w.Property == nil || w.Property.Computed == nil || w.Property.Computed.Valued == nil {
		return false
	}
	c := w.Property.Computed
	return slices.ContainsFunc(c.Valued.Up, isExtreme) || slices.ContainsFunc(c.Valued.Down, isExtreme) ||
		slices.ContainsFunc(c.Shares, isExtreme)
}

// largest returns the largest absolute value of a weight, or NaN if some weight is NaN.
func (w *Weighted) largest(ctx context.Context) (largest float64, err error) {
	stage := work.Begin(ctx, "finding the largest weight", int64(w.Graph.Len()))
	defer stage.End()
	var mu sync.Mutex
	err = work.ForWith(ctx, w.Graph.Len(), csr.ScanGrain, w.NewScanner, func(s *WeightScanner, lo, hi int) error {
		var found float64
		for u := lo; u < hi; u++ {
			_, weights := s.Neighbors(uint32(u))
			for _, weight := range weights {
				found = max(found, math.Abs(weight))
			}
		}
		stage.Add(hi - lo)
		mu.Lock()
		defer mu.Unlock()
		largest = max(largest, found)
		return nil
	})
	return largest, err
}
