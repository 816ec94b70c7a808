package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/eigen"
	"graphgen/core/algo/internal/rounds"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Eigenvector returns each node's eigenvector centrality: a score in proportion to the sum of the scores of the nodes
// that lead to it. This is the leading left eigenvector of the adjacency matrix, with Euclidean length 1.
//
// A directed graph gets NetworkX's power iteration. That is slow when several groups are nearly the largest, so an
// undirected graph gets LOBPCG (Knyazev, 2001), which has the same limit and needs about the square root of the rounds. If
// the rounds run out, the error is of the kind [fault.Convergence].
//
// Each round costs one sum.
func Eigenvector(ctx context.Context, w *graph.Weighted, o EigenvectorOptions) ([]float64, error) {
	const what = "measuring eigenvector centrality"
	if !o.KeepZeros {
		o.MaxIter, o.Tol = rounds.WithDefaults(o.MaxIter, o.Tol)
	}
	n := w.Graph.Len()
	if n == 0 {
		return nil, fault.New(fault.Argument, "eigenvector centrality is not defined for a graph without nodes")
	}
	if o.MaxIter < 0 || o.Tol < 0 || math.IsNaN(o.Tol) {
		return nil, fault.New(fault.Argument, "%s and %s must not be negative; they are %d and %g",
			fault.Term("MaxIter"), fault.Term("Tol"), o.MaxIter, o.Tol)
	}
	if err := work.Reserve(ctx, 48*int64(n), what); err != nil {
		return nil, err
	}
	solver, err := o.newSolver(ctx, w)
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, what, 0)
	defer stage.End()
	for range o.MaxIter {
		change, err := solver.Round(ctx)
		switch {
		case err != nil:
			return nil, err
		case math.IsNaN(change):
			return nil, fault.New(fault.Argument, "eigenvector centrality needs finite weights; filter the others out, or %s",
				fault.NoWeights)
		case change <= o.Tol:
			return solver.Vector(), nil
		}
		stage.Add(1)
	}
	return nil, fault.New(fault.Convergence, "eigenvector centrality did not converge in %d rounds; raise %s or %s, "+
		"or use %s, which also suits a directed graph with few cycles",
		o.MaxIter, fault.Term("MaxIter"), fault.Term("Tol"), fault.Term("PageRank"))
}

// EigenvectorOptions are the options of [Eigenvector]. The zero value gives the defaults.
type EigenvectorOptions struct {
	// MaxIter is the most rounds to run. The default is 1000.
	MaxIter int

	// Tol ends the rounds when power iteration would change the scores by no more than this, in L1. The default is 1e-6,
	// unless MaxIter is set: MaxIter without Tol demands that the scores stop changing.
	Tol float64

	// Start is the score that each node starts with, in any scale. The default is all ones.
	Start []float64

	// Power asks for power iteration even where LOBPCG applies.
	Power bool

	// KeepZeros turns the defaults off, so that a zero in MaxIter or Tol means zero.
	KeepZeros bool
}

func (o EigenvectorOptions) newSolver(ctx context.Context, w *graph.Weighted) (eigen.Solver, error) {
	start := slices.Clone(o.Start)
	if start == nil {
		start = slices.Repeat([]float64{1}, w.Graph.Len())
	}
	length := vector.Normalize(start)
	if length == 0 || math.IsNaN(length) || math.IsInf(length, 0) {
		return nil, fault.New(fault.Argument, "the starting vector must be finite, and not all zero")
	}
	hasNegative, err := w.HasNegative(ctx)
	if err != nil {
		return nil, err
	}
	if !o.Power && !w.Graph.Directed && !hasNegative && slices.Min(start) >= 0 {
		return eigen.NewLOBPCG(w, start), nil
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	return eigen.NewPowerIteration(reversed, start), nil
}
