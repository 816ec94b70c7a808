package cover

import (
	"slices"

	"graphgen/core/graph"
)

// Layout is the name under which a cover is stored.
const Layout = "cover"

const groupFields = 4

// Store implements [graph.Representation].
func (c *Cover) Store(a graph.Arrays) string {
	a.PutCondensed("paths", c.paths)
	groups := make([]uint32, 0, groupFields*len(c.groups))
	for _, g := range c.groups {
		groups = append(groups, g.virtual, g.classes, g.bitmaps, g.lists)
	}
	a["cover.groups"], a["cover.own"] = groups, c.own
	a["cover.classes"], a["cover.words"], a["cover.lists"] = c.classOf, c.words, c.lists
	a.PutCSR("cover.steps", c.steps)
	a.PutCSR("cover.direct", c.direct)
	return Layout
}

// Restore is the inverse of Store, for a graph of n nodes.
func Restore(n int, a graph.Arrays) (_ *Cover, err error) {
	c := &Cover{own: graph.Array[uint32](a, "cover.own")}
	c.classOf = graph.Array[uint32](a, "cover.classes")
	c.words, c.lists = graph.Array[uint64](a, "cover.words"), graph.Array[uint16](a, "cover.lists")
	c.direct.Offsets = graph.Array[int64](a, "cover.direct.offsets")
	c.direct.Targets = graph.Array[uint32](a, "cover.direct.targets")
	if c.paths, err = a.Condensed("paths", n); err != nil {
		return nil, err
	}
	for f := range slices.Chunk(graph.Array[uint32](a, "cover.groups"), groupFields) {
		if len(f) < groupFields || int(f[0]) >= c.paths.Virtual {
			return nil, graph.Damaged("cover.groups")
		}
		c.groups = append(c.groups, group{virtual: f[0], classes: f[1], bitmaps: f[2], lists: f[3]})
	}
	if len(c.own) != n || !c.locate() || slices.ContainsFunc(c.groups, c.outOfRange) || !c.directInRange(n) {
		return nil, graph.Damaged("cover")
	}
	c.steps, err = a.CSR("cover.steps", n, c.stepCount)
	return c, err
}

// outOfRange reports whether a group names a class that it does not have.
func (c *Cover) outOfRange(g group) bool {
	members := len(c.paths.Down.Row(g.virtual))
	if g.classes == 0 {
		return g.bitmaps > 0 || g.lists > 0
	}
	if members == 0 || int(g.classes) > members+1 || slices.Max(c.classOf[g.classAt:][:members]) >= g.classes {
		return true
	}
	lists := c.lists[g.listAt:]
	for range g.lists {
		var list []uint16
		if list, _, lists = nextList(lists); len(list) > 0 && uint32(slices.Max(list)) >= g.classes {
			return true
		}
	}
	return false
}

func (c *Cover) directInRange(n int) bool {
	if c.direct.Len() == 0 {
		return c.direct.Offsets == nil
	}
	return graph.ValidOffsets(c.direct.Offsets, n, c.direct.Len()) && int(slices.Max(c.direct.Targets)) < n
}
