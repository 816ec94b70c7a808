package algo

import (
	"slices"
	"testing"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/work"
)

// componentsWithout counts the components that are left by the arcs that isCut does not accept.
func (e example) componentsWithout(isCut func(u, v int) bool) (count int) {
	seen := make([]bool, len(e.matrix))
	var visit func(u int)
	visit = func(u int) {
		seen[u] = true
		for v := range seen {
			if !seen[v] && e.arc(u, v) == 1 && !isCut(u, v) {
				visit(v)
			}
		}
	}
	for u := range seen {
		if !seen[u] {
			count++
			visit(u)
		}
	}
	return count
}

func checkCuts(t *testing.T, e example) {
	t.Helper()
	points, err := ArticulationPoints(t.Context(), e.Graph)
	if e.Graph.Directed {
		if !fault.Is(err, fault.Argument) {
			t.Fatalf("a directed graph gave %v", err)
		}
		return
	}
	whole := e.componentsWithout(func(int, int) bool { return false })
	var wantPoints, wantLower, wantHigher []uint32
	for a := range e.matrix {
		if e.componentsWithout(func(u, v int) bool { return u == a || v == a }) > whole+1 { // a itself is one of them
			wantPoints = append(wantPoints, uint32(a))
		}
		for b := a + 1; b < len(e.matrix); b++ {
			if e.arc(a, b) == 1 && e.componentsWithout(func(u, v int) bool { return min(u, v) == a && max(u, v) == b }) > whole {
				wantLower, wantHigher = append(wantLower, uint32(a)), append(wantHigher, uint32(b))
			}
		}
	}
	lower, higher, err := Bridges(t.Context(), e.Graph)
	if err != nil || !slices.Equal(points, wantPoints) || !slices.Equal(lower, wantLower) || !slices.Equal(higher, wantHigher) {
		t.Fatalf("got %v and %v-%v (%v), want %v and %v-%v", points, lower, higher, err, wantPoints, wantLower, wantHigher)
	}
}

func TestCutsAreWhatSplitsAComponent(t *testing.T) {
	forExamples(t, false, checkCuts)
	for seed := range graphtest.Seeds(200) { // sparse graphs, which have many cuts, with up to five layers
		random := graphtest.Rand(seed)
		shape := graphtest.Shape{Nodes: 30, Groups: 4 + random.IntN(20), GroupSize: 3, Layers: 1 + seed%3*2, Direct: random.IntN(15), Loops: 2}
		g, arcs := graphtest.Random(random, shape)
		checkCuts(t, newExample(g, arcs, "", random))
	}
}

// checkSubgraph checks that sub is what the nodes that keep accepts induce in the example, with the same weights.
func checkSubgraph(t *testing.T, e example, sub *graph.Graph, keep func(u uint32) bool) {
	t.Helper()
	nodes := slices.DeleteFunc(vector.Sequence(len(e.matrix)), func(u uint32) bool { return !keep(u) })
	if sub.Len() != len(nodes) {
		t.Fatalf("got %d nodes, want %v", sub.Len(), nodes)
	}
	name := ""
	if e.Property != nil {
		name = e.Property.Name
	}
	scanner := graphtest.Must(sub.Weighted(name)).NewScanner()
	for i, u := range nodes {
		row := make([]float64, len(nodes))
		targets, weights := scanner.Neighbors(uint32(i))
		for k, v := range targets {
			row[v] = weights[k]
		}
		assertClose(t, row, vector.Take(e.matrix[u], nodes), 0)
		if graph.CompareIDs(sub.Nodes.ID(uint32(i)), e.Graph.Nodes.ID(u)) != 0 {
			t.Fatalf("node %d is not %d", i, u)
		}
	}
}

func TestKCoreKeepsTheNodesOfThatCoreNumber(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		cores, err := CoreNumbers(t.Context(), e.Graph)
		if err != nil {
			if _, err := KCore(t.Context(), e.Graph, 1); !fault.Is(err, fault.Argument) {
				t.Fatalf("a self-loop gave %v", err)
			}
			return
		}
		highest := slices.Max(append(cores, 0))
		for _, k := range []int64{-1, 1, 2, highest / 2, highest, highest + 1} {
			checkSubgraph(t, e, graphtest.Must(KCore(t.Context(), e.Graph, k)), func(u uint32) bool { return cores[u] >= k })
		}
		checkSubgraph(t, e, graphtest.Must(MainCore(t.Context(), e.Graph)), func(u uint32) bool { return cores[u] == highest })
	})
}

func TestLargestComponentsKeepTheirEdgesAndWeights(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		weak, strong := graphtest.Must(ConnectedComponents(t.Context(), e.Graph)), graphtest.Must(StrongComponents(t.Context(), e.Graph))
		checkSubgraph(t, e, graphtest.Must(LargestComponent(t.Context(), e.Graph)), func(u uint32) bool { return weak[u] == 0 })
		checkSubgraph(t, e, graphtest.Must(LargestStrongComponent(t.Context(), e.Graph)), func(u uint32) bool { return strong[u] == 0 })
	})
}

// Visiting these ten billion edges would outlast the test, and storing them would pass its budget.
func TestTwoHugeGroupsAreNotExpanded(t *testing.T) {
	const n = 200_000
	ctx, nodes := work.WithBudget(t.Context(), 100<<20), vector.Sequence(n)
	w := cliques(ctx, n, nodes[:n/2+1], nodes[n/2:])
	bridges, _, _ := Bridges(ctx, w.Graph)
	assertClose(t, []float64{
		float64(graphtest.Must(ArticulationPoints(ctx, w.Graph))[0]),
		float64(len(bridges)),
		graphtest.Must(Diameter(ctx, w)),
		graphtest.Must(Harmonic(ctx, w, nodes, nodes))[n/2],
		float64(graphtest.Must(KCore(ctx, w.Graph, n/2)).Len()),
	}, []float64{n / 2, 0, 2, n - 1, n/2 + 1}, 0)
}
