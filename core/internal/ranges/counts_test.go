package ranges_test

import (
	"maps"
	"math"
	"testing"

	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/ranges"
	"graphgen/core/value"
	"graphgen/core/weight"
)

// sameWeights compares the weights of a graph, and of its reverse, with those wanted: one by one, by node, and in sums.
func (c checker) sameWeights(when string, g *graph.Graph, arcs graphtest.Arcs, want func(u, v uint32) value.Value) {
	c.Helper()
	c.sameWeightsOneWay(when, g, arcs, want)
	reversed := graphtest.Must(g.Reverse(c.Context()))
	c.sameWeightsOneWay(when+", reversed", reversed, arcs.Reverse(), func(u, v uint32) value.Value { return want(v, u) })
}

func (c checker) sameWeightsOneWay(when string, g *graph.Graph, arcs graphtest.Arcs, want func(u, v uint32) value.Value) {
	c.Helper()
	w := graphtest.Must(g.Weighted("weight"))
	x, sums, scanner := ofAnyMagnitude(graphtest.Rand(c.seed), g.Len()), make([]float64, g.Len()), w.NewScanner()
	if err := w.Sum(c.Context(), x, sums); err != nil {
		c.Fatal(err)
	}
	for u := range uint32(g.Len()) {
		var sum, magnitude float64
		targets, weights := scanner.Neighbors(u)
		for i, v := range targets {
			wanted := want(u, v)
			if got := w.Property.At(u, v); got != wanted || wanted.Kind != value.Null && weights[i] != wanted.Float() {
				c.Fatalf("seed %d, %s: (%d, %d) weighs %v and %g, want %v", c.seed, when, u, v, got, weights[i], wanted)
			}
			sum += weights[i] * x[v]
			magnitude += weights[i] * math.Abs(x[v])
		}
		if len(targets) != len(arcs[u]) || !graphtest.Close(sums[u], sum, 1e-11*magnitude) {
			c.Fatalf("seed %d, %s: the sum at %d is %g, want %g", c.seed, when, u, sums[u], sum)
		}
	}
	computed := w.Property.Computed.Ranges
	newSum := func() (lanes.Sum, error) { return computed.NewLaneSum(c.Context()) }
	if err := graphtest.CompareLaneSums(c.Context(), g.Len(), newSum, func(u uint32) map[uint32]float64 {
		counts := map[uint32]float64{}
		for v := range uint32(g.Len()) {
			if count := computed.Between(u, v); v != u && count > 0 {
				counts[v] = float64(count)
			}
		}
		return counts
	}); err != nil {
		c.Fatalf("seed %d, %s: %v", c.seed, when, err)
	}
}

func TestCountsAreThePairwiseOnesThroughEditsAndSnapshots(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(200) {
		rng, c, measure := graphtest.Rand(seed), checker{t, seed}, ranges.SharedGroups+ranges.Measure(seed%2)
		join := randomJoin(rng, 1+rng.IntN(60))
		g, arcs, counts := weightedGraphOf(join, measure), arcsOf(join), pairwise(join)[measure]
		row, matched := g.EdgeProperty("weight").Computed.NewRow(), map[pair]int64{}
		for u := range uint32(g.Len()) {
			targets, weights := row.All(u)
			for i, v := range targets {
				matched[pair{u, v}] += int64(weights[i])
			}
		}
		if !maps.Equal(matched, counts) {
			t.Fatalf("seed %d: the rows have %v, want %v", seed, matched, counts)
		}
		c.sameWeights("restored", restored(g), arcs, func(u, v uint32) value.Value { return value.IntValue(counts[pair{u, v}]) })

		m := graphtest.NewModel(g, arcs)
		g = graphtest.Must(m.Edit(ctx, rng, g, 10))
		c.sameWeights("edited", g, m.Arcs(), m.Weights())
		g = graphtest.Must(g.Subgraph(ctx, m.KeepSome(rng)))
		c.sameWeights("in a subgraph", restored(g), m.Arcs(), m.Weights())
	}
}

func TestThresholdsKeepThePairwiseArcs(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(200) {
		rng, measure := graphtest.Rand(seed), ranges.SharedGroups+ranges.Measure(seed%2)
		join := randomJoin(rng, 1+rng.IntN(120))
		least := 1 + rng.Int64N(4)
		most := least + rng.Int64N(5)
		loops := rng.IntN(2) == 0
		keep := func(count float64) bool { return float64(least) <= count && count <= float64(most) }
		w := weight.OfRanges(graphtest.Must(graphtest.Must(ranges.Match(ctx, join)).Count(ctx, measure)))
		kept := graphtest.Must(w.List(ctx, weight.Filter{Keep: keep, Loops: loops}))
		counts, got := graphtest.Must(kept.Values(ctx, w)).Words(), map[pair]int64{}
		for u := range uint32(kept.Arcs.Rows()) {
			for i, v := range kept.Arcs.Row(u) {
				got[pair{u, v}] = counts[int(kept.Arcs.Offsets[u])+i]
			}
		}
		want := pairwise(join)[measure]
		maps.DeleteFunc(want, func(p pair, count int64) bool { return !keep(float64(count)) || p[0] == p[1] && !loops })
		if !maps.Equal(got, want) {
			t.Fatalf("seed %d: kept %v, want %v", seed, got, want)
		}
	}
}
