package algo

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"graphgen/core/algo/internal/propagation"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const embeddingByFastRP = "embedding by FastRP"

// FastRP sets each row of out to its node's embedding by fast random projection (Chen and others, 2019). Nodes whose
// neighbourhoods overlap get rows that point the same way. A node without targets gets zeros.
//
// Each node starts with a random row, in which a sixth of the entries are 1, a sixth are -1 and the rest are 0. Each hop
// replaces a node's row by the weighted mean of its targets' rows. The embedding adds up the rows after each hop, scaled to
// the length of that hop's weight.
//
// It costs what [Propagate] does for so many columns and hops, and holds one more array of the size of out.
func FastRP(ctx context.Context, w *graph.Weighted, out Array[float64], o FastRPOptions) error {
	if o.IterationWeights == nil {
		o.IterationWeights = []float64{0, 1, 1}
	}
	n := w.Graph.Len()
	if err := o.check(); err != nil {
		return err
	}
	if err := out.checkRows("the array for the embedding", n); err != nil {
		return err
	}
	degrees, err := finiteDegrees(ctx, w, "FastRP")
	if err != nil {
		return err
	}
	panels := make([][]lanes.Row, work.Ranges(out.Columns, lanes.Width))
	memory, err := work.Make[lanes.Row](ctx, (len(panels)+1)*n, embeddingByFastRP)
	if err != nil {
		return err
	}
	sum, err := propagation.NewSum(ctx, w)
	if err != nil {
		return err
	}
	scales, err := o.startingScales(ctx, degrees)
	if err != nil {
		return err
	}
	stage := work.Begin(ctx, embeddingByFastRP, int64(len(panels)*len(o.IterationWeights)))
	defer stage.End()
	spare := memory[:n]
	for i := range panels {
		panels[i] = memory[(i+1)*n:][:n]
		if err := o.fillRandomly(ctx, panels[i], i, min(lanes.Width, out.Columns-i*lanes.Width), scales); err != nil {
			return err
		}
	}
	inverseDegrees := raiseEach(degrees, -1)
	isFirst := true
	for _, hopWeight := range o.IterationWeights {
		clear(scales) // from now on they hold the squared lengths of the rows
		for i := range panels {
			if err := sum(ctx, panels[i], spare); err != nil {
				return err
			}
			panels[i], spare = spare, panels[i]
			if err := divideAndMeasure(ctx, panels[i], inverseDegrees, scales); err != nil {
				return err
			}
			stage.Add(1)
		}
		if hopWeight != 0 {
			vector.Scale(raiseEach(scales, -0.5), hopWeight)
			if err := addPanels(ctx, out, panels, scales, isFirst); err != nil {
				return err
			}
			isFirst = false
		}
	}
	return nil
}

// FastRPOptions are the options of [FastRP]. The zero value gives the defaults.
type FastRPOptions struct {
	// IterationWeights has the weight of each hop in the embedding, and so says how many hops there are. The default is 0, 1, 1.
	IterationWeights []float64

	// NormalizationStrength is the power of its degree that scales a node's random row. Below 0, hubs count for less.
	NormalizationStrength float64

	// Seed fixes the random rows.
	Seed uint64
}

func (o FastRPOptions) check() error {
	const strongest = 4
	total := 0.0
	for _, weight := range o.IterationWeights {
		total += math.Abs(weight)
	}
	if !(total > 0 && total < math.Inf(1)) {
		return fault.New(fault.Argument, "%s needs a finite number for each hop, and one that is not 0", fault.Term("IterationWeights"))
	}
	if !(math.Abs(o.NormalizationStrength) <= strongest) {
		return fault.New(fault.Argument, "%s must be between -%d and %[2]d, not %g", fault.Term("NormalizationStrength"), strongest, o.NormalizationStrength)
	}
	return nil
}

// startingScales returns what each node's random row is multiplied by. Only their ratios matter, so the degrees are taken
// as shares of the largest, which keeps their powers in range. A node that only receives arcs has the least degree of any other.
func (o FastRPOptions) startingScales(ctx context.Context, degrees []float64) ([]float64, error) {
	const leastShare = 1e-30
	scales, err := work.Repeat(ctx, 1.0, len(degrees), embeddingByFastRP)
	if err != nil || o.NormalizationStrength == 0 || len(degrees) == 0 {
		return scales, err
	}
	most := slices.Max(degrees)
	least := most
	for _, degree := range degrees {
		if degree > 0 {
			least = min(least, degree)
		}
	}
	for u := 0; u < len(degrees) && most > 0; u++ {
		scales[u] = math.Pow(max(max(degrees[u], least)/most, leastShare), o.NormalizationStrength)
	}
	return scales, nil
}

// fillRandomly fills the first lanes of the panel with the given number. A row takes the digits of one hash, in base six.
func (o FastRPOptions) fillRandomly(ctx context.Context, panel []lanes.Row, number, width int, scales []float64) error {
	entries := [6]float64{1, -1}
	key := seeded.Hash(seeded.Hash(o.Seed) + uint64(number))
	return work.For(ctx, len(panel), lanes.RowGrain, func(lo, hi int) error {
		for u := lo; u < hi; u++ {
			var digit uint64
			fraction := seeded.Hash(key + uint64(u))
			for lane := range width {
				digit, fraction = bits.Mul64(fraction, uint64(len(entries)))
				panel[u][lane] = scales[u] * entries[digit]
			}
		}
		return nil
	})
}

// divideAndMeasure turns each row from a sum into a mean, and adds its squared length to squares.
func divideAndMeasure(ctx context.Context, panel []lanes.Row, inverseDegrees, squares []float64) error {
	return work.For(ctx, len(panel), lanes.RowGrain, func(lo, hi int) error {
		simd.ScaleRows(panel[lo:hi], panel[lo:hi], inverseDegrees[lo:])
		for u := lo; u < hi; u++ {
			squares[u] += vector.Dot(panel[u][:], panel[u][:])
		}
		return nil
	})
}

// addPanels adds to each row of out a multiple of its rows in the panels. If told to, it clears the row first.
func addPanels(ctx context.Context, out Array[float64], panels [][]lanes.Row, factors []float64, clears bool) error {
	for i, panel := range panels {
		if err := out.forRows(ctx, func(values []float64, lo, hi int) {
			for u := lo; u < hi; u++ {
				part := out.panelOf(values, u, i*lanes.Width)
				if clears {
					clear(part)
				}
				vector.AddScaled(part, factors[u], panel[u][:len(part)])
			}
		}); err != nil {
			return err
		}
	}
	return nil
}
