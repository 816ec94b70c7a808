package algo

import (
	"cmp"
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

// HITS returns each node's scores as a hub and as an authority (Kleinberg, 1999). A good hub leads to good authorities, and a
// good authority is led to by good hubs. Weights must not be negative. If there are no arcs, all the nodes score alike.
//
// The authorities are the leading eigenvector of AᵀA, where A is the adjacency matrix, and the hubs are A times that. If
// several vectors share the largest eigenvalue, as in an undirected bipartite graph, the result is the one to which power
// iteration would lead from the Start. The method is LOBPCG, which stops as in [Eigenvector]. If the rounds run out, the error
// is of the kind [fault.Convergence].
//
// Each round costs two sums.
func HITS(ctx context.Context, w *graph.Weighted, o HITSOptions) (hubs, authorities []float64, err error) {
	const what = "finding hubs and authorities"
	n := w.Graph.Len()
	o = o.withDefaults(n)
	if err := require.Rounds(o.MaxIter, o.Tol); err != nil || n == 0 {
		return nil, nil, err
	}
	if w, err = require.Strengths(ctx, w, "HITS"); err != nil {
		return nil, nil, err
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, nil, err
	}
	if err := work.Reserve(ctx, 56*int64(n), what); err != nil {
		return nil, nil, err
	}
	start, err := unitStart(o.Start, n)
	if err != nil {
		return nil, nil, err
	}
	if slices.Min(start) < 0 {
		return nil, nil, fault.New(fault.Argument, "the starting vector of HITS must not be negative")
	}
	hubs = make([]float64, n)
	thereAndBack := func(ctx context.Context, x, out []float64) error {
		if err := w.Sum(ctx, x, hubs); err != nil {
			return err
		}
		return reversed.Sum(ctx, hubs, out)
	}
	solver := eigen.NewLOBPCG(thereAndBack, start)
	switch converged, err := eigen.Converge(ctx, solver, o.MaxIter, o.Tol, what); {
	case err != nil:
		return nil, nil, err
	case !converged:
		return nil, nil, fault.New(fault.Convergence, "HITS did not converge in %d rounds; raise %s or %s",
			o.MaxIter, fault.Term("MaxIter"), fault.Term("Tol"))
	}
	// One more round gives the hubs, and gives exactly 0 to an authority that nothing leads to.
	authorities = solver.Vector()
	if err := thereAndBack(ctx, authorities, authorities); err != nil {
		return nil, nil, err
	}
	return hubs, authorities, o.scale(hubs, authorities, w.Exponent())
}

// HITSOptions are the options of [HITS]. The zero value gives the defaults. NetworkX normalizes by default, so set Normalized to
// get its numbers.
type HITSOptions struct {
	// MaxIter is the most rounds to run. The default is ten for each node, but at least 1000 and at most 50,000.
	MaxIter int

	// Tol is as in [EigenvectorOptions]. The default is 1e-8.
	Tol float64

	// Start is the authority that each node starts with, in any scale. The default is all ones.
	Start []float64

	// Normalized scales the hubs and the authorities to add up to 1 each. Otherwise the authorities have Euclidean length 1,
	// and the hubs are the sums of those.
	Normalized bool

	// KeepZeros turns the defaults off, so that a zero in MaxIter or Tol means zero.
	KeepZeros bool

	// DefaultMaxIter gives MaxIter its default, even with KeepZeros.
	DefaultMaxIter bool
}

func (o HITSOptions) withDefaults(n int) HITSOptions {
	if o.DefaultMaxIter || !o.KeepZeros && o.MaxIter == 0 {
		o.MaxIter = rounds.ForLOBPCG(n)
	}
	if !o.KeepZeros {
		o.Tol = cmp.Or(o.Tol, 1e-8)
	}
	return o
}

// scale takes the hubs that authorities of length 1 give, under weights that were multiplied by 2 to the given exponent.
func (o HITSOptions) scale(hubs, authorities []float64, exponent int) error {
	if vector.Normalize(authorities) == 0 {
		if o.Start != nil {
			return fault.New(fault.Argument, "the starting vector of HITS must be positive at some node that an edge leads to")
		}
		for u := range authorities {
			authorities[u] = 1 / math.Sqrt(float64(len(authorities)))
		}
		copy(hubs, authorities)
	}
	if o.Normalized {
		vector.Scale(hubs, 1/vector.Sum(hubs))
		vector.Scale(authorities, 1/vector.Sum(authorities))
		return nil
	}
	for u, hub := range hubs {
		hubs[u] = math.Ldexp(hub, -exponent)
	}
	if !vector.Finite(hubs...) {
		return fault.New(fault.Argument, "the hubs' scores are too large for a float; pass %s", fault.Term("Normalized: true"))
	}
	return nil
}
