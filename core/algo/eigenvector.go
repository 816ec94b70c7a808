package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/eigen"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/rounds"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Eigenvector returns each node's eigenvector centrality: a score in proportion to the sum of the scores of the nodes
// that lead to it. This is the leading left eigenvector of the adjacency matrix, with Euclidean length 1.
//
// A directed graph gets power iteration. That is slow when several groups are nearly the largest, so an undirected graph
// gets LOBPCG (Knyazev, 2001), which has the same limit and needs about the square root of the rounds. If the rounds run
// out, the error is of the kind [fault.Convergence]. Package internal/eigen explains when they stop.
//
// Each round costs one sum.
func Eigenvector(ctx context.Context, w *graph.Weighted, o EigenvectorOptions) ([]float64, error) {
	const what = "measuring eigenvector centrality"
	if !o.KeepZeros {
		o.DefaultMaxIter = o.DefaultMaxIter || o.MaxIter == 0
		o.MaxIter, o.Tol = rounds.WithDefaults(o.MaxIter, o.Tol)
	}
	n := w.Graph.Len()
	if n == 0 {
		return nil, fault.New(fault.Argument, "eigenvector centrality is not defined for a graph without nodes")
	}
	if err := require.Rounds(o.MaxIter, o.Tol); err != nil {
		return nil, err
	}
	w, err := require.Ratios(ctx, w, "eigenvector centrality")
	if err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, 48*int64(n), what); err != nil {
		return nil, err
	}
	solver, defaultMaxIter, err := o.newSolver(ctx, w)
	if err != nil {
		return nil, err
	}
	if o.DefaultMaxIter {
		o.MaxIter = defaultMaxIter
	}
	switch converged, err := eigen.Converge(ctx, solver, o.MaxIter, o.Tol, what); {
	case err != nil:
		return nil, err
	case converged:
		return solver.Vector(), nil
	}
	return nil, fault.New(fault.Convergence, "eigenvector centrality did not converge in %d rounds; raise %s or %s, "+
		"or use %s, which also suits a directed graph with few cycles",
		o.MaxIter, fault.Term("MaxIter"), fault.Term("Tol"), fault.Term("PageRank"))
}

// EigenvectorOptions are the options of [Eigenvector]. The zero value gives the defaults.
type EigenvectorOptions struct {
	// MaxIter is the most rounds to run. The default is 1000 for power iteration. For LOBPCG it is ten for each node, but at
	// least 1000 and at most 50,000.
	MaxIter int

	// Tol ends the rounds when power iteration would change the scores by no more than this, in L1, and by no more than its
	// square in Euclidean length. In an undirected graph the error is then about Tol at most, unless the two largest
	// eigenvalues differ by less than that share. The default is 1e-6, unless MaxIter is set: MaxIter without Tol demands
	// that the scores stop changing.
	Tol float64

	// Start is the score that each node starts with, in any scale. The default is all ones.
	Start []float64

	// Power asks for NetworkX's method: power iteration, which stops as soon as the change in L1 is within Tol. Where the two
	// largest eigenvalues are close, that can be far from the eigenvector.
	Power bool

	// KeepZeros turns the defaults off, so that a zero in MaxIter or Tol means zero.
	KeepZeros bool

	// DefaultMaxIter gives MaxIter its default, even with KeepZeros.
	DefaultMaxIter bool
}

// newSolver returns the solver that suits the graph, and the default for its most rounds.
func (o EigenvectorOptions) newSolver(ctx context.Context, w *graph.Weighted) (_ eigen.Solver, maxIter int, err error) {
	start, err := unitStart(o.Start, w.Graph.Len())
	if err != nil {
		return nil, 0, err
	}
	hasNegative, err := w.HasNegative(ctx)
	if err != nil {
		return nil, 0, err
	}
	if !o.Power && !w.Graph.Directed && !hasNegative && slices.Min(start) >= 0 {
		return eigen.NewLOBPCG(w.Sum, start), rounds.ForLOBPCG(len(start)), nil
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, 0, err
	}
	if o.Power {
		return untilSmallChange{eigen.NewPowerIteration(reversed.Sum, 1, start)}, rounds.DefaultMaxIter, nil
	}
	shift, err := typicalWeight(ctx, reversed)
	return eigen.NewPowerIteration(reversed.Sum, shift, start), rounds.DefaultMaxIter, err
}

// untilSmallChange hides the residual of a solver, so that only the change decides when it stops.
type untilSmallChange struct{ eigen.Solver }

func (s untilSmallChange) Round(ctx context.Context) (eigen.Progress, error) {
	progress, err := s.Solver.Round(ctx)
	progress.Residual = 0
	return progress, err
}

// typicalWeight returns about the mean size of a weight, or 1 if that is zero. As the shift of power iteration, it makes the
// rounds the same in whatever unit the weights are given.
func typicalWeight(ctx context.Context, w *graph.Weighted) (float64, error) {
	if w.Property == nil {
		return 1, nil
	}
	degrees, err := OutDegree(ctx, w)
	if err != nil {
		return 0, err
	}
	var total float64
	for _, degree := range degrees {
		total += math.Abs(degree)
	}
	if total == 0 {
		return 1, nil
	}
	arcs, err := w.Graph.NumArcs(ctx)
	return total / float64(arcs), err
}

// unitStart returns a copy of a starting vector for n nodes, with length 1. Nil stands for ones.
func unitStart(given []float64, n int) ([]float64, error) {
	start := slices.Repeat([]float64{1}, n)
	if given != nil {
		largest := vector.Largest(given)
		if len(given) != n || largest == 0 || !vector.Finite(largest) {
			return nil, fault.New(fault.Argument, "the starting vector must be finite, and not all zero")
		}
		for u, x := range given {
			start[u] = x / largest
		}
	}
	vector.Normalize(start)
	return start, nil
}
