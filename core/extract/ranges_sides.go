package extract

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/ranges"
	"graphgen/core/plan"
	"graphgen/core/work"
)

// rangeSide is the segments between one end of a rule and its range. Each is turned so that its left is towards the end.
type rangeSide struct {
	hops []*table // from the end inwards; none if the left of rows is the end's id
	rows *table   // its right is the range's key, and its values are what the bounds compare
}

// sidesOfRange returns the source's side and the target's, which are the same for a mirrored rule.
func (b *builder) sidesOfRange(ctx context.Context, rule *plan.EdgeRule, segments []*table) (sources, targets rangeSide, err error) {
	inwards := func(tables []*table) (rangeSide, error) {
		side := rangeSide{hops: tables[:len(tables)-1], rows: tables[len(tables)-1]}
		if b.options.SkipPreprocessing {
			return side, nil
		}
		return side.withoutSmallJoins(ctx)
	}
	if sources, err = inwards(segments[:rule.Range.After+1]); err != nil || rule.Mirrored {
		return sources, sources, err
	}
	var turned []*table
	for _, t := range slices.Backward(segments[rule.Range.After+1:]) {
		turned = append(turned, t.reversed())
	}
	targets, err = inwards(turned)
	return sources, targets, err
}

// withoutSmallJoins runs the joins next to the range that turn out to be small, such as that of accounts and their owners.
// Once the rows have ids, the range is held as runs, which are far smaller than its paths.
func (s rangeSide) withoutSmallJoins(ctx context.Context) (rangeSide, error) {
	const allowance = 4 // times the join's inputs
	for len(s.hops) > 0 {
		hop := s.hops[len(s.hops)-1]
		outwards, err := csr.New(ctx, hop.keySets[right].size, hop.reversed().pairs())
		if err != nil {
			return s, err
		}
		var size int
		for _, key := range s.rows.sides[left] {
			size += len(outwards.Row(key))
		}
		if size > allowance*(hop.len()+s.rows.len()) || int64(size) >= graph.None {
			break
		}
		if err := work.Reserve(ctx, int64(size)*rowBytes(len(s.rows.values)), holdingRows); err != nil {
			return s, err
		}
		taken, outer := make([]uint32, 0, size), make([]uint32, 0, size)
		for row, key := range s.rows.sides[left] {
			for _, found := range outwards.Row(key) {
				taken, outer = append(taken, uint32(row)), append(outer, found)
			}
		}
		s.hops, s.rows = s.hops[:len(s.hops)-1], s.rows.take(taken)
		s.rows.keySets[left], s.rows.sides[left] = hop.keySets[left], outer
	}
	return s, nil
}

// layers returns a side's hops among n real nodes, and how many nodes each leads to. Without hops of its own, the side gets
// one from each real node to a virtual node that stands for it.
func (s rangeSide) layers(ctx context.Context, n int) (hops []csr.Pairs, sizes []int, err error) {
	for _, hop := range s.hops {
		hops, sizes = append(hops, hop.pairs()), append(sizes, hop.keySets[right].size)
	}
	if len(hops) > 0 {
		return hops, sizes, nil
	}
	each, err := allRows(ctx, n)
	return []csr.Pairs{{From: each, To: each}}, []int{n}, err
}

// spliceRange returns the paths of a rule in which the rows of a range have keys of other joins, and not ids. It finds the
// range's paths as if those keys were real nodes, and then makes them virtual ones between the layers of the two sides:
//
//	real, source's layers ..., source keys, the range's virtual nodes, target keys, ... target's layers, real
func spliceRange(ctx context.Context, n int, join ranges.Join, sources, targets rangeSide) (*adjacency.Condensed, error) {
	before, sizesBefore, err := sources.layers(ctx, n)
	if err != nil {
		return nil, err
	}
	after, sizesAfter, err := targets.layers(ctx, n)
	if err != nil {
		return nil, err
	}
	sourceKeys, targetKeys := sizesBefore[len(before)-1], sizesAfter[len(after)-1]
	middle, err := pathsBetweenKeys(ctx, join, sourceKeys, targetKeys)
	if err != nil {
		return nil, err
	}
	entries := middle.Stats().StoredEdges
	for _, hop := range slices.Concat(before, after) {
		entries += int64(len(hop.From))
	}
	if err := work.Reserve(ctx, 16*entries, holdingRows); err != nil {
		return nil, err
	}

	var across []csr.Pairs
	first := 0 // the number of the first virtual node of the layer that has been reached
	for i, hop := range before[1:] {
		across = append(across, shifted(hop, first, first+sizesBefore[i]))
		first += sizesBefore[i]
	}
	// In middle, the target keys are numbered after the source keys. Here the virtual nodes come between them.
	firstVirtual, targetShift := first+sourceKeys, first+middle.Virtual
	across = append(across,
		shifted(pairsOf(middle.Direct), first, targetShift), shifted(pairsOf(middle.Up), first, firstVirtual),
		shifted(pairsOf(middle.Across), firstVirtual, firstVirtual), shifted(pairsOf(middle.Down), firstVirtual, targetShift))
	first = firstVirtual + middle.Virtual
	for i := len(after) - 1; i > 0; i-- {
		across = append(across, shifted(csr.Pairs{From: after[i].To, To: after[i].From}, first, first+sizesAfter[i]))
		first += sizesAfter[i]
	}

	paths := &adjacency.Condensed{Real: n, Virtual: first + sizesAfter[0]}
	if paths.Up, err = csr.New(ctx, n, before[0]); err != nil {
		return nil, err
	}
	if paths.Across, err = csr.New(ctx, paths.Virtual, across...); err != nil {
		return nil, err
	}
	if paths.Down, err = csr.New(ctx, paths.Virtual, shifted(csr.Pairs{From: after[0].To, To: after[0].From}, first, 0)); err != nil {
		return nil, err
	}
	return paths.Prune(ctx)
}

// pathsBetweenKeys returns the paths of a join whose targets are numbered after its sources, so that none is a self-loop.
func pathsBetweenKeys(ctx context.Context, join ranges.Join, sourceKeys, targetKeys int) (*adjacency.Condensed, error) {
	if err := work.Reserve(ctx, work.Bytes(join.Targets.Nodes), holdingRows); err != nil {
		return nil, err
	}
	renumbered := *join.Targets
	renumbered.Nodes = shiftedNodes(renumbered.Nodes, sourceKeys)
	join.Targets, join.Nodes, join.Symmetric = &renumbered, sourceKeys+targetKeys, false
	matches, err := ranges.Match(ctx, join)
	if err != nil {
		return nil, err
	}
	runs, err := matches.Runs(ctx)
	if err != nil {
		return nil, err
	}
	return runs.Paths(ctx)
}

func pairsOf(m csr.Relation) csr.Pairs {
	from := make([]uint32, 0, m.Len())
	for row := range uint32(m.Rows()) {
		for range m.Row(row) {
			from = append(from, row)
		}
	}
	return csr.Pairs{From: from, To: m.Targets}
}

func shifted(p csr.Pairs, fromBy, toBy int) csr.Pairs {
	return csr.Pairs{From: shiftedNodes(p.From, fromBy), To: shiftedNodes(p.To, toBy)}
}

func shiftedNodes(nodes []uint32, by int) []uint32 {
	nodes = slices.Clone(nodes)
	for i, v := range nodes {
		if v != graph.None {
			nodes[i] = v + uint32(by)
		}
	}
	return nodes
}

// markEndsOfPaths is [markEnds] for a condensed graph that has no direct arcs.
func markEndsOfPaths(ctx context.Context, paths *adjacency.Condensed, distinct bool, marked []bool) error {
	backwards, err := paths.Transpose(ctx)
	if err != nil {
		return err
	}
	const nobody, several = 0, graph.None // otherwise the source plus one
	for _, c := range []*adjacency.Condensed{paths, backwards} {
		reachedBy, err := work.Make[uint32](ctx, c.Virtual, storingNodes)
		if err != nil {
			return err
		}
		reach := func(virtual []uint32, by uint32) {
			for _, v := range virtual {
				if reachedBy[v] == nobody {
					reachedBy[v] = by
				} else if by != nobody && by != reachedBy[v] {
					reachedBy[v] = several
				}
			}
		}
		for u := range uint32(c.Real) {
			reach(c.Up.Row(u), u+1)
		}
		for v := range uint32(c.Virtual) {
			by := reachedBy[v]
			reach(c.Across.Row(v), by)
			for _, u := range c.Down.Row(v) {
				marked[u] = marked[u] || by != nobody && (!distinct || by != u+1)
			}
		}
	}
	return ctx.Err()
}
