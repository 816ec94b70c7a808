package algo

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/triangle"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
)

func TestDegreesAddUpTheMatrix(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		out, in := e.strengths()
		assertClose(t, graphtest.Must(OutDegree(t.Context(), e.Weighted)), out, 1e-10)
		assertClose(t, graphtest.Must(InDegree(t.Context(), e.Weighted)), in, 1e-10)
		for u := range out {
			if e.Graph.Directed {
				out[u] += in[u]
			} else {
				out[u] += e.matrix[u][u]
			}
		}
		assertClose(t, graphtest.Must(Degree(t.Context(), e.Weighted)), out, 1e-10)
	})
}

func (e example) strengths() (out, in []float64) {
	out, in = make([]float64, len(e.matrix)), make([]float64, len(e.matrix))
	for u, row := range e.matrix {
		for v, weight := range row {
			out[u], in[v] = out[u]+weight, in[v]+weight
		}
	}
	return out, in
}

// assertTriangles checks both methods.
func assertTriangles(t *testing.T, g *graph.Graph, want []float64) {
	t.Helper()
	paths := graphtest.Must(twins.OneLayer(t.Context(), g))
	c := graphtest.Must(twins.Find(t.Context(), g))
	assertClose(t, graphtest.Must(triangle.ByRows(t.Context(), paths, 20)).Triangles, want, 0)
	assertClose(t, graphtest.Must(triangle.ByNeighborhoods(t.Context(), c)).Triangles, want, 0)
	assertClose(t, graphtest.Must(Triangles(t.Context(), g)), want, 0)
}

func TestTrianglesAreThoseOfTheMatrix(t *testing.T) {
	forExamples(t, false, func(t *testing.T, e example) {
		if e.Graph.Directed {
			if _, err := Triangles(t.Context(), e.Graph); !fault.Is(err, fault.Argument) {
				t.Fatalf("a directed graph gave %v", err)
			}
			return
		}
		want := make([]float64, len(e.matrix))
		for u := range want {
			for v := range want {
				for w := range v {
					want[u] += e.arc(u, v) * e.arc(v, w) * e.arc(w, u)
				}
			}
		}
		assertTriangles(t, e.Graph, want)
	})
}

func TestTrianglesSpanSeveralBandsAndWindows(t *testing.T) {
	const n = 4200 // four bands of 20 strips
	groups := [][]uint32{{0, 1, 2}, {1, 2, 3, n - 1}}
	for v := uint32(2); v < 1400; v += 2 { // a fan of triangles around a hub
		groups = append(groups, []uint32{0, 3 * v, 3*v + 1}, []uint32{0, 3*v - 5, 3 * v})
	}
	g := cliques(t.Context(), n, groups...).Graph
	want := make([]float64, n)
	for u := range uint32(n) {
		for _, v := range g.Neighbors(u) {
			if v == 0 {
				continue // the hub's list is long, and each triangle with it is counted from the other corner
			}
			for _, w := range g.Neighbors(v) {
				if w < v && w != u && g.HasArc(w, u) {
					want[u]++
				}
			}
		}
	}
	assertTriangles(t, g, want)
	paths := graphtest.Must(graphtest.Must(twins.OneLayer(t.Context(), g)).Preprocess(t.Context()))
	for _, r := range []adjacency.Representation{paths, graphtest.Must(adjacency.Expand(t.Context(), paths))} {
		assertTriangles(t, graph.New(graph.Parts{Nodes: g.Nodes, Adjacency: r}), want)
	}
}

func TestClusteringFollowsBothDefinitions(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		n, highest := len(e.matrix), 0.0
		roots, fagiolo, ldbc := square(n), make([]float64, n), make([]float64, n)
		for u := range n {
			highest = max(highest, slices.Max(e.matrix[u]))
			for v := range n {
				roots[u][v] = e.arc(u, v)*math.Cbrt(e.matrix[u][v]) + e.arc(v, u)*math.Cbrt(e.matrix[v][u])
			}
		}
		for u := range n {
			var degree, twoWay, cycles, arcs float64
			for v := range n {
				degree, twoWay = degree+e.arc(u, v)+e.arc(v, u), twoWay+e.arc(u, v)*e.arc(v, u)
				for w := range n {
					if cycle := roots[u][v] * roots[v][w] * roots[w][u]; cycle > 0 {
						cycles, arcs = cycles+cycle/highest, arcs+e.arc(v, w)
					}
				}
			}
			fagiolo[u], ldbc[u] = ratio(cycles, 2*(degree*(degree-1)-2*twoWay)), ratio(arcs, (degree-twoWay)*(degree-twoWay-1))
		}
		assertClose(t, graphtest.Must(Clustering(t.Context(), e.Weighted)), fagiolo, 1e-12)
		assertClose(t, graphtest.Must(NeighborDensity(t.Context(), e.Graph)), ldbc, 1e-12)
	})
}

func TestCoreNumbersAreThoseOfPeelingOneNodeAtATime(t *testing.T) {
	forExamples(t, false, func(t *testing.T, e example) {
		if _, err := CoreNumbers(t.Context(), e.Graph); fault.Is(err, fault.Argument) != (len(e.Graph.Loops) > 0) {
			t.Fatalf("self-loops at %v gave %v", e.Graph.Loops, err)
		}
		want, k := make([]float64, len(e.matrix)), 0.0
		for left := vector.Sequence(len(want)); len(left) > 0; {
			degrees := make([]float64, len(left))
			for i, u := range left {
				for _, v := range left {
					if degrees[i] += e.arc(int(u), int(v)); e.Graph.Directed {
						degrees[i] += e.arc(int(v), int(u))
					}
				}
			}
			i := slices.Index(degrees, slices.Min(degrees))
			k = max(k, degrees[i])
			want[left[i]] = k
			left = slices.Delete(left, i, i+1)
		}
		parts := e.Graph.Parts
		parts.Loops = nil
		assertClose(t, graphtest.Must(CoreNumbers(t.Context(), graph.New(parts))), want, 0)
	})
}

func TestDensestReachesTheBestOfAllSubsets(t *testing.T) {
	const n = 11
	for seed := range fewerIfShort(60, 15) {
		shape := graphtest.Shape{Nodes: n, Groups: seed % 6, GroupSize: 6, Direct: seed % 13}
		g, arcs := graphtest.Random(graphtest.Rand(seed), shape)
		var rows [n]uint
		for u := range rows {
			for v := range arcs[u] {
				rows[u] |= 1 << v
			}
		}
		densityOf := func(set uint) (density float64) {
			for u, row := range rows {
				density += float64(set>>u&1) * float64(bits.OnesCount(row&set))
			}
			return ratio(density, 2*float64(bits.OnesCount(set)))
		}
		best := 0.0
		for set := range uint(1 << n) {
			best = max(best, densityOf(set))
		}
		for rounds, share := range map[int]float64{1: 0.5, 100: 1} {
			nodes, density, err := Densest(t.Context(), g, rounds)
			var set uint
			for _, u := range nodes {
				set |= 1 << u
			}
			if err != nil || density != densityOf(set) || density < share*best {
				t.Fatalf("seed %d, %d rounds: %v has %g, not %g; the best is %g (%v)", seed, rounds, nodes, densityOf(set), density, best, err)
			}
		}
	}
}

func TestEigenvectorIsTheLimitOfPowerIteration(t *testing.T) {
	converged := 0
	forExamples(t, true, func(t *testing.T, e example) {
		x, change := slices.Repeat([]float64{1}, len(e.matrix)), 1.0
		for round := 0; round < 150 && change > 1e-11; round++ {
			next := slices.Clone(x)
			for u, row := range e.matrix {
				vector.AddScaled(next, x[u], row)
			}
			vector.Normalize(next)
			vector.AddScaled(x, -1, next)
			x, change = next, math.Sqrt(vector.Dot(x, x))
		}
		if len(x) > 0 && change <= 1e-11 {
			converged++
			assertClose(t, graphtest.Must(Eigenvector(t.Context(), e.Weighted, EigenvectorOptions{MaxIter: 500, Tol: 1e-10})), x, 1e-7)
		}
	})
	if converged < fewerIfShort(60, 21) {
		t.Fatalf("only %d examples were compared", converged)
	}
}

func TestEigenvectorSeparatesNearlyEqualGroups(t *testing.T) {
	nodes := vector.Sequence(601)
	w := cliques(t.Context(), 601, nodes[:300], nodes[300:])
	o := EigenvectorOptions{MaxIter: 20, Tol: 1e-9}
	x := graphtest.Must(Eigenvector(t.Context(), w, o))
	assertClose(t, []float64{x[0], x[600]}, []float64{0, 1 / math.Sqrt(301)}, 1e-9)
	o.Power = true
	if _, err := Eigenvector(t.Context(), w, o); !fault.Is(err, fault.Convergence) {
		t.Fatalf("power iteration gave %v", err)
	}
}

func TestSimilarRanksByJaccard(t *testing.T) {
	forExamples(t, false, func(t *testing.T, e example) {
		if len(e.matrix) == 0 {
			return
		}
		u, all := e.random.IntN(len(e.matrix)), make([]float64, len(e.matrix))
		for v := range all {
			var both, either float64
			for w := range all {
				both, either = both+e.arc(u, w)*e.arc(v, w), either+max(e.arc(u, w), e.arc(v, w))
			}
			all[v] = ratio(both, either)
		}
		all[u] = 0
		var want []uint32
		for left := slices.Clone(all); len(want) < 4 && slices.Max(left) > 0; left[want[len(want)-1]] = 0 {
			want = append(want, uint32(slices.Index(left, slices.Max(left))))
		}
		nodes, scores, err := Similar(t.Context(), e.Weighted, uint32(u), 4, Jaccard)
		if err != nil || !slices.Equal(nodes, want) {
			t.Fatalf("got %v (%v), want %v", nodes, err, want)
		}
		assertClose(t, scores, vector.Take(all, want), 0)
	})
}
