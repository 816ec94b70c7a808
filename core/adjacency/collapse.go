package adjacency

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// Collapse returns a single-layer graph with the same arcs and no idle virtual nodes, marked Mirrored if it is.
// On each path it keeps the virtual node where the graph is narrowest, and expands the others.
//
// Say that authors are linked if they have published at one venue, so that a path is author → paper → venue → paper → author.
// There are far fewer venues than papers, so the venues are kept, and the paths become author → venue → author.
func (c *Condensed) Collapse(ctx context.Context) (_ *Condensed, err error) {
	if c.Across.Len() > 0 {
		defer work.Begin(ctx, "collapsing layers", 0).End()
		if c, err = c.collapseTo(ctx, c.narrowest()); err != nil {
			return nil, err
		}
	}
	if c, err = c.Prune(ctx); err != nil || c.Mirrored || !c.isMirrored() {
		return c, err
	}
	mirrored := *c
	mirrored.Mirrored = true
	return &mirrored, nil
}

// narrowest marks the virtual nodes at which a path should stop. Per path that arrives, keeping a node costs one edge
// and a share of its list of targets; passing through costs whatever its successors cost.
func (c *Condensed) narrowest() []bool {
	most := float64(c.Real)
	sources := make([]float64, c.Virtual)
	for _, v := range c.Up.Targets {
		sources[v]++
	}
	for v := range uint32(c.Virtual) {
		for _, w := range c.Across.Row(v) {
			sources[w] = min(sources[w]+sources[v], most)
		}
	}
	targets, cost, keep := make([]float64, c.Virtual), make([]float64, c.Virtual), make([]bool, c.Virtual)
	for v := c.Virtual - 1; v >= 0; v-- {
		passing := float64(len(c.Down.Row(uint32(v))))
		targets[v] = passing
		for _, w := range c.Across.Row(uint32(v)) {
			targets[v] = min(targets[v]+targets[w], most)
			passing += cost[w]
		}
		keeping := 1 + targets[v]/max(sources[v], 1)
		cost[v], keep[v] = min(keeping, passing), keeping <= passing
	}
	return keep
}

// collapseTo gives each path to the first kept node on it, or makes it a direct edge if there is none.
func (c *Condensed) collapseTo(ctx context.Context, keep []bool) (_ *Condensed, err error) {
	build := func(rows int, row func(w *walker, i uint32, buffer []uint32) []uint32) (csr.Relation, error) {
		return csr.Build(ctx, rows, func() csr.RowFunc {
			w := newWalker(c)
			return func(i uint32, buffer []uint32) []uint32 {
				buffer = row(w, i, buffer)
				slices.Sort(buffer)
				return buffer
			}
		})
	}
	r := &Condensed{Real: c.Real, Virtual: c.Virtual}
	if r.Direct, err = build(c.Real, func(w *walker, u uint32, _ []uint32) []uint32 {
		return w.targets(u, keep)
	}); err != nil {
		return nil, err
	}
	if r.Up, err = build(c.Real, func(w *walker, u uint32, buffer []uint32) []uint32 {
		buffer = append(buffer, w.reach(c.Up.Row(u), keep)...)
		return slices.DeleteFunc(buffer, func(v uint32) bool { return !keep[v] })
	}); err != nil {
		return nil, err
	}
	used := make([]bool, c.Virtual)
	for _, v := range r.Up.Targets {
		used[v] = true
	}
	r.Down, err = build(c.Virtual, func(w *walker, v uint32, _ []uint32) []uint32 {
		if !used[v] {
			return nil
		}
		return w.below(v)
	})
	return r, err
}

// isMirrored reports whether Up is the transpose of Down, in a single-layer graph.
func (c *Condensed) isMirrored() bool {
	if c.Up.Len() != c.Down.Len() {
		return false
	}
	matched := make([]uint32, c.Virtual)
	for u := range uint32(c.Real) {
		for _, v := range c.Up.Row(u) {
			if members := c.Down.Row(v); int(matched[v]) == len(members) || members[matched[v]] != u {
				return false
			}
			matched[v]++
		}
	}
	return true
}
