package algo

import (
	"cmp"
	"context"
	"math"

	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// DegreeAssortativity returns Pearson's correlation between the degrees at the two ends of an arc (Newman, 2003). It is
// positive if nodes of high degree tend to be linked to one another. The weights go into the degrees, and every arc counts
// once, whatever it weighs. The result is NaN if there are no arcs, or if the degrees at one end are all the same.
//
// It costs one sum once the degrees are known, and up to two more with weights, in a directed graph or for some of the nodes.
func DegreeAssortativity(ctx context.Context, w *graph.Weighted, o DegreeAssortativityOptions) (float64, error) {
	defer work.Begin(ctx, measuringAssortativity, 0).End()
	if err := require.Summable(ctx, w, "degree assortativity"); err != nil {
		return 0, err
	}
	x, err := degreesOfKind(ctx, w, cmp.Or(o.X, "out"), "X")
	if err != nil {
		return 0, err
	}
	y, err := degreesOfKind(ctx, w, cmp.Or(o.Y, "in"), "Y")
	if err != nil {
		return 0, err
	}
	plain := &graph.Weighted{Graph: w.Graph}
	leaving, arriving, err := arcsAmong(ctx, plain, o.Nodes)
	if err != nil {
		return 0, err
	}
	if !standardize(x, leaving) || !standardize(y, arriving) {
		return math.NaN(), nil
	}
	sums, err := sumOverTargets(ctx, plain, y, measuringAssortativity)
	if err != nil {
		return 0, err
	}
	return max(-1, min(vector.Dot(x, sums), 1)), nil
}

// DegreeAssortativityOptions are the options of [DegreeAssortativity]. The zero value gives the defaults.
type DegreeAssortativityOptions struct {
	// X and Y say which degree counts at the source and at the target of a directed arc: "in" or "out". The defaults are
	// "out" and "in".
	X, Y string

	// Nodes, unless it is nil, leaves out the arcs that have an end elsewhere. Those still count in the degrees.
	Nodes []uint32
}

const measuringAssortativity = "measuring assortativity"

// degreesOfKind returns the degrees that the named option asks for.
func degreesOfKind(ctx context.Context, w *graph.Weighted, kind string, option fault.Term) ([]float64, error) {
	switch {
	case kind != "in" && kind != "out":
		return nil, fault.New(fault.Argument, `%s must be "in" or "out", not %q`, option, kind)
	case !w.Graph.Directed:
		return Degree(ctx, w)
	case kind == "in":
		return InDegree(ctx, w)
	}
	return OutDegree(ctx, w)
}

// arcsAmong returns how many of the arcs among the given nodes leave each node, and how many arrive there. Nil stands for all
// the nodes.
func arcsAmong(ctx context.Context, plain *graph.Weighted, nodes []uint32) (leaving, arriving []float64, err error) {
	if nodes == nil {
		if leaving, err = OutDegree(ctx, plain); err != nil {
			return nil, nil, err
		}
		arriving, err = InDegree(ctx, plain)
		return leaving, arriving, err
	}
	chosen, err := indicator(ctx, plain.Graph, nodes, measuringAssortativity)
	if err != nil {
		return nil, nil, err
	}
	if leaving, err = sumOverTargets(ctx, plain, chosen, measuringAssortativity); err != nil {
		return nil, nil, err
	}
	if arriving, err = sumOverSources(ctx, plain, chosen, measuringAssortativity); err != nil {
		return nil, nil, err
	}
	for u, mark := range chosen {
		leaving[u] *= mark
		arriving[u] *= mark
	}
	return leaving, arriving, nil
}

// standardize shifts and scales values so that, with each taken as many times as its count, they add up to 0 and their
// squares to 1. A value whose count is 0 becomes 0. It reports false if the values differ by no more than rounding.
func standardize(values, counts []float64) bool {
	for u, count := range counts {
		if count == 0 {
			values[u] = 0
		}
	}
	largest, total := vector.Largest(values), vector.Sum(counts)
	if largest == 0 {
		return false
	}
	for u := range values {
		values[u] /= largest
	}
	for range 2 { // the second pass takes off the rounding error of the first mean
		mean := vector.Dot(values, counts) / total
		for u, count := range counts {
			if count > 0 {
				values[u] -= mean
			}
		}
	}
	if vector.Largest(values) < 1e-12 {
		return false
	}
	var squares float64
	for u, value := range values {
		squares += counts[u] * value * value
	}
	vector.Scale(values, 1/math.Sqrt(squares))
	return true
}
