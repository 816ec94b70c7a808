package csr

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDenseRelationsAreBuiltAndTransposedByAGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {3, 64}, {130, 65}, {9000, 70}} {
		rows, columns := size[0], size[1]
		pairs := Pairs{From: []uint32{None}, To: []uint32{None}}
		want, transposed := make([][]uint32, rows), make([][]uint32, columns)
		for range max(rows*columns/2, 300) {
			i, j := uint32(random.IntN(rows)), uint32(random.IntN(columns))
			pairs.Add(i, j)
			want[i] = append(want[i], j)
			transposed[j] = append(transposed[j], i)
		}
		if _, suits := gridColumns(rows, []Pairs{pairs}); !suits {
			t.Fatalf("%v: no grid is used", size)
		}
		check := func(m Relation, err error, want [][]uint32) {
			t.Helper()
			if err != nil || m.Rows() != len(want) {
				t.Fatalf("%v: %d rows, and the error %v", size, m.Rows(), err)
			}
			for i, row := range want {
				if got := m.Row(uint32(i)); !slices.Equal(got, SortedSet(row)) {
					t.Fatalf("%v: row %d is %v", size, i, got)
				}
			}
		}
		m, err := New(t.Context(), rows, pairs)
		check(m, err, want)
		m, err = m.transposeByGrid(t.Context(), columns)
		check(m, err, transposed)
	}
}
