package bicm

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
)

// block is a part of the table in which every cell may be 0 or 1.
//
// Its unknowns are the logarithms of x and y. They minimise a convex function, whose gradient is how many more ones each
// class is expected to have than it has. Every vector here has the classes of rows first, and then those of columns.
type block struct {
	classes       []Class
	rows          int
	chances       [][]float64
	logs          []float64
	gradient      []float64
	curvature     []float64 // the diagonal of the Hessian
	columnRepeats []float64
}

const (
	tolerance = 1e-12 // of each expected sum, relative to the real one
	maxRounds = 1000
)

// newBlock starts from the chances of a sparse table, which are the product of the two sums over the number of ones.
func newBlock(rows, columns []Class, chances [][]float64) *block {
	b := &block{classes: slices.Concat(rows, columns), rows: len(rows), chances: chances}
	var ones float64
	for _, row := range rows {
		ones += float64(row.Sum * row.Repeats)
	}
	for _, class := range b.classes {
		b.logs = append(b.logs, math.Log(float64(class.Sum)/math.Sqrt(ones)))
	}
	for _, column := range columns {
		b.columnRepeats = append(b.columnRepeats, float64(column.Repeats))
	}
	b.gradient, b.curvature = b.newVector(), b.newVector()
	return b
}

func (b *block) newVector() []float64 { return make([]float64, len(b.classes)) }

// fit runs Newton's method. Where chances are near 0 or 1 the function is almost flat, and a plain step would be far too
// long. So a share of each class's error, the damping, is added to its curvature, and a step that overshoots is halved.
func (b *block) fit(ctx context.Context) error {
	b.evaluate()
	damping := 0.25
	for range maxRounds {
		if b.worstError() <= tolerance {
			return nil
		}
		step, err := b.solve(ctx, damping)
		if err != nil {
			return err
		}
		if b.advance(step) {
			damping = max(damping/4, 1e-6)
		} else {
			damping = min(damping*4, 1)
		}
	}
	return fault.New(fault.Convergence, "the null model could not be fitted to the sizes of the groups in %d rounds; "+
		"%s needs no fit", maxRounds, fault.Term(`Model: "fixedrow"`))
}

// evaluate sets the chances, the gradient and the curvature from the unknowns.
func (b *block) evaluate() {
	clear(b.gradient)
	clear(b.curvature)
	for i, chances := range b.chances {
		for k := range chances {
			column := b.rows + k
			chance := 1 / (1 + math.Exp(-b.logs[i]-b.logs[column]))
			chances[k] = chance
			cells := float64(b.classes[i].Repeats) * b.columnRepeats[k]
			b.gradient[i] += cells * chance
			b.gradient[column] += cells * chance
			b.curvature[i] += cells * chance * (1 - chance)
			b.curvature[column] += cells * chance * (1 - chance)
		}
	}
	for i, class := range b.classes {
		b.gradient[i] -= float64(class.Sum * class.Repeats)
	}
}

func (b *block) worstError() (worst float64) {
	for i, class := range b.classes {
		worst = max(worst, math.Abs(b.gradient[i])/float64(class.Sum*class.Repeats))
	}
	return worst
}

// advance moves along step, no further than a little past the lowest point, and reports whether it took the whole step.
func (b *block) advance(step []float64) (whole bool) {
	start, slope := slices.Clone(b.logs), dot(b.gradient, step)
	for length := 1.0; ; length /= 2 {
		for i := range b.logs {
			b.logs[i] = start[i] + length*step[i]
		}
		b.evaluate()
		if dot(b.gradient, step) <= -slope/4 || b.worstError() <= tolerance || length < 1e-9 {
			return length == 1
		}
	}
}

// solve returns Newton's step, to two digits, by conjugate gradients that are scaled by the diagonal.
func (b *block) solve(ctx context.Context, damping float64) ([]float64, error) {
	step, diagonal, residual := b.newVector(), b.newVector(), b.newVector()
	for i, slope := range b.gradient {
		// Multiplying every x and dividing every y changes nothing. The small excess keeps steps from drifting that way.
		diagonal[i] = b.curvature[i]*(1+1e-10) + damping*math.Abs(slope) + 1e-12
		residual[i] = -slope
	}
	scaled, direction, product := b.newVector(), b.newVector(), b.newVector()
	var first, previous float64
	for round := range 2 * len(step) {
		for i := range scaled {
			scaled[i] = residual[i] / diagonal[i]
		}
		size := dot(residual, scaled)
		if round == 0 {
			first, previous = size, size
		}
		if size <= 1e-4*first || ctx.Err() != nil {
			break
		}
		for i := range direction {
			direction[i] = scaled[i] + size/previous*direction[i]
		}
		previous = size
		b.multiply(diagonal, direction, product)
		length := size / dot(direction, product)
		for i := range step {
			step[i] += length * direction[i]
			residual[i] -= length * product[i]
		}
	}
	return step, ctx.Err()
}

// multiply sets product to the Hessian, with the given diagonal, times x.
func (b *block) multiply(diagonal, x, product []float64) {
	for i := range product {
		product[i] = diagonal[i] * x[i]
	}
	columnX, columnProduct := x[b.rows:], product[b.rows:]
	for i, chances := range b.chances {
		repeats := float64(b.classes[i].Repeats)
		var sum float64
		for k, chance := range chances {
			entry := repeats * b.columnRepeats[k] * chance * (1 - chance)
			sum += entry * columnX[k]
			columnProduct[k] += entry * x[i]
		}
		product[i] += sum
	}
}

func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}
