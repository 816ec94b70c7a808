package adjacency

import (
	"context"
	"slices"

	"graphgen/core/internal/indexes"
)

// Live reports, for each virtual node, whether it lies on a path from a real node to a real node.
func (c *Condensed) Live() []bool {
	live := make([]bool, c.Virtual)
	if c.Mirrored {
		for v := range live {
			live[v] = len(c.Down.Row(uint32(v))) > 0
		}
		return live
	}
	for _, v := range c.Up.Targets {
		live[v] = true
	}
	for v := range uint32(c.Across.Rows()) {
		for _, w := range c.Across.Row(v) {
			live[w] = live[w] || live[v]
		}
	}
	for v := c.Virtual - 1; v >= 0; v-- {
		leadsOn := len(c.Down.Row(uint32(v))) > 0
		for _, w := range c.Across.Row(uint32(v)) {
			leadsOn = leadsOn || live[w]
		}
		live[v] = live[v] && leadsOn
	}
	return live
}

// Prune returns the graph without the virtual nodes that lie on no path. That is c itself if there are none.
func (c *Condensed) Prune(ctx context.Context) (*Condensed, error) {
	if c.Mirrored && !slices.Contains(c.Live(), false) {
		return c, nil
	}
	pruned, _, err := c.prune(ctx)
	return pruned, err
}

func (c *Condensed) prune(ctx context.Context) (*Condensed, indexes.Renumbering, error) {
	live := c.Live()
	virtual := indexes.Keeping(c.Virtual, func(v uint32) bool { return live[v] })
	if len(virtual.ToOld) == c.Virtual {
		return c, virtual, nil
	}
	pruned, err := c.renumber(ctx, indexes.Identity(c.Real), virtual)
	return pruned, virtual, err
}

// Restrict renumbers the real nodes and prunes. It also returns what became of the virtual nodes.
func (c *Condensed) Restrict(ctx context.Context, reals indexes.Renumbering) (*Condensed, indexes.Renumbering, error) {
	restricted, err := c.renumber(ctx, reals, indexes.Identity(c.Virtual))
	if err != nil {
		return nil, indexes.Renumbering{}, err
	}
	return restricted.prune(ctx)
}

func (c *Condensed) renumber(ctx context.Context, reals, virtual indexes.Renumbering) (_ *Condensed, err error) {
	r := *c
	r.Real, r.Virtual = len(reals.ToOld), len(virtual.ToOld)
	if !reals.IsIdentity() {
		if r.Direct, err = indexes.Renumber(ctx, c.Direct, reals, reals); err != nil {
			return nil, err
		}
	}
	if r.Up, err = indexes.Renumber(ctx, c.Up, reals, virtual); err != nil {
		return nil, err
	}
	if r.Across, err = indexes.Renumber(ctx, c.Across, virtual, virtual); err != nil {
		return nil, err
	}
	r.Down, err = indexes.Renumber(ctx, c.Down, virtual, reals)
	return &r, err
}
