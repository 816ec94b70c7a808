package triangle

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/internal/indexes"
)

// ByNeighborhoods counts the triangles of a symmetric graph. It finds each triangle once, from the corner whose class has
// the lowest number, by counting the edges among that corner's neighbours of higher numbers. Any numbering gives the same
// counts, and numbering by degree keeps those neighbourhoods small.
func ByNeighborhoods(ctx context.Context, c *twins.Classes) (Counts, error) {
	if err := loop.ReservePerWorker(ctx, arcCounterBytes(c)+32*c.Len(), countingTriangles); err != nil {
		return Counts{}, err
	}
	newCorner := func() *lowestCorner {
		return &lowestCorner{arcCounter: newArcCounter(c), seen: indexes.NewSet(c.Len())}
	}
	totals, err := loop.AddUp(ctx, countingTriangles, c.Len(), 2*c.Len(), newCorner, func(l *lowestCorner, u uint32, totals []int64) error {
		return l.count(ctx, u, Counts{Triangles: totals[:c.Len()], Degrees: totals[c.Len():]})
	})
	if err != nil {
		return Counts{}, err
	}
	return Counts{Triangles: vector.Take(totals[:c.Len()], c.Of), Degrees: vector.Take(totals[c.Len():], c.Of)}, nil
}

// lowestCorner is one worker's scratch space.
type lowestCorner struct {
	*arcCounter
	seen   *indexes.Set
	higher []subclass
}

// count adds the triangles and the edges whose lowest class is u to the counts, which are for one node of each class.
func (l *lowestCorner) count(ctx context.Context, u uint32, counts Counts) error {
	l.listHigher(u)
	within, err := l.arcsWithin(ctx, l.higher)
	if err != nil {
		return err
	}
	size := int64(l.c.Size[u])
	var higherNodes, higherArcs int64
	for i, v := range l.higher {
		higherNodes += int64(v.nodes)
		higherArcs += int64(v.nodes) * within[i]
		// A node of v makes a triangle with a node of u and another higher neighbour, or with two nodes of u.
		counts.Triangles[v.class] += size*within[i] + pairs(size)
		counts.Degrees[v.class] += size
	}
	// A node of u makes a triangle with two higher neighbours, with a twin and one of those, or with two twins.
	counts.Triangles[u] += higherArcs/2 + (size-1)*higherNodes + pairs(size-1)
	counts.Degrees[u] += higherNodes + size - 1
	return nil
}

// listHigher sets l.higher to the neighbouring classes whose numbers are above u.
func (l *lowestCorner) listHigher(u uint32) {
	paths := l.c.Out
	l.seen.Clear()
	l.seen.Add(above(paths.Direct.Row(u), u)...)
	for _, g := range paths.Up.Row(u) {
		l.seen.Add(above(paths.Down.Row(g), u)...)
	}
	paths.Up.Prefetch(l.seen.Nodes())
	l.higher = l.higher[:0]
	for _, v := range l.seen.Nodes() {
		l.higher = append(l.higher, subclass{class: v, nodes: l.c.Size[v]})
	}
}

// above returns the part of an ascending list that is above u.
func above(classes []uint32, u uint32) []uint32 {
	first, _ := slices.BinarySearch(classes, u+1)
	return classes[first:]
}

func pairs(n int64) int64 { return n * (n - 1) / 2 }
