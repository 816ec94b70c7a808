package algo

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"graphgen/core/fault"
	"graphgen/core/graph"
)

// BetweennessOptions are NetworkX's options for [Betweenness].
type BetweennessOptions struct {
	Sources    []uint32 // a sample of distinct nodes to estimate from; nil for all
	Normalized bool     // divide by the number of pairs
	Endpoints  bool     // a path also counts for its two ends
}

const measuringBetweenness = "measuring betweenness"

// Betweenness returns for each node the share of the shortest paths between each pair of others that pass through it,
// summed over the pairs. Weights must be positive.
//
// It is Brandes's algorithm. Without weights, a source costs a pass over the condensed graph plus the paths that join
// one level to the next, and twins share a search. With weights it costs two visits to every path.
func Betweenness(ctx context.Context, w *graph.Weighted, o BetweennessOptions) ([]float64, error) {
	n := w.Graph.Len()
	if o.Sources == nil {
		o.Sources = sequence(n)
	}
	if len(o.Sources) == 0 && n > 0 {
		return nil, fault.New(fault.Argument, "betweenness needs at least one source")
	}
	accumulate := dependenciesByArcs
	if w.Property != nil {
		accumulate = dependenciesByWeight
	}
	scores, err := accumulate(ctx, w, o)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(scores, math.IsNaN) {
		return nil, fault.New(fault.Argument, "some nodes are joined by over 1e308 shortest paths, which is more than "+
			"betweenness can count; measure a subgraph")
	}
	o.rescale(scores, w.Graph.Directed)
	return scores, nil
}

// Sample returns k distinct nodes of n, chosen at random.
func Sample(n, k int, seed uint64) ([]uint32, error) {
	if k < 1 || k > n {
		return nil, fault.New(fault.Argument, "k must be between 1 and the number of nodes, %d, not %d", n, k)
	}
	nodes := sequence(n)
	shuffle(nodes, newRandom(seed))
	return nodes[:k], nil
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, scramble(seed))) }

func shuffle(nodes []uint32, random *rand.Rand) {
	random.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
}

// rescale turns sums over the sources into estimates for all pairs. Without endpoints a source learns nothing from its
// own search, so its sample is one smaller; if that leaves none, its score is NaN, as in NetworkX.
func (o BetweennessOptions) rescale(scores []float64, directed bool) {
	ends, own := float64(len(scores)-1), 1.0
	if o.Endpoints {
		ends, own = ends+1, 0
	}
	if ends < 2 {
		return
	}
	scale := ends
	if o.Normalized {
		scale = 1 / (ends - 1)
	} else if !directed {
		scale /= 2
	}
	samples := slices.Repeat([]float64{float64(len(o.Sources))}, len(scores))
	for _, u := range o.Sources {
		samples[u] -= own
	}
	for u := range scores {
		scores[u] *= scale / samples[u]
	}
}

// partialSums gives each worker a vector of its own to add to.
type partialSums struct {
	mu    sync.Mutex
	parts [][]float64
}

func (p *partialSums) newPart(n int) []float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.parts = append(p.parts, make([]float64, n))
	return p.parts[len(p.parts)-1]
}

func (p *partialSums) total() []float64 {
	for _, part := range p.parts[1:] {
		for i, x := range part {
			p.parts[0][i] += x
		}
	}
	return p.parts[0]
}

func dependenciesByWeight(ctx context.Context, w *graph.Weighted, o BetweennessOptions) ([]float64, error) {
	n := w.Graph.Len()
	if err := requireNonNegative(w, "betweenness"); err != nil {
		return nil, err
	}
	if err := reservePerThread(ctx, (dijkstraBytes+24)*n, measuringBetweenness); err != nil {
		return nil, err
	}
	var sums partialSums
	newSearch := func() *weightedBrandes {
		return &weightedBrandes{
			dijkstra: newDijkstra(w), paths: make([]float64, n), pull: make([]float64, n), scores: sums.newPart(n),
		}
	}
	err := forEach(ctx, measuringBetweenness, len(o.Sources), newSearch, func(b *weightedBrandes, i uint32) error {
		if err := b.countPaths(ctx, o.Sources[i]); err != nil {
			return err
		}
		return b.credit(ctx, o.Endpoints)
	})
	if err != nil {
		return nil, err
	}
	return sums.total(), nil
}

// weightedBrandes scans a node's arcs again on the way back, because lists of predecessors can be as large as the
// expanded graph.
type weightedBrandes struct {
	*dijkstra
	paths  []float64 // how many shortest paths reach a node
	pull   []float64 // what a node gives back along each of them
	scores []float64
}

func (b *weightedBrandes) countPaths(ctx context.Context, source uint32) error {
	b.paths[source] = 1
	positive := true
	err := b.search(ctx, source, func(u uint32, targets []uint32, weights []float64) bool {
		for i, v := range targets {
			switch through := b.distance[u] + weights[i]; {
			case through == b.distance[u] && v != u:
				positive = false
			case through < b.distance[v]:
				b.paths[v] = b.paths[u]
			case through == b.distance[v] && v != u:
				b.paths[v] += b.paths[u]
			}
		}
		return positive
	})
	if err == nil && !positive {
		return fault.New(fault.Argument, "betweenness needs positive weights, and some are zero or too small to "+
			"lengthen a path; filter those edges out, or pass weight=None")
	}
	return err
}

func (b *weightedBrandes) credit(ctx context.Context, endpoints bool) error {
	for _, u := range slices.Backward(b.settled[1:]) {
		if err := ctx.Err(); err != nil {
			return err
		}
		var pulled float64
		targets, weights := b.arcs.Neighbors(u)
		for i, v := range targets {
			if b.distance[u]+weights[i] == b.distance[v] && v != u && !math.IsInf(weights[i], 1) {
				pulled += b.pull[v]
			}
		}
		b.pull[u] = 1/b.paths[u] + pulled
		b.scores[u] += b.paths[u] * pulled
	}
	if endpoints {
		for _, u := range b.settled[1:] {
			b.scores[u]++
		}
		b.scores[b.settled[0]] += float64(len(b.settled) - 1)
	}
	return nil
}
