package algo

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// CoreNumbers returns, for each node, the largest k for which it lies in a subgraph whose degrees are all k or more. In a
// directed graph a degree is the in-degree plus the out-degree. A self-loop is an error, as in NetworkX.
//
// The method is peeling: it removes the nodes one after another, lowest degree first. Twins are removed together.
//
// It lists the neighbours of each class of twins at most twice: once to count them, and once to remove the class. A class
// with very many paths keeps its neighbours as bits.
func CoreNumbers(ctx context.Context, g *graph.Graph) ([]int64, error) {
	if err := refuseLoopsInCores(g); err != nil {
		return nil, err
	}
	c, err := twins.Find(ctx, g)
	if err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, 24*int64(g.Len()), findingCores); err != nil {
		return nil, err
	}
	directions := [][2]*adjacency.Condensed{{c.Out, c.In}} // each is some paths and their transpose
	if g.Directed {
		directions = append(directions, [2]*adjacency.Condensed{c.In, c.Out})
	}
	degrees := make([]int64, c.Len())
	var scanners []adjacency.Scanner
	for _, paths := range directions {
		arcs, err := bitrows.NewNeighbors(ctx, paths[0], paths[1])
		if err != nil {
			return nil, err
		}
		oneWay, err := c.Degrees(ctx, arcs)
		if err != nil {
			return nil, err
		}
		for u, degree := range oneWay {
			degrees[u] += degree
		}
		scanners = append(scanners, arcs.NewScanner())
	}
	cores, err := peelCores(ctx, c, scanners, degrees)
	if err != nil {
		return nil, err
	}
	return vector.Take(cores, c.Of), nil
}

const findingCores = "finding cores"

func refuseLoopsInCores(g *graph.Graph) error {
	if len(g.Loops) == 0 {
		return nil
	}
	return fault.New(fault.Argument, "core numbers are not defined with self-loops, and node %s has one; "+
		"extract the graph with %s, or remove them", g.Nodes.ID(g.Loops[0]), fault.Term("SelfLoops: false"))
}

// peelCores returns the core number of each class, and overwrites degrees. Each round finds the lowest degree k that is
// left, and removes classes until every degree is above k.
func peelCores(ctx context.Context, c *twins.Classes, scanners []adjacency.Scanner, degrees []int64) ([]int64, error) {
	// A class gets this degree when it is queued for removal. No losses can bring that down to k, or even halve it, so the
	// inner loop need not ask whether a neighbour is still there.
	const removed = math.MaxInt64
	stage := work.Begin(ctx, findingCores, int64(c.Len()))
	defer stage.End()
	cores := make([]int64, c.Len())
	var queue []uint32
	for remaining := vector.Sequence(c.Len()); len(remaining) > 0; {
		k := int64(removed)
		kept := remaining[:0]
		for _, u := range remaining {
			if degrees[u] < removed/2 {
				k = min(k, degrees[u])
				kept = append(kept, u)
			}
		}
		remaining = kept
		queue = queue[:0]
		for _, u := range remaining {
			if degrees[u] == k {
				degrees[u] = removed
				queue = append(queue, u)
			}
		}
		for i := 0; i < len(queue); i++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			u := queue[i]
			cores[u] = k
			lost := int64(c.Size[u])
			for _, s := range scanners {
				for _, v := range s.Neighbors(u) {
					degrees[v] -= lost
					if degrees[v] <= k {
						degrees[v] = removed
						queue = append(queue, v)
					}
				}
			}
			stage.Add(1)
		}
	}
	return cores, nil
}
