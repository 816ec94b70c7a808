package weight

import (
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/work"
)

const summing = "summing over neighbours"

// Factors are the numbers whose products make a weight that factors. The weight of (u, v) is, apart from rounding,
//
//	Source[u] × (the sum, over their shared groups g, of Up[u in g] × Shares[g] × Down[v in g]) × Target[v]
//
// A slice that is nil stands for ones. The caller must change none.
type Factors struct {
	Groups         *adjacency.Condensed
	Source, Target []float64 // per node; never negative
	Up, Down       []float64 // per entry of Groups.Up, and of Groups.Down; both nil or neither
	Shares         []float64 // per group

	paths work.Lazy[pathSum]
}

// pathSum adds up shared amounts, as [adjacency.PathSum] does.
type pathSum interface {
	Sum(ctx context.Context, x, out []float64) error
	OwnShare(u uint32) float64
}

// HasFactors reports whether the weights factor. Jaccard and Overlap do not. Nor do weights that may be NULL, because an
// algorithm takes NULL as 1, or those of a graph that has only some of their pairs.
func (w *Computed) HasFactors() bool {
	return w.Measure != Jaccard && w.Measure != Overlap && !w.HasNulls() && !w.Partial
}

// Factors returns the factors of the weights, or nil if they have none. They are computed once and kept.
func (w *Computed) Factors(ctx context.Context) (*Factors, error) {
	if !w.HasFactors() || w.Ranges != nil {
		return nil, nil
	}
	return w.factors.Get(ctx, func() (*Factors, error) {
		if err := work.Reserve(ctx, 16*int64(w.Groups.Real), weighing); err != nil {
			return nil, err
		}
		f := &Factors{Groups: w.Groups, Shares: w.Shares}
		if w.Valued != nil {
			f.Up, f.Down = w.Valued.Up, w.Valued.Down
		}
		switch {
		case w.Measure == Cosine:
			f.Source, f.Target = inverses(w.SourceGroups, math.Sqrt), inverses(w.TargetGroups, math.Sqrt)
		case w.Measure == Association:
			f.Source, f.Target = inverses(w.SourceGroups, math.Abs), inverses(w.TargetGroups, math.Abs)
		case w.Measure == ValuedCosine:
			f.Source, f.Target = inverses(w.Valued.SourceSquares, math.Sqrt), inverses(w.Valued.TargetSquares, math.Sqrt)
		case w.Measure == Dot && w.Valued.Scale > 0:
			f.Source = slices.Repeat([]float64{math.Pow10(-w.Valued.Scale)}, w.Groups.Real)
		}
		return f, nil
	})
}

// inverses returns 1 / length(size) for each size, and 0 where the size is.
func inverses[T uint32 | float64](sizes []T, length func(float64) float64) []float64 {
	factors := make([]float64, len(sizes))
	for u, size := range sizes {
		if size > 0 {
			factors[u] = 1 / length(float64(size))
		}
	}
	return factors
}

// Sum sets out[u] to the sum of weight(u, v) × x[v] over the other nodes v, and over u itself if it is among loops.
// The weights must factor. The time is linear in the memberships.
func (w *Computed) Sum(ctx context.Context, x, out []float64, loops []uint32) error {
	if w.Ranges != nil {
		return w.sumRanges(ctx, x, out, loops)
	}
	f, err := w.Factors(ctx)
	if err != nil {
		return err
	}
	if f == nil {
		return fault.New(fault.Argument, "these weights do not factor, so they have to be summed edge by edge")
	}
	paths, err := f.paths.Get(ctx, func() (pathSum, error) {
		if f.Down != nil {
			return newValuedSum(ctx, f)
		}
		return adjacency.NewPathSum(ctx, f.Groups, f.Shares)
	})
	if err != nil {
		return err
	}
	if f.Target != nil {
		scaled, err := work.Make[float64](ctx, len(x), summing)
		if err != nil {
			return err
		}
		if err := multiply(ctx, scaled, x, f.Target); err != nil {
			return err
		}
		x = scaled
	}
	if err := paths.Sum(ctx, x, out); err != nil {
		return err
	}
	for _, u := range loops {
		out[u] += paths.OwnShare(u) * x[u]
	}
	if f.Source == nil {
		return nil
	}
	return multiply(ctx, out, out, f.Source)
}

// multiply sets each out[i] to x[i] × factors[i].
func multiply(ctx context.Context, out, x, factors []float64) error {
	return work.For(ctx, len(out), 32*csr.RowGrain, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			out[i] = x[i] * factors[i]
		}
		return nil
	})
}
