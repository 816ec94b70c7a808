package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const scoringLinks = "scoring links"

// LinkScores returns the similarity of sources[i] and targets[i], for each i. The scores are those of [Similar], and a pair
// need not be an edge. Under [EdgeWeight], one that is not scores 0.
//
// The method is to mark the neighbours of one end, and to list those of the other. Pairs that have an end in common share its
// marks. If they are very many, one sum scores them all.
//
// A pair costs at most the listing of its two ends.
func LinkScores(ctx context.Context, w *graph.Weighted, sources, targets []uint32, o LinkOptions) ([]float64, error) {
	if o.Measure == "" {
		o.Measure = AdamicAdar
	}
	if err := o.Measure.check(); err != nil {
		return nil, err
	}
	if len(sources) != len(targets) || int64(len(sources)) > math.MaxUint32 {
		return nil, fault.New(fault.Argument, "there must be as many sources as targets, and under 2^32; there are %d and %d", len(sources), len(targets))
	}
	scores, err := work.Make[float64](ctx, len(sources), scoringLinks)
	if err != nil || len(scores) == 0 {
		return scores, err
	}
	if o.Measure == EdgeWeight {
		return scores, loop.Each(ctx, scoringLinks, len(scores), w.Graph.NewScanner, func(s adjacency.Scanner, i uint32) error {
			if s.HasArc(sources[i], targets[i]) {
				scores[i] = w.Weight(sources[i], targets[i])
			}
			return nil
		})
	}
	c, err := newComparison(ctx, w.Graph, o.Measure, o.CountLoops)
	if err != nil {
		return nil, err
	}
	l := linkScorer{c, sources, targets, scores}
	if o.Measure == PreferentialAttachment {
		return scores, l.byDegrees(ctx)
	}
	order, err := l.sortByMarkedEnd(ctx)
	if err == nil {
		order, err = l.bySums(ctx, order)
	}
	if err != nil {
		return nil, err
	}
	return scores, l.byListing(ctx, order)
}

// LinkOptions are the options of [LinkScores]. The zero value gives the defaults.
type LinkOptions struct {
	// Measure is the similarity. The default is [AdamicAdar].
	Measure Similarity

	// CountLoops treats self-loops as NetworkX does in an undirected graph. One adds 2 to its node's degree, and puts the
	// node among the neighbours of either end for [Jaccard]. It still makes no common neighbour.
	CountLoops bool
}

// linkScorer is one call of [LinkScores].
type linkScorer struct {
	*comparison
	sources, targets []uint32
	scores           []float64
}

// markedPair has the end of a pair whose neighbours are marked in its high half, and the pair's number in its low half.
type markedPair uint64

func (p markedPair) marked() uint32 { return uint32(p >> 32) }
func (p markedPair) number() uint32 { return uint32(p) }

// otherEnd returns the end of a pair that is not marked.
func (l linkScorer) otherEnd(p markedPair) uint32 {
	if source := l.sources[p.number()]; source != p.marked() {
		return source
	}
	return l.targets[p.number()]
}

func (l linkScorer) byDegrees(ctx context.Context) error {
	degrees, err := l.g.OutDegrees(ctx)
	if err != nil {
		return err
	}
	return work.For(ctx, len(l.scores), csr.RowGrain, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			u, v := l.sources[i], l.targets[i]
			l.scores[i] = l.score(u, v, 0, l.others(u, degrees), l.others(v, degrees))
		}
		return nil
	})
}

// sortByMarkedEnd marks, of each pair, the end that is in more pairs. Every measure is the same both ways round.
func (l linkScorer) sortByMarkedEnd(ctx context.Context) ([]markedPair, error) {
	pairsOf, err := work.Make[uint32](ctx, l.g.Len(), scoringLinks)
	if err != nil {
		return nil, err
	}
	order, err := work.Make[markedPair](ctx, len(l.scores), scoringLinks)
	if err != nil {
		return nil, err
	}
	for i, u := range l.sources {
		pairsOf[u]++
		pairsOf[l.targets[i]]++
	}
	for i, u := range l.sources {
		if v := l.targets[i]; pairsOf[v] > pairsOf[u] {
			u = v
		}
		order[i] = markedPair(u)<<32 | markedPair(i)
	}
	slices.Sort(order)
	return order, nil
}

// bySums scores the pairs of the nodes for which a sum is cheaper than listing all their other ends. It returns the rest.
func (l linkScorer) bySums(ctx context.Context, order []markedPair) ([]markedPair, error) {
	const fewestPairs, listedPerStored = 256, 4
	costOfSum := listedPerStored * (l.g.Adjacency.Stats().StoredEdges + int64(l.g.Len()))
	stage := work.Begin(ctx, scoringLinks, int64(len(order)))
	defer stage.End()
	rest := order[:0]
	for len(order) > 0 {
		u, count := order[0].marked(), 1
		for count < len(order) && order[count].marked() == u {
			count++
		}
		pairs := order[:count]
		order = order[count:]
		var listed int64
		if count >= fewestPairs {
			degrees, err := l.g.OutDegrees(ctx)
			if err != nil {
				return nil, err
			}
			for _, p := range pairs {
				listed += int64(degrees[l.otherEnd(p)])
			}
		}
		if listed <= costOfSum {
			rest = append(rest, pairs...)
			continue
		}
		scores, err := l.withEveryNode(ctx, u)
		if err != nil {
			return nil, err
		}
		for _, p := range pairs {
			l.scores[p.number()] = scores[l.otherEnd(p)]
		}
		stage.Add(count)
	}
	return rest, nil
}

func (l linkScorer) byListing(ctx context.Context, order []markedPair) error {
	type worker struct {
		scanner adjacency.Scanner
		marks   *indexes.Set
		marked  uint32 // the node whose neighbours those are
	}
	n := l.g.Len()
	if err := loop.ReservePerWorker(ctx, n, scoringLinks); err != nil {
		return err
	}
	newWorker := func() *worker { return &worker{l.g.Adjacency.NewScanner(), indexes.NewSet(n), csr.None} }
	return loop.Each(ctx, scoringLinks, len(order), newWorker, func(w *worker, i uint32) error {
		u, v := order[i].marked(), l.otherEnd(order[i])
		if w.marked != u {
			w.marks.Clear()
			w.marks.Add(w.scanner.Neighbors(u)...)
			w.marked = u
		}
		neighbors := w.scanner.Neighbors(v)
		common := l.sumMarked(neighbors, w.marks)
		l.scores[order[i].number()] = l.score(u, v, common, float64(w.marks.Len()), float64(len(neighbors)))
		return nil
	})
}

// sumMarked adds up the terms of those nodes that are marked. It keeps what each addition rounds away (Knuth's two-sum).
func (c *comparison) sumMarked(nodes []uint32, marks *indexes.Set) float64 {
	var sum, lost float64
	for _, v := range nodes {
		switch {
		case !marks.Has(v):
		case c.terms == nil:
			sum++
		default:
			term := c.terms[v]
			next := sum + term
			added := next - sum
			lost += (sum - (next - added)) + (term - added)
			sum = next
		}
	}
	return sum + lost
}
