package cover

import (
	"context"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

const building = "building the cover"

// Build returns the cover of a condensed graph. It works a group at a time, in parallel, and never expands a large
// group: the time is about the sum over nodes of their number of groups squared, plus the size of the result.
func Build(ctx context.Context, paths *graph.Condensed) (*Cover, error) {
	paths, err := paths.Collapse(ctx)
	if err != nil {
		return nil, err
	}
	defer work.Begin(ctx, building, 0).End()
	r, err := rankGroups(ctx, paths)
	if err != nil {
		return nil, err
	}
	c := &Cover{paths: paths}
	if c.direct, err = r.directEdges(ctx); err != nil {
		return nil, err
	}
	taken, err := c.encodeGroups(ctx, r)
	if err != nil {
		return nil, err
	}
	if !c.locate() {
		return nil, fault.New(fault.MemoryLimit, "the cover would have over 4 billion steps; narrow the query")
	}
	return c, c.linkSteps(ctx, r, taken)
}

// encodeGroups fills the groups and their tables. It returns, for each entry of r.up, the step taken in that group.
func (c *Cover) encodeGroups(ctx context.Context, r *ranking) (taken []choice, err error) {
	if taken, err = work.Make[choice](ctx, r.up.Len(), building); err != nil {
		return nil, err
	}
	if c.groups, err = work.Make[group](ctx, len(r.virtual), building); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, building, int64(r.up.Len()))
	defer stage.End()
	grain := c.grain()
	pieces := make([]tables, work.Ranges(len(c.groups), grain))
	newWorker := func() *encoder { return newEncoder(r, taken) }
	err = work.ForWith(ctx, len(c.groups), grain, newWorker, func(e *encoder, lo, hi int) (err error) {
		e.out = tables{classOf: e.out.classOf[:0], words: e.out.words[:0], lists: e.out.lists[:0]}
		for rank := lo; rank < hi && err == nil; rank++ {
			c.groups[rank], err = e.encode(ctx, uint32(rank))
			stage.Add(len(r.sources.Row(r.virtual[rank])))
		}
		if err == nil {
			pieces[lo/grain], err = join(ctx, e.out)
		}
		return err
	})
	if err == nil {
		c.tables, err = join(ctx, pieces...)
	}
	return taken, err
}

// join copies pieces into one.
func join(ctx context.Context, pieces ...tables) (t tables, err error) {
	var classes, words, lists int
	for _, p := range pieces {
		classes, words, lists = classes+len(p.classOf), words+len(p.words), lists+len(p.lists)
	}
	if err := work.Reserve(ctx, 4*int64(classes)+8*int64(words)+2*int64(lists), building); err != nil {
		return t, err
	}
	t = tables{classOf: slices.Grow(t.classOf, classes), words: slices.Grow(t.words, words), lists: slices.Grow(t.lists, lists)}
	for _, p := range pieces {
		t.classOf, t.words, t.lists = append(t.classOf, p.classOf...), append(t.words, p.words...), append(t.lists, p.lists...)
	}
	return t, nil
}

// linkSteps turns each node's choices within its groups into its list of steps.
func (c *Cover) linkSteps(ctx context.Context, r *ranking, taken []choice) (err error) {
	if c.own, err = work.Make[uint32](ctx, c.paths.Real, building); err != nil {
		return err
	}
	firstSteps := make([]uint32, len(c.groups)) // denser than the groups themselves
	for rank, g := range c.groups {
		firstSteps[rank] = g.firstStep
	}
	c.steps, err = graph.MapCSR(ctx, c.paths.Real, func(u uint32, steps []uint32) []uint32 {
		for i, rank := range r.up.Row(u) {
			if step := taken[r.up.Offsets[u]+int64(i)]; step != noStep {
				steps = append(steps, firstSteps[rank]+uint32(step&^holdsSelf))
				c.own[u] += uint32(step / holdsSelf)
			}
		}
		return steps
	})
	return err
}
