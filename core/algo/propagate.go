package algo

import (
	"context"
	"math"

	"graphgen/core/algo/internal/propagation"
	"graphgen/core/algo/internal/require"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const propagatingFeatures = "propagating features"

// Propagate sets out to A^hops X, where X is the features and A is the matrix of weights, normalized as asked. So one hop
// gives each node the weighted sum of its targets' rows. Both arrays have a row for each node, and they may be the same.
//
// The method is to take sixteen columns at a time through all the hops, as package lanes describes. If there are only one or
// two columns, or too little memory for sixteen, it takes one at a time.
//
// Each hop costs about five sums for sixteen columns.
func Propagate(ctx context.Context, w *graph.Weighted, features, out Array[float64], hops int, normalize Normalization) error {
	const fewestForLanes = 3
	if hops < 0 {
		return fault.New(fault.Argument, "hops must not be negative; it is %d", hops)
	}
	if err := features.checkRows("the array of features", w.Graph.Len()); err != nil {
		return err
	}
	if out.Rows != features.Rows || out.Columns != features.Columns {
		return fault.New(fault.Argument, "the array for the result must have the shape of the features")
	}
	p := propagator{w: w, features: features, out: out, hops: hops}
	var err error
	if p.before, p.after, err = normalize.factors(ctx, w); err != nil {
		return err
	}
	if hops == 0 {
		p.before, p.after = nil, nil
	}
	p.stage = work.Begin(ctx, propagatingFeatures, int64(hops)*int64(features.Columns))
	defer p.stage.End()
	if features.Columns >= fewestForLanes {
		if err := p.byPanels(ctx); !fault.Is(err, fault.MemoryLimit) {
			return err
		}
	}
	return p.byColumns(ctx)
}

// Normalization says how [Propagate] scales the matrix of weights A. D is the diagonal matrix of its rows' sums, which are
// the weighted out-degrees. Where one of those is 0, its inverse is taken as 0.
type Normalization string

// The normalizations.
const (
	Unnormalized Normalization = ""          // A
	Mean         Normalization = "mean"      // D^-1 A
	Symmetric    Normalization = "symmetric" // D^-1/2 A D^-1/2
)

// factors returns what each node's row is multiplied by before a sum, and after it. Nil stands for ones.
func (n Normalization) factors(ctx context.Context, w *graph.Weighted) (before, after []float64, err error) {
	switch n {
	case Unnormalized:
		return nil, nil, nil
	case Mean:
		degrees, err := finiteDegrees(ctx, w, "normalizing")
		return nil, raiseEach(degrees, -1), err
	case Symmetric:
		degrees, err := finiteDegrees(ctx, w, "normalizing")
		roots := raiseEach(degrees, -0.5)
		return roots, roots, err
	}
	return nil, nil, fault.New(fault.Argument, "there is no normalization %q; use %q or %q, or leave it out", n, Mean, Symmetric)
}

// finiteDegrees returns the weighted out-degrees in a new slice, for an algorithm that divides by them.
func finiteDegrees(ctx context.Context, w *graph.Weighted, algorithm string) ([]float64, error) {
	if err := require.NonNegative(ctx, w, algorithm); err != nil {
		return nil, err
	}
	degrees, err := OutDegree(ctx, w)
	for u, degree := range degrees {
		if math.IsInf(degree, 0) || degree > 0 && math.IsInf(1/degree, 0) {
			return nil, fault.New(fault.Argument, "%s has to divide by the total weight of each node, and that of %s is %g; "+
				"scale the weights, or %s", algorithm, w.Graph.Nodes.ID(uint32(u)), degree, fault.NoWeights)
		}
	}
	return degrees, err
}

// raiseEach raises each number other than 0 to a power, in place.
func raiseEach(numbers []float64, power float64) []float64 {
	for i, number := range numbers {
		switch {
		case number == 0:
		case power == -1:
			numbers[i] = 1 / number
		default:
			numbers[i] = math.Pow(number, power)
		}
	}
	return numbers
}

// propagator is one call of [Propagate].
type propagator struct {
	w             *graph.Weighted
	features, out Array[float64]
	hops          int
	before, after []float64 // see [Normalization.factors]

	done  int // how many columns are finished
	stage *work.Stage
}

// isWholePanel reports whether enough columns are left to fill every lane.
func (p *propagator) isWholePanel() bool { return p.features.Columns-p.done >= lanes.Width }

func (p *propagator) byPanels(ctx context.Context) error {
	n, columns := p.features.Rows, p.features.Columns
	both, err := work.Make[lanes.Row](ctx, 2*n, propagatingFeatures)
	if err != nil {
		return err
	}
	sum, err := propagation.NewSum(ctx, p.w)
	if err != nil {
		return err
	}
	x, next := both[:n], both[n:]
	for ; p.done < columns; p.done += lanes.Width {
		if err := p.features.forRows(ctx, func(values []float64, lo, hi int) {
			if p.isWholePanel() && p.before == nil {
				simd.CopyRows(simd.Flat(x[lo:]), lanes.Width, values[lo*columns+p.done:], columns, hi-lo)
				return
			}
			for u := lo; u < hi; u++ {
				copied := copy(x[u][:], p.features.panelOf(values, u, p.done))
				clear(x[u][copied:])
			}
			scaleRange(x, lo, hi, p.before)
		}); err != nil {
			return err
		}
		for hop := range p.hops {
			if hop > 0 {
				if err := scaleRows(ctx, x, p.after, p.before); err != nil {
					return err
				}
			}
			if err := sum(ctx, x, next); err != nil {
				return err
			}
			x, next = next, x
			p.stage.Add(min(lanes.Width, columns-p.done))
		}
		if err := p.out.forRows(ctx, func(values []float64, lo, hi int) {
			scaleRange(x, lo, hi, p.after)
			if p.isWholePanel() {
				simd.CopyRows(values[lo*columns+p.done:], columns, simd.Flat(x[lo:]), lanes.Width, hi-lo)
				return
			}
			for u := lo; u < hi; u++ {
				copy(p.out.panelOf(values, u, p.done), x[u][:])
			}
		}); err != nil {
			return err
		}
	}
	return nil
}

func (p *propagator) byColumns(ctx context.Context) error {
	n, columns := p.features.Rows, p.features.Columns
	both, err := work.Make[float64](ctx, 2*n, propagatingFeatures)
	if err != nil {
		return err
	}
	x, next := both[:n], both[n:]
	scale := func(factors []float64) {
		for u, factor := range factors {
			x[u] *= factor
		}
	}
	for ; p.done < columns; p.done++ {
		if err := p.features.forRows(ctx, func(values []float64, lo, hi int) {
			for u := lo; u < hi; u++ {
				x[u] = values[u*columns+p.done]
			}
		}); err != nil {
			return err
		}
		for range p.hops {
			scale(p.before)
			if err := p.w.Sum(ctx, x, next); err != nil {
				return err
			}
			x, next = next, x
			scale(p.after)
			p.stage.Add(1)
		}
		if err := p.out.forRows(ctx, func(values []float64, lo, hi int) {
			for u := lo; u < hi; u++ {
				values[u*columns+p.done] = x[u]
			}
		}); err != nil {
			return err
		}
	}
	return nil
}

// scaleRows multiplies each row by its factor in each of the slices. Nil stands for ones.
func scaleRows(ctx context.Context, x []lanes.Row, factors ...[]float64) error {
	return work.For(ctx, len(x), lanes.RowGrain, func(lo, hi int) error {
		scaleRange(x, lo, hi, factors...)
		return nil
	})
}

// scaleRange is [scaleRows] for the rows from lo up to hi.
func scaleRange(x []lanes.Row, lo, hi int, factors ...[]float64) {
	for _, each := range factors {
		if each != nil {
			simd.ScaleRows(x[lo:hi], x[lo:hi], each[lo:])
		}
	}
}
