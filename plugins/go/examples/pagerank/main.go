//go:build wasip1

// PageRank as a vertex program. Its parameters are alpha, max_iter, tol, and walk=True to visit the neighbours instead
// of declaring a gather, which is far slower and ignores weights.
package main

import (
	"math"

	gg "graphgen/plugins/go/graphgen"
)

var (
	sent                gg.Array // what a node sends along an edge of weight 1
	scores              gg.Array
	stranded            gg.Aggregator // the total score of the nodes that have no edge to send along
	change              gg.Aggregator // how far the scores have moved in all
	alpha, maxIter, tol float64
	walk                bool
	outflow             = gg.WeightedDegree
	walker              gg.Walker
)

//go:wasmexport graphgen_setup
func setup() {
	alpha = gg.Param("alpha", 0.85)
	maxIter = gg.Param("max_iter", 1000)
	tol = gg.Param("tol", 1e-6)
	walk = gg.Param("walk", 0) != 0
	sent = gg.DeclareColumn("_sent", false)
	scores = gg.DeclareColumn("pagerank", false)
	stranded = gg.DeclareAggregator("_stranded", gg.Sum)
	change = gg.DeclareAggregator("_change", gg.Sum)
	if walk {
		outflow = gg.Degree
	} else {
		gg.DeclareGather(gg.Sum, gg.Weighted)
	}
}

//go:wasmexport graphgen_compute
func compute(superstep, first, count uint32) {
	b := gg.Batch{Superstep: superstep, First: first, Count: count}
	if superstep > 1 && gg.Aggregated(change) < tol {
		b.Halt()
		return
	}
	follow, jump := alpha, (1-alpha+alpha*gg.Aggregated(stranded))/float64(gg.NodeCount())
	if superstep == 0 {
		follow, jump = 0, 1/float64(gg.NodeCount())
	}
	values := received(b) // what each node has received, and then what it sends
	mine, degrees := b.Read(scores)[:len(values)], b.Read(outflow)[:len(values)]
	var moved, stuck float64
	for i, value := range values {
		score := follow*value + jump
		moved += math.Abs(score - mine[i])
		mine[i] = score
		values[i] = 0
		if degrees[i] > 0 {
			values[i] = score / degrees[i]
		} else {
			stuck += score
		}
	}
	gg.Aggregate(change, moved)
	gg.Aggregate(stranded, stuck)
	b.Write(scores, mine)
	if float64(superstep) < maxIter {
		b.Write(sent, values)
	} else {
		b.Halt()
	}
}

func received(b gg.Batch) []float64 {
	sums := b.Read(gg.Gathered)
	if walk && b.Superstep > 0 {
		previous := b.Previous()
		for i := range sums {
			sums[i] = sumAt(previous, walker.Neighbors(b.First+uint32(i), gg.Incoming))
		}
	}
	return sums
}

// sumAt takes four at a time, because Go's loops are slow in WebAssembly.
func sumAt(values []float64, at []uint32) (sum float64) {
	for ; len(at) >= 4; at = at[4:] {
		sum += (values[at[0]] + values[at[1]]) + (values[at[2]] + values[at[3]])
	}
	for _, i := range at {
		sum += values[i]
	}
	return sum
}

func main() {}
