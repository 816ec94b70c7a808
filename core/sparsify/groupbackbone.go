package sparsify

import (
	"context"
	"math"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/correction"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// countName is the property under which a backbone gives the counts, unless the graph has one of that name.
const countName = "weight"

// groupBackbone is [Backbone] for the models that test counts.
//
// Their p-value depends only on the kind of a pair: its two sizes and its count. So one pass counts the pairs of each
// kind. That small histogram gives every p-value, and the cutoff of any correction. A second pass chooses the edges.
func groupBackbone(ctx context.Context, g *graph.Graph, options BackboneOptions) (*graph.Graph, error) {
	p, err := newProjection(ctx, g, options.Model)
	if err != nil {
		return nil, err
	}
	t, err := p.test(ctx, options)
	if err != nil {
		return nil, err
	}
	if sure := t.sureClasses(); t.isWorthCondensing(sure) {
		return t.condensed(ctx, sure)
	}
	return t.listed(ctx)
}

// testedProjection is a projection with its verdict on each kind of pair.
type testedProjection struct {
	*projection
	pValues *weight.Table
	pairs   []int64 // how many there are of each kind, in the order of pValues.Values
	cutoff  float64 // the kinds whose p-value is less are kept
}

func (p *projection) test(ctx context.Context, options BackboneOptions) (*testedProjection, error) {
	histogram, err := p.newHistogram(ctx)
	if err != nil {
		return nil, err
	}
	t := &testedProjection{projection: p, pairs: histogram.Pairs}
	if t.pValues, err = p.pValues(ctx, histogram, options); err != nil {
		return nil, err
	}
	var tests int64
	for _, pairs := range t.pairs {
		tests += pairs
	}
	t.cutoff, err = options.cutoff(ctx, tests, func(newHistogram func() *correction.Histogram) error {
		return work.ForWith(ctx, len(t.pairs), 1<<16, newHistogram, func(h *correction.Histogram, lo, hi int) error {
			for kind := lo; kind < hi; kind++ {
				h.Add(t.pValues.Values[kind], t.pairs[kind])
			}
			return nil
		})
	})
	return t, err
}

func (p *projection) pairOfClasses(u, v uint32) uint32 {
	return weight.PairOfClasses(p.ranking.ClassOf(u), p.ranking.ClassOf(v))
}

// kinds returns the counts that occur between two classes, their p-values, and their numbers of pairs.
func (t *testedProjection) kinds(a, b uint32) (counts []uint32, pValues []float64, pairs []int64) {
	pair := weight.PairOfClasses(a, b)
	lo, hi := t.pValues.Counts.Offsets[pair], t.pValues.Counts.Offsets[pair+1]
	return t.pValues.Counts.Row(pair), t.pValues.Values[lo:hi], t.pairs[lo:hi]
}

func (t *testedProjection) keeps(p float64) bool { return p < t.cutoff }

// listed returns the backbone with every edge and every value stored.
func (t *testedProjection) listed(ctx context.Context) (*graph.Graph, error) {
	kept, err := t.chooseEdges(ctx, make([]uint32, len(t.ranking.Size)), nil)
	if err != nil {
		return nil, err
	}
	named := t.graph.EdgeProperty(countName)
	var counted *graph.EdgeProperty
	if computed := wholeGroups(named); computed != nil && computed.Measure == weight.Count {
		counted = named
	}
	listed, err := newListedGraph(ctx, t.graph, kept, counted)
	if err != nil {
		return nil, err
	}
	if named == nil {
		counts, err := kept.column(ctx, func(_, _ uint32, count float64) value.Value { return value.IntValue(int64(count)) })
		if err != nil {
			return nil, err
		}
		listed.set(countName, counts)
	}
	pValues, err := kept.column(ctx, func(u, v uint32, count float64) value.Value {
		return value.FloatValue(t.pValues.At(t.pairOfClasses(u, v), uint32(count)))
	})
	if err != nil {
		return nil, err
	}
	listed.set(PValue, pValues)
	return listed.finish(ctx, t.graph.Directed)
}

// chooseEdges returns the significant arcs, each with its count. It leaves out those from any class a to the classes below
// skipped[a]. For the arcs that it leaves out, it adds to repeats[u] how many more paths than arcs leave u.
func (t *testedProjection) chooseEdges(ctx context.Context, skipped, repeats []uint32) (selection, error) {
	r := t.ranking
	leastKept, err := t.leastKeptCounts(ctx, skipped)
	if err != nil {
		return selection{}, err
	}
	leastWanted := make([]uint32, len(r.Size)) // by class
	for a, counts := range leastKept {
		leastWanted[a] = slices.Min(counts)
		if skipped[a] > 0 {
			leastWanted[a] = min(leastWanted[a], 2)
		}
	}
	return t.nodes.choose(ctx, testingEdges, func() chooser {
		counter := r.NewCounter()
		return func(u uint32, kept *keptRow) error {
			a := r.ClassOf(u)
			if leastWanted[a] > r.Size[a] {
				return nil
			}
			own, least := r.Rank[u], leastKept[a]
			for _, rank := range counter.AtLeast(leastWanted[a], r.Up.Row(u), r.Len()) {
				switch b, count := r.Class[rank], counter.Count(rank); {
				case rank == own:
				case b < skipped[a]:
					repeats[u] += count - 1
				case count < least[b]:
				case !t.keeps(t.pValues.At(weight.PairOfClasses(a, b), count)): // an approximate p can rise with the count
				case !t.removed.Has(u, r.Node[rank]):
					kept.add(r.Node[rank], float64(count))
				}
			}
			return nil
		}
	})
}

// leastKeptCounts returns, for each two classes, the least count that is kept. If there is none, or the second class is
// skipped, it is more than any count.
func (t *testedProjection) leastKeptCounts(ctx context.Context, skipped []uint32) (_ [][]uint32, err error) {
	least := make([][]uint32, len(t.ranking.Size))
	for a := range least {
		if least[a], err = work.Make[uint32](ctx, len(least), testingEdges); err != nil {
			return nil, err
		}
		for b := range uint32(len(least)) {
			least[a][b] = math.MaxUint32
			counts, pValues, _ := t.kinds(uint32(a), b)
			if i := slices.IndexFunc(pValues, t.keeps); i >= 0 && b >= skipped[a] {
				least[a][b] = counts[i]
			}
		}
	}
	return least, nil
}
