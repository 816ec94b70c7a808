// Package require checks the conditions that several algorithms put on a graph. Each function returns nil, or a
// [fault.Argument] error that names the algorithm and says how to meet the condition.
package require

import (
	"context"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Undirected refuses a directed graph. The result is what the algorithm computes, such as "the densest subgraph".
func Undirected(g *graph.Graph, result string) error {
	if !g.Directed {
		return nil
	}
	return fault.New(fault.Argument, "%s is defined only for an undirected graph; extract this one with %s",
		result, fault.Term("Directed: false"))
}

// Ratios is for an algorithm that depends only on the ratios of the weights. It refuses weights that are not finite, and
// returns the others as [graph.Weighted.Rescaled] does.
func Ratios(ctx context.Context, w *graph.Weighted, algorithm string) (*graph.Weighted, error) {
	rescaled, finite, err := w.Rescaled(ctx)
	if finite || err != nil {
		return rescaled, err
	}
	return nil, fault.New(fault.Argument, "%s needs finite weights; filter the others out, or %s", algorithm, fault.NoWeights)
}

// Strengths is [Ratios] for an algorithm that also needs [NonNegative].
func Strengths(ctx context.Context, w *graph.Weighted, algorithm string) (*graph.Weighted, error) {
	if err := NonNegative(ctx, w, algorithm); err != nil {
		return nil, err
	}
	return Ratios(ctx, w, algorithm)
}

// Summable refuses weights that are not finite, or so large that their sum could overflow. It is for an algorithm that only
// adds and compares weights. Rescaling could harm that, by turning the smallest weights to zero.
func Summable(ctx context.Context, w *graph.Weighted, algorithm string) error {
	if _, err := Ratios(ctx, w, algorithm); err != nil {
		return err
	}
	return SummableOrInfinite(ctx, w, algorithm)
}

// SummableOrInfinite is [Summable] for an algorithm in which an infinite weight has a meaning: it outweighs all finite ones.
func SummableOrInfinite(ctx context.Context, w *graph.Weighted, algorithm string) error {
	const maxExponent = 950 // which leaves room for 2⁶⁴ arcs
	rescaled, finite, err := w.Rescaled(ctx)
	if err != nil || !finite || -rescaled.Exponent() <= maxExponent {
		return err
	}
	return fault.New(fault.Argument, "%s cannot use the weight %q, because its values could add up to more than a float can "+
		"hold; scale them down, or %s", algorithm, w.Property.Name, fault.NoWeights)
}

// NonNegative refuses weights that are negative or NaN.
func NonNegative(ctx context.Context, w *graph.Weighted, algorithm string) error {
	if found, err := w.HasNegative(ctx); !found {
		return err
	}
	return fault.New(fault.Argument, "%s cannot use the weight %q, because some of its values are negative or NaN; "+
		"filter those edges out, or %s", algorithm, w.Property.Name, fault.NoWeights)
}

// Rounds refuses a limit on the rounds, or a tolerance, that is negative.
func Rounds(maxIter int, tol float64) error {
	if maxIter >= 0 && tol >= 0 {
		return nil
	}
	return fault.New(fault.Argument, "%s and %s must not be negative; they are %d and %g",
		fault.Term("MaxIter"), fault.Term("Tol"), maxIter, tol)
}

// Labels refuses labels unless there is one for each of n nodes, and each is below n.
func Labels(labels []uint32, n int, algorithm string) error {
	if len(labels) == n && (n == 0 || int(slices.Max(labels)) < n) {
		return nil
	}
	return fault.New(fault.Argument, "%s needs a label below %d for each of the %d nodes", algorithm, n, n)
}
