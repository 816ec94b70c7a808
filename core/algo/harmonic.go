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
	byClass := make([]float64, c.Len())
	if fromSources {
		err = addReciprocalLevels(ctx, c, sourceClasses, byClass)
	} else {
		err = shortest.CountByDistance(ctx, measuringHarmonic, c, classes, sourcesIn, func(class uint32, distance, nodes float64) {
			byClass[class] += nodes / distance
		})
	}
	scores := vector.Take(byClass, classes)
	for i, u := range h.nodes {
		twinSources := sourcesIn[c.Of[u]] // each is at distance 1
		if h.sources.Has(u) {
			twinSources--
		}
		scores[i] += float64(twinSources)
	}
	return scores, err
}

// addReciprocalLevels adds to each class's score the reciprocals of its distances from the sources, which may repeat.
func addReciprocalLevels(ctx context.Context, c *twins.Classes, sources []uint32, scores []float64) error {
	batches := slices.Collect(slices.Chunk(sources, shortest.MaxSources))
	newSearch := func() *shortest.MultiSource { return shortest.NewMultiSource(c.Out, c.In) }
	return addInOrder(ctx, scores, len(batches), shortest.MultiSourceBytes(c.Out), newSearch,
		func(s *shortest.MultiSource, batch int, terms *partialScores) error {
			return s.Search(ctx, batches[batch], func(level shortest.Level) {
				for k, v := range level.Nodes {
					terms.add(v, float64(bits.OnesCount64(level.Searches[k]))/level.Distance)
				}
			})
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
	sources := h.sources.Nodes()
	scores := make([]float64, w.Graph.Len())
	newSearch := func() *shortest.Dijkstra { return shortest.NewDijkstra(w) }
	err := addInOrder(ctx, scores, len(sources), shortest.DijkstraBytes*len(scores), newSearch,
		func(d *shortest.Dijkstra, i int, terms *partialScores) error {
			err := d.Search(ctx, sources[i], nil)
			for _, v := range d.Settled {
				if d.Distance[v] > 0 {
					terms.add(v, 1/d.Distance[v])
				}
			}
			return err
		})
	return vector.Take(scores, h.nodes), err
}

// partialScores is what one search adds to the scores. It takes 12 bytes a node.
type partialScores struct {
	values []float64 // per node
	nodes  []uint32  // those whose value is not 0
}

// add adds a term, which must be positive.
func (p *partialScores) add(v uint32, term float64) {
	if p.values[v] == 0 {
		p.nodes = append(p.nodes, v)
	}
	p.values[v] += term
}

// moveTo adds the values to the scores, and clears them.
func (p *partialScores) moveTo(scores []float64) {
	for _, v := range p.nodes {
		scores[v] += p.values[v]
		p.values[v] = 0
	}
	p.nodes = p.nodes[:0]
}

// addInOrder runs count searches, one for each worker at a time, and adds their terms to the scores in the order of the searches.
// The rounding therefore does not depend on the number of workers. A search takes searchBytes of memory.
func addInOrder[S any](
	ctx context.Context, scores []float64, count, searchBytes int, newSearch func() S, run func(s S, i int, terms *partialScores) error,
) error {
	workers := min(work.Threads(ctx), count)
	if err := work.Reserve(ctx, int64(workers)*int64(searchBytes+12*len(scores)), measuringHarmonic); err != nil {
		return err
	}
	searches, terms := make([]S, workers), make([]*partialScores, workers)
	for k := range workers {
		searches[k] = newSearch()
		terms[k] = &partialScores{values: make([]float64, len(scores))}
	}
	stage := work.Begin(ctx, measuringHarmonic, int64(count))
	defer stage.End()
	for first := 0; first < count; first += workers {
		running := min(workers, count-first)
		if err := work.For(ctx, running, 1, func(k, _ int) error { return run(searches[k], first+k, terms[k]) }); err != nil {
			return err
		}
		for _, partial := range terms {
			partial.moveTo(scores)
		}
		stage.Add(running)
	}
	return nil
}
