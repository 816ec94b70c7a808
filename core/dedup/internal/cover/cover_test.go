package cover

import (
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graphtest"
)

func TestTheExampleInThePackageComment(t *testing.T) {
	ctx := t.Context()
	groups := csr.Relation{Offsets: []int64{0, 5, 9, 12}, Targets: []uint32{0, 1, 2, 3, 4, 2, 3, 4, 5, 1, 2, 5}}
	paths := graphtest.Must(adjacency.FromCliques(ctx, 6, groups))
	ranksAnySize := usual
	ranksAnySize.arcsPerEdge = 0
	c := graphtest.Must(ranksAnySize.build(ctx, paths))

	// The values are powers of two, so a sum says exactly which nodes went into it.
	x := []float64{1, 2, 4, 8, 16, 32}
	classes, steps, out := make([]float64, c.classCount+padding), make([]float64, c.stepCount), make([]float64, len(x))
	if err := c.members.Product(ctx, x, classes); err != nil {
		t.Fatal(err)
	}
	for _, g := range c.groups {
		if err := c.sumSteps(ctx, new(stepSummer), &g, classes[g.firstClass:], steps[g.firstStep:]); err != nil {
			t.Fatal(err)
		}
	}
	if err := c.Sum(ctx, x, out); err != nil {
		t.Fatal(err)
	}
	check := func(what string, got []float64, want ...float64) {
		t.Helper()
		if !slices.Equal(got, want) {
			t.Errorf("the sums of the %s are %v, want %v", what, got, want)
		}
	}
	// The comment's table does not show R's empty class 0, or the step of all of R, which no node takes.
	check("classes", classes[:c.classCount], 31, 32, 4+8+16, 0, 2, 4, 32)
	check("steps", steps, 31, 60, 32, 2+4+32, 32, 2)
	check("nodes", out, 30, 61, 59, 55, 47, 30)

	if usual := graphtest.Must(Build(ctx, paths)); len(usual.groups) > 0 {
		t.Errorf("%d of these small groups were not expanded", len(usual.groups))
	}
}
