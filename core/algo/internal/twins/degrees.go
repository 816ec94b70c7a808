package twins

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const countingEdges = "counting edges"

// Degrees returns, for each class, how many neighbours one of its nodes has. The arcs are those of c.Out for out-degrees, or
// of c.In for in-degrees. It lists the neighbours of each class, unless the groups are so large that overlaps are cheaper.
func (c *Classes) Degrees(ctx context.Context, arcs *bitrows.Neighbors) ([]int64, error) {
	if costByOverlaps(arcs.Out) < arcs.Cost() {
		return c.degreesByOverlaps(ctx, arcs.Out, arcs.In)
	}
	degrees, err := work.Make[int64](ctx, c.Len(), countingEdges)
	if err != nil {
		return nil, err
	}
	return degrees, loop.Each(ctx, countingEdges, c.Len(), arcs.NewScanner, func(s adjacency.Scanner, u uint32) error {
		degrees[u] = c.CountNodes(s.Neighbors(u)) + int64(c.Size[u]) - 1
		return nil
	})
}

// costByOverlaps estimates the time of [Classes.degreesByOverlaps], in units of the time to follow one path.
func costByOverlaps(paths *adjacency.Condensed) (cost float64) {
	for u := range uint32(paths.Real) {
		groups := paths.Up.Row(u)
		visits := len(paths.Direct.Row(u))
		for _, g := range groups {
			visits += 3 + len(paths.Down.Row(g))/simd.BlockBits
		}
		cost += 2 * float64(visits) * float64(4+len(groups))
	}
	return cost
}

// degreesByOverlaps counts each neighbour of a class at the first group that leads to it. What a group adds is its members,
// less its overlaps with the class's earlier groups. The overlaps are held as bits, for 512 members at a time.
func (c *Classes) degreesByOverlaps(ctx context.Context, out, in *adjacency.Condensed) ([]int64, error) {
	if err := loop.ReservePerWorker(ctx, 64*out.Virtual+8*c.Len(), countingEdges); err != nil {
		return nil, err
	}
	newCounter := func() *overlapCounter {
		return &overlapCounter{size: c.Size, out: out, in: in, overlaps: make([]simd.Block, out.Virtual)}
	}
	degrees, err := loop.AddUp(ctx, countingEdges, out.Virtual, c.Len(), newCounter, func(o *overlapCounter, g uint32, reached []int64) error {
		for members := range slices.Chunk(out.Down.Row(g), simd.BlockBits) {
			if err := ctx.Err(); err != nil {
				return err
			}
			o.addNewMembers(g, members, reached)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return degrees, work.For(ctx, c.Len(), 1024, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			if c.ReachesItself(u) {
				degrees[u]-- // a node is not its own neighbour
			}
			for _, v := range out.Direct.Row(u) {
				if !slices.ContainsFunc(out.Up.Row(u), func(g uint32) bool { return in.Up.Has(v, g) }) {
					degrees[u]++
				}
			}
		}
		return nil
	})
}

// overlapCounter is one worker's scratch space.
type overlapCounter struct {
	size     []uint32 // per class
	out, in  *adjacency.Condensed
	overlaps []simd.Block // per group, the members that it shares with the current one; all zero between calls
	places   []uint32
}

// addNewMembers adds to reached, for each class that leads to g, the nodes of those members that no earlier group of it has.
func (o *overlapCounter) addNewMembers(g uint32, members []uint32, reached []int64) {
	earlier := func(groups []uint32) []uint32 {
		end, _ := slices.BinarySearch(groups, g)
		return groups[:end]
	}
	var nodes int64
	var withTwins simd.Block
	for place, v := range members {
		nodes += int64(o.size[v])
		if o.size[v] > 1 {
			bitrows.Add(withTwins[:], uint32(place))
		}
		for _, f := range earlier(o.in.Up.Row(v)) {
			bitrows.Add(o.overlaps[f][:], uint32(place))
		}
	}
	for _, u := range o.in.Down.Row(g) {
		var met simd.Block
		simd.OrBlocks(&met, o.overlaps, earlier(o.out.Up.Row(u)))
		reached[u] += nodes - int64(simd.Count(met[:]))
		o.places = bitrows.AppendCommon(o.places[:0], met[:], withTwins[:])
		for _, place := range o.places {
			reached[u] -= int64(o.size[members[place]]) - 1
		}
	}
	for _, v := range members {
		for _, f := range earlier(o.in.Up.Row(v)) {
			o.overlaps[f] = simd.Block{}
		}
	}
}
