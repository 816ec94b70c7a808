package algo

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/work"
)

func floats[T uint32 | int32 | int64 | float64](values []T, err error) ([]float64, error) {
	converted := make([]float64, len(values))
	for i, x := range values {
		converted[i] = float64(x)
	}
	return converted, err
}

func one(value float64, err error) ([]float64, error) { return []float64{value}, err }

// everything runs each algorithm with ordinary options.
func everything(ctx context.Context, w *graph.Weighted) map[string]func() ([]float64, error) {
	g, few := w.Graph, vector.Sequence(70)
	all := map[string]func() ([]float64, error){
		"bfs":         func() ([]float64, error) { return floats(BFS(ctx, g, 0)) },
		"betweenness": func() ([]float64, error) { return Betweenness(ctx, w, BetweennessOptions{Sources: few[:8]}) },
		"closeness":   func() ([]float64, error) { return Closeness(ctx, w, few, true) },
		"clustering":  func() ([]float64, error) { return Clustering(ctx, w) },
		"components":  func() ([]float64, error) { return floats(ConnectedComponents(ctx, g)) },
		"cores":       func() ([]float64, error) { return floats(CoreNumbers(ctx, g)) },
		"dijkstra":    func() ([]float64, error) { return Dijkstra(ctx, w, 0) },
		"harmonic":    func() ([]float64, error) { return Harmonic(ctx, w, vector.Sequence(g.Len()), vector.Sequence(300)) },
		"cuts":        func() ([]float64, error) { return floats(ArticulationPoints(ctx, g)) },
		"labels":      func() ([]float64, error) { return floats(LabelPropagation(ctx, w, 100, 1)) },
		"louvain":     func() ([]float64, error) { return floats(Louvain(ctx, w, 1, 1)) },
		"path":        func() ([]float64, error) { return floats(ShortestPath(ctx, w, 0, 1)) },
		"triangles":   func() ([]float64, error) { return floats(Triangles(ctx, g)) },
		"densest": func() ([]float64, error) {
			nodes, _, err := Densest(ctx, g, 3)
			return floats(nodes, err)
		},
		"eccentricity": func() ([]float64, error) {
			component, err := LargestComponent(ctx, g)
			if err != nil {
				return nil, err
			}
			return Eccentricity(ctx, graphtest.Must(component.Weighted("")), vector.Sequence(component.Len()))
		},
		"k-core": func() ([]float64, error) {
			core, err := KCore(ctx, g, 5)
			if err != nil {
				return nil, err
			}
			return floats(core.OutDegrees(ctx))
		},
		"eigenvector": func() ([]float64, error) {
			return Eigenvector(ctx, w, EigenvectorOptions{MaxIter: 100, Tol: 0.01})
		},
		"leiden":       func() ([]float64, error) { return floats(Leiden(ctx, w, LeidenOptions{})) },
		"katz":         func() ([]float64, error) { return Katz(ctx, w, KatzOptions{Alpha: 0.001}) },
		"transitivity": func() ([]float64, error) { return one(Transitivity(ctx, g)) },
		"conductance":  func() ([]float64, error) { return one(Conductance(ctx, w, few, nil)) },
		"degree assortativity": func() ([]float64, error) {
			return one(DegreeAssortativity(ctx, w, DegreeAssortativityOptions{}))
		},
		"attribute assortativity": func() ([]float64, error) {
			return one(AttributeAssortativity(ctx, g, vector.Sequence(g.Len()), nil))
		},
		"hits": func() ([]float64, error) {
			hubs, _, err := HITS(ctx, w, HITSOptions{Tol: 0.01})
			return hubs, err
		},
		"similar": func() ([]float64, error) {
			_, scores, err := Similar(ctx, w, 0, 5, Cosine)
			return scores, err
		},
	}
	maps.Copy(all, learning(ctx, w))
	return all
}

func TestResultsDoNotDependOnTheThreads(t *testing.T) {
	w := overlapping(t.Context(), fewerIfShort(6000, 3000), fewerIfShort(2500, 1250), 10, 60) // large enough to share out moves
	parallel := everything(work.WithThreads(t.Context(), 3), w)
	for name, serial := range everything(work.WithThreads(t.Context(), 1), w) {
		t.Run(name, func(t *testing.T) {
			if a, b := graphtest.Must(serial()), graphtest.Must(parallel[name]()); !slices.EqualFunc(a, b, func(x, y float64) bool {
				return math.Float64bits(x) == math.Float64bits(y)
			}) {
				t.Fatal("one thread and three differ")
			}
		})
	}
}

func TestEveryAlgorithmHeedsItsContext(t *testing.T) {
	w := overlapping(t.Context(), 3000, 900, 10, 60)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, run := range everything(cancelled, w) {
		if _, err := run(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled, gave %v", name, err)
		}
	}
	for name, run := range everything(work.WithBudget(t.Context(), 1000), w) {
		if _, err := run(); !fault.Is(err, fault.MemoryLimit) {
			t.Errorf("%s, within 1000 bytes, gave %v", name, err)
		}
	}
}

// Visiting these five billion edges would outlast the test.
func TestOneHugeGroupIsHandledOnce(t *testing.T) {
	const n = 100_000
	ctx, nodes := t.Context(), vector.Sequence(n)
	w := cliques(ctx, n, nodes)
	_, density, _ := Densest(ctx, w.Graph, 10)
	assertClose(t, []float64{
		float64(graphtest.Must(Triangles(ctx, w.Graph))[7]),
		float64(graphtest.Must(CoreNumbers(ctx, w.Graph))[7]),
		graphtest.Must(Closeness(ctx, w, nodes, true))[7],
		graphtest.Must(Betweenness(ctx, w, BetweennessOptions{}))[7],
		float64(slices.Max(graphtest.Must(Louvain(ctx, w, 1, 0)))),
		float64(slices.Max(graphtest.Must(LabelPropagation(ctx, w, 100, 0)))),
		float64(slices.Max(graphtest.Must(Leiden(ctx, w, LeidenOptions{})))),
		graphtest.Must(Transitivity(ctx, w.Graph)),
		density,
	}, []float64{(n - 1) * (n - 2) / 2, n - 1, 1, 0, 0, 0, 0, 1, (n - 1) / 2.0}, 0)
}
