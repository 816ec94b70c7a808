package ranges

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// windows returns the runs of one group in which row i has the value i and the given node, and reaches as far as it is told.
func windows(t *testing.T, nodes, count int, node func(row int) int, reach func(row int64) int64) *Runs {
	t.Helper()
	rows := &Rows{}
	for row := range count {
		rows.Nodes, rows.Values[0] = append(rows.Nodes, uint32(node(row))), append(rows.Values[0], int64(row))
	}
	m, err := Match(t.Context(), Join{
		Nodes: nodes, Sources: rows, Targets: rows,
		Lower: Bound{Holds: func(s, t int64) bool { return s-t <= reach(s) }},
		Upper: Bound{Holds: func(s, t int64) bool { return t-s <= reach(s) }},
	})
	if err != nil {
		t.Fatal(err)
	}
	r, err := m.Runs(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// checkSums compares a sum with one that visits every arc, on values of both signs of which a few are vast.
func checkSums(t *testing.T, ctx context.Context, sum func(context.Context, []float64, []float64) error, n int, scanner adjacency.Scanner) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 0))
	x, sizes, got := make([]float64, n), make([]float64, n), make([]float64, n)
	for u := range x {
		x[u] = rng.NormFloat64()
		if rng.IntN(n) < 3 {
			x[u] *= 1e40
		}
		sizes[u] = math.Abs(x[u])
	}
	if err := sum(ctx, x, got); err != nil {
		t.Fatal(err)
	}
	for u := range uint32(n) {
		neighbors := scanner.Neighbors(u)
		if want := adjacency.Gather(x, neighbors); !(math.Abs(got[u]-want) <= 1e-11*adjacency.Gather(sizes, neighbors)) {
			t.Fatalf("the sum at %d is %g, want %g", u, got[u], want)
		}
	}
}

// In each shape, the method that is wanted is that of node 0, or the last resort among those that are taken.
func TestEachShapeTakesTheMethodThatSuitsIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	always := func(reach int64) func(int64) int64 { return func(int64) int64 { return reach } }
	for _, c := range []struct {
		name        string
		nodes, rows int
		node        func(row int) int
		reach       func(row int64) int64
		memoryLimit int64
		want        method
	}{
		{"few repeats", 5000, 15_000, func(int) int { return rng.IntN(5000) }, always(40), 0, subtractRepeats},
		{"a few nodes with very many rows", 300, 60_000, func(int) int { return rng.IntN(300) }, always(500), 0, addBits},
		{"the same few neighbours again and again", 9000, 40_000, func(row int) int { return row % 300 * 30 }, always(2), 0, addNeighbors},
		{"no room", 6000, 18_000, func(int) int { return rng.IntN(6000) }, always(400), 3 << 20, scanAgain},
		{"runs that are too long for 16 bits", 140_000, 280_000, func(row int) int { return row % 140_000 }, func(row int64) int64 {
			if row == 140_000 {
				return 70_010
			}
			return 1
		}, 0, subtractRepeats},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := windows(t, c.nodes, c.rows, c.node, c.reach)
			runtime.GC() // or the budget would take the garbage of earlier tests for room
			s, err := newNeighborSum(work.WithBudget(work.WithThreads(t.Context(), 2), c.memoryLimit), r)
			if err != nil {
				t.Fatal(err)
			}
			if highest := slices.Max(s.methods); s.methods[0] != c.want && highest != c.want {
				t.Errorf("node 0 has the method %d and the highest is %d, want %d", s.methods[0], highest, c.want)
			}
			checkSums(t, t.Context(), s.sum, c.nodes, newScanner(r))
		})
	}
}

func TestNodesWithOneRowVisitNothing(t *testing.T) {
	r := windows(t, 1000, 1000, func(row int) int { return row }, func(int64) int64 { return 300 })
	quiet := newQuietRuns(r)
	for u := range uint32(1000) {
		if _, visited := quiet.split(u); len(visited) > 0 {
			t.Fatalf("node %d visits %v", u, visited)
		}
	}
}

func TestRunsBesideAFarLargerGroup(t *testing.T) {
	const n = 1500
	ctx := t.Context()
	var members csr.Pairs
	for v := uint32(0); v < n; v += 2 {
		members.Add(0, v)
	}
	groups, err := csr.New(ctx, 1, members)
	if err != nil {
		t.Fatal(err)
	}
	clique, err := adjacency.FromCliques(ctx, n, groups)
	if err != nil {
		t.Fatal(err)
	}
	g := newGraph(windows(t, n, n, func(row int) int { return row }, func(int64) int64 { return 4 }), clique)
	checkSums(t, ctx, g.Sum, n, g.NewScanner())
}

func TestOneLargeGroupIsSortedInRounds(t *testing.T) {
	rng, rows := rand.New(rand.NewPCG(1, 0)), &Rows{}
	for range 3 * pieceRows {
		value := rng.Int64N(1 << rng.IntN(63)) // most are in the lowest bucket, round after round
		rows.Nodes, rows.Values[0] = append(rows.Nodes, rng.Uint32N(9)), append(rows.Values[0], value)
	}
	sorted, err := sortRows(t.Context(), rows, 1, 0)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range slices.Sorted(slices.Values(rows.Values[0])) {
		if e := sorted.entries[i]; e.value != want || rows.Values[0][e.row] != want || rows.Nodes[e.row] != e.node {
			t.Fatalf("entry %d is %v, want the value %d", i, e, want)
		}
	}
}
