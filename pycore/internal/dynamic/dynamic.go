// Package dynamic stands between Python, which says only at run time what it wants, and package algo. Each function chooses
// among the algorithms, or fills in their arguments, by a value that it is given. Where the type of the result depends on the
// graph, it is returned as an interface value.
//
// An algorithm with one method and one type of result needs nothing here.
package dynamic

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// NodeValues is a result for only some of the nodes. Values[i] belongs to Nodes[i], and Nodes is ascending.
type NodeValues[T int32 | int64 | uint32 | float64] struct {
	Nodes  []uint32
	Values []T
}

// Direction says which of a node's arcs count towards its degree.
type Direction string

// The directions.
const (
	Both Direction = "both"
	In   Direction = "in"
	Out  Direction = "out"
)

// Degree returns [algo.Degree], [algo.InDegree] or [algo.OutDegree]. The result is a []int64 if the weights are integers
// and every sum is exact, and otherwise a []float64.
func Degree(ctx context.Context, w *graph.Weighted, direction Direction) (_ any, err error) {
	var degrees []float64
	switch direction {
	case Both:
		degrees, err = algo.Degree(ctx, w)
	case In:
		degrees, err = algo.InDegree(ctx, w)
	case Out:
		degrees, err = algo.OutDegree(ctx, w)
	default:
		err = fault.New(fault.Argument, "there is no direction %q", direction)
	}
	if err != nil {
		return nil, err
	}
	if integers, ok := asIntegers(w, degrees); ok {
		return integers, nil
	}
	return degrees, nil
}

// Distances returns the distance from source to each node that it reaches, as a [NodeValues]. Without weights the
// values are the int32 of [algo.BFS]. With weights they come from [algo.Dijkstra], and are int64 if the weights are
// integers and every sum is exact, and otherwise float64.
func Distances(ctx context.Context, w *graph.Weighted, source uint32) (any, error) {
	if w.Property == nil {
		arcs, err := algo.BFS(ctx, w.Graph, source)
		return without(arcs, -1), err
	}
	lengths, err := algo.Dijkstra(ctx, w, source)
	if err != nil {
		return nil, err
	}
	reached := without(lengths, math.Inf(1))
	if integers, ok := asIntegers(w, reached.Values); ok {
		return NodeValues[int64]{Nodes: reached.Nodes, Values: integers}, nil
	}
	return reached, nil
}

// without returns the nodes whose value is not the given one, with their values.
func without[T int32 | float64](values []T, unwanted T) (kept NodeValues[T]) {
	for v, value := range values {
		if value != unwanted {
			kept.Nodes = append(kept.Nodes, uint32(v))
			kept.Values = append(kept.Values, value)
		}
	}
	return kept
}

// asIntegers converts sums of weights, if the weights are integers and no sum is too large for a float64 to hold exactly.
func asIntegers(w *graph.Weighted, sums []float64) ([]int64, bool) {
	if !w.Integers() {
		return nil, false
	}
	integers := make([]int64, len(sums))
	for u, sum := range sums {
		if math.Abs(sum) > 1<<53 {
			return nil, false
		}
		integers[u] = int64(sum)
	}
	return integers, true
}

// Closeness returns [algo.Closeness] for the given nodes, which may repeat and come in any order, or for all the nodes if
// they are nil.
func Closeness(ctx context.Context, w *graph.Weighted, nodes []uint32, scaled bool) (NodeValues[float64], error) {
	nodes = setOrAll(w.Graph, nodes)
	scores, err := algo.Closeness(ctx, w, nodes, scaled)
	return NodeValues[float64]{Nodes: nodes, Values: scores}, err
}

// BetweennessOptions are the options of [Betweenness]. Here the Sources may repeat.
type BetweennessOptions struct {
	algo.BetweennessOptions

	K    *int   // if not nil, a random sample of this many nodes takes the place of the Sources
	Seed uint64 // fixes that sample
}

// Betweenness returns [algo.Betweenness], from the given sources or from a random sample.
func Betweenness(ctx context.Context, w *graph.Weighted, o BetweennessOptions) (_ []float64, err error) {
	if o.K == nil {
		o.Sources = setOrAll(w.Graph, o.Sources)
	} else if o.Sources, err = algo.Sample(w.Graph.Len(), *o.K, o.Seed); err != nil {
		return nil, err
	}
	return algo.Betweenness(ctx, w, o.BetweennessOptions)
}

// setOrAll returns the distinct nodes of a list, ascending, or all the nodes of g if the list is nil.
func setOrAll(g *graph.Graph, nodes []uint32) []uint32 {
	if nodes != nil {
		return csr.SortedSet(slices.Clone(nodes))
	}
	all := make([]uint32, g.Len())
	for u := range all {
		all[u] = uint32(u)
	}
	return all
}

// LabelPropagation returns [algo.SynchronousLabels] if synchronous is set, and otherwise [algo.LabelPropagation]. Only the
// first reads origins, and only the second reads seed.
func LabelPropagation(ctx context.Context, w *graph.Weighted, maxIter int, seed uint64, synchronous, origins bool) ([]uint32, error) {
	if synchronous {
		return algo.SynchronousLabels(ctx, w, maxIter, origins)
	}
	return algo.LabelPropagation(ctx, w, maxIter, seed)
}
