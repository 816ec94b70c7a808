package algo

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/shortest"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const measuringHarmonic = "measuring harmonic centrality"

// Harmonic returns, for each of the given nodes, the sum of the reciprocals of the distances to it from the sources, which
// must not repeat. A source adds nothing if it does not reach the node, or is at distance 0. Weights are lengths, and must
// not be negative.
//
// The method is a search from each node against the arcs, or from each source along them if the sources are far fewer.
//
// Without weights, 64 searches run together, twins share one, and a search costs a pass. With weights, each search is one
// [Dijkstra].
func Harmonic(ctx context.Context, w *graph.Weighted, nodes, sources []uint32) ([]float64, error) {
	if err := require.NonNegative(ctx, w, "harmonic centrality"); err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, 24*int64(w.Graph.Len())+16*int64(len(nodes)), measuringHarmonic); err != nil {
		return nil, err
	}
	h := harmonic{nodes: nodes, sources: indexes.NewSet(w.Graph.Len())}
	h.sources.Add(sources...)
	hasFewSources := 2*len(sources) < len(nodes)
	switch {
	case w.Property == nil:
		return h.unweighted(ctx, w.Graph, hasFewSources)
	case hasFewSources:
		return h.weightedFromSources(ctx, w)
	default:
		return h.weightedFromNodes(ctx, w)
	}
}

// harmonic is the nodes to score, and the sources that count towards their scores.
type harmonic struct {
	nodes   []uint32
	sources *indexes.Set
}

func (h harmonic) unweighted(ctx context.Context, g *graph.Graph, fromSources bool) ([]float64, error) {
	c, err := twins.Find(ctx, g)
	if err != nil {
		return nil, err
	}
	sourceClasses := vector.Take(c.Of, h.sources.Nodes())
	sourcesIn := make([]uint32, c.Len())
	for _, class := range sourceClasses {
		sourcesIn[class]++
	}
	classes := vector.Take(c.Of, h.nodes)
	var byClass []float64
	if fromSources {
		byClass, err = reciprocalsFrom(ctx, c, sourceClasses)
	} else {
		byClass, err = reciprocalsTo(ctx, c, classes, sourcesIn)
	}
	if err != nil {
		return nil, err
	}
	scores := vector.Take(byClass, classes)
	for i, u := range h.nodes {
		twinSources := sourcesIn[c.Of[u]] // each is at distance 1
		if h.sources.Has(u) {
			twinSources--
		}
		scores[i] += float64(twinSources)
	}
	return scores, nil
}

// reciprocalsFrom returns, for each class, the sum of the reciprocals of its distances from the sources, which may repeat.
func reciprocalsFrom(ctx context.Context, c *twins.Classes, sources []uint32) ([]float64, error) {
	if err := loop.ReservePerWorker(ctx, shortest.MultiSourceBytes(c.Out)+8*c.Len(), measuringHarmonic); err != nil {
		return nil, err
	}
	batches := slices.Collect(slices.Chunk(sources, shortest.MaxSources))
	newSearch := func() *shortest.MultiSource { return shortest.NewMultiSource(c.Out, c.In) }
	addBatch := func(s *shortest.MultiSource, batch uint32, scores []float64) error {
		return s.Search(ctx, batches[batch], func(level shortest.Level) {
			for k, v := range level.Nodes {
				scores[v] += float64(bits.OnesCount64(level.Searches[k])) / level.Distance
			}
		})
	}
	return loop.AddUpInOrder(ctx, measuringHarmonic, len(batches), c.Len(), newSearch, addBatch)
}

// reciprocalsTo is [reciprocalsFrom] for only the given classes. It takes the number of sources in each class.
func reciprocalsTo(ctx context.Context, c *twins.Classes, classes, sourcesIn []uint32) ([]float64, error) {
	scores := make([]float64, c.Len())
	return scores, shortest.CountByDistance(ctx, measuringHarmonic, c, classes, sourcesIn, func(class uint32, distance, nodes float64) {
		scores[class] += nodes / distance
	})
}

func (h harmonic) weightedFromNodes(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	newSearch, err := shortest.PrepareDijkstras(ctx, reversed, len(h.nodes), measuringHarmonic)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, len(h.nodes))
	return scores, loop.Each(ctx, measuringHarmonic, len(h.nodes), newSearch, func(d *shortest.Dijkstra, i uint32) error {
		err := d.Search(ctx, h.nodes[i], nil)
		var score float64
		for _, v := range d.Settled {
			if d.Distance[v] > 0 && h.sources.Has(v) {
				score += 1 / d.Distance[v]
			}
		}
		scores[i] = score
		return err
	})
}

func (h harmonic) weightedFromSources(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	sources, n := h.sources.Nodes(), w.Graph.Len()
	if err := loop.ReservePerWorker(ctx, 8*n, measuringHarmonic); err != nil {
		return nil, err
	}
	newSearch, err := shortest.PrepareDijkstras(ctx, w, len(sources), measuringHarmonic)
	if err != nil {
		return nil, err
	}
	addSource := func(d *shortest.Dijkstra, i uint32, scores []float64) error {
		err := d.Search(ctx, sources[i], nil)
		for _, v := range d.Settled {
			if d.Distance[v] > 0 {
				scores[v] += 1 / d.Distance[v]
			}
		}
		return err
	}
	scores, err := loop.AddUpInOrder(ctx, measuringHarmonic, len(sources), n, newSearch, addSource)
	if err != nil {
		return nil, err
	}
	return vector.Take(scores, h.nodes), nil
}
