package sparsify

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/work"
)

// kruskal returns the arcs of the spanning forest, with their values of the named property.
func kruskal(g *graph.Graph, w *graph.Weighted, sign float64, name string) map[arc]value.Value {
	costs := map[arc]float64{}
	for u := range uint32(g.Len()) {
		for _, v := range g.Neighbors(u) {
			if u < v {
				costs[arc{u, v}] = sign * w.Weight(u, v)
			}
		}
	}
	sorted := slices.SortedFunc(maps.Keys(costs), func(a, b arc) int {
		return cmp.Or(cmp.Compare(costs[a], costs[b]), cmp.Compare(a.u, b.u), cmp.Compare(a.v, b.v))
	})
	trees, kept := make([]int, g.Len()), map[arc]value.Value{}
	for u := range trees {
		trees[u] = u
	}
	for _, a := range sorted {
		from, to := trees[a.u], trees[a.v]
		if from == to {
			continue
		}
		for u, tree := range trees {
			if tree == from {
				trees[u] = to
			}
		}
		var held value.Value
		if p := g.EdgeProperty(name); p != nil {
			held = p.At(a.u, a.v)
		}
		kept[a], kept[arc{a.v, a.u}] = held, held
	}
	return kept
}

func checkSpanningForests(t *testing.T, g *graph.Graph) {
	t.Helper()
	for _, name := range []string{"weight", ""} {
		w := graphtest.Must(g.Weighted(name))
		for sign, maximum := range map[float64]bool{1: false, -1: true} {
			got, err := SpanningForest(t.Context(), w, SpanningOptions{Maximum: maximum})
			if g.Directed != fault.Is(err, fault.Argument) {
				t.Fatalf("directed is %v, and the error is %v", g.Directed, err)
			}
			if !g.Directed {
				checkArcs(t, got, false, kruskal(g, w, sign, "weight"))
			}
		}
	}
}

func TestSpanningForestIsKruskals(t *testing.T) {
	eachGraph(t, 60, func(_ *rand.Rand, g *graph.Graph) { checkSpanningForests(t, g) })
}

// The nodes here have more neighbours than a shortlist holds, so some are read again.
func TestSpanningForestOutlastsItsShortlists(t *testing.T) {
	for seed := range graphtest.Seeds(12) {
		shape := graphtest.Shape{Nodes: 400, Groups: 60 + 20*seed, GroupSize: 16}
		g, _ := graphtest.RandomWeighted(graphtest.Rand(seed), shape, measures[seed%len(measures)])
		checkSpanningForests(t, g)
	}
}

// A few large groups make many twins.
func TestSpanningForestOfTwins(t *testing.T) {
	for seed := range graphtest.Seeds(24) {
		shape := graphtest.Shape{Nodes: 120, Groups: 1 + seed%5, GroupSize: 120}
		g, _ := graphtest.RandomWeighted(graphtest.Rand(seed), shape, measures[seed%len(measures)])
		checkSpanningForests(t, g)
	}
}

func TestSpanningForestOfLayers(t *testing.T) {
	for seed := range graphtest.Seeds(60) {
		rng := graphtest.Rand(seed)
		shape := graphtest.RandomShape(rng)
		shape.Directed = false
		g, _ := graphtest.Random(rng, shape)
		w := weighted(g)
		got, want := graphtest.Must(SpanningForest(t.Context(), w, SpanningOptions{})), kruskal(g, w, 1, "")
		for a := range want {
			if !got.HasArc(a.u, a.v) || graphtest.Must(got.NumArcs(t.Context())) != int64(len(want)) {
				t.Fatalf("seed %d: the forest is not Kruskal's", seed)
			}
		}
	}
}

func TestSpanningForestHeedsItsContext(t *testing.T) {
	g, _ := graphtest.RandomWeighted(graphtest.Rand(0), graphtest.Shape{Nodes: 3000, Groups: 900, GroupSize: 10}, measures[0])
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"weight", ""} {
		w := graphtest.Must(g.Weighted(name))
		if _, err := SpanningForest(cancelled, w, SpanningOptions{}); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled, it gave %v", err)
		}
		if _, err := SpanningForest(work.WithBudget(t.Context(), 1000), w, SpanningOptions{}); !fault.Is(err, fault.MemoryLimit) {
			t.Errorf("within 1000 bytes, it gave %v", err)
		}
	}
}
