package serialization_test

import (
	"bytes"
	"context"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/describe"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/serialization"
)

// samples returns a small edited, weighted graph in each representation, and one with its groups.
func samples() (all []*graph.Graph) {
	ctx := context.Background()
	for _, name := range []string{"auto", "cdup", "exp", "cover", "bitmap", "dedup1", "dedup2"} {
		rng := graphtest.Rand(2)
		g, arcs := graphtest.RandomWeighted(rng, graphtest.Shape{Nodes: 16, Groups: 4, GroupSize: 30}, weight.Newman)
		g = graphtest.Must(dedup.Convert(ctx, g, dedup.Options{Representation: name}))
		all = append(all, graphtest.Must(graphtest.NewModel(g, arcs).Edit(ctx, rng, g, 6)))
	}
	groups := &graph.Groups{Nodes: all[0].Nodes, Labels: value.NewColumn(value.TextValue("Dawn"), value.IntValue(8))}
	groups.Of = graphtest.Must(csr.New(ctx, all[0].Len(), csr.Pairs{From: []uint32{0, 1, 1, 2}, To: []uint32{0, 0, 1, 1}}))
	return append(all, graphtest.Must(all[0].WithGroups(ctx, groups)))
}

func snapshotOf(t testing.TB, g *graph.Graph) []byte {
	t.Helper()
	var buffer bytes.Buffer
	if err := serialization.WriteSnapshot(t.Context(), g, &buffer); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

func read(data []byte) (*graph.Graph, error) {
	return serialization.ReadSnapshot(context.Background(), bytes.NewReader(data), int64(len(data)))
}

func TestASnapshotLoadsAndSavesAgainUnchanged(t *testing.T) {
	large := graph.New(graph.Parts{Nodes: graph.NumberedNodes(150_000), Adjacency: &adjacency.Expanded{Nodes: 150_000}})
	for _, g := range append(samples(), large) {
		path := filepath.Join(t.TempDir(), "g.ggraph")
		if err := serialization.Save(t.Context(), g, path); err != nil {
			t.Fatal(err)
		}
		loaded := graphtest.Must(serialization.Load(t.Context(), path))
		if !bytes.Equal(snapshotOf(t, loaded), snapshotOf(t, g)) || loaded.Adjacency.Stats() != g.Adjacency.Stats() {
			t.Errorf("%+v came back as %+v", g.Adjacency.Stats(), loaded.Adjacency.Stats())
		}
	}
}

func TestEveryTruncationAndEveryAlteredByteIsAFormatError(t *testing.T) {
	whole := snapshotOf(t, samples()[1])
	for i := range whole {
		altered := slices.Clone(whole)
		altered[i] ^= 0x40
		for _, data := range [][]byte{whole[:i], altered, append(whole[:len(whole):len(whole)], 0)} {
			if _, err := read(data); !fault.Is(err, fault.Format) {
				t.Fatalf("at byte %d: %v", i, err)
			}
		}
	}
	whole[len("\xa6ggraph")]++
	if _, err := read(whole); err == nil || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("a newer version gave %v", err)
	}
}

// use asks a graph everything, to show that what was accepted cannot index out of range.
func use(t *testing.T, g *graph.Graph) {
	t.Helper()
	ctx := t.Context()
	for u := range uint32(g.Len()) {
		for _, p := range g.EdgeProperties {
			p.NewReader().Read(u, g.Neighbors(u))
		}
	}
	_, counting := g.NumEdges(ctx)
	_, describing := describe.Communities(ctx, g, g.Nodes.Keys, describe.Options{Groups: g.Groups})
	_, traversing := g.Adjacency.Paths(ctx)
	for _, err := range []error{counting, traversing, describing} {
		if err != nil && !fault.Is(err, fault.MemoryLimit) {
			t.Fatal(err)
		}
	}
}

func FuzzSnapshotBytes(f *testing.F) {
	for _, g := range append(samples(), version2(f)...) {
		if g.Len() < 100 { // the fuzzer is slow on long inputs
			f.Add(snapshotOf(f, g))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if g, err := read(data); err == nil {
			use(t, g)
		} else if !fault.Is(err, fault.Format) {
			t.Fatal(err)
		}
	})
}

// FuzzSnapshotArrays goes behind the checksums, as a forged file would: it changes one element of one array.
func FuzzSnapshotArrays(f *testing.F) {
	graphs := samples()
	for i := range 40 * len(graphs) {
		f.Add(uint8(i), uint8(i/len(graphs)), uint16(i), int64(i%5-1))
	}
	f.Fuzz(func(t *testing.T, sample, which uint8, at uint16, value int64) {
		header, arrays := graphs[int(sample)%len(graphs)].Flatten()
		names := slices.Sorted(maps.Keys(arrays))
		name := names[int(which)%len(names)]
		original := reflect.ValueOf(arrays[name])
		changed := reflect.AppendSlice(reflect.Zero(original.Type()), original)
		if i := int(at) % (changed.Len() + 1); i < changed.Len() {
			changed.Index(i).Set(reflect.ValueOf(value).Convert(original.Type().Elem()))
		} else {
			changed = changed.Slice(0, changed.Len()/2)
		}
		arrays[name] = changed.Interface()
		if g, err := graph.Assemble(header, arrays, dedup.Restore); err == nil {
			use(t, g)
		} else if !fault.Is(err, fault.Format) {
			t.Fatal(err)
		}
	})
}
