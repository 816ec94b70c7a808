package csr_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/csr"
)

func TestValuesTravelWithTheirEntries(t *testing.T) {
	add := func(values []int) (total int, _ error) {
		for _, x := range values {
			total += x
		}
		return total, nil
	}
	entriesOf := func(m csr.Valued[int]) map[[2]uint32]int {
		entries := map[[2]uint32]int{}
		for i := range uint32(m.Rows()) {
			if row := m.Row(i); len(csr.SortedSet(slices.Clone(row))) != len(row) || !slices.IsSorted(row) {
				t.Fatalf("row %d is %v", i, row)
			}
			for k, j := range m.Row(i) {
				entries[[2]uint32{i, j}] = m.Values[m.Offsets[i]+int64(k)]
			}
		}
		return entries
	}
	for _, shape := range [][3]int{{0, 0, 0}, {1, 1, 3}, {3, 5, 40}, {256, 3, 500}, {700, 5000, 3000}, {70_000, 5_000_000, 80_000}} {
		rows, columns, rng := shape[0], shape[1], rand.New(rand.NewPCG(1, 2))
		var batches [2]csr.Triples[int]
		want, wantTransposed := map[[2]uint32]int{}, map[[2]uint32]int{}
		for k := range shape[2] {
			i, j := uint32(rng.IntN(rows)), uint32(rng.IntN(columns))
			batches[min(k%10, 1)].Add(i, j, k)
			want[[2]uint32{i, j}] += k
			wantTransposed[[2]uint32{j, i}] += k
		}
		m, err := csr.NewValued(t.Context(), rows, add, batches[:]...)
		if err != nil || !maps.Equal(entriesOf(m), want) {
			t.Errorf("shape %v: wrong entries, or %v", shape, err)
		}
		if transposed, err := m.Transpose(t.Context(), columns); err != nil || !maps.Equal(entriesOf(transposed), wantTransposed) {
			t.Errorf("shape %v: wrong transpose, or %v", shape, err)
		}
	}
}
