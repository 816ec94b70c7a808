package sparsify

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/construct"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

type arc struct{ u, v uint32 }

// arcsOf lists a graph through its representation, with the values of one property.
func arcsOf(g *graph.Graph, name string) map[arc]value.Value {
	arcs := map[arc]value.Value{}
	for u := range uint32(g.Len()) {
		for _, v := range g.Neighbors(u) {
			arcs[arc{u, v}] = g.EdgeProperty(name).At(u, v)
		}
	}
	return arcs
}

func weighted(g *graph.Graph) *graph.Weighted { return graphtest.Must(g.Weighted("weight")) }

var measures = []weight.Measure{weight.Count, weight.Newman, weight.Jaccard, weight.Cosine, weight.Association, weight.Overlap}

// eachGraph visits random weighted graphs: as they are, in another representation, after edits, and as subgraphs.
func eachGraph(t *testing.T, seeds int, visit func(rng *rand.Rand, g *graph.Graph)) {
	t.Helper()
	ctx := t.Context()
	for seed := range graphtest.Seeds(seeds) {
		rng := graphtest.Rand(seed)
		shape := graphtest.RandomShape(rng)
		shape.Groups, shape.GroupSize = rng.IntN(40), 1+rng.IntN(shape.GroupSize)
		g, arcs := graphtest.RandomWeighted(rng, shape, measures[seed%len(measures)])
		model := graphtest.NewModel(g, arcs)
		visit(rng, g)
		representation := []string{"exp", "bitmap", "dedup1", "cover"}[rng.IntN(4)]
		g = graphtest.Must(dedup.Convert(ctx, g, dedup.Options{Representation: representation}))
		g = graphtest.Must(model.Edit(ctx, rng, g, rng.IntN(30)))
		visit(rng, g)
		visit(rng, graphtest.Must(g.Subgraph(ctx, model.KeepSome(rng))))
		if t.Failed() {
			t.Fatalf("seed %d", seed)
		}
	}
}

func checkArcs(t *testing.T, got *graph.Graph, directed bool, want map[arc]value.Value) {
	t.Helper()
	if found := arcsOf(got, "weight"); !maps.Equal(found, want) || got.Directed != directed {
		t.Errorf("got %d arcs, want %d:\n%v\n%v", len(found), len(want), found, want)
	}
}

func TestFilterKeepsTheEdgesInRange(t *testing.T) {
	eachGraph(t, 120, func(rng *rand.Rand, g *graph.Graph) {
		w, least, most := weighted(g), []float64{0, 0.25, 0.5, 1, 2}[rng.IntN(5)], []float64{2, 3, math.Inf(1)}[rng.IntN(3)]
		want := arcsOf(g, "weight")
		maps.DeleteFunc(want, func(a arc, _ value.Value) bool { return w.Weight(a.u, a.v) < least || w.Weight(a.u, a.v) > most })
		options := FilterOptions{MinWeight: value.FloatValue(least), MaxWeight: value.FloatValue(most)}
		checkArcs(t, graphtest.Must(Filter(t.Context(), w, options)), g.Directed, want)
	})
}

// plainTopK sorts each node's arcs. The weights here are small fractions or their roots, so two that are not equal differ
// by far more than 1e-11.
func plainTopK(w *graph.Weighted, k int) map[arc]value.Value {
	kept := map[arc]value.Value{}
	for u := range uint32(w.Graph.Len()) {
		targets := w.Graph.Neighbors(u)
		slices.SortStableFunc(targets, func(x, y uint32) int {
			if math.Abs(w.Weight(u, x)-w.Weight(u, y)) < 1e-11 {
				return 0
			}
			return cmp.Compare(w.Weight(u, y), w.Weight(u, x))
		})
		for _, v := range targets[:min(k, len(targets))] {
			kept[arc{u, v}] = w.Property.At(u, v)
		}
	}
	return kept
}

func TestTopKIsWhatSortingGives(t *testing.T) {
	eachGraph(t, 300, func(rng *rand.Rand, g *graph.Graph) {
		w, k := weighted(g), []int{0, 1, 2, 3, 5, 10, math.MaxInt}[rng.IntN(7)]
		want := plainTopK(w, k)
		checkArcs(t, graphtest.Must(TopK(t.Context(), w, k, false)), true, want)

		stored := graphtest.Must(TopK(t.Context(), w, k+min(1, math.MaxInt-k), false))
		checkArcs(t, graphtest.Must(TopK(t.Context(), weighted(stored), k, false)), true, want)

		mutual := map[arc]value.Value{}
		for a, held := range want {
			if _, ok := want[arc{a.v, a.u}]; ok && cmp.Or(cmp.Compare(w.Weight(a.u, a.v), w.Weight(a.v, a.u)), cmp.Compare(a.u, a.v)) <= 0 {
				mutual[a], mutual[arc{a.v, a.u}] = held, held
			}
		}
		checkArcs(t, graphtest.Must(TopK(t.Context(), w, k, true)), false, mutual)
	})
}

// Few nodes are in very many groups here, so the largest are counted as bits. With larger groups, each pair is counted once.
func TestDenseGraphsGiveTheSameAnswers(t *testing.T) {
	for seed, measure := range []weight.Measure{weight.Cosine, weight.Jaccard, weight.Count, weight.Overlap, weight.Association} {
		rng := graphtest.Rand(seed)
		var memberships csr.Pairs
		for g := range uint32(600) {
			for range []int{40, 10}[seed%2] {
				memberships.Add(g, uint32(200*math.Pow(rng.Float64(), 4)))
			}
		}
		parts := graphtest.Must(construct.FromGroups(t.Context(), 201, memberships, false)).Parts
		groups := parts.Adjacency.(*adjacency.Condensed)
		parts.EdgeProperties = []*graph.EdgeProperty{{Name: "weight", Computed: graphtest.Must(weight.New(t.Context(), measure, groups))}}
		parts.Loops = []uint32{0, 3, 50}
		g := graph.New(parts)
		g = graphtest.Must(graphtest.NewModel(g, graphtest.Expand(groups).WithLoops(g.Loops)).Edit(t.Context(), rng, g, 10))
		listed := graphtest.Must(Filter(t.Context(), weighted(g), FilterOptions{MinWeight: value.IntValue(0)}))
		checkArcs(t, listed, false, arcsOf(g, "weight"))
		checkArcs(t, graphtest.Must(TopK(t.Context(), weighted(g), 5, false)), true, plainTopK(weighted(listed), 5))
	}
}

// significant returns the arcs that a correction keeps, by the textbook's procedure. Tests holds one p-value per test.
func significant(options BackboneOptions, pValues map[arc]float64, tests []float64) map[arc]float64 {
	slices.Sort(tests)
	m, highest := float64(len(tests)), -1.0
	for i, p := range tests {
		factor := map[Correction]float64{"": 1, Bonferroni: m, Holm: m - float64(i), BenjaminiHochberg: m / float64(i+1)}
		if p*factor[options.Correction] < options.Alpha {
			highest = p
		} else if options.Correction == Holm {
			break
		}
	}
	maps.DeleteFunc(pValues, func(_ arc, p float64) bool { return p > highest*(1+1e-12) })
	return pValues
}

func checkBackbone(t *testing.T, g *graph.Graph, options BackboneOptions, want map[arc]float64) *graph.Graph {
	t.Helper()
	got := graphtest.Must(Backbone(t.Context(), weighted(g), options))
	agree := func(found value.Value, p float64) bool { return math.Abs(found.Float()-p) <= 1e-9*p }
	if found := arcsOf(got, PValue); !maps.EqualFunc(found, want, agree) {
		t.Errorf("%+v: got %d arcs, want %d:\n%v\n%v", options, len(found), len(want), found, want)
	}
	for u, degree := range graphtest.Must(got.OutDegrees(t.Context())) {
		if neighbors := len(got.Neighbors(uint32(u))); int(degree) != neighbors {
			t.Errorf("node %d has %d neighbours, but a degree of %d", u, neighbors, degree)
		}
	}
	weights := arcsOf(g, "weight")
	maps.DeleteFunc(weights, func(a arc, _ value.Value) bool { _, ok := want[a]; return !ok })
	checkArcs(t, got, g.Directed, weights)
	return got
}

func randomOptions(rng *rand.Rand, model Model) BackboneOptions {
	return BackboneOptions{
		Model: model, Alpha: []float64{0.0503, 0.3007, 0.9001}[rng.IntN(3)],
		Correction: []Correction{"", Bonferroni, Holm, BenjaminiHochberg}[rng.IntN(4)],
	}
}

func TestDisparityIsItsFormula(t *testing.T) {
	eachGraph(t, 120, func(rng *rand.Rand, g *graph.Graph) {
		w, arcs := weighted(g), arcsOf(g, "weight")
		maps.DeleteFunc(arcs, func(a arc, _ value.Value) bool { return a.u == a.v })
		leaving, arriving := make([][]float64, g.Len()), make([][]float64, g.Len())
		for a := range arcs {
			leaving[a.u] = append(leaving[a.u], w.Weight(a.u, a.v))
			arriving[a.v] = append(arriving[a.v], w.Weight(a.u, a.v))
		}
		among := func(weights []float64, weight float64) float64 {
			var strength float64
			for _, x := range weights {
				strength += x
			}
			return math.Pow(1-weight/strength, float64(len(weights)-1))
		}
		pValues := map[arc]float64{}
		var tests []float64
		for a := range arcs {
			if weight := w.Weight(a.u, a.v); weight > 0 {
				pValues[a] = min(among(leaving[a.u], weight), among(arriving[a.v], weight))
				if g.Directed || a.u < a.v {
					tests = append(tests, pValues[a])
				}
			}
		}
		options := randomOptions(rng, Disparity)
		checkBackbone(t, g, options, significant(options, pValues, tests))
	})
}

func plainFixedRow(g *graph.Graph, options BackboneOptions) map[arc]float64 {
	groups := g.EdgeProperty("weight").Computed.Groups
	choose := func(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }
	n := len(csr.SortedSet(slices.Clone(groups.Up.Targets)))
	known := map[[3]int]float64{}
	pValues := map[arc]float64{}
	var tests []float64
	for found := range arcsOf(g, "weight") {
		first, second := groups.Up.Row(found.u), groups.Up.Row(found.v)
		a, b := len(first), len(second)
		shared := a + b - len(csr.SortedSet(slices.Concat(first, second)))
		if shared == 0 || found.u == found.v {
			continue
		}
		kind := [3]int{a, b, shared}
		if known[kind] == 0 {
			ways := new(big.Int)
			for w := shared; w <= min(a, b); w++ {
				ways.Add(ways, new(big.Int).Mul(choose(a, w), choose(n-a, b-w)))
			}
			known[kind], _ = new(big.Rat).SetFrac(ways, choose(n, b)).Float64()
		}
		pValues[found] = known[kind]
		if found.u < found.v || !g.HasArc(found.v, found.u) {
			tests = append(tests, known[kind])
		}
	}
	return significant(options, pValues, tests)
}

func TestFixedRowIsHypergeometric(t *testing.T) {
	eachGraph(t, 150, func(rng *rand.Rand, g *graph.Graph) {
		options := randomOptions(rng, FixedRow)
		if groups := graphtest.Must(g.EdgeProperty("weight").Computed.Groups.Collapse(t.Context())); groups.Mirrored {
			checkBackbone(t, g, options, plainFixedRow(g, options))
		} else if _, err := Backbone(t.Context(), weighted(g), options); !fault.Is(err, fault.Argument) {
			t.Errorf("groups with two different sides gave %v", err)
		}
	})
}

// largeGroups returns a graph in which most nodes are in one or two of many large groups.
func largeGroups(rng *rand.Rand, nodes, groups, members int) *graph.Graph {
	var memberships csr.Pairs
	for g := range uint32(groups) {
		for range 1 + rng.IntN(2*members) {
			memberships.Add(g, rng.Uint32N(1+rng.Uint32N(uint32(nodes))))
		}
	}
	return graphtest.Must(construct.FromGroups(context.Background(), nodes, memberships, true))
}

func TestALargeBackboneStaysCondensedAndIsAnOrdinaryGraph(t *testing.T) {
	ctx := t.Context()
	for seed := range max(4, graphtest.Seeds(12)) { // the fourth is directed
		rng := graphtest.Rand(seed)
		g := largeGroups(rng, 400, 30, 20)
		options := BackboneOptions{Model: FixedRow, Alpha: []float64{0.3007, 0.5003, 0.9999}[seed%3]}
		parts := g.Parts
		parts.Directed = seed%4 == 3
		g = graph.New(parts)
		if seed%2 == 1 {
			g = graphtest.Must(graphtest.NewModel(g, graphtest.Expand(g.Adjacency.(*adjacency.Condensed))).Edit(ctx, rng, g, 200))
		}
		kept := checkBackbone(t, g, options, plainFixedRow(g, options))
		if kept.Adjacency.Stats().VirtualNodes == 0 {
			t.Fatalf("seed %d: the backbone was expanded", seed)
		}
		header, arrays := kept.Flatten()
		loaded := graphtest.Must(graph.Assemble(header, arrays, nil))
		some := graphtest.Must(kept.Ego(ctx, 0, 1))
		for _, name := range []string{"weight", PValue} {
			if !maps.Equal(arcsOf(loaded, name), arcsOf(kept, name)) {
				t.Errorf("seed %d: %s changed in a snapshot", seed, name)
			}
			for _, derived := range []*graph.Graph{kept, loaded, some, graphtest.Must(kept.Reverse(ctx))} {
				checkStrengths(t, graphtest.Must(derived.Weighted(name)))
			}
		}
		checkArcs(t, graphtest.Must(TopK(ctx, weighted(kept), 3, false)), true, plainTopK(weighted(kept), 3))
	}
}

// checkStrengths fails if a sum takes in pairs that share a group but are no edge.
func checkStrengths(t *testing.T, w *graph.Weighted) {
	t.Helper()
	n := w.Graph.Len()
	got, want := make([]float64, n), make([]float64, n)
	if err := w.Sum(t.Context(), slices.Repeat([]float64{1}, n), got); err != nil || w.Groups() != nil {
		t.Fatalf("got %v, and the groups %v", err, w.Groups())
	}
	for a := range arcsOf(w.Graph, w.Property.Name) {
		want[a.u] += w.Weight(a.u, a.v)
	}
	if !slices.EqualFunc(got, want, func(x, y float64) bool { return graphtest.Close(x, y, 1e-9) }) {
		t.Errorf("the sums of %s are %v, want %v", w.Property.Name, got, want)
	}
}

func eachMethod(visit func(name string, thin func(context.Context, *graph.Weighted) (*graph.Graph, error))) {
	visit("filter", func(ctx context.Context, w *graph.Weighted) (*graph.Graph, error) {
		return Filter(ctx, w, FilterOptions{MinWeight: value.IntValue(3)})
	})
	visit("top k", func(ctx context.Context, w *graph.Weighted) (*graph.Graph, error) { return TopK(ctx, w, 4, true) })
	for _, model := range []Model{SDSM, FixedRow, Disparity} {
		visit(string(model), func(ctx context.Context, w *graph.Weighted) (*graph.Graph, error) {
			return Backbone(ctx, w, BackboneOptions{Model: model, Alpha: 0.3, Correction: BenjaminiHochberg})
		})
	}
}

func TestThinningHeedsItsContext(t *testing.T) {
	w := weighted(largeGroups(graphtest.Rand(1), 1000, 100, 20))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	eachMethod(func(name string, thin func(context.Context, *graph.Weighted) (*graph.Graph, error)) {
		one, many := graphtest.Must(thin(work.WithThreads(t.Context(), 1), w)), graphtest.Must(thin(work.WithThreads(t.Context(), 7), w))
		for _, p := range one.EdgeProperties {
			if !maps.Equal(arcsOf(one, p.Name), arcsOf(many, p.Name)) {
				t.Errorf("%s: %s depends on the number of threads", name, p.Name)
			}
		}
		if _, err := thin(cancelled, w); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: when cancelled, got %v", name, err)
		}
		if _, err := thin(work.WithBudget(t.Context(), 1000), w); !fault.Is(err, fault.MemoryLimit) {
			t.Errorf("%s: with no memory, got %v", name, err)
		}
	})
}
