package algo

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/propagation"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/construct"
	"graphgen/core/csr"
	"graphgen/core/edit"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/internal/lanes"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// filled returns the array that an algorithm writes.
func filled[T int64 | float64](rows, columns int, fill func(Array[T]) error) ([]T, error) {
	values := slices.Repeat([]T{-7}, rows*columns)
	return values, fill(ArrayOf(values, columns))
}

// learning runs each algorithm for machine learning with ordinary options.
func learning(ctx context.Context, w *graph.Weighted) map[string]func() ([]float64, error) {
	n, few := w.Graph.Len(), vector.Sequence(300)
	return map[string]func() ([]float64, error){
		"propagate": func() ([]float64, error) {
			features := graphtest.Must(floats(vector.Sequence(n*20), nil))
			return features, Propagate(ctx, w, ArrayOf(features, 20), ArrayOf(features, 20), 2, Symmetric)
		},
		"fastrp": func() ([]float64, error) {
			return filled(n, 20, func(out Array[float64]) error { return FastRP(ctx, w, out, FastRPOptions{}) })
		},
		"spectral embedding": func() ([]float64, error) {
			return filled(n, 2, func(out Array[float64]) error {
				_, err := SpectralEmbedding(ctx, w, out, SpectralOptions{Regularization: 1, Tol: 0.1})
				return err
			})
		},
		"walks": func() ([]float64, error) {
			return floats(filled(n, 5, func(out Array[int64]) error { return RandomWalks(ctx, w, out, WalkOptions{P: 0.5, Q: 2}) }))
		},
		"sample": func() ([]float64, error) {
			sample, err := SampleNeighbors(ctx, w, few, []int{2, 3}, 1)
			return floats(slices.Concat(sample.Nodes, sample.Sources, sample.Targets), err)
		},
		"link scores": func() ([]float64, error) { return LinkScores(ctx, w, few[1:], few[:len(few)-1], LinkOptions{}) },
		"recommend": func() ([]float64, error) {
			_, scores, err := Recommend(ctx, w.Graph, 0, 5, AdamicAdar)
			return scores, err
		},
	}
}

func TestWeightedSumsOfManyVectorsAreAccurate(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		newSum := func() (lanes.Sum, error) { return propagation.NewSum(t.Context(), e.Weighted) }
		if err := graphtest.CompareLaneSums(t.Context(), len(e.matrix), newSum, func(u uint32) map[uint32]float64 {
			weights := map[uint32]float64{}
			for v, weight := range e.matrix[u] {
				if weight != 0 {
					weights[uint32(v)] = weight
				}
			}
			return weights
		}); err != nil {
			t.Fatal(err)
		}
	})
}

// plainHop multiplies x, which has so many columns, by the normalized matrix.
func plainHop(matrix [][]float64, x []float64, columns int, normalize Normalization) []float64 {
	next := make([]float64, len(x))
	for u, row := range matrix {
		for v, weight := range row {
			switch from, to := vector.Sum(row), vector.Sum(matrix[v]); {
			case weight == 0, normalize == Symmetric && to == 0:
				continue
			case normalize == Mean:
				weight /= from
			case normalize == Symmetric:
				weight /= math.Sqrt(from * to)
			}
			vector.AddScaled(next[u*columns:], weight, x[v*columns:][:columns])
		}
	}
	return next
}

func TestPropagateIsAPowerOfTheMatrix(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		n, columns, hops := len(e.matrix), []int{1, 2, 5, 16, 35}[e.random.IntN(5)], e.random.IntN(3)
		normalize := []Normalization{Unnormalized, Mean, Symmetric}[e.random.IntN(3)]
		features := make([]float64, n*columns)
		for i := range features {
			features[i] = e.random.NormFloat64()
		}
		got := graphtest.Must(filled(n, columns, func(out Array[float64]) error {
			return Propagate(t.Context(), e.Weighted, ArrayOf(features, columns), out, hops, normalize)
		}))
		for range hops {
			features = plainHop(e.matrix, features, columns, normalize)
		}
		assertClose(t, got, features, 1e-9)
	})
}

func TestPropagateTakesOneColumnAtATimeWhenMemoryIsShort(t *testing.T) {
	const n, columns = 5000, 4
	w, ones := cliques(t.Context(), n, []uint32{0, 1, 2}), slices.Repeat([]float64{1}, n*columns)
	if err := Propagate(work.WithBudget(t.Context(), 40*n), w, ArrayOf(ones, columns), ArrayOf(ones, columns), 1, Unnormalized); err != nil {
		t.Fatal(err)
	}
	assertClose(t, ones[2*columns:4*columns], []float64{2, 2, 2, 2, 0, 0, 0, 0}, 0)
}

// assertFrequencies checks counts against their chances with a chi-squared test, and that nothing impossible happened. The bound
// is about six standard deviations, by Wilson and Hilferty's approximation.
func assertFrequencies(t *testing.T, counts map[[3]int64]float64, expected map[[3]int64]float64) {
	t.Helper()
	var statistic, cells, rareCount, rareExpected float64
	for outcome := range counts {
		if expected[outcome] == 0 {
			t.Fatalf("%v cannot happen, but did", outcome)
		}
	}
	for outcome, mean := range expected {
		if mean < 10 {
			rareCount, rareExpected = rareCount+counts[outcome], rareExpected+mean
			continue
		}
		excess := counts[outcome] - mean
		statistic += excess * excess / mean
		cells++
	}
	if math.Abs(rareCount-rareExpected) > 6*math.Sqrt(rareExpected)+3 {
		t.Fatalf("the rare outcomes came %g times, want about %g", rareCount, rareExpected)
	}
	if variance := 2 / (9 * cells); cells > 0 && statistic > cells*math.Pow(1-variance+6*math.Sqrt(variance), 3) {
		t.Fatalf("chi-squared is %g for %g outcomes", statistic, cells)
	}
}

// stepChances returns the chances of node2vec's step from u, having come from previous, which may be -1.
func stepChances(matrix [][]float64, previous, u int64, o WalkOptions) []float64 {
	chances := slices.Clone(matrix[u])
	for v := range chances {
		switch {
		case previous < 0:
		case int64(v) == previous:
			chances[v] /= o.P
		case matrix[previous][v] == 0:
			chances[v] /= o.Q
		}
	}
	if total := vector.Sum(chances); total > 0 {
		vector.Scale(chances, 1/total)
	}
	return chances
}

func TestWalksHaveTheChancesOfNode2Vec(t *testing.T) {
	const walks = 12_000
	forExamples(t, true, func(t *testing.T, e example) {
		if len(e.matrix) == 0 {
			return
		}
		biases := []float64{1, 1, 0.25, 3, 0.01, 100}
		start := e.random.Int64N(int64(len(e.matrix)/2 + 1))
		o := WalkOptions{Starts: []uint32{uint32(start)}, P: biases[e.random.IntN(6)], Q: biases[e.random.IntN(6)], Seed: 5}
		rows := graphtest.Must(filled(walks, 3, func(out Array[int64]) error { return RandomWalks(t.Context(), e.Weighted, out, o) }))
		counts, expected := map[[3]int64]float64{}, map[[3]int64]float64{}
		for walk := range slices.Chunk(rows, 3) {
			counts[[3]int64(walk)]++
		}
		if vector.Sum(e.matrix[start]) == 0 {
			expected[[3]int64{start, -1, -1}] = walks
		}
		for u, first := range stepChances(e.matrix, -1, start, o) {
			chances := stepChances(e.matrix, start, int64(u), o)
			for v, second := range chances {
				expected[[3]int64{start, int64(u), int64(v)}] = walks * first * second
			}
			if vector.Sum(chances) == 0 {
				expected[[3]int64{start, int64(u), -1}] = walks * first
			}
		}
		assertFrequencies(t, counts, expected)
	})
}

func TestSamplesDrawWithoutReplacementByWeight(t *testing.T) {
	const samples = 1000
	forExamples(t, true, func(t *testing.T, e example) {
		if len(e.matrix) == 0 {
			return
		}
		u := e.random.IntN(len(e.matrix)/2 + 1)
		arriving := make([]float64, len(e.matrix))
		for v, row := range e.matrix {
			arriving[v] = row[u]
		}
		total := vector.Sum(arriving)
		counts, expected := map[[3]int64]float64{}, map[[3]int64]float64{}
		for a, first := range arriving {
			for b, second := range arriving {
				if a != b && first > 0 && second > 0 {
					expected[[3]int64{int64(min(a, b)), int64(max(a, b))}] += samples * first / total * second / (total - first)
				}
			}
		}
		for seed := uint64(0); seed < samples && len(expected) > 0; seed++ {
			s := graphtest.Must(SampleNeighbors(t.Context(), e.Weighted, []uint32{uint32(u)}, []int{2}, seed))
			if !slices.Equal(s.Targets, []uint32{0, 0}) {
				t.Fatalf("the sample is %v, want two arcs to its first node", s)
			}
			counts[[3]int64{int64(s.Nodes[s.Sources[0]]), int64(s.Nodes[s.Sources[1]])}]++
		}
		assertFrequencies(t, counts, expected)
	})
}

func plainScore(matrix [][]float64, u, v int, measure Similarity) float64 {
	var ofU, ofV, common, adamicAdar, resources float64
	for w := range matrix {
		fromU, fromV := w != u && matrix[u][w] != 0, w != v && matrix[v][w] != 0
		var arriving float64
		for other, row := range matrix {
			if other != w && row[w] != 0 {
				arriving++
			}
		}
		if fromU {
			ofU++
		}
		if fromV {
			ofV++
		}
		if fromU && fromV {
			common++
			resources += 1 / arriving
			if arriving > 1 {
				adamicAdar += 1 / math.Log(arriving)
			}
		}
	}
	return map[Similarity]float64{
		Jaccard: common / max(ofU+ofV-common, 1), Cosine: common / math.Sqrt(max(ofU*ofV, 1)), CommonNeighbors: common,
		AdamicAdar: adamicAdar, ResourceAllocation: resources, PreferentialAttachment: ofU * ofV, EdgeWeight: matrix[u][v],
	}[measure]
}

func TestLinkScoresAndRecommendationsFollowTheDefinitions(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		n := len(e.matrix)
		if n == 0 {
			return
		}
		u := uint32(e.random.IntN(n))
		for _, measure := range []Similarity{Jaccard, Cosine, CommonNeighbors, AdamicAdar, ResourceAllocation, PreferentialAttachment, EdgeWeight} {
			scoreAll := func(times int) []float64 {
				others, same := slices.Repeat(vector.Sequence(n), times), slices.Repeat([]uint32{u}, n*times)
				return graphtest.Must(LinkScores(t.Context(), e.Weighted, others, same, LinkOptions{Measure: measure}))[:n]
			}
			scores, want := scoreAll(1), make([]float64, n)
			for v := range want {
				want[v] = plainScore(e.matrix, v, int(u), measure)
			}
			assertClose(t, scores, want, 1e-12)
			assertClose(t, scoreAll(40), scores, 0) // so many pairs are scored by a sum
			if measure == EdgeWeight {
				continue
			}
			best := slices.DeleteFunc(vector.Sequence(n), func(v uint32) bool { return v == u || want[v] == 0 || e.matrix[u][v] != 0 })
			slices.SortStableFunc(best, func(a, b uint32) int { return int(math.Round(1e11 * (want[b] - want[a]))) })
			k := min(len(best), 1+e.random.IntN(8))
			if got, _, err := Recommend(t.Context(), e.Graph, u, k, measure); err != nil || !slices.Equal(got, best[:k]) {
				t.Fatalf("by %s, recommended %v (%v), want %v", measure, got, err, best[:k])
			}
		}
	})
}

func TestScoresThatDifferByRoundingGoByIndex(t *testing.T) {
	above := math.Nextafter(0.3, 1)
	scores := []float64{0, 0.3, 0.1, above, math.NaN(), 0.3, above, 0.5, -1}
	order := []uint32{7, 1, 3, 5, 6, 2, 8}
	for k := range len(scores) {
		if got, _ := highest(scores, k, scoreRounding); !slices.Equal(got, order[:min(k, len(order))]) {
			t.Errorf("the best %d are %v", k, got)
		}
	}
}

func ExamplePropagate() {
	ctx := context.Background()
	path := cliques(ctx, 3, []uint32{0, 1}, []uint32{1, 2})
	features := []float64{1, 10, 2, 20, 5, 50}
	out := make([]float64, len(features))
	if err := Propagate(ctx, path, ArrayOf(features, 2), ArrayOf(out, 2), 1, Mean); err != nil {
		panic(err)
	}
	fmt.Println(out)
	// Output: [2 20 3 30 2 20]
}

// The triangles 0, 1, 2 and 3, 4, 5 are joined only by the edge from 2 to 3, which weighs 0.
func TestAnEdgeThatWeighsZeroDoesNotJoinTheComponentsOfAnEmbedding(t *testing.T) {
	ctx := t.Context()
	members := csr.Pairs{From: []uint32{0, 0, 0, 1, 1, 2, 2, 2}, To: []uint32{0, 1, 2, 2, 3, 3, 4, 5}}
	groups := graphtest.Must(adjacency.FromCliques(ctx, 6, graphtest.Must(csr.New(ctx, 3, members))))
	dotProducts := func(values ...float64) *graph.Graph {
		byGroup := csr.Valued[float64]{Relation: groups.Down, Values: values}
		byNode := graphtest.Must(byGroup.Transpose(ctx, 6))
		memberships := weight.MembershipValues{Up: byNode.Values, Down: values, Kind: value.Float}
		p := &graph.EdgeProperty{Name: "weight", Computed: graphtest.Must(weight.NewValued(ctx, weight.Dot, groups, memberships, nil))}
		return graph.New(graph.Parts{Nodes: graph.NumberedNodes(6), Adjacency: groups, EdgeProperties: []*graph.EdgeProperty{p}})
	}
	editor := edit.New(graphtest.Must(construct.FromGroups(ctx, 6, members, true)))
	if err := editor.AddEdge(ctx, graph.IntID(2), graph.IntID(3), edit.Properties{"weight": value.IntValue(0)}); err != nil {
		t.Fatal(err)
	}
	for name, g := range map[string]*graph.Graph{
		"a stored weight":         graphtest.Must(editor.Graph(ctx)),
		"a value of 0":            dotProducts(1, 1, 1, 1, 0, 1, 1, 1),
		"beside negative factors": dotProducts(-1, -1, -1, 1, 0, 1, 1, 1),
	} {
		t.Run(name, func(t *testing.T) {
			column := make([]float64, 6)
			components, err := SpectralEmbedding(ctx, graphtest.Must(g.Weighted("weight")), ArrayOf(column, 1), SpectralOptions{})
			if err != nil || components != 2 {
				t.Fatalf("got %d components and the error %v, want 2", components, err)
			}
			level := 1 / math.Sqrt(12)
			assertClose(t, column, []float64{level, level, level, -level, -level, -level}, 1e-12)
		})
	}
}
