package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/shortest"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Betweenness returns, for each node, the share of the shortest paths between two other nodes that pass through it,
// summed over all such pairs. Weights are lengths, and must be positive.
//
// The method is that of Brandes (2001), which makes one search from each source.
//
// Without weights, a source costs a pass, plus the paths that join the nodes at one distance to those at the next, and
// twins share one search. With weights, a source lists the neighbours of every node twice.
func Betweenness(ctx context.Context, w *graph.Weighted, o BetweennessOptions) ([]float64, error) {
	n := w.Graph.Len()
	if o.Sources == nil {
		o.Sources = vector.Sequence(n)
	}
	if len(o.Sources) == 0 && n > 0 {
		return nil, fault.New(fault.Argument, "betweenness needs at least one source")
	}
	addUpSources := unweightedBetweenness
	if w.Property != nil {
		addUpSources = weightedBetweenness
	}
	scores, err := addUpSources(ctx, w, o)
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

// BetweennessOptions are the options of [Betweenness]. The zero value gives the exact sums over the pairs. NetworkX
// normalizes by default, so set Normalized to get its numbers.
type BetweennessOptions struct {
	Sources    []uint32 // distinct nodes to estimate from, such as a [Sample]; nil for all, which is exact
	Normalized bool     // divide by the number of pairs
	Endpoints  bool     // count a path for its two ends too
}

// Sample returns k distinct nodes of n, chosen at random.
func Sample(n, k int, seed uint64) ([]uint32, error) {
	if k < 1 || k > n {
		return nil, fault.New(fault.Argument, "k must be between 1 and the number of nodes, %d, not %d", n, k)
	}
	nodes := vector.Sequence(n)
	seeded.Shuffle(nodes, seeded.New(seed))
	return nodes[:k], nil
}

const measuringBetweenness = "measuring betweenness"

// unweightedBetweenness searches once from each class that holds a source. Twins see the rest of the graph alike, so that
// search counts once for every source in the class.
func unweightedBetweenness(ctx context.Context, w *graph.Weighted, o BetweennessOptions) ([]float64, error) {
	c, err := twins.Find(ctx, w.Graph)
	if err != nil {
		return nil, err
	}
	if err := loop.ReservePerWorker(ctx, shortest.BrandesBytes(c), measuringBetweenness); err != nil {
		return nil, err
	}
	classes := vector.Take(c.Of, o.Sources)
	sourcesIn := make([]float64, c.Len())
	for _, u := range classes {
		sourcesIn[u]++
	}
	classes = csr.SortedSet(classes)
	nodesReached := make([]float64, c.Len())
	newSearch := func() *shortest.Brandes { return shortest.NewBrandes(c) }
	perClass, err := loop.AddUpInOrder(ctx, measuringBetweenness, len(classes), c.Len(), newSearch,
		func(search *shortest.Brandes, i uint32, scores []float64) error {
			source := classes[i]
			if err := search.CountPaths(ctx, source); err != nil {
				return err
			}
			if err := search.AddDependencies(ctx, scores, sourcesIn[source]); err != nil {
				return err
			}
			if o.Endpoints {
				nodesReached[source] = float64(c.CountNodes(search.Reached()))
				for _, target := range search.Reached() {
					scores[target] += sourcesIn[source]
				}
			}
			return nil
		})
	if err != nil {
		return nil, err
	}
	scores := vector.Take(perClass, c.Of)
	if o.Endpoints {
		for _, u := range o.Sources {
			// A source begins a path to each node that it reaches but itself, and was also counted as its own target.
			scores[u] += nodesReached[c.Of[u]] - 2
		}
	}
	return scores, nil
}

func weightedBetweenness(ctx context.Context, w *graph.Weighted, o BetweennessOptions) ([]float64, error) {
	n := w.Graph.Len()
	if err := require.NonNegative(ctx, w, "betweenness"); err != nil {
		return nil, err
	}
	if err := loop.ReservePerWorker(ctx, shortest.WeightedBrandesBytes*n, measuringBetweenness); err != nil {
		return nil, err
	}
	newSearch := func() *shortest.WeightedBrandes { return shortest.NewWeightedBrandes(w) }
	return loop.AddUpInOrder(ctx, measuringBetweenness, len(o.Sources), n, newSearch,
		func(search *shortest.WeightedBrandes, i uint32, scores []float64) error {
			source := o.Sources[i]
			if err := search.CountPaths(ctx, source); err != nil {
				return err
			}
			if err := search.AddDependencies(ctx, scores); err != nil {
				return err
			}
			if o.Endpoints {
				targets := search.Reached()[1:]
				for _, target := range targets {
					scores[target]++
				}
				scores[source] += float64(len(targets))
			}
			return nil
		})
}

// rescale turns sums over the sources into estimates for all pairs. Without endpoints, a source gets nothing from its own
// search, so its estimate rests on one source fewer. If that leaves none its score is NaN, as in NetworkX.
func (o BetweennessOptions) rescale(scores []float64, directed bool) {
	ends := float64(len(scores)) // how many nodes can be an end of a path that counts for a given node
	samples := slices.Repeat([]float64{float64(len(o.Sources))}, len(scores))
	if !o.Endpoints {
		ends--
		for _, u := range o.Sources {
			samples[u]--
		}
	}
	if ends < 2 {
		return
	}
	scale := ends
	if o.Normalized {
		scale = 1 / (ends - 1)
	} else if !directed {
		scale /= 2 // a pair is found from both of its ends
	}
	for u := range scores {
		scores[u] *= scale / samples[u]
	}
}
