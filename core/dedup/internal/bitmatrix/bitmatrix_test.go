package bitmatrix

import (
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graphtest"
	"graphgen/core/internal/stored"
)

// The tests of package cover compare larger matrices with the oracle.
func example(t *testing.T) (*Matrix, *adjacency.Condensed) {
	t.Helper()
	groups := csr.Relation{Offsets: []int64{0, 3, 6, 9}, Targets: []uint32{0, 1, 4, 1, 2, 4, 2, 3, 5}}
	paths := graphtest.Must(adjacency.FromCliques(t.Context(), 6, groups))
	m, light, err := Split(t.Context(), paths, paths, []uint32{4, 1, 2})
	if err != nil {
		t.Fatal(err)
	}
	return m, light
}

func TestTheExampleInThePackageComment(t *testing.T) {
	m, light := example(t)

	// The values are powers of two, so a sum says exactly which nodes went into it.
	sums := make([]float64, 6)
	if err := m.AddSum(t.Context(), []float64{1, 2, 4, 8, 16, 32}, sums); err != nil {
		t.Fatal(err)
	}
	if want := []float64{2 + 16, 1 + 4 + 16, 2 + 8 + 16 + 32, 4, 1 + 2 + 4, 4}; !slices.Equal(sums, want) {
		t.Errorf("the sums are %v, want %v", sums, want)
	}
	if bits, _ := m.Size(); bits != 7 {
		t.Errorf("%d bits are stored, want one for each of the 7 edges", bits)
	}
	left := graphtest.Expand(light)
	for u, want := range [][]uint32{nil, nil, nil, {5}, nil, {3}} {
		if got := left.Row(uint32(u)); !slices.Equal(got, want) {
			t.Errorf("in the light graph, node %d has the neighbours %v, want %v", u, got, want)
		}
	}
}

func TestArraysThatDoNotFitAreRefused(t *testing.T) {
	m, _ := example(t)
	word := func(row uint32, bits uint64) stored.Arrays {
		return stored.Arrays{
			"m.out.light.words.offsets": []int64{0, 1}, "m.out.light.words.rows": []uint32{row}, "m.out.light.words.bits": []uint64{bits},
		}
	}
	restore := func(changes stored.Arrays) error {
		arrays := stored.Arrays{}
		m.Store(arrays, "m")
		for name, array := range changes {
			arrays[name] = array
		}
		_, err := Restore(arrays, "m", 6)
		return err
	}
	if err := restore(word(5, 0b111)); err != nil {
		t.Errorf("a word that fits gave %v", err)
	}
	for what, changes := range map[string]stored.Arrays{
		"a heavy node twice":           {"m.nodes": []uint32{4, 1, 4}},
		"a heavy node that is no node": {"m.nodes": []uint32{4, 1, 6}},
		"a heavy row beyond them":      {"m.out.heavy.singles.rows": []uint32{1, 2, 3}},
		"rows out of order":            {"m.out.heavy.singles.rows": []uint32{2, 1, 2}},
		"a bit beyond the columns":     {"m.out.heavy.singles.columns": []uint8{0, 0, 3}},
		"too few columns":              {"m.out.heavy.singles.columns": []uint8{0}},
		"offsets beyond the lists":     {"m.out.light.words.offsets": []int64{0, 1}},
		"half of the other direction":  {"m.in.heavy.words.offsets": []int64{0, 0}},
		"a word beyond the rows":       word(6, 0b111),
		"a word beyond the columns":    word(5, 0b1011),
	} {
		if err := restore(changes); !fault.Is(err, fault.Format) {
			t.Errorf("%s gave %v", what, err)
		}
	}
}
