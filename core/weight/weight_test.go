package weight_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// dense is the memberships as plain maps, from which it works out weights by their definitions.
type dense struct {
	measure          weight.Measure
	sources, targets []map[uint32]float64 // per node, its value in each of its groups
	shares           []float64
}

func (d dense) weight(u, v uint32) (weight float64, isArc bool) {
	var shared, product float64
	isNull := true
	for g, x := range d.sources[u] {
		if y, ok := d.targets[v][g]; ok {
			shared++
			if term := x * y * d.shares[g]; !math.IsNaN(term) {
				product += term
				isNull = false
			}
		}
	}
	return d.normalize(u, v, shared, product, isNull), shared > 0
}

func (d dense) normalize(u, v uint32, shared, product float64, isNull bool) float64 {
	length := func(vector map[uint32]float64) (length float64) {
		for _, x := range vector {
			if !math.IsNaN(x) {
				length = math.Hypot(length, x)
			}
		}
		return length
	}
	a, b := float64(len(d.sources[u])), float64(len(d.targets[v]))
	switch {
	case d.measure == weight.Dot && isNull:
		return math.NaN()
	case d.measure == weight.Dot || d.measure == weight.ValuedCosine && product == 0:
		return product
	case d.measure == weight.ValuedCosine:
		return product / length(d.sources[u]) / length(d.targets[v])
	}
	return map[weight.Measure]float64{
		weight.Count: shared, weight.Jaccard: shared / (a + b - shared), weight.Cosine: shared / math.Sqrt(a*b),
		weight.Association: shared / (a * b), weight.Overlap: shared / min(a, b),
	}[d.measure]
}

var measures = []weight.Measure{
	weight.Count, weight.Jaccard, weight.Cosine, weight.Association, weight.Overlap, weight.Dot, weight.ValuedCosine,
}

// random returns weights on 40 nodes. The first nodes are in nearly every group, and the last in few or none. The values are
// halves, so that sums of products are exact.
func random(t *testing.T, rng *rand.Rand, measure weight.Measure, mirrored, hasNulls bool) (*weight.Computed, dense) {
	const nodes, groups = 40, 150
	half := func() float64 {
		if hasNulls && rng.IntN(5) == 0 {
			return math.NaN()
		}
		return float64(rng.IntN(9)-2) / 2
	}
	side := func() (vectors []map[uint32]float64, m csr.Valued[float64]) {
		var entries csr.Triples[float64]
		for u := range uint32(nodes) {
			vectors = append(vectors, map[uint32]float64{})
			for g := range uint32(groups) {
				if g < 2 && u < 30 || rng.Float64() < math.Pow(0.85, float64(u)) {
					vectors[u][g] = half()
					entries.Add(u, g, vectors[u][g])
				}
			}
		}
		return vectors, graphtest.Must(csr.NewValued(t.Context(), nodes, nil, entries))
	}
	d := dense{measure: measure, shares: slices.Repeat([]float64{1}, groups)}
	var up, down csr.Valued[float64]
	d.sources, up = side()
	if d.targets, down = d.sources, up; !mirrored {
		d.targets, down = side()
	}
	down = graphtest.Must(down.Transpose(t.Context(), groups))
	c := &adjacency.Condensed{Real: nodes, Virtual: groups, Up: up.Relation, Down: down.Relation, Mirrored: mirrored}
	if !measure.Valued() {
		return graphtest.Must(weight.New(t.Context(), measure, c)), d
	}
	var shares []float64
	if measure == weight.Dot && rng.IntN(2) == 0 {
		for g := range d.shares {
			d.shares[g] = half()
		}
		shares = d.shares
	}
	values := weight.MembershipValues{Up: up.Values, Down: down.Values, Kind: value.Float}
	return graphtest.Must(weight.NewValued(t.Context(), measure, c, values, shares)), d
}

func forEachCase(t *testing.T, test func(t *testing.T, rng *rand.Rand, w *weight.Computed, d dense)) {
	for seed := range 8 * len(measures) {
		rng, measure, variant := graphtest.Rand(seed), measures[seed%len(measures)], seed/len(measures)
		if variant >= 2 && !measure.Valued() {
			continue
		}
		w, d := random(t, rng, measure, variant%2 == 0, variant >= 6)
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, rng, w, d) })
	}
}

func graphOf(t *testing.T, w *weight.Computed) *graph.Graph {
	return graph.New(graph.Parts{
		Nodes: graph.NumberedNodes(w.Groups.Real), Adjacency: w.Groups, Directed: !w.Groups.Mirrored,
		Loops: graphtest.Must(w.Groups.Loops(t.Context())), EdgeProperties: []*graph.EdgeProperty{{Name: "weight", Computed: w}},
	})
}

// compare checks a graph's weights, their signs and their sums, in both directions. Some nodes have far larger numbers to sum than
// the others, so a node's own term cannot simply be subtracted.
func compare(t *testing.T, when string, g *graph.Graph, want func(u, v uint32) float64) {
	t.Helper()
	x, sums := make([]float64, g.Len()), make([]float64, g.Len())
	labels := make([]uint32, g.Len())
	for u := range x {
		x[u], labels[u] = math.Pow(10, float64(u*u%23)), uint32(u%3)
	}
	if g.Len() > 0 {
		x[g.Len()/2] = 1e60
	}
	w := graphtest.Must(g.Weighted("weight"))
	for range 2 {
		if err := w.Sum(t.Context(), x, sums); err != nil {
			t.Fatal(err)
		}
		scanner, hasNegative, inside := w.NewScanner(), false, 0.0
		for u := range uint32(g.Len()) {
			var sum, size float64
			targets, weights := scanner.Neighbors(u)
			for i, v := range targets {
				expected := want(u, v)
				if math.IsNaN(expected) {
					expected = 1
				}
				if !graphtest.Close(weights[i], expected, 1e-12) || w.Weight(u, v) != weights[i] {
					t.Fatalf("%s: (%d, %d) weighs %g, want %g", when, u, v, weights[i], expected)
				}
				sum += expected * x[v]
				size += max(math.Abs(expected), 1) * x[v]
				hasNegative = hasNegative || expected < 0
				if u != v && labels[u] == labels[v] {
					inside += expected
				}
			}
			if !graphtest.Close(sums[u], sum, 1e-11*size) {
				t.Fatalf("%s: the sum at %d is %g, want %g", when, u, sums[u], sum)
			}
		}
		if w.NonNegative() == hasNegative {
			t.Fatalf("%s: NonNegative is %v", when, hasNegative)
		}
		got, ok, err := w.Inside(t.Context(), labels)
		if err != nil || ok != w.Property.Computed.HasFactors() || ok && !graphtest.Close(got, inside, 1e-9) {
			t.Fatalf("%s: the weight inside the labels is %g (%v, %v), want %g", when, got, ok, err, inside)
		}
		forward := want
		w, want = graphtest.Must(w.Reverse(t.Context())), func(u, v uint32) float64 { return forward(v, u) }
	}
}

func TestWeightsAndTheirSumsSurviveEditsSubgraphsAndStoring(t *testing.T) {
	forEachCase(t, func(t *testing.T, rng *rand.Rand, w *weight.Computed, d dense) {
		g := graphOf(t, w)
		compare(t, "new", g, func(u, v uint32) float64 { weight, _ := d.weight(u, v); return weight })

		m := graphtest.NewModel(g, graphtest.Expand(w.Groups).WithLoops(g.Loops))
		check := func(when string) {
			values := m.Weights()
			compare(t, when, g, func(u, v uint32) float64 { return values(u, v).Float() })
		}
		g = graphtest.Must(m.Edit(t.Context(), rng, g, 10))
		check("edited")
		g = graphtest.Must(g.Subgraph(t.Context(), m.KeepSome(rng)))
		header, arrays := g.Flatten()
		g = graphtest.Must(graph.Assemble(header, arrays, nil))
		check("a stored subgraph")
	})
}

func TestListGivesThePairsThatPassWithTheirWeights(t *testing.T) {
	filters := map[string]weight.Filter{
		"all":     {Loops: true},
		"heavy":   {Keep: func(weight float64) bool { return weight >= 20 || weight > 0.4321 && weight < 0.99 }},
		"light":   {Keep: func(weight float64) bool { return weight < 0.1234 || weight == 2 }, Loops: true},
		"nothing": {Keep: func(float64) bool { return false }},
	}
	forEachCase(t, func(t *testing.T, _ *rand.Rand, w *weight.Computed, d dense) {
		for name, f := range filters {
			listed := graphtest.Must(w.List(work.WithThreads(t.Context(), 3), f))
			values := graphtest.Must(listed.Values(t.Context(), w))
			for u := range uint32(w.Groups.Real) {
				var want []uint32
				for v := range uint32(w.Groups.Real) {
					if weight, isArc := d.weight(u, v); isArc && (u != v || f.Loops) && (f.Keep == nil || f.Keep(weight)) {
						want = append(want, v)
					}
				}
				if !slices.Equal(listed.Arcs.Row(u), want) {
					t.Fatalf("%s: node %d keeps %v, want %v", name, u, listed.Arcs.Row(u), want)
				}
				for i, v := range want {
					if got := values.At(int(listed.Arcs.Offsets[u]) + i); got != w.Value(w.Weight(u, v)) {
						t.Fatalf("%s: (%d, %d) is listed with %s, and weighs %g", name, u, v, got, w.Weight(u, v))
					}
				}
			}
		}
	})
}

func TestNegativeValuesNeedNotMakeANegativeWeight(t *testing.T) {
	for last, want := range map[float64]bool{-1: true, -7: false} {
		members := csr.Triples[float64]{Pairs: csr.Pairs{From: []uint32{0, 0, 1, 1}, To: []uint32{0, 1, 0, 1}}, Values: []float64{2, 3, 1, last}}
		down := graphtest.Must(csr.NewValued(t.Context(), 2, nil, members))
		up := graphtest.Must(down.Transpose(t.Context(), 2))
		groups := graphtest.Must(adjacency.FromCliques(t.Context(), 2, down.Relation))
		w := graphtest.Must(weight.NewValued(t.Context(), weight.Dot, groups, weight.MembershipValues{Up: up.Values, Down: down.Values, Kind: value.Int}, nil))
		if got := graphtest.Must(graphOf(t, w).Weighted("weight")).NonNegative(); got != want {
			t.Errorf("with the weight 2 × 3 + %g, NonNegative is %v", last, got)
		}
	}
}

func TestStoredValuesThatDoNotFitAreRefused(t *testing.T) {
	w, _ := random(t, graphtest.Rand(0), weight.ValuedCosine, false, false)
	header, arrays := graphOf(t, w).Flatten()
	for _, forged := range []graph.Arrays{
		{"edge0.up_values": []float64{1}}, {"edge0.down_values": nil}, {"edge0.source_squares": nil}, {"edge0.target_squares": []float64{1}},
		{"edge0.format": nil}, {"edge0.format": []uint8{uint8(value.Text), 0, 0}}, {"edge0.format": []uint8{uint8(value.Decimal), 200, 0}},
		{"edge0.measure": []uint8{uint8(weight.Cosine)}}, {"edge0.measure": []uint8{uint8(weight.Dot)}}, {"edge0.shares": []float64{1}},
	} {
		damaged := maps.Clone(arrays)
		maps.Copy(damaged, forged)
		if _, err := graph.Assemble(header, damaged, nil); !fault.Is(err, fault.Format) {
			t.Errorf("%v: got %v", forged, err)
		}
	}
}
