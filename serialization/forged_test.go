package serialization_test

import (
	"context"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"graphgen/core/algo"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/work"
	"graphgen/serialization"
)

// version2 returns graphs that between them have each array that version 2 adds: ranges, bit matrices, tiles, recipes,
// factored weights and named groups.
func version2(t testing.TB) (all []*graph.Graph) {
	for _, path := range graphtest.Must(filepath.Glob("../python/tests/fixtures/v2/*.ggraph")) {
		all = append(all, graphtest.Must(serialization.Load(t.Context(), path)))
	}
	if len(all) == 0 {
		t.Skip("the fixtures are not here")
	}
	g := samples()[0]
	groups := &graph.Groups{Nodes: g.Nodes, Labels: value.NewColumn(value.TextValue("film"), value.IntValue(7)), LinkAll: true}
	groups.Of = graphtest.Must(csr.Map(t.Context(), g.Len(), func(v uint32, row []uint32) []uint32 { return append(row, v%2) }))
	return append(all, graphtest.Must(g.WithGroups(t.Context(), groups)))
}

// FuzzForgedArrays changes up to two arrays behind the checksums. Whatever then loads must be safe to analyse.
func FuzzForgedArrays(f *testing.F) {
	graphs := version2(f)
	for i := range 5 * len(graphs) {
		f.Add(uint8(i), uint8(7*i), uint8(i/len(graphs)), uint32(31*i), int64(i%5-1), uint8(0), uint8(leave), uint32(0), int64(0))
	}
	f.Add(uint8(2), uint8(108), uint8(lengthen), uint32(0), int64(1), uint8(0), uint8(leave), uint32(0), int64(0)) // sizes that no weight reads
	f.Fuzz(func(t *testing.T, sample, array, how uint8, at uint32, n int64, array2, how2 uint8, at2 uint32, n2 int64) {
		header, arrays := graphs[int(sample)%len(graphs)].Flatten()
		forge(arrays, array, how, at, n)
		forge(arrays, array2, how2, at2, n2)
		if g, err := graph.Assemble(header, arrays, dedup.Restore); err == nil {
			analyse(t, g)
		} else if !fault.Is(err, fault.Format) {
			t.Fatal(err)
		}
	})
}

// The ways to forge an array.
const (
	set = iota
	add
	flipBit
	shorten
	lengthen
	leave
	ways
)

func forge(arrays graph.Arrays, which, how uint8, at uint32, n int64) {
	names := slices.Sorted(maps.Keys(arrays))
	name := names[int(which)%len(names)]
	original := reflect.ValueOf(arrays[name])
	changed := reflect.AppendSlice(reflect.Zero(original.Type()), original)
	element := func(n int64) reflect.Value { return reflect.ValueOf(n).Convert(original.Type().Elem()) }
	if changed.Len() == 0 {
		changed = reflect.Append(changed, element(0))
	}
	place := int(at) % changed.Len()
	old := changed.Index(place).Convert(reflect.TypeFor[int64]()).Int()
	switch how % ways {
	case set:
		changed.Index(place).Set(element(n))
	case add:
		changed.Index(place).Set(element(old + n))
	case flipBit:
		changed.Index(place).Set(element(old ^ 1<<(uint64(n)%uint64(original.Type().Elem().Bits()))))
		if changed.Index(place).CanFloat() {
			changed.Index(place).SetFloat([]float64{math.NaN(), math.Inf(1), -math.MaxFloat64}[uint64(n)%3])
		}
	case shorten:
		changed = changed.Slice3(0, place, place)
	case lengthen:
		changed = reflect.Append(changed, element(n))
	case leave:
		return
	}
	arrays[name] = changed.Interface()
}

// analyse reaches each kernel that reads the stored arrays. A forged graph may give nonsense, or an error that is meant.
func analyse(t *testing.T, g *graph.Graph) {
	ctx := work.WithThreads(t.Context(), 1)
	check := func(_ any, err error) {
		if fault.Is(err, fault.Other) {
			t.Fatal(err)
		}
	}
	const mostRead = 100 // nodes, which keeps the largest fixture quick
	var some []uint32
	for u := 0; u < g.Len(); u += 1 + g.Len()/mostRead {
		some = append(some, uint32(u))
	}
	readArcs(ctx, g, some, check)
	check(algo.ConnectedComponents(ctx, g))
	for _, derive := range []func() (*graph.Graph, error){
		func() (*graph.Graph, error) { return g.Reverse(ctx) },
		func() (*graph.Graph, error) { return g.Subgraph(ctx, some[:len(some)/2]) },
	} {
		derived, err := derive()
		check(nil, err)
		if err == nil && derived.Len() > 0 {
			readArcs(ctx, derived, []uint32{0}, check)
		}
	}
	if g.Groups != nil {
		check(g.Groups.Among(ctx, graph.NumberedNodes(3)))
	}
}

func readArcs(ctx context.Context, g *graph.Graph, nodes []uint32, check func(any, error)) {
	check(g.NumEdges(ctx))
	for _, name := range []string{"", "weight", "p_value"} {
		w, err := g.Weighted(name)
		if err != nil || name != "" && w.Property == nil {
			continue
		}
		check(nil, w.Sum(ctx, slices.Repeat([]float64{1}, g.Len()), make([]float64, g.Len())))
		scanner := w.NewScanner()
		for _, u := range nodes {
			scanner.Neighbors(u)
			if g.HasArc(u, nodes[0]) {
				w.Weight(u, nodes[0])
			}
		}
	}
}
