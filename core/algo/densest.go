package algo

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Densest returns a set of nodes, ascending, whose subgraph has many edges per node, and that number, which is its
// density. The graph must be undirected. It ignores self-loops, and returns no nodes if there are no other edges.
//
// The method is Greedy++ (Boob and others, 2020), for at most the given number of rounds. The first round is Charikar's
// peeling, which reaches at least half of the highest density. Further rounds converge to the highest, and stop early if
// they prove that they have found it.
//
// A round lists the neighbours of each class of twins that may still be in the answer.
func Densest(ctx context.Context, g *graph.Graph, iterations int) (nodes []uint32, density float64, err error) {
	if err := require.Undirected(g, "the densest subgraph"); err != nil {
		return nil, 0, err
	}
	if iterations < 1 {
		return nil, 0, fault.New(fault.Argument, "iterations must be at least 1, not %d", iterations)
	}
	c, err := twins.Find(ctx, g)
	if err != nil {
		return nil, 0, err
	}
	if err := work.Reserve(ctx, 48*int64(c.Len()), findingDensest); err != nil {
		return nil, 0, err
	}
	arcs, err := bitrows.NewNeighbors(ctx, c.Out, c.In)
	if err != nil {
		return nil, 0, err
	}
	p := &greedyPeeling{
		c:          c,
		arcs:       arcs.NewScanner(),
		candidates: vector.Sequence(c.Len()),
		load:       make([]float64, c.Len()),
	}
	if p.degrees, err = c.Degrees(ctx, arcs); err != nil {
		return nil, 0, err
	}
	p.queue = newPeelingQueue(p.degrees, g.Len())
	if err := p.run(ctx, iterations); err != nil {
		return nil, 0, err
	}
	best := indexes.NewSet(c.Len())
	best.Add(p.best...)
	nodes = slices.DeleteFunc(vector.Sequence(g.Len()), func(u uint32) bool { return !best.Has(c.Of[u]) })
	return nodes, p.bestDensity, nil
}

const findingDensest = "finding the densest subgraph"

// greedyPeeling is the state of Greedy++. A round removes the classes one by one. Each edge is assigned to the end that is
// removed first, and the load of a node is the number of edges that it has been assigned over all the rounds.
type greedyPeeling struct {
	c          *twins.Classes
	arcs       adjacency.Scanner
	queue      peelingQueue // the classes that this round has not removed, by load plus remaining degree
	candidates []uint32     // the classes that may be in the answer
	degrees    []int64      // per class, the degree of one of its nodes among the candidates
	load       []float64    // per class, the load of one of its nodes

	best        []uint32 // the densest set of classes so far
	bestDensity float64
}

func (p *greedyPeeling) run(ctx context.Context, iterations int) error {
	for round := 1; round <= iterations && len(p.candidates) > 0; round++ {
		if err := p.peel(ctx); err != nil {
			return err
		}
		// Every round assigns each edge to one of its ends, so no subgraph is denser than the highest load per round.
		highestLoad := slices.Max(vector.Take(p.load, p.candidates))
		if highestLoad <= p.bestDensity*float64(round) {
			break
		}
		if err := p.dropSparse(ctx); err != nil {
			return err
		}
	}
	return nil
}

// peel is one round. It leaves the candidates in the order of their removal, so that what remained at any moment is the
// end of that list.
func (p *greedyPeeling) peel(ctx context.Context) error {
	stage := work.Begin(ctx, findingDensest, int64(len(p.candidates)))
	defer stage.End()
	var nodes, edges float64 // that remain
	for _, u := range p.candidates {
		size, degree := float64(p.c.Size[u]), float64(p.degrees[u])
		nodes += size
		edges += size * degree / 2
		p.queue.add(u, p.load[u]+degree)
	}
	bestFrom := -1
	for i := range p.candidates {
		if err := ctx.Err(); err != nil {
			return err
		}
		if edges/nodes > p.bestDensity {
			p.bestDensity = edges / nodes
			bestFrom = i
		}
		u, key := p.queue.pop()
		p.candidates[i] = u
		size := float64(p.c.Size[u])
		degree := key - p.load[u]
		assigned := degree - (size-1)/2 // an edge between twins goes half to each
		p.load[u] += assigned
		nodes -= size
		edges -= size * assigned
		p.queue.lower(p.arcs.Neighbors(u), size)
		stage.Add(1)
	}
	if bestFrom >= 0 {
		p.best = slices.Clone(p.candidates[bestFrom:])
	}
	return nil
}

// dropSparse drops the candidates whose degree is below the best density. A subgraph that beat the best would be denser
// still without them.
func (p *greedyPeeling) dropSparse(ctx context.Context) error {
	kept := p.candidates[:0]
	for _, u := range p.candidates {
		if float64(p.degrees[u]) >= p.bestDensity {
			kept = append(kept, u)
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, v := range p.arcs.Neighbors(u) {
			p.degrees[v] -= int64(p.c.Size[u])
		}
	}
	p.candidates = kept
	return nil
}
