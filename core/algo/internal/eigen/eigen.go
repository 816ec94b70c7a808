// Package eigen finds the leading eigenvector of a matrix A: the one with the largest eigenvalue. It reads A only through
// products A·x, such as the sum over each node's neighbours.
//
// The residual of a vector x of length 1 is A·x − λx, where λ = x·A·x estimates the eigenvalue. It is zero exactly when x
// is an eigenvector. The gap is the difference between the two largest eigenvalues. If A is symmetric, the error of x is at
// most about the length of the residual over the gap.
//
// So a small residual does not by itself mean a small error. Take two separate edges that weigh 1 and 1.0000001. The leading
// eigenvector is zero on the first, but the uniform vector has a residual of only 5e-8. [Converge] therefore asks for a
// residual as small as the square of the tolerance, which bounds the error by the tolerance unless the gap is smaller still.
package eigen

import (
	"context"
	"math"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// Operator sets out to A·x.
type Operator func(ctx context.Context, x, out []float64) error

// Solver improves an estimate of the eigenvector, at the cost of one product a round.
type Solver interface {
	// Round improves the estimate.
	Round(ctx context.Context) (Progress, error)

	// Vector returns the estimate, which has length 1. No round may follow.
	Vector() []float64
}

// Progress describes one round.
type Progress struct {
	Change   float64 // about how much a round of power iteration changes the old estimate, in L1
	Residual float64 // the length of the old estimate's residual, as a share of the eigenvalue
	Step     float64 // the distance from the old estimate to the new one
}

// roundingResidual is the residual, as a share of the eigenvalue, that rounding alone can leave.
const roundingResidual = 1e-13

// Converge runs rounds until the change is at most tol, and the residual is at most tol² or is only rounding. If the rounds
// run out first, it still reports success when the change is small enough and the steps have been shrinking so fast that
// those to come would add up to less than 100 × tol. What names the stage of progress.
func Converge(ctx context.Context, solver Solver, maxRounds int, tol float64, what string) (converged bool, err error) {
	stage := work.Begin(ctx, what, 0)
	defer stage.End()
	const remembered = 16
	var last Progress
	var steps []float64 // of the last few rounds
	for range maxRounds {
		if last, err = solver.Round(ctx); err != nil {
			return false, err
		}
		if last.Change <= tol && last.Residual <= max(tol*tol, roundingResidual) {
			return true, nil
		}
		steps = append(steps[max(len(steps)-remembered, 0):], last.Step)
		stage.Add(1)
	}
	return last.Change <= tol && stepsToCome(steps) <= 100*tol, nil
}

// stepsToCome returns the sum of all later steps, if they go on shrinking as the given ones did.
func stepsToCome(steps []float64) float64 {
	if len(steps) < 2 {
		return math.Inf(1)
	}
	last := steps[len(steps)-1]
	ratio := math.Pow(last/steps[0], 1/float64(len(steps)-1))
	if ratio < 1 {
		return last * ratio / (1 - ratio)
	}
	return math.Inf(1)
}

// NewPowerIteration returns a solver that multiplies by A + shift × I. The shift keeps the estimate from alternating on a
// bipartite graph. NetworkX's is 1. The solver takes over start, which must have length 1.
func NewPowerIteration(a Operator, shift float64, start []float64) Solver {
	return &powerIteration{a: a, shift: shift, x: start, next: make([]float64, len(start))}
}

type powerIteration struct {
	a       Operator
	shift   float64
	x, next []float64
}

func (p *powerIteration) Round(ctx context.Context) (progress Progress, err error) {
	if err := p.a(ctx, p.x, p.next); err != nil {
		return Progress{}, err
	}
	if length := vector.Length(p.next); length > 0 {
		progress.Residual = distance(p.next, vector.Dot(p.x, p.next), p.x) / length
	}
	vector.AddScaled(p.next, p.shift, p.x)
	vector.Normalize(p.next)
	progress.Step = distance(p.next, 1, p.x)
	for u, x := range p.x {
		progress.Change += math.Abs(p.next[u] - x)
	}
	p.x, p.next = p.next, p.x
	return progress, nil
}

func (p *powerIteration) Vector() []float64 { return p.x }

// distance returns the length of a − factor × b.
func distance(a []float64, factor float64, b []float64) float64 {
	var squares float64
	for i, x := range a {
		difference := x - factor*b[i]
		squares += difference * difference
	}
	return math.Sqrt(squares)
}
