package graphtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/graph"
	"graphgen/core/internal/lanes"
	"graphgen/core/work"
)

// Suite is what a representation supplies to join the conformance suite.
type Suite struct {
	Convert func(ctx context.Context, g *graph.Graph) (*graph.Graph, error)
	Restore adjacency.Restorer
	Adjust  func(*Shape) // narrows the shapes to those that the representation takes; may be nil
	Seeds   int          // how many random graphs a full run checks; 60 if unset
}

// Seeds returns how many random cases a test should try: the given number, or a quarter of it under go test -short.
func Seeds(full int) int {
	if testing.Short() {
		return (full + 3) / 4
	}
	return full
}

// Run checks, on random graphs, that the representation has the oracle's arcs and reaches each exactly once: as built,
// reversed, stored and restored, after random edits, converted again, and in a subgraph.
func (s Suite) Run(t *testing.T) {
	t.Helper()
	ctx := t.Context()
	for seed := range Seeds(cmp.Or(s.Seeds, 60)) {
		rng := Rand(seed)
		shape := RandomShape(rng)
		if s.Adjust != nil {
			s.Adjust(&shape)
		}
		check := func(when string, g *graph.Graph, err error, want Arcs) *graph.Graph {
			t.Helper()
			if err == nil {
				err = Compare(ctx, g, want)
			}
			if err != nil {
				t.Fatalf("seed %d, %+v, %s: %v", seed, shape, when, err)
			}
			return g
		}
		restored := func(when string, g *graph.Graph, want Arcs) {
			t.Helper()
			header, arrays := g.Flatten()
			again, err := graph.Assemble(header, arrays, s.Restore)
			check(when, again, err, want)
			if again.Adjacency.Stats().Name != g.Adjacency.Stats().Name {
				t.Fatalf("seed %d, %s: the representation changed", seed, when)
			}
		}
		original, want := Random(rng, shape)
		g, err := s.Convert(ctx, original)
		restored("restored", check("as built", g, err, want), want)

		m := NewModel(g, want)
		for range 2 {
			g, err = m.Edit(ctx, rng, g, 12)
			restored("edited and restored", check("edited", g, err, m.Arcs()), m.Arcs())
		}
		again, err := s.Convert(ctx, g)
		check("edited and converted", again, err, m.Arcs())
		sub, err := g.Subgraph(ctx, m.KeepSome(rng))
		check("subgraph", sub, err, m.Arcs())
	}
}

// Compare returns an error unless g, and its reverse, answer every kind of question as the arcs do.
func Compare(ctx context.Context, g *graph.Graph, want Arcs) error {
	if g.Len() != len(want) || g.Adjacency.Stats().Nodes != len(want) {
		return fmt.Errorf("%d nodes, want %d", g.Len(), len(want))
	}
	if err := errors.Join(compareScans(g, want), comparePaths(ctx, g, want), CompareSums(ctx, g, want)); err != nil {
		return err
	}
	reversed, err := g.Reverse(ctx)
	if err != nil || reversed == g {
		return err
	}
	if err := errors.Join(compareScans(reversed, want.Reverse()), CompareSums(ctx, reversed, want.Reverse())); err != nil {
		return fmt.Errorf("reversed: %w", err)
	}
	return nil
}

func compareScans(g *graph.Graph, want Arcs) error {
	s := g.NewScanner()
	for u := range uint32(len(want)) {
		listed := s.Neighbors(u)
		for v := range uint32(len(want)) {
			if s.HasArc(u, v) != want[u][v] {
				return fmt.Errorf("HasArc(%d, %d) should be %t", u, v, want[u][v])
			}
		}
		if got := slices.Sorted(slices.Values(listed)); !slices.Equal(got, want.Row(u)) {
			return fmt.Errorf("the neighbours of %d are %v, want %v", u, got, want.Row(u))
		}
	}
	return nil
}

func comparePaths(ctx context.Context, g *graph.Graph, want Arcs) error {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return err
	}
	if paths.Mirrored && (paths.Across.Len() > 0 || !Must(paths.Down.Transpose(ctx, paths.Real)).Equal(paths.Up)) {
		return errors.New("the paths are marked Mirrored, and are not")
	}
	got := Expand(paths).WithLoops(g.Loops)
	for u := range uint32(len(want)) {
		if !slices.Equal(got.Row(u), want.Row(u)) || paths.Direct.Has(u, u) {
			return fmt.Errorf("the paths from %d reach %v, want %v", u, got.Row(u), want.Row(u))
		}
	}
	return nil
}

// CompareSums checks g's sums on three kinds of value: those between 0 and 1, those that span 60 orders of magnitude,
// and those that include infinities and NaNs. The sums must be the same on one thread as on three.
func CompareSums(ctx context.Context, g *graph.Graph, want Arcs) error {
	n, rng := len(want), Rand(len(want))
	for _, draw := range []func(*rand.Rand) float64{belowOne, ofAnyMagnitude, sometimesNotFinite} {
		x, serial, parallel := make([]float64, n), make([]float64, n), make([]float64, n)
		for u := range x {
			x[u] = draw(rng)
		}
		if err := errors.Join(g.Sum(work.WithThreads(ctx, 1), x, serial), g.Sum(work.WithThreads(ctx, 3), x, parallel)); err != nil {
			return err
		}
		for u, targets := range want {
			var sum, magnitude float64
			for v := range targets {
				sum += x[v]
				magnitude += math.Abs(x[v])
			}
			if !Close(serial[u], sum, 1e-11*magnitude) || !Close(parallel[u], serial[u], 0) {
				return fmt.Errorf("the sum at %d is %g on one thread and %g on three, want %g", u, serial[u], parallel[u], sum)
			}
		}
	}
	return CompareLaneSums(ctx, n, func() (lanes.Sum, error) { return lanes.Of(ctx, g.Adjacency) }, func(u uint32) map[uint32]float64 {
		weights := map[uint32]float64{}
		for v := range want[u] {
			weights[v] = 1
		}
		delete(weights, u)
		return weights
	})
}

// CompareLaneSums is [CompareSums] for sums of many vectors at once, given the weights of the arcs of each of n nodes. The
// first sum has a kind of value in each lane. The second has only small whole numbers, which often cancel.
func CompareLaneSums(ctx context.Context, n int, newSum func() (lanes.Sum, error), arcs func(u uint32) map[uint32]float64) error {
	sum, err := newSum()
	if err != nil {
		return err
	}
	rng := Rand(n)
	for _, draws := range [][]func(*rand.Rand) float64{{belowOne, belowOne, belowOne, belowOne, belowOne, ofAnyMagnitude, sometimesNotFinite}, {signOrZero}} {
		x, serial, parallel := make([]lanes.Row, n), make([]lanes.Row, n), make([]lanes.Row, n)
		for u := range x {
			for lane := range lanes.Width {
				x[u][lane], serial[u][lane] = draws[lane%len(draws)](rng), math.NaN()
			}
		}
		if err := errors.Join(sum(work.WithThreads(ctx, 1), x, serial), sum(work.WithThreads(ctx, 3), x, parallel)); err != nil {
			return err
		}
		for u := range uint32(n) {
			var want, magnitude lanes.Row
			for v, weight := range arcs(u) {
				for lane, value := range &x[v] {
					want[lane] += weight * value
					magnitude[lane] += math.Abs(weight * value)
				}
			}
			for lane, got := range &serial[u] {
				if !Close(got, want[lane], 1e-11*magnitude[lane]) || !Close(parallel[u][lane], got, 0) {
					return fmt.Errorf("lane %d of the sum at %d is %g on one thread and %g on three, want %g", lane, u, got, parallel[u][lane], want[lane])
				}
			}
		}
	}
	return nil
}

func signOrZero(rng *rand.Rand) float64 { return float64(rng.IntN(3) - 1) }

func belowOne(rng *rand.Rand) float64 { return rng.Float64() }

func ofAnyMagnitude(rng *rand.Rand) float64 {
	return rng.NormFloat64() * math.Pow(10, 60*math.Pow(rng.Float64(), 8))
}

func sometimesNotFinite(rng *rand.Rand) float64 {
	if rng.IntN(40) == 0 {
		return []float64{math.Inf(1), math.NaN()}[rng.IntN(2)]
	}
	return rng.Float64()
}

// Close reports whether got is within tolerance of want. A NaN or an infinity is close only to its like.
func Close(got, want, tolerance float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= tolerance
}
