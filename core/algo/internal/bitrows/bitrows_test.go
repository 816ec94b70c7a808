package bitrows

import (
	"slices"
	"testing"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/graphtest"
	"graphgen/core/work"
)

func TestRowsAndScannersListTheNeighbors(t *testing.T) {
	ctx := t.Context()
	for seed := range 6 {
		shape := graphtest.Shape{Nodes: 700, Groups: 40, GroupSize: 120, Layers: 1, Direct: 200, Directed: seed%2 == 1}
		g, arcs := graphtest.Random(graphtest.Rand(seed), shape)
		out := graphtest.Must(g.Adjacency.Paths(ctx))
		in := graphtest.Must(out.Transpose(ctx))
		nodes := vector.Sequence(out.Real)
		matrix := graphtest.Must(NewMatrix(ctx, out, in, len(nodes)))
		for range 2 { // the second filling must leave nothing of the first
			slices.Reverse(nodes)
			if err := matrix.Fill(ctx, nodes); err != nil {
				t.Fatal(err)
			}
		}
		stored := graphtest.Must(NewNeighbors(ctx, out, in))
		refused := graphtest.Must(NewNeighbors(work.WithBudget(ctx, 1), out, in))
		if !stored.HasRows() || refused.HasRows() {
			t.Fatalf("seed %d: there are rows: %v, and within a budget of one byte: %v", seed, stored.HasRows(), refused.HasRows())
		}
		withRows, withoutRows := stored.NewScanner(), refused.NewScanner()
		for _, u := range nodes {
			row, want := matrix.Row(int(u)), arcs.Row(u)
			for _, got := range [][]uint32{AppendCommon(nil, row, row), withRows.Neighbors(u), withoutRows.Neighbors(u)} {
				if !slices.Equal(slices.Sorted(slices.Values(got)), want) {
					t.Fatalf("seed %d: node %d has the neighbours %v, want %v", seed, u, got, want)
				}
			}
		}
	}
}
