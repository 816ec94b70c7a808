package ops

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/algo"
	"graphgen/core/construct"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/pycore/internal/bridge"
)

type object = map[string]any

// lettered returns the path a - b - c and the lone node d. The edge from a to b weighs 2, and the other weighs 1.
func lettered(t *testing.T) *graph.Graph {
	memberships := csr.Pairs{From: []uint32{0, 0, 1, 1, 2, 2}, To: []uint32{0, 1, 0, 1, 1, 2}}
	parts := graphtest.Must(construct.FromGroups(t.Context(), 4, memberships, true)).Parts
	parts.Nodes = &graph.Nodes{Keys: &value.Column{}}
	for _, key := range []string{"a", "b", "c", "d"} {
		parts.Nodes.Append(graph.TextID(key))
	}
	return graph.New(parts)
}

// callWith sends args through msgpack, as Python does.
func callWith(t *testing.T, a algorithm, args object) (any, error) {
	t.Helper()
	var received bridge.Arguments
	if err := errors.Join(a.check(), msgpack.Unmarshal(graphtest.Must(msgpack.Marshal(args)), &received)); err != nil {
		t.Fatal(err)
	}
	return a.call(t.Context(), lettered(t), received)
}

func listed(name string) algorithm {
	return algorithms[slices.IndexFunc(algorithms, func(a algorithm) bool { return a.name == name })]
}

// show prints a packed result, with the ids of its nodes and the types of its arrays.
func show(result any) string {
	switch r := result.(type) {
	case bridge.IDs:
		var ids string
		for v := range r.Nodes.Len() {
			ids += r.Nodes.Keys.At(v).String()
		}
		return ids
	case nodeValues:
		return show(bridge.IDs{Nodes: r.Nodes.Value}) + " " + show(r.Values)
	case object:
		var parts []string
		for _, name := range slices.Sorted(maps.Keys(r)) {
			parts = append(parts, name+": "+show(r[name]))
		}
		return strings.Join(parts, ", ")
	}
	return strings.TrimPrefix(fmt.Sprintf("%T %[1]v", result), "bridge.")
}

func TestOptionsAreReadByTheirNamesAndTypes(t *testing.T) {
	type Embedded struct{ MaxIter int }
	type options struct {
		Embedded
		Source                      uint32
		Targets, Empty, All, Labels []uint32
		Start, NoStart              []float64
		Limit, NoLimit              *int
		Measure                     algo.Similarity
		KeepZeros                   bool
	}
	var got options
	a := algorithm{name: "test", takes: "factor", keys: map[string]string{"Start": "first"}}
	a.run = func(_ context.Context, w *graph.Weighted, factor float64, o options) (float64, error) {
		got = o
		return factor * w.Weight(0, 1), nil
	}
	result, err := callWith(t, a, object{
		"weight": "weight", "factor": 1.5, "max_iter": 7, "source": "c", "measure": "cosine", "limit": 0, "no_limit": nil,
		"targets": []string{"d", "a", "d"}, "empty": []string{}, "all": nil, "labels": bridge.Array[uint32]{9, 8},
		"first": object{"nodes": []string{"b"}, "values": bridge.Array[float64]{0.5}}, "no_start": nil,
	})
	want := options{
		Embedded: Embedded{MaxIter: 7}, Source: 2, Targets: []uint32{3, 0, 3}, Empty: []uint32{}, Labels: []uint32{9, 8},
		Start: []float64{0, 0.5, 0, 0}, Limit: new(0), Measure: algo.Cosine, KeepZeros: true,
	}
	if err != nil || result != 3.0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v (%v) with %+v, want 3 with %+v", result, err, got, want)
	}
}

func TestResultsArePackedByTheirTypes(t *testing.T) {
	for _, c := range []struct {
		name string
		args object
		want string
	}{
		{"connected_components", nil, "abcd Widened[uint32] {[0 0 0 1]}"},
		{"degree", object{"direction": "both", "weight": "weight"}, "abcd Array[int64] [2 3 1 0]"},
		{"distances", object{"source": "a"}, "abc Widened[int32] {[0 1 2]}"},
		{"distances", object{"source": "a", "weight": "weight"}, "abc Array[int64] [0 2 3]"},
		{"closeness_centrality", object{"nodes": []string{"d", "b", "d"}}, "bd Array[float64] [1 0]"},
		{"pagerank", object{"alpha": 0.0, "max_iter": 0, "tol": 0.0}, "abcd Array[float64] [0.25 0.25 0.25 0.25]"},
		{"modularity", object{"labels": bridge.Array[uint32]{0, 0, 0, 1}, "resolution": 0.5}, "float64 0.5"},
		{"shortest_path", object{"source": "c", "target": "a"}, "cba"},
		{"similar", object{"node": "a", "k": 5, "measure": "jaccard"}, "nodes: c, scores: Array[float64] [1]"},
	} {
		if result, err := callWith(t, listed(c.name), c.args); err != nil || show(result) != c.want {
			t.Errorf("%s of %v gave %s (%v), want %s", c.name, c.args, show(result), err, c.want)
		}
	}
}

func TestBadArgumentsAreRefusedInPythonsWords(t *testing.T) {
	for _, c := range []struct {
		name string
		args object
		want string
	}{
		{"distances", object{"source": "z"}, `node "z" is not in the graph`},
		{"distances", nil, "is not in the graph"},
		{"triangles", object{"weight": "weight"}, `no argument "weight"`},
		{"louvain", object{"seed": "one"}, "wrong type"},
		{"betweenness_centrality", object{"k": 0}, "k must be between 1"},
		{"betweenness_centrality", object{"sources": []string{}}, "at least one source"},
		{"label_propagation", object{"max_iter": -1}, "max_iter must not be negative"},
		{"eigenvector_centrality", object{"max_iter": 0}, "in 0 rounds; raise max_iter or tol, or use pagerank,"},
		{"pagerank", object{"tol": 1e-6}, "to tol=1e-06 in 0 rounds; raise max_iter or tol, or pass tol=0 to take the scores after max_iter"},
	} {
		if _, err := callWith(t, listed(c.name), c.args); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %v gave %v, want an error with %q", c.name, c.args, err, c.want)
		}
	}
}

func TestALineMustFitItsFunction(t *testing.T) {
	for want, a := range map[string]algorithm{
		"a context and a graph": {run: algo.Sample},
		"2 plain parameters":    {run: algo.Louvain, takes: "resolution"},
		"2 results":             {run: algo.Densest, takes: "rounds"},
	} {
		if err := a.check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
