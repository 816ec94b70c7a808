package extract

import (
	"context"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/work"
)

const storingNodes = "storing the nodes"

// chooseNodes decides which of the ids that were seen are nodes, and gives those their properties.
func (b *builder) chooseNodes(ctx context.Context) (err error) {
	isNode, err := work.Make[bool](ctx, b.ids.Len(), storingNodes)
	if err != nil {
		return err
	}
	for i, t := range b.rows.nodes {
		if !b.plan.Nodes[i].OnlySpells {
			mark(t.sides[left], isNode)
		}
	}
	for i, rule := range b.plan.Edges {
		switch {
		case b.plan.DeclaresNodes:
		case rule.Range != nil:
			err = b.markRangeEnds(ctx, rule, b.rows.edges[i], isNode)
		default:
			err = markEnds(ctx, wholeChain(rule, b.rows.edges[i]), rule, isNode)
		}
		if err != nil {
			return err
		}
	}
	b.nodes = b.ids
	if slices.Contains(isNode, false) {
		if err := work.Reserve(ctx, b.ids.Keys.Bytes()+8*int64(len(isNode)), storingNodes); err != nil {
			return err
		}
		b.nodeOf = make([]uint32, len(isNode))
		for id, keep := range isNode {
			b.nodeOf[id] = graph.None
			if keep {
				b.nodeOf[id] = uint32(len(b.kept))
				b.kept = append(b.kept, uint32(id))
			}
		}
		b.nodes = b.ids.Take(b.kept)
	}
	b.warnOfEqualIDs()
	return b.addNodeProperties(ctx)
}

func mark(ids []uint32, marked []bool) {
	for _, id := range ids {
		marked[id] = true
	}
}

// wholeChain adds the second half of a mirrored rule to the segments that were fetched.
func wholeChain(rule *plan.EdgeRule, fetched []*table) []*table {
	segments := slices.Clone(fetched)
	for i := len(segments); i < len(rule.Segments); i++ {
		segments = append(segments, segments[len(rule.Segments)-1-i].reversed())
	}
	return segments
}

// markEnds marks the ids that are in some match of a rule.
func markEnds(ctx context.Context, segments []*table, rule *plan.EdgeRule, marked []bool) error {
	isOwnReverse := len(segments) == 2 && rule.Mirrored
	if len(segments) == 1 || isOwnReverse && !rule.DistinctEnds { // every row is a match
		mark(segments[0].sides[left], marked)
		if !isOwnReverse {
			mark(segments[0].sides[right], marked)
		}
		return nil
	}
	if err := markTargets(ctx, segments, rule.DistinctEnds, marked); err != nil || isOwnReverse {
		return err
	}
	backwards := make([]*table, len(segments))
	for i, segment := range segments {
		backwards[len(segments)-1-i] = segment.reversed()
	}
	return markTargets(ctx, backwards, rule.DistinctEnds, marked)
}

// markTargets marks the ids at which a path through the segments ends; if distinct, only a path from another id counts.
// It is enough to know of each virtual node whether no source reaches it, or one and which, or several.
func markTargets(ctx context.Context, segments []*table, distinct bool, marked []bool) error {
	const nobody, several = 0, graph.None // otherwise the source plus one
	var reachedBy []uint32
	for i, segment := range segments[:len(segments)-1] {
		next, err := work.Make[uint32](ctx, segment.keySets[right].size, storingNodes)
		if err != nil {
			return err
		}
		for row, from := range segment.sides[left] {
			by := from + 1
			if i > 0 {
				by = reachedBy[from]
			}
			if to := segment.sides[right][row]; next[to] == nobody {
				next[to] = by
			} else if by != nobody && by != next[to] {
				next[to] = several
			}
		}
		reachedBy = next
	}
	last := segments[len(segments)-1]
	for row, id := range last.sides[right] {
		if by := reachedBy[last.sides[left][row]]; by != nobody && (!distinct || by != id+1) {
			marked[id] = true
		}
	}
	return ctx.Err()
}
