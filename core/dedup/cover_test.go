package dedup_test

import (
	"context"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
)

func to(representation string) func(context.Context, *graph.Graph) (*graph.Graph, error) {
	return func(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
		return dedup.Convert(ctx, g, dedup.Options{Representation: representation})
	}
}

// These shapes have groups wide enough for lists of both signs and for bitmaps of several words under both table sizes.
func TestCoverSumsWideGroups(t *testing.T) {
	for seed, shape := range []graphtest.Shape{
		{Nodes: 700, Groups: 30, GroupSize: 500},
		{Nodes: 700, Groups: 30, GroupSize: 500, Directed: true, Direct: 300},
		{Nodes: 2500, Groups: 120, GroupSize: 130, Direct: 300},
		{Nodes: 40, Groups: 1500, GroupSize: 12},
	} {
		original, want := graphtest.Random(graphtest.Rand(seed), shape)
		header, arrays := graphtest.Must(to("cover")(t.Context(), original)).Flatten()
		g := graphtest.Must(graph.Assemble(header, arrays, dedup.Restore))
		if err := graphtest.CompareSums(t.Context(), g, want); err != nil {
			t.Errorf("%+v: %v", shape, err)
		}
	}
}

func oneGroup(size int) *graph.Graph {
	members := csr.Relation{Offsets: []int64{0, int64(size)}}
	for v := range uint32(size) {
		members.Targets = append(members.Targets, v)
	}
	paths := graphtest.Must(adjacency.FromCliques(context.Background(), size, members))
	return graph.New(graph.Parts{Nodes: graph.NumberedNodes(size), Adjacency: paths})
}

func TestHugeGroupIsCountedButNotExpanded(t *testing.T) {
	g := graphtest.Must(to("auto")(t.Context(), oneGroup(1_000_000)))
	if edges := graphtest.Must(g.NumEdges(t.Context())); edges != 499_999_500_000 {
		t.Errorf("%d edges", edges)
	}
	if _, err := to("exp")(t.Context(), g); !fault.Is(err, fault.MemoryLimit) {
		t.Errorf("expanding gave %v", err)
	}
}

func TestAutoExpandsOnlyWhenThatIsCheap(t *testing.T) {
	for size, want := range map[int]string{3: "exp", 50: "cdup"} {
		if got := graphtest.Must(to("auto")(t.Context(), oneGroup(size))).Adjacency.Stats().Name; got != want {
			t.Errorf("a group of %d became %s, want %s", size, got, want)
		}
	}
}

func TestAutoExpandsADenseGraphOfFewNodes(t *testing.T) {
	for way, shape := range map[string]graphtest.Shape{
		"by bits, where each row fills":  {Nodes: 150, Groups: 1500, GroupSize: 30, Direct: 50},
		"by bits, where no row fills":    {Nodes: 130, Groups: 3000, GroupSize: 8, Direct: 50},
		"through a cover of heavy nodes": {Nodes: 70, Groups: 9000, GroupSize: 2, Direct: 50},
	} {
		for _, shape.Directed = range []bool{false, true} {
			original, want := graphtest.Random(graphtest.Rand(1), shape)
			g := graphtest.Must(to("auto")(t.Context(), original))
			if err := graphtest.Compare(t.Context(), g, want); err != nil || g.Adjacency.Stats().Name != "exp" {
				t.Errorf("%s: %+v became %s: %v", way, shape, g.Adjacency.Stats().Name, err)
			}
		}
	}
}

// The nodes are too many for all their pairs to be small, so auto has to count the arcs.
func TestAutoExpandsTwoDenseHalves(t *testing.T) {
	const half = 100
	random := graphtest.Rand(2)
	var members csr.Pairs
	for group := range uint32(400) {
		for _, member := range random.Perm(half)[:30] {
			members.From, members.To = append(members.From, group), append(members.To, group%2*half+uint32(member))
		}
	}
	paths := graphtest.Must(adjacency.FromCliques(t.Context(), 2*half, graphtest.Must(csr.New(t.Context(), 400, members))))
	got, isExpanded := graphtest.Must(dedup.Auto(t.Context(), paths)).(*adjacency.Expanded)
	if want := graphtest.Must(adjacency.Expand(t.Context(), paths)); !isExpanded || !got.Arcs.Equal(want.Arcs) {
		t.Errorf("expanded: %v; want the %d arcs that the paths give", isExpanded, want.Arcs.Len())
	}
}

// The paths are so few that auto lists the arcs without counting them.
func TestAutoExpandsManyTinyGroups(t *testing.T) {
	shape := graphtest.Shape{Nodes: 400, Groups: 500, GroupSize: 2, Direct: 50}
	for _, shape.Directed = range []bool{false, true} {
		original, want := graphtest.Random(graphtest.Rand(3), shape)
		g := graphtest.Must(to("auto")(t.Context(), original))
		if err := graphtest.Compare(t.Context(), g, want); err != nil || g.Adjacency.Stats().Name != "exp" {
			t.Errorf("%+v became %s: %v", shape, g.Adjacency.Stats().Name, err)
		}
	}
}
