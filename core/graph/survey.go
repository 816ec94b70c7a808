package graph

import (
	"context"
	"math"
	"sync"

	"graphgen/core/csr"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// WeightSurvey says which unusual numbers are among some weights. A caller uses it to tell whether its arithmetic will hold.
type WeightSurvey struct {
	HasNaN, HasNegative, HasZero, HasPositive bool

	// The absolute value of each weight, unless it is 0 or NaN, lies between these. Both are 1 if there is none.
	Smallest, Largest float64
}

func (s *WeightSurvey) add(weight float64) {
	s.HasNegative = s.HasNegative || weight < 0
	s.HasPositive = s.HasPositive || weight > 0
	switch size := math.Abs(weight); {
	case math.IsNaN(size):
		s.HasNaN = true
	case size == 0:
		s.HasZero = true
	case size < s.Smallest:
		s.Smallest = size
	case size > s.Largest:
		s.Largest = size
	}
}

// Survey reads the stored weights. Computed ones that count groups are positive, and of a modest size that is left out.
//
// Those that multiply the values of memberships are products of two values and a share. If these are all positive, it surveys only
// the extreme products, so Largest may be too low by the number of groups. Otherwise it reads every arc.
func (w *Weighted) Survey(ctx context.Context) (WeightSurvey, error) {
	s := WeightSurvey{Smallest: 1, Largest: 1}
	p := w.Property
	if p == nil {
		return s, nil
	}
	for i := range p.Arcs.Len() {
		s.add(weightOf(p.Values.At(i)))
	}
	if p.Computed == nil || p.Computed.Valued == nil {
		s.HasPositive = s.HasPositive || p.Computed != nil
		return s, ctx.Err()
	}
	if smallest, largest, ok := extremeProducts(p.Computed); ok {
		s.add(smallest)
		s.add(largest)
		return s, ctx.Err()
	}
	err := w.surveyArcs(ctx, &s)
	return s, err
}

// extremeProducts reports false unless every value and share is positive or NULL.
func extremeProducts(computed *weight.Computed) (smallest, largest float64, ok bool) {
	smallest, largest = 1, 1
	for _, factors := range [][]float64{computed.Valued.Up, computed.Valued.Down, computed.Shares} {
		s := WeightSurvey{Smallest: 1, Largest: 1}
		for _, factor := range factors {
			s.add(factor)
		}
		if s.HasNegative || s.HasZero {
			return 0, 0, false
		}
		smallest *= s.Smallest
		largest *= s.Largest
	}
	return smallest, largest, true
}

func (w *Weighted) surveyArcs(ctx context.Context, total *WeightSurvey) error {
	stage := work.Begin(ctx, "checking the weights", int64(w.Graph.Len()))
	defer stage.End()
	var mu sync.Mutex
	return work.ForWith(ctx, w.Graph.Len(), csr.ScanGrain, w.NewScanner, func(scanner *WeightScanner, lo, hi int) error {
		s := WeightSurvey{Smallest: 1, Largest: 1}
		for u := uint32(lo); u < uint32(hi); u++ {
			_, weights := scanner.Neighbors(u)
			for _, weight := range weights {
				s.add(weight)
			}
		}
		stage.Add(hi - lo)
		mu.Lock()
		defer mu.Unlock()
		total.HasNaN = total.HasNaN || s.HasNaN
		total.HasNegative = total.HasNegative || s.HasNegative
		total.HasZero = total.HasZero || s.HasZero
		total.HasPositive = total.HasPositive || s.HasPositive
		total.Smallest, total.Largest = min(total.Smallest, s.Smallest), max(total.Largest, s.Largest)
		return nil
	})
}
