package cover

import (
	"slices"

	"graphgen/core/graph"
	"graphgen/core/internal/tiled"
)

// Layout is the name under which a cover is stored.
const Layout = "cover"

const groupFields = 3

// Store implements [graph.Representation].
func (c *Cover) Store(a graph.Arrays) string {
	a.PutCondensed("paths", c.paths)
	groups := make([]uint32, 0, groupFields*len(c.groups))
	for _, g := range c.groups {
		groups = append(groups, g.classes, g.bitmaps, g.lists)
	}
	a["cover.groups"], a["cover.own"] = groups, c.own
	a["cover.words"], a["cover.lists"] = c.words, c.lists
	for name, m := range map[string]*tiled.Matrix{"cover.members": c.members, "cover.steps": c.steps, "cover.direct": c.direct} {
		a[name+".tiles"], a[name+".entries"] = m.Offsets, m.Entries
	}
	return Layout
}

// Restore is the inverse of Store, for a graph of n nodes.
func Restore(n int, a graph.Arrays) (_ *Cover, err error) {
	c := &Cover{own: graph.Array[uint32](a, "cover.own")}
	c.words, c.lists = graph.Array[uint64](a, "cover.words"), graph.Array[uint16](a, "cover.lists")
	if c.paths, err = a.Condensed("paths", n); err != nil {
		return nil, err
	}
	for f := range slices.Chunk(graph.Array[uint32](a, "cover.groups"), groupFields) {
		if len(f) < groupFields || f[0] == 0 {
			return nil, graph.Damaged("cover.groups")
		}
		c.groups = append(c.groups, group{classes: f[0], bitmaps: f[1], lists: f[2]})
	}
	if len(c.own) != n || !c.locate() || slices.ContainsFunc(c.groups, c.outOfRange) {
		return nil, graph.Damaged("cover")
	}
	matrix := func(name string, rows, columns int) *tiled.Matrix {
		m := &tiled.Matrix{Rows: rows, Columns: columns}
		m.Offsets, m.Entries = graph.Array[int64](a, name+".tiles"), graph.Array[uint32](a, name+".entries")
		if !m.Valid() {
			err = graph.Damaged(name)
		}
		return m
	}
	c.members, c.steps = matrix("cover.members", c.classCount, n), matrix("cover.steps", n, c.stepCount)
	c.direct = matrix("cover.direct", n, n)
	return c, err
}

// outOfRange reports whether one of a group's lists names a class that it does not have.
func (c *Cover) outOfRange(g group) bool {
	lists := c.lists[g.listAt:]
	for range g.lists {
		var list []uint16
		if list, _, lists = nextList(lists); len(list) > 0 && uint32(slices.Max(list)) >= g.classes {
			return true
		}
	}
	return false
}
