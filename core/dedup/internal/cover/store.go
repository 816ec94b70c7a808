package cover

import (
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/dedup/internal/bitmatrix"
	"graphgen/core/internal/stored"
	"graphgen/core/internal/tiled"
)

// Layout is the name under which a cover is stored.
const Layout = "cover"

// groupFields is how many numbers are stored for a group: its counts of classes, bitmaps and lists.
const groupFields = 3

// Store implements [adjacency.Representation].
func (c *Cover) Store(a stored.Arrays) string {
	c.paths.StoreAs(a, "paths")
	groups := make([]uint32, 0, groupFields*len(c.groups))
	for _, g := range c.groups {
		groups = append(groups, g.classes, g.bitmaps, g.lists)
	}
	if len(c.recipes) > 0 {
		lengths := make([]int64, len(c.groups))
		for rank, g := range c.groups {
			lengths[rank] = int64(g.recipeLength)
		}
		a["cover.recipes"], a["cover.recipes.lengths"] = c.recipes, lengths
	}
	a["cover.groups"] = groups
	a["cover.own"] = c.own
	a["cover.words"] = c.words
	a["cover.lists"] = c.lists
	c.members.Store(a, "cover.members")
	c.steps.Store(a, "cover.steps")
	c.direct.Store(a, "cover.direct")
	if c.heavy != nil {
		c.heavy.Store(a, "cover.heavy")
	}
	return Layout
}

// Restore is the inverse of Store, for a graph of n nodes.
func Restore(n int, a stored.Arrays) (_ *Cover, err error) {
	c := &Cover{
		own:     stored.Array[uint32](a, "cover.own"),
		words:   stored.Array[uint64](a, "cover.words"),
		lists:   stored.Array[uint16](a, "cover.lists"),
		recipes: stored.Array[uint16](a, "cover.recipes"),
	}
	if c.paths, err = adjacency.RestoreCondensed(a, "paths", n); err != nil {
		return nil, err
	}
	if c.heavy, err = bitmatrix.Restore(a, "cover.heavy", n); err != nil {
		return nil, err
	}
	for fields := range slices.Chunk(stored.Array[uint32](a, "cover.groups"), groupFields) {
		if len(fields) < groupFields || fields[0] == 0 {
			return nil, stored.Damaged("cover.groups")
		}
		c.groups = append(c.groups, group{classes: fields[0], bitmaps: fields[1], lists: fields[2]})
	}
	for rank, length := range stored.Array[int64](a, "cover.recipes.lengths") {
		if rank >= len(c.groups) || length < 0 || length > int64(len(c.recipes)) {
			return nil, stored.Damaged("cover.recipes")
		}
		c.groups[rank].recipeLength = int(length)
	}
	if len(c.own) != n || !c.locate(len(c.recipes)) || slices.ContainsFunc(c.groups, c.listsUnknownClass) || !c.recipesFit() {
		return nil, stored.Damaged("cover")
	}
	if c.members, err = tiled.Restore(a, "cover.members", c.classCount, n); err != nil {
		return nil, err
	}
	if c.steps, err = tiled.Restore(a, "cover.steps", n, c.stepCount); err != nil {
		return nil, err
	}
	c.direct, err = tiled.Restore(a, "cover.direct", n, n)
	return c, err
}

// listsUnknownClass reports whether one of a group's lists names a class that it does not have.
func (c *Cover) listsUnknownClass(g group) bool {
	lists := c.lists[g.firstList:]
	for range g.lists {
		list, _, rest := nextList(lists)
		if len(list) > 0 && uint32(slices.Max(list)) >= g.classes {
			return true
		}
		lists = rest
	}
	return false
}

func (c *Cover) recipesFit() bool {
	var book recipeBook
	return !slices.ContainsFunc(c.groups, func(g group) bool {
		return g.recipeLength > 0 && !book.fits(c.recipes[g.firstRecipe:][:g.recipeLength], &g)
	})
}
