package tiled_test

import (
	"reflect"
	"slices"
	"testing"

	"graphgen/core/graphtest"
	"graphgen/core/internal/stored"
	"graphgen/core/internal/tiled"
)

func TestProductAcrossBlocksAndBands(t *testing.T) {
	const columns = 600_000
	rng := graphtest.Rand(1)
	x := make([]float64, columns)
	for j := range x {
		x[j] = float64(rng.IntN(1000))
	}
	rows, want := make([][]uint32, 2*tiled.BlockRows+5), make([]float64, 2*tiled.BlockRows+5)
	for i := range rows {
		for range rng.IntN(5) {
			j := rng.Uint32N(columns)
			rows[i] = append(rows[i], j)
			want[i] += x[j]
		}
	}
	m := graphtest.Must(tiled.FromRows(t.Context(), len(rows), columns, func(i uint32) []uint32 { return rows[i] }))
	got := slices.Repeat([]float64{7}, len(rows))
	if err := m.Product(t.Context(), x, got); err != nil || !slices.Equal(got, want) {
		t.Errorf("the product is wrong (error: %v)", err)
	}
	arrays := stored.Arrays{}
	m.Store(arrays, "m")
	if restored, err := tiled.Restore(arrays, "m", len(rows), columns); err != nil || !reflect.DeepEqual(restored, m) {
		t.Errorf("the restored matrix differs (error: %v)", err)
	}
	if _, err := tiled.Restore(arrays, "m", len(rows)-4, columns); err == nil {
		t.Error("entries beyond the last row were accepted")
	}
}
