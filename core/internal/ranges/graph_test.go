package ranges_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/algo"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/internal/overlay"
	"graphgen/core/internal/ranges"
	"graphgen/core/work"
)

// asRuns holds a graph's groups as a join in which every row is in range, and its direct edges as the other arcs.
func asRuns(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	return g.Convert(ctx, func(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
		paths = graphtest.Must(paths.Collapse(ctx))
		rowsOf := func(memberships csr.Relation) *ranges.Rows {
			rows := &ranges.Rows{Groups: memberships.Targets, Values: [2][]int64{make([]int64, memberships.Len())}}
			for u := range uint32(memberships.Rows()) {
				rows.Nodes = append(rows.Nodes, slices.Repeat([]uint32{u}, len(memberships.Row(u)))...)
			}
			return rows
		}
		targets := rowsOf(graphtest.Must(paths.Down.Transpose(ctx, paths.Real)))
		join := ranges.Join{Nodes: paths.Real, Groups: paths.Virtual, Sources: rowsOf(paths.Up), Targets: targets}
		return graphOf(&adjacency.Condensed{Real: paths.Real, Direct: paths.Direct}, true, join).Adjacency, nil
	})
}

func TestConformance(t *testing.T) { graphtest.Suite{Convert: asRuns, Restore: dedup.Restore}.Run(t) }

// checker compares graphs with the oracle, and names the seed if one differs.
type checker struct {
	*testing.T
	seed int
}

func (c checker) same(when string, g *graph.Graph, want graphtest.Arcs) {
	c.Helper()
	if err := graphtest.Compare(c.Context(), g, want); err != nil {
		c.Fatalf("seed %d, %s: %v", c.seed, when, err)
	}
}

func (c checker) sameAsRuns(when string, g *graph.Graph, want graphtest.Arcs) {
	c.Helper()
	c.same(when, g, want)
	if _, ok := overlay.Base(g.Adjacency).(*ranges.Graph); !ok {
		c.Fatalf("seed %d, %s: the runs were lost", c.seed, when)
	}
}

func restored(g *graph.Graph) *graph.Graph {
	header, arrays := g.Flatten()
	return graphtest.Must(graph.Assemble(header, arrays, dedup.Restore))
}

func TestJoinsHaveThePairwiseArcsThroughEditsAndSnapshots(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(160) {
		rng, c := graphtest.Rand(seed), checker{t, seed}
		join := randomJoin(rng, 1+rng.IntN(70))
		g, want := plainGraphOf(join), arcsOf(join)
		c.sameAsRuns("as built", g, want)
		c.sameAsRuns("restored", restored(g), want)

		m := graphtest.NewModel(g, want)
		g = graphtest.Must(m.Edit(ctx, rng, g, 10))
		c.sameAsRuns("edited and restored", restored(g), m.Arcs())
		g = graphtest.Must(dedup.Convert(ctx, g, dedup.Options{Representation: dedup.CDUP}))
		c.sameAsRuns("converted and restored", restored(g), m.Arcs())
		g = graphtest.Must(g.Subgraph(ctx, m.KeepSome(rng)))
		c.sameAsRuns("in a subgraph", g, m.Arcs())
	}
}

func TestRunsConvertToEveryRepresentation(t *testing.T) {
	for seed := range graphtest.Seeds(40) {
		rng := graphtest.Rand(seed)
		join := randomJoin(rng, 1+rng.IntN(50))
		g, want := plainGraphOf(join), arcsOf(join)
		for _, name := range []string{dedup.Automatic, dedup.EXP, dedup.Bitmap, dedup.Dedup1, dedup.Dedup2, dedup.Cover} {
			if name != dedup.Dedup2 || !g.Directed {
				checker{t, seed}.same(name, graphtest.Must(dedup.Convert(t.Context(), g, dedup.Options{Representation: name})), want)
			}
		}
	}
}

func TestRunsUniteWithEachOtherAndWithOtherRules(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(80) {
		rng, c := graphtest.Rand(seed), checker{t, seed}
		shape := graphtest.RandomShape(rng)
		shape.Nodes, shape.Loops, shape.Directed = 1+rng.IntN(90), 0, true
		others, otherArcs := graphtest.Random(rng, shape)
		joins := []ranges.Join{randomJoin(rng, shape.Nodes), randomJoin(rng, shape.Nodes)}[:1+seed%2]
		g, want := graphOf(graphtest.Must(others.Adjacency.Paths(ctx)), true, joins...), arcsOf(joins...)
		for u := range want {
			for v := range otherArcs[u] {
				want[u][v] = true
			}
		}
		c.sameAsRuns("as built", g, want)
		g = graphtest.Must(dedup.Convert(ctx, g, dedup.Options{}))
		c.same("converted", g, want)
		c.same("restored", restored(g), want)
	}
}

func TestComponentsOfTheOutlineAreThoseOfTheArcs(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(200) {
		rng := graphtest.Rand(seed)
		g := plainGraphOf(randomJoin(rng, 1+rng.IntN(400)))
		expanded := graphtest.Must(dedup.Convert(ctx, g, dedup.Options{Representation: dedup.EXP}))
		if !slices.Equal(graphtest.Must(algo.ConnectedComponents(ctx, g)), graphtest.Must(algo.ConnectedComponents(ctx, expanded))) {
			t.Fatalf("seed %d: the components differ", seed)
		}
	}
}

func TestMarkEndsFindsTheNodesThatMatch(t *testing.T) {
	ctx := t.Context()
	for seed := range graphtest.Seeds(200) {
		rng, distinct := graphtest.Rand(seed), seed%2 == 0
		join := randomJoin(rng, 1+rng.IntN(1+rng.IntN(300)))
		got, want := make([]bool, join.Nodes), make([]bool, join.Nodes)
		for p := range pairwise(join)[ranges.RowPairs] {
			if !distinct || p[0] != p[1] {
				want[p[0]], want[p[1]] = true, true
			}
		}
		runs := graphtest.Must(graphtest.Must(ranges.Match(ctx, join)).Runs(ctx))
		if err := runs.MarkEnds(ctx, distinct, got); err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: marked %v, want %v (%v)", seed, got, want, err)
		}
	}
}

func TestTheOrderOfTheRowsLeavesNoTrace(t *testing.T) {
	for seed := range graphtest.Seeds(40) {
		rng := graphtest.Rand(seed)
		join := randomJoin(rng, 30)
		_, before := plainGraphOf(join).Flatten()
		for _, rows := range []*ranges.Rows{join.Sources, join.Targets} {
			rng.Shuffle(len(rows.Nodes), func(i, j int) {
				rows.Nodes[i], rows.Nodes[j] = rows.Nodes[j], rows.Nodes[i]
				rows.Groups[i], rows.Groups[j] = rows.Groups[j], rows.Groups[i]
				for _, values := range rows.Values {
					values[i], values[j] = values[j], values[i]
				}
			})
		}
		_, after := plainGraphOf(join).Flatten()
		for _, name := range []string{"ranges.order", "ranges.runs"} {
			if !slices.Equal(before[name].([]uint32), after[name].([]uint32)) {
				t.Fatalf("seed %d: %s changed", seed, name)
			}
		}
	}
}

func TestValuesMaySpanAllOfInt64(t *testing.T) {
	floats := []float64{math.Inf(-1), -math.MaxFloat64, -1, -5e-324, 0, 5e-324, 0.1, 1e300, math.Inf(1), math.NaN()}
	keys := []int64{math.MinInt64}
	for _, f := range floats {
		key := ranges.FloatKey(f)
		if key <= keys[len(keys)-1] || !graphtest.Close(ranges.KeyFloat(key), f, 0) {
			t.Fatalf("%g has the key %d, which is out of order or does not lead back to it", f, key)
		}
		keys = append(keys, key)
	}
	if ranges.FloatKey(math.Copysign(0, -1)) != ranges.FloatKey(0) {
		t.Error("the two zeros have different keys")
	}
	join, rng := oneGroup(60, 60), graphtest.Rand(1)
	for row := range join.Sources.Nodes {
		join.Sources.Values[0][row] = keys[rng.IntN(len(keys))]
	}
	join.Lower, join.Symmetric = ranges.Bound{Holds: func(s, t int64) bool { return s < t }}, false
	checker{t, 1}.same("as built", plainGraphOf(join), arcsOf(join))
}

func TestBillionsOfEdgesAreCountedAndSearchedInLittleMemory(t *testing.T) {
	const rows, window = 200_000, 50_000
	ctx := work.WithBudget(t.Context(), 200<<20)
	join := oneGroup(rows, rows)
	join.Lower, join.Upper = near(window)
	runs := graphtest.Must(graphtest.Must(ranges.Match(ctx, join)).Runs(ctx))
	g := graph.New(graph.Parts{
		Nodes: graph.NumberedNodes(rows), Adjacency: graphtest.Must(ranges.NewGraph(ctx, &adjacency.Condensed{Real: rows}, runs)),
	})
	if got, want := graphtest.Must(g.NumEdges(ctx)), int64(rows*window-window*(window+1)/2); got != want {
		t.Errorf("%d edges, want %d", got, want)
	}
	paths := graphtest.Must(g.Adjacency.Paths(ctx))
	for v, level := range graphtest.Must(paths.Levels(ctx, 0, rows)) {
		if want := (v + window - 1) / window; int(level) != want {
			t.Fatalf("node %d is at level %d, want %d", v, level, want)
		}
	}
	if entries := paths.Stats().StoredEdges; entries > 2*17*rows {
		t.Errorf("the paths have %d entries, which is over 2 log k for each row", entries)
	}
}

func TestOverlapsTakeLogarithmicRoom(t *testing.T) {
	const rows, longest = 50_000, 1 << 13
	join, rng := oneGroup(rows, rows), graphtest.Rand(1)
	for row, start := range join.Sources.Values[0] {
		join.Sources.Values[1][row] = start + rng.Int64N(longest)
	}
	join.Lower, join.Upper = overlapping(0)
	g := plainGraphOf(join)
	if entries := g.Adjacency.Stats().StoredEdges; entries > 14*rows {
		t.Errorf("%d entries, which is over log k for each row", entries)
	}
	want := int64(rows) // the self-loops
	for row, end := range join.Sources.Values[1] {
		want += min(end, rows-1) - int64(row)
	}
	if got := graphtest.Must(g.NumEdges(t.Context())); got != want {
		t.Errorf("%d edges, want %d", got, want)
	}
}

func TestForgedSnapshotsAreRefusedOrHarmless(t *testing.T) {
	ctx, refused := t.Context(), 0
	for seed := range graphtest.Seeds(400) {
		rng := graphtest.Rand(seed)
		header, arrays := weightedGraphOf(randomJoin(rng, 12), ranges.SharedGroups+ranges.Measure(seed%2)).Flatten()
		names := []string{"ranges", "edge0.ranges"}
		name := names[rng.IntN(2)] + []string{".order", ".runs", ".offsets", ".single", ".nodes", ".measure", ".others"}[rng.IntN(7)]
		switch array := arrays[name].(type) {
		case []uint8:
			arrays[name] = forged(array, rng.Int(), uint8(rng.IntN(4)))
		case []uint32:
			arrays[name] = forged(array, rng.Int(), rng.Uint32N(40))
		case []int64:
			arrays[name] = forged(array, rng.Int(), rng.Int64N(40)-5)
		}
		g, err := graph.Assemble(header, arrays, dedup.Restore)
		if fault.Is(err, fault.Format) {
			refused++
			continue
		}
		graphtest.Must(graphtest.Must(g.Reverse(ctx)).Adjacency.Paths(ctx))
		graphtest.Must(g.NumEdges(ctx))
		w := graphtest.Must(g.Weighted("weight"))
		for u := range uint32(g.Len()) {
			w.NewScanner().Neighbors(u)
		}
		if err := w.Sum(ctx, make([]float64, g.Len()), make([]float64, g.Len())); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if refused == 0 {
		t.Error("no forgery was refused")
	}
}

// forged returns an array with one element replaced or, now and then, cut off.
func forged[T any](array []T, choice int, element T) []T {
	array = slices.Clone(array)
	if len(array) == 0 || choice%5 == 0 {
		return array[:max(len(array)-1, 0)]
	}
	array[choice%len(array)] = element
	return array
}
