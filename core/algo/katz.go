package algo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"graphgen/core/algo/internal/eigen"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/resolvent"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Katz returns each node's Katz centrality: its own Beta, plus Alpha times the scores of the nodes that lead to it. That
// counts the walks that end at the node, where each arc of a walk multiplies its worth by Alpha times the arc's weight.
// Weights must not be negative.
//
// The scores exist only if Alpha is below 1 over the largest eigenvalue of the adjacency matrix, and one group of k nodes
// already makes that eigenvalue k − 1. For a larger Alpha the error is of the kind [fault.Convergence], and names a value that
// works. So is the error when the rounds run out.
//
// An undirected graph gets conjugate gradients, and a directed one adds up the walks by their length. Package
// internal/resolvent explains why Tol bounds the error.
//
// Each round costs one sum. With Betas there are twice as many rounds.
func Katz(ctx context.Context, w *graph.Weighted, o KatzOptions) ([]float64, error) {
	o = o.withDefaults()
	n := w.Graph.Len()
	if err := o.check(n); err != nil || n == 0 {
		return nil, err
	}
	w, err := require.Strengths(ctx, w, "Katz centrality")
	if err != nil {
		return nil, err
	}
	if w, err = w.Reverse(ctx); err != nil {
		return nil, err
	}
	scores, unit, err := o.solve(ctx, w)
	if errors.Is(err, resolvent.ErrDiverges) || errors.Is(err, resolvent.ErrUnsettled) {
		return nil, o.advise(ctx, w, errors.Is(err, resolvent.ErrDiverges))
	}
	if err != nil {
		return nil, err
	}
	if o.Normalized && unit != 0 {
		unit = math.Copysign(1/vector.Length(scores), unit)
	}
	vector.Scale(scores, unit)
	if math.IsInf(vector.Largest(scores), 0) {
		return nil, fault.New(fault.Argument, "the Katz scores are too large for a float; lower %s, or pass %s",
			fault.Term("Beta"), fault.Term("Normalized: true"))
	}
	return scores, nil
}

// KatzOptions are the options of [Katz]. The zero value gives the defaults. NetworkX normalizes by default, so set Normalized
// to get its numbers.
type KatzOptions struct {
	// Alpha is what each arc of a walk multiplies its worth by. The default is 0.1.
	Alpha float64

	// Beta is the score that every node has by itself. The default is 1.
	Beta float64

	// Betas, unless it is nil, gives each node a Beta of its own.
	Betas []float64

	// MaxIter is the most rounds to run. The default is 1000.
	MaxIter int

	// Tol is the largest error of a score, as a share of that score, or with Betas as a share of the largest Beta. The
	// default is 1e-6.
	Tol float64

	// Start is a guess at the scores before they are normalized. A good one saves rounds.
	Start []float64

	// Normalized scales the scores to Euclidean length 1.
	Normalized bool

	// KeepZeros turns the defaults off, so that a zero in Alpha, Beta, MaxIter or Tol means zero.
	KeepZeros bool
}

const measuringKatz = "measuring Katz centrality"

func (o KatzOptions) withDefaults() KatzOptions {
	if !o.KeepZeros {
		o.Alpha, o.Beta = cmp.Or(o.Alpha, 0.1), cmp.Or(o.Beta, 1)
		o.MaxIter, o.Tol = cmp.Or(o.MaxIter, 1000), cmp.Or(o.Tol, 1e-6)
	}
	return o
}

func (o KatzOptions) check(n int) error {
	isVector := func(values []float64) bool { return values == nil || len(values) == n && vector.Finite(values...) }
	switch {
	case o.Alpha < 0 || !vector.Finite(o.Alpha):
		return fault.New(fault.Argument, "%s must be a finite number that is not negative, not %g", fault.Term("Alpha"), o.Alpha)
	case !vector.Finite(o.Beta) || !isVector(o.Betas):
		return fault.New(fault.Argument, "%s must be a finite number for every node", fault.Term("Beta"))
	case !isVector(o.Start):
		return fault.New(fault.Argument, "the starting vector must have a finite number for every node")
	}
	return require.Rounds(o.MaxIter, o.Tol)
}

// solve takes the reversed graph. It returns the scores as multiples of a unit, which keeps them in range.
func (o KatzOptions) solve(ctx context.Context, reversed *graph.Weighted) (scores []float64, unit float64, err error) {
	n := reversed.Graph.Len()
	if err := work.Reserve(ctx, 16*int64(n), measuringKatz); err != nil {
		return nil, 0, err
	}
	system := resolvent.System{
		A:         reversed.Sum,
		Alpha:     min(math.Ldexp(o.Alpha, -reversed.Exponent()), math.MaxFloat64),
		Symmetric: !reversed.Graph.Directed,
		MaxRounds: o.MaxIter,
		What:      measuringKatz,
	}
	limit := min(max(o.Tol, 1e-16), 0.1)
	betas, scores := slices.Repeat([]float64{1}, n), make([]float64, n)
	if o.Betas == nil {
		o.guess(scores, o.Beta)
	}
	if err := system.Solve(ctx, betas, scores, limit); err != nil {
		return nil, 0, err
	}
	if slices.Min(scores) <= 0 { // a guess may solve the equation although the series diverges
		return nil, 0, resolvent.ErrDiverges
	}
	if o.Betas == nil {
		return scores, o.Beta, nil
	}
	// The scores for equal Betas have shown that Alpha is small enough, and by how much a residual can be magnified.
	limit /= slices.Max(scores)
	if unit = vector.Largest(o.Betas); unit == 0 {
		return scores, 0, nil
	}
	for u, beta := range o.Betas {
		betas[u] = beta / unit
	}
	o.guess(scores, unit)
	return scores, unit, system.Solve(ctx, betas, scores, limit)
}

// guess sets the scores to the Start, in multiples of the unit. It ignores one so large that its rounding would outlast it.
func (o KatzOptions) guess(scores []float64, unit float64) {
	clear(scores)
	if vector.Largest(o.Start) < 1e6*math.Abs(unit) {
		for u, x := range o.Start {
			scores[u] = x / unit
		}
	}
}

// advise returns the error for scores that were not found. The Alpha that it names is safely below the limit, since it comes
// from an upper bound on the eigenvalue.
func (o KatzOptions) advise(ctx context.Context, reversed *graph.Weighted, diverges bool) error {
	bound, err := eigen.UpperBound(ctx, reversed.Sum, reversed.Graph.Len())
	if err != nil {
		return err
	}
	safe := roundDown(math.Ldexp(0.9/bound, reversed.Exponent()))
	given, advised := fault.Term(fmt.Sprintf("Alpha: %g", o.Alpha)), fault.Term(fmt.Sprintf("Alpha: %g", safe))
	switch {
	case !(safe < o.Alpha):
		return fault.New(fault.Convergence, "Katz centrality did not converge in %d rounds; raise %s or %s",
			o.MaxIter, fault.Term("MaxIter"), fault.Term("Tol"))
	case diverges:
		return fault.New(fault.Convergence, "%s is too large for this graph, so the Katz scores grow without limit. "+
			"It must be below 1 over the largest eigenvalue, which may be as high as %.4g here; %s works",
			given, math.Ldexp(bound, -reversed.Exponent()), advised)
	}
	return fault.New(fault.Convergence, "Katz centrality did not converge in %d rounds, so %s is too large for this graph "+
		"or close to that; raise %s, or pass %s, which is small enough", o.MaxIter, given, fault.Term("MaxIter"), advised)
}

// roundDown returns a positive number cut off after its first two digits.
func roundDown(x float64) float64 {
	if !vector.Finite(x) {
		return x
	}
	digits := strconv.FormatFloat(x, 'e', 15, 64) // such as 1.234567890123456e-05
	rounded, _ := strconv.ParseFloat(digits[:len("1.2")]+digits[len("1.")+15:], 64)
	return rounded
}
