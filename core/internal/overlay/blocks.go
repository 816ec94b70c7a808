package overlay

import (
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
)

// withoutArcs returns a condensed graph without the removed arcs, and does not expand the groups that held them.
//
// Such a group is also stored as √size blocks. A node that has lost one of its members leaves the group and links to
// the blocks instead, or directly to what remains of a block. So a removed arc costs about 2√size edges per group.
//
// A group of the nodes 0 to 15 has the blocks X = 0 to 7 and Y = 8 to 15. Once the arc from 0 to 9 is removed, node 0 leads
// to X, and directly to 8 and to 10 to 15. Every other member still leads to the whole group.
func withoutArcs(ctx context.Context, c *adjacency.Condensed, removed csr.Relation) (*adjacency.Condensed, error) {
	c, err := c.Collapse(ctx)
	if err != nil {
		return nil, err
	}
	l := relinker{c: c, removed: removed, firstBlock: make([]uint32, c.Virtual), blocks: csr.Relation{Offsets: []int64{0}}}
	for u := range uint32(removed.Rows()) {
		if len(removed.Row(u)) == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, g := range c.Up.Row(u) {
			if l.firstBlock[g] == 0 && l.touches(u, c.Down.Row(g)) {
				l.split(g)
			}
		}
	}
	r := &adjacency.Condensed{Real: c.Real, Virtual: c.Virtual + l.blocks.Rows()}
	if r.Up, err = csr.Map(ctx, c.Real, l.up); err != nil {
		return nil, err
	}
	if r.Direct, err = csr.Map(ctx, c.Real, l.direct); err != nil {
		return nil, err
	}
	if r.Down, err = csr.Stack(ctx, []csr.Block{{Relation: c.Down, Height: c.Virtual}, {Relation: l.blocks, Height: l.blocks.Rows()}}); err != nil {
		return nil, err
	}
	return r.Prune(ctx)
}

// relinker finds new paths for the nodes that have lost an arc.
type relinker struct {
	c          *adjacency.Condensed
	removed    csr.Relation
	blocks     csr.Relation
	firstBlock []uint32 // per group, its first block as a virtual node; 0 if it is not split
}

func blockSize(members []uint32) int { return 4 + int(math.Sqrt(float64(len(members)))) }

func (l *relinker) split(g uint32) {
	l.firstBlock[g] = uint32(l.c.Virtual + l.blocks.Rows())
	members := l.c.Down.Row(g)
	for part := range slices.Chunk(members, blockSize(members)) {
		l.blocks.Targets = append(l.blocks.Targets, part...)
		l.blocks.Offsets = append(l.blocks.Offsets, int64(l.blocks.Len()))
	}
}

// touches reports whether u has lost an arc to one of members.
func (l *relinker) touches(u uint32, members []uint32) bool {
	few, many := l.removed.Row(u), members
	if len(few) > len(many) {
		few, many = many, few
	}
	return slices.ContainsFunc(few, func(v uint32) bool {
		_, found := slices.BinarySearch(many, v)
		return found
	})
}

// relink calls whole for each virtual node that u can still use, and broken for the members of each that it cannot.
func (l *relinker) relink(u uint32, whole func(via uint32), broken func(members []uint32)) {
	for _, g := range l.c.Up.Row(u) {
		members := l.c.Down.Row(g)
		if !l.touches(u, members) {
			whole(g)
			continue
		}
		via := l.firstBlock[g]
		for part := range slices.Chunk(members, blockSize(members)) {
			if l.touches(u, part) {
				broken(part)
			} else {
				whole(via)
			}
			via++
		}
	}
}

func (l *relinker) up(u uint32, buffer []uint32) []uint32 {
	if len(l.removed.Row(u)) == 0 {
		return l.c.Up.Row(u)
	}
	l.relink(u, func(via uint32) { buffer = append(buffer, via) }, func([]uint32) {})
	return csr.SortedSet(buffer)
}

func (l *relinker) direct(u uint32, buffer []uint32) []uint32 {
	if len(l.removed.Row(u)) == 0 {
		return l.c.Direct.Row(u)
	}
	buffer = append(buffer, l.c.Direct.Row(u)...)
	l.relink(u, func(uint32) {}, func(members []uint32) { buffer = append(buffer, members...) })
	return indexes.Without(csr.SortedSet(indexes.AppendExcept(buffer[:0], buffer, l.removed.Row(u))), u)
}
