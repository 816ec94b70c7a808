package algo

import (
	"cmp"
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Similar returns the k other nodes that are most like u, with their scores. The best comes first, and the lower index wins
// a tie. Scores that differ only by rounding are a tie. It leaves out nodes that score 0.
//
// The method is to mark the neighbours of u, and then to add up the marks over the neighbours of every node.
//
// That costs at most one sum, or two for [AdamicAdar] and [ResourceAllocation], once the degrees are known. [EdgeWeight] only
// lists the neighbours of u.
func Similar(ctx context.Context, w *graph.Weighted, u uint32, k int, measure Similarity) (nodes []uint32, scores []float64, err error) {
	return mostSimilar(ctx, w, u, k, measure, nil)
}

// Recommend is [Similar] among the nodes that no arc of u leads to yet. The measure cannot be [EdgeWeight].
func Recommend(ctx context.Context, g *graph.Graph, u uint32, k int, measure Similarity) (nodes []uint32, scores []float64, err error) {
	if measure == EdgeWeight {
		return nil, nil, fault.New(fault.Argument, "the measure %q scores only the neighbours, which are never recommended; "+
			"use another, such as %q", measure, AdamicAdar)
	}
	w, err := g.Weighted("")
	if err != nil {
		return nil, nil, err
	}
	return mostSimilar(ctx, w, u, k, measure, g.Neighbors(u))
}

// The relative differences at which two scores tie. A weight may be a sum of many rounded terms. In any other score only the
// terms are rounded, and then the result.
const (
	weightRounding = 0x1p-46
	scoreRounding  = 0x1p-50
)

func mostSimilar(ctx context.Context, w *graph.Weighted, u uint32, k int, measure Similarity, except []uint32) ([]uint32, []float64, error) {
	if k < 0 {
		return nil, nil, fault.New(fault.Argument, "k must not be negative; it is %d", k)
	}
	if err := measure.check(); err != nil {
		return nil, nil, err
	}
	if err := work.Reserve(ctx, 32*int64(w.Graph.Len()), "finding similar nodes"); err != nil {
		return nil, nil, err
	}
	scores, err := scoreEveryNode(ctx, w, u, measure)
	if err != nil {
		return nil, nil, err
	}
	scores[u] = 0
	for _, v := range except {
		scores[v] = 0
	}
	rounding := scoreRounding
	switch {
	case measure == PreferentialAttachment, measure == EdgeWeight && w.Integers():
		rounding = 0
	case measure == EdgeWeight && w.Property.Computed != nil:
		rounding = weightRounding
	}
	nodes, tied := highest(scores, k, rounding)
	if measure == EdgeWeight { // a weight is given as the edge has it
		return nodes, vector.Take(scores, nodes), nil
	}
	return nodes, tied, nil
}

func scoreEveryNode(ctx context.Context, w *graph.Weighted, u uint32, measure Similarity) ([]float64, error) {
	if measure == EdgeWeight {
		scores := make([]float64, w.Graph.Len())
		targets, weights := w.NewScanner().Neighbors(u)
		for i, v := range targets {
			scores[v] = weights[i]
		}
		return scores, nil
	}
	c, err := newComparison(ctx, w.Graph, measure, false)
	if err != nil {
		return nil, err
	}
	return c.withEveryNode(ctx, u)
}

// highest returns the indexes of the k highest scores other than 0 and NaN. Scores tie with the highest that is left if they
// are within the given share of it. The lower index then comes first, and all are given that highest score.
func highest(scores []float64, k int, rounding float64) (best []uint32, tied []float64) {
	lowestTie := func(score float64) float64 {
		if math.IsInf(score, 0) {
			return score
		}
		return score - rounding*math.Abs(score)
	}
	k = min(k, len(scores))
	if k == 0 {
		return nil, nil
	}
	last := kthHighest(scores, k)
	floor := lowestTie(last)
	equalToLast := 0 // only the first k of these can be among the best, and there may be very many
	for v, score := range scores {
		if score == last {
			equalToLast++
		}
		if score != 0 && score >= floor && (score != last || equalToLast <= k) {
			best = append(best, uint32(v))
		}
	}
	slices.SortFunc(best, func(a, b uint32) int { return cmp.Compare(scores[b], scores[a]) })
	for first := 0; first < min(k, len(best)); first = len(tied) {
		top := scores[best[first]]
		for len(tied) < len(best) && scores[best[len(tied)]] >= lowestTie(top) {
			tied = append(tied, top)
		}
		slices.Sort(best[first:len(tied)])
	}
	k = min(k, len(best))
	return best[:k], tied[:k]
}

// kthHighest returns the k-th highest of the scores other than 0 and NaN, or -Inf if there are fewer. It collects candidates,
// and whenever it holds more than 2k it sorts them and keeps k.
func kthHighest(scores []float64, k int) float64 {
	var best []float64
	floor := math.Inf(-1)
	trim := func() {
		if len(best) >= k {
			slices.Sort(best)
			best = append(best[:0], best[len(best)-k:]...)
			floor = best[0]
		}
	}
	for _, score := range scores {
		if score != 0 && score > floor {
			best = append(best, score)
			if len(best) > 2*k {
				trim()
			}
		}
	}
	trim()
	return floor
}
