package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/fault"
	"graphgen/core/graphtest"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/stored"
)

// allWide makes no node heavy, and leaves no room for the bitmaps of large groups.
var allWide = settings{
	arcsPerEdge: minArcsPerEdge,
	chooseHeavy: func(context.Context, *adjacency.Condensed, *adjacency.Condensed) ([]uint32, error) { return nil, nil },
}

// wideGroups returns 40 groups of over a thousand members. Most nodes are in two or three, and one in eight is in a dozen.
func wideGroups(ctx context.Context, seed uint32) *adjacency.Condensed {
	return cliques(ctx, 12_000, func(u uint32, rng *rand.Rand) []uint32 {
		if (u+seed)%8 == 0 {
			return draw(rng, 14, 0, 40)
		}
		return draw(rng, 3, 0, 40)
	})
}

// compareWithPaths checks a stored and restored cover against following the paths, at every step-th node.
func compareWithPaths(t *testing.T, c *Cover, step int) {
	t.Helper()
	arrays := stored.Arrays{}
	c.Store(arrays)
	n, rng := c.paths.Real, graphtest.Rand(1)
	restored, scanner := graphtest.Must(Restore(n, arrays)), c.paths.NewScanner()
	rows := make([]lanes.Row, n) // the same values, to be summed all at once
	var wanted [][]float64
	for name, extreme := range map[string]float64{"ordinary": 1, "huge": 1e200, "infinite": math.Inf(1)} {
		x, sums := make([]float64, n), make([]float64, n)
		for v := range x {
			x[v] = rng.Float64()
		}
		x[0], x[8], x[13] = extreme, extreme, extreme
		if err := restored.Sum(t.Context(), x, sums); err != nil {
			t.Fatal(err)
		}
		lane := len(wanted)
		wanted = append(wanted, sums)
		for v, value := range x {
			rows[v][lane] = value
		}
		for u := 0; u < n; u += step {
			if want := adjacency.Gather(x, scanner.Neighbors(uint32(u))); !graphtest.Close(sums[u], want, 1e-11*want) {
				t.Fatalf("with %s values, node %d has the sum %v, want %v", name, u, sums[u], want)
			}
		}
	}
	together := make([]lanes.Row, n)
	if err := graphtest.Must(restored.NewLaneSum(t.Context()))(t.Context(), rows, together); err != nil {
		t.Fatal(err)
	}
	for lane, sums := range wanted {
		for u, want := range sums {
			if !graphtest.Close(together[u][lane], want, 1e-11*want) {
				t.Fatalf("in lane %d, node %d has the sum %v, want %v", lane, u, together[u][lane], want)
			}
		}
	}
}

// formsOf counts the recipes with repeats and those without.
func formsOf(c *Cover) map[bool]int {
	forms := map[bool]int{}
	var book recipeBook
	for _, g := range c.groups {
		if book.read(c.recipes[g.firstRecipe:][:g.recipeLength], g.classes) {
			for _, r := range book.recipes {
				forms[r.hasRepeats]++
			}
		}
	}
	return forms
}

func TestRecipesOfBothForms(t *testing.T) {
	ctx := t.Context()
	mirrored := wideGroups(ctx, 0)
	directed := graphtest.Must(adjacency.FromChain(ctx, mirrored.Real, wideGroups(ctx, 1).Up, mirrored.Down))
	for _, paths := range []*adjacency.Condensed{mirrored, directed} {
		c := graphtest.Must(allWide.build(ctx, paths))
		if forms := formsOf(c); forms[true] < 100 || forms[false] < 100 {
			t.Errorf("the recipes with and without repeats number %v", forms)
		}
		compareWithPaths(t, c, 7)
	}
}

func TestNumbersBeyondSixteenBitsArePacked(t *testing.T) {
	want := []uint32{0, 1, 2, escape - 1, 3, escape - 1, escape, escape + 1, math.MaxUint32, 7}
	var packed recipeWriter
	packed.write(want...)
	if got, ok := new(recipeBook).unpack(packed); !ok || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDamagedRecipesAreRefusedOrHarmless(t *testing.T) {
	c := graphtest.Must(allWide.build(t.Context(), wideGroups(t.Context(), 0)))
	n, rng, refused := c.paths.Real, graphtest.Rand(2), 0
	for range 40 {
		arrays := stored.Arrays{}
		c.Store(arrays)
		recipes := slices.Clone(c.recipes)
		recipes[rng.IntN(len(recipes))] = []uint16{0, 1, 45, 5000, escape}[rng.IntN(5)]
		arrays["cover.recipes"] = recipes
		restored, err := Restore(n, arrays)
		if fault.Is(err, fault.Format) {
			refused++
		} else if err := restored.Sum(t.Context(), make([]float64, n), make([]float64, n)); err != nil {
			t.Fatal(err)
		}
	}
	if refused == 0 {
		t.Error("none was refused")
	}
}
