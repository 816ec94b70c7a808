package twins

import (
	"testing"

	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/graphtest"
)

func TestDegreesAreTheSameByEitherMethodAndInAnyOrder(t *testing.T) {
	ctx := t.Context()
	for seed := range 40 {
		random := graphtest.Rand(seed)
		shape := graphtest.RandomShape(random)
		if seed < 2 { // some groups have more than 512 classes
			shape = graphtest.Shape{Nodes: 1000, Groups: 25, GroupSize: 900, Layers: 1, Direct: 30, Directed: seed == 1}
		}
		shape.Loops = 0
		g, arcs := graphtest.Random(random, shape)
		c := graphtest.Must(Find(ctx, g))
		if seed%2 == 0 {
			keys := make([]uint32, c.Len())
			for u := range keys {
				keys[u] = random.Uint32N(5)
			}
			c = graphtest.Must(c.SortedBy(ctx, keys, 5))
		}
		chosen := graphtest.Must(c.Degrees(ctx, graphtest.Must(bitrows.NewNeighbors(ctx, c.Out, c.In))))
		byOverlaps := graphtest.Must(c.degreesByOverlaps(ctx, c.Out, c.In))
		for v, u := range c.Of {
			if want := int64(len(arcs[v])); chosen[u] != want || byOverlaps[u] != want {
				t.Fatalf("seed %d: node %d has degree %d, and %d by overlaps; want %d", seed, v, chosen[u], byOverlaps[u], want)
			}
		}
	}
}
