// Package require checks the conditions that several algorithms put on a graph. Each function returns nil, or a
// [fault.Argument] error that names the algorithm and says how to meet the condition.
package require

import (
	"context"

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

// NonNegative refuses weights that are negative or NaN.
func NonNegative(ctx context.Context, w *graph.Weighted, algorithm string) error {
	if found, err := w.HasNegative(ctx); !found {
		return err
	}
	return fault.New(fault.Argument, "%s cannot use the weight %q, because some of its values are negative or NaN; "+
		"filter those edges out, or %s", algorithm, w.Property.Name, fault.NoWeights)
}
