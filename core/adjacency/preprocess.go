package adjacency

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Preprocess is step 6 of the paper's extraction: it expands every virtual node with in × out ≤ in + out + 1, which
// saves no space. That also removes those that lie on no path.
//
// Expanding a node changes the degrees of those next to it. So each pass expands a set of nodes of which no two are
// adjacent, all at once and without locks, and the passes go on until nothing qualifies.
func (c *Condensed) Preprocess(ctx context.Context) (*Condensed, error) {
	defer work.Begin(ctx, "expanding small virtual nodes", 0).End()
	if c.Mirrored {
		return c.preprocessCliques(ctx)
	}
	for {
		small := c.smallVirtualNodes()
		if !slices.Contains(small, true) {
			return c, nil
		}
		layered := c.Across.Len() > 0
		var err error
		if c, err = c.bypass(ctx, small); err != nil || !layered {
			return c, err
		}
	}
}

// leastClique is the size of the smallest clique that saves space: 3 × 3 > 3 + 3 + 1.
const leastClique = 3

func (c *Condensed) preprocessCliques(ctx context.Context) (*Condensed, error) {
	if large, _, _ := countCliques(c.Down); large == c.Virtual {
		return c, nil
	}
	r, err := FromCliquesPreprocessed(ctx, c.Real, c.Down)
	if err != nil {
		return nil, err
	}
	r.Direct, err = csr.Union(ctx, c.Real, []csr.Block{{Relation: c.Direct}, {Relation: r.Direct}})
	return r, err
}

// FromCliquesPreprocessed returns what [FromCliques] and then [Condensed.Preprocess] would, and builds the nodes' lists of
// groups only once.
func FromCliquesPreprocessed(ctx context.Context, n int, groups csr.Relation) (*Condensed, error) {
	large, pairs, err := splitCliques(ctx, groups)
	if err != nil {
		return nil, err
	}
	var direct csr.Relation
	if len(pairs.From) > 0 {
		if direct, err = csr.New(ctx, n, pairs, csr.Pairs{From: pairs.To, To: pairs.From}); err != nil {
			return nil, err
		}
	}
	c, err := FromCliques(ctx, n, large)
	c.Direct = direct
	return c, err
}

// countCliques returns how many groups save space, how many members those have, and how many groups are pairs.
func countCliques(groups csr.Relation) (large, members, pairs int) {
	for v := range groups.Rows() {
		size := int(groups.Offsets[v+1] - groups.Offsets[v])
		if size >= leastClique {
			large++
			members += size
		}
		if size == 2 {
			pairs++
		}
	}
	return large, members, pairs
}

// splitCliques returns the groups that save space, and the members of the groups of two.
func splitCliques(ctx context.Context, groups csr.Relation) (large csr.Relation, pairs csr.Pairs, err error) {
	largeCount, members, pairCount := countCliques(groups)
	if largeCount == groups.Rows() {
		return groups, pairs, nil
	}
	if err := work.Reserve(ctx, int64(8*largeCount+4*members+8*pairCount), "expanding small virtual nodes"); err != nil {
		return large, pairs, err
	}
	if largeCount > 0 {
		large = csr.Relation{Offsets: make([]int64, 1, largeCount+1), Targets: make([]uint32, 0, members)}
	}
	pairs = csr.Pairs{From: make([]uint32, 0, pairCount), To: make([]uint32, 0, pairCount)}
	for v := range uint32(groups.Rows()) {
		switch group := groups.Row(v); {
		case len(group) >= leastClique:
			large.Targets = append(large.Targets, group...)
			large.Offsets = append(large.Offsets, int64(large.Len()))
		case len(group) == 2:
			pairs.Add(group[0], group[1])
		}
	}
	return large, pairs, ctx.Err()
}

func (c *Condensed) smallVirtualNodes() []bool {
	in := make([]uint32, c.Virtual)
	for _, targets := range [][]uint32{c.Up.Targets, c.Across.Targets} {
		for _, v := range targets {
			in[v]++
		}
	}
	small, blocked := make([]bool, c.Virtual), make([]bool, c.Virtual)
	for v := range uint32(c.Virtual) {
		ins, outs := uint64(in[v]), uint64(len(c.Down.Row(v))+len(c.Across.Row(v)))
		small[v] = !blocked[v] && ins*outs <= ins+outs+1
		if small[v] {
			for _, w := range c.Across.Row(v) {
				blocked[w] = true
			}
		}
	}
	return small
}

// dropped returns those of nodes for which drop is set, in the buffer. It does not branch on that, which is unpredictable.
func dropped(nodes []uint32, drop []bool, buffer []uint32) []uint32 {
	buffer = slices.Grow(buffer, len(nodes))[:len(nodes)]
	k := 0
	for _, v := range nodes {
		buffer[k] = v
		if drop[v] {
			k++
		}
	}
	return buffer[:k]
}

// bypass removes virtual nodes, no two of them adjacent, and joins what led to each to what it led to.
func (c *Condensed) bypass(ctx context.Context, drop []bool) (_ *Condensed, err error) {
	kept := indexes.Keeping(c.Virtual, func(v uint32) bool { return !drop[v] })
	virtualAfter := func(next, buffer []uint32) []uint32 {
		buffer = kept.AppendNew(buffer, next)
		if c.Across.Len() == 0 {
			return buffer
		}
		for _, v := range next {
			if drop[v] {
				buffer = kept.AppendNew(buffer, c.Across.Row(v))
			}
		}
		return csr.SortedSet(buffer)
	}
	realAfter := func(reals, next, buffer []uint32) []uint32 {
		buffer = append(buffer, reals...)
		for _, v := range next {
			if drop[v] {
				buffer = append(buffer, c.Down.Row(v)...)
			}
		}
		if len(buffer) == len(reals) {
			return buffer
		}
		return csr.SortedSet(buffer)
	}
	r := &Condensed{Real: c.Real, Virtual: len(kept.ToOld)}
	if r.Direct, err = csr.Map(ctx, r.Real, func(u uint32, buffer []uint32) []uint32 {
		if u%csr.ScanGrain == 0 {
			c.Down.Prefetch(dropped(c.Up.Span(u, u+csr.ScanGrain), drop, buffer))
		}
		return indexes.Without(realAfter(c.Direct.Row(u), c.Up.Row(u), buffer), u)
	}); err != nil {
		return nil, err
	}
	if r.Up, err = csr.Map(ctx, r.Real, func(u uint32, buffer []uint32) []uint32 {
		return virtualAfter(c.Up.Row(u), buffer)
	}); err != nil {
		return nil, err
	}
	if c.Across.Len() > 0 {
		if r.Across, err = csr.Map(ctx, r.Virtual, func(v uint32, buffer []uint32) []uint32 {
			return virtualAfter(c.Across.Row(kept.ToOld[v]), buffer)
		}); err != nil {
			return nil, err
		}
	}
	r.Down, err = csr.Map(ctx, r.Virtual, func(v uint32, buffer []uint32) []uint32 {
		return realAfter(c.Down.Row(kept.ToOld[v]), c.Across.Row(kept.ToOld[v]), buffer)
	})
	return r, err
}
