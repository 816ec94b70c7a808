package csr_test

import (
	"slices"
	"testing"

	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
)

func TestSortingPairsAndTransposing(t *testing.T) {
	ctx := t.Context()
	for seed, size := range []struct{ rows, pairs, targets int }{
		{1, 10, 50}, {40, 0, 50}, {300, 2000, 50}, {90_000, 70_000, 50},
		{3, 70_000, 2000}, {600, 400_000, 5000}, {2, 5000, 1 << 23}, // radix sorts of one, two and three digits
	} {
		rng := graphtest.Rand(seed)
		var batches [2]csr.Pairs
		want := make([][]uint32, size.rows)
		for i := range size.pairs {
			from, to := rng.Uint32N(uint32(size.rows)), rng.Uint32N(uint32(size.targets))
			if i%7 == 0 {
				from = graph.None
			} else {
				want[from] = append(want[from], to)
			}
			batches[min(i/5, 1)].Add(from, to)
		}
		m := graphtest.Must(csr.New(ctx, size.rows, batches[:]...))
		for i, row := range want {
			if got := m.Row(uint32(i)); !slices.Equal(got, csr.SortedSet(row)) {
				t.Fatalf("%+v: row %d is %v", size, i, got)
			}
		}
		transposed := graphtest.Must(m.Transpose(ctx, size.targets))
		for j := range uint32(size.targets) {
			if row := transposed.Row(j); !slices.IsSorted(row) || slices.ContainsFunc(row, func(i uint32) bool { return !m.Has(i, j) }) {
				t.Fatalf("%+v: row %d of the transpose is wrong", size, j)
			}
		}
		if !graphtest.Must(transposed.Transpose(ctx, size.rows)).Equal(m) {
			t.Fatalf("%+v: transposing twice changed the relation", size)
		}
	}
}
