package algo

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/construct"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/weight"
)

// someNodes returns each node with the given chance.
func (e example) someNodes(chance float64) []uint32 {
	return slices.DeleteFunc(vector.Sequence(len(e.matrix)), func(uint32) bool { return e.random.Float64() >= chance })
}

func TestHarmonicAddsTheReciprocalsOfTheDistances(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		d := e.distances()
		for _, chances := range [][2]float64{{1, 1}, {1, 0.3}, {0.3, 0.6}} {
			nodes, sources := e.someNodes(chances[0]), e.someNodes(chances[1])
			want := make([]float64, len(nodes))
			for i, v := range nodes {
				for _, u := range sources {
					if u != v {
						want[i] += 1 / d[u][v]
					}
				}
			}
			assertClose(t, graphtest.Must(Harmonic(t.Context(), e.Weighted, nodes, sources)), want, 1e-10)
		}
	})
}

func TestEccentricityIsTheFarthestDistanceOrAnError(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		d := e.distances()
		for _, nodes := range [][]uint32{e.someNodes(1), e.someNodes(0.1)} {
			var want []float64
			for _, u := range nodes {
				want = append(want, slices.Max(d[u]))
			}
			got, err := Eccentricity(t.Context(), e.Weighted, nodes)
			if isInfinite := slices.Contains(want, math.Inf(1)); isInfinite != fault.Is(err, fault.NoPath) {
				t.Fatalf("got %v for %v", err, want)
			} else if !isInfinite {
				assertClose(t, got, want, 1e-10)
			}
		}
	})
}

// sparseComponent returns a strongly connected graph that is large and sparse enough for bounds to decide most nodes.
func sparseComponent(ctx context.Context, seed int) *graph.Weighted {
	random := graphtest.Rand(seed)
	n := 200 + random.IntN(800)
	shape := graphtest.Shape{Nodes: n, Groups: n + random.IntN(n), GroupSize: 3, Directed: seed%2 == 0}
	g, _ := graphtest.RandomWeighted(random, shape, []weight.Measure{weight.Count, weight.Cosine}[seed/2%2])
	g = graphtest.Must(LargestStrongComponent(ctx, g))
	return graphtest.Must(g.Weighted([]string{"weight", ""}[seed/4%2]))
}

func TestBoundsAgreeWithASearchFromEachNode(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(16) {
		w := sparseComponent(ctx, seed)
		nodes := vector.Sequence(w.Graph.Len())
		var want []float64
		for _, u := range nodes {
			want = append(want, slices.Max(graphtest.Must(Dijkstra(ctx, w, u))))
		}
		got := graphtest.Must(Eccentricity(ctx, w, nodes))
		assertClose(t, got, want, 1e-10)
		diameter, radius := slices.Max(want), slices.Min(want)
		assertClose(t, []float64{graphtest.Must(Diameter(ctx, w)), slices.Max(got)}, []float64{diameter, diameter}, 0)
		assertClose(t, []float64{graphtest.Must(Radius(ctx, w)), slices.Min(got)}, []float64{radius, radius}, 0)
		having := func(value float64) []uint32 {
			return slices.DeleteFunc(slices.Clone(nodes), func(u uint32) bool { return want[u] != value })
		}
		if !slices.Equal(graphtest.Must(Periphery(ctx, w)), having(diameter)) || !slices.Equal(graphtest.Must(Center(ctx, w)), having(radius)) {
			t.Fatalf("seed %d: the periphery or the centre differs", seed)
		}
	}
}

// chainOfPairs returns a path of n nodes, or a ring.
func chainOfPairs(ctx context.Context, n int, isRing bool) *graph.Weighted {
	var pairs [][]uint32
	for u := range uint32(n) {
		pairs = append(pairs, []uint32{u, (u + 1) % uint32(n)})
	}
	if !isRing {
		pairs = pairs[:n-1]
	}
	return cliques(ctx, n, pairs...)
}

// A search from each of these nodes would outlast the test.
func TestALongPathTakesFewSearches(t *testing.T) {
	const n = 100_000
	w := chainOfPairs(t.Context(), n, false)
	for u, got := range graphtest.Must(Eccentricity(t.Context(), w, vector.Sequence(n))) {
		if got != float64(max(u, n-1-u)) {
			t.Fatalf("node %d has eccentricity %g", u, got)
		}
	}
	if points := graphtest.Must(ArticulationPoints(t.Context(), w.Graph)); len(points) != n-2 {
		t.Fatalf("%d articulation points", len(points))
	}
}

func TestARingIsAnsweredThoughBoundsDoNotHelp(t *testing.T) {
	const n = 1500
	got := graphtest.Must(Eccentricity(t.Context(), chainOfPairs(t.Context(), n, true), vector.Sequence(n)))
	assertClose(t, got, slices.Repeat([]float64{n / 2}, n), 0)
}

// These groups have too many paths for their lengths to be listed.
func TestLengthsAreComputedInADenseGraph(t *testing.T) {
	ctx := t.Context()
	g, _ := graphtest.RandomWeighted(graphtest.Rand(1), graphtest.Shape{Nodes: 1500, Groups: 40, GroupSize: 600}, weight.Cosine)
	w := graphtest.Must(graphtest.Must(LargestComponent(ctx, g)).Weighted("weight"))
	got := graphtest.Must(Eccentricity(ctx, w, vector.Sequence(5)))
	assertClose(t, got[:1], []float64{slices.Max(graphtest.Must(Dijkstra(ctx, w, 0)))}, 1e-10)
}

// Levels of thousands of nodes are counted in another way than small ones.
func TestHarmonicCountsLargeLevels(t *testing.T) {
	ctx := t.Context()
	w := overlapping(ctx, 6000, 3000, 10, 6000)
	nodes := vector.Sequence(70)
	want := make([]float64, len(nodes))
	for _, u := range nodes {
		for _, level := range graphtest.Must(BFS(ctx, w.Graph, u)) {
			if level > 0 {
				want[u] += 1 / float64(level)
			}
		}
	}
	assertClose(t, graphtest.Must(Harmonic(ctx, w, nodes, vector.Sequence(6000))), want, 1e-7)
}

func TestARefusedWeightNamesWhatWasAskedFor(t *testing.T) {
	ctx := t.Context()
	edge := csr.Pairs{From: []uint32{0, 1}, To: []uint32{1, 0}}
	g := graphtest.Must(construct.FromArcs(ctx, 2, false, edge, value.WordColumn(value.Int, []int64{-1, -1})))
	w := graphtest.Must(g.Weighted("weight"))
	errorOf := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"eccentricity": errorOf(Eccentricity(ctx, w, []uint32{0})),
		"diameter":     errorOf(Diameter(ctx, w)),
		"radius":       errorOf(Radius(ctx, w)),
		"periphery":    errorOf(Periphery(ctx, w)),
		"center":       errorOf(Center(ctx, w)),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), name+" cannot use the weight") {
			t.Errorf("the error of %s is %v", name, err)
		}
	}
}
