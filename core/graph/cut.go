package graph

import (
	"context"
	"math"
	"slices"
)

// cut returns a condensed graph without the removed arcs, and does not expand the groups that held them.
//
// Such a group is also stored as √size blocks. A node that has lost one of its members leaves the group and links to
// the blocks instead, or directly to what remains of a block. So a removed arc costs about 2√size edges per group.
func (c *Condensed) cut(ctx context.Context, removed CSR) (*Condensed, error) {
	c, err := c.Collapse(ctx)
	if err != nil {
		return nil, err
	}
	k := cutter{c: c, removed: removed, firstBlock: make([]uint32, c.Virtual), blocks: CSR{Offsets: []int64{0}}}
	for u := range uint32(removed.Rows()) {
		if len(removed.Row(u)) == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, g := range c.Up.Row(u) {
			if k.firstBlock[g] == 0 && k.touches(u, c.Down.Row(g)) {
				k.split(g)
			}
		}
	}
	r := &Condensed{Real: c.Real, Virtual: c.Virtual + k.blocks.Rows()}
	if r.Up, err = MapCSR(ctx, c.Real, k.up); err != nil {
		return nil, err
	}
	if r.Direct, err = MapCSR(ctx, c.Real, k.direct); err != nil {
		return nil, err
	}
	if r.Down, err = stack(ctx, []block{{CSR: c.Down, rows: c.Virtual}, {CSR: k.blocks, rows: k.blocks.Rows()}}); err != nil {
		return nil, err
	}
	return r.Prune(ctx)
}

type cutter struct {
	c          *Condensed
	removed    CSR
	blocks     CSR
	firstBlock []uint32 // per group, its first block as a virtual node; 0 if it is not split
}

func blockSize(members []uint32) int { return 4 + int(math.Sqrt(float64(len(members)))) }

func (k *cutter) split(g uint32) {
	k.firstBlock[g] = uint32(k.c.Virtual + k.blocks.Rows())
	members := k.c.Down.Row(g)
	for part := range slices.Chunk(members, blockSize(members)) {
		k.blocks.Targets = append(k.blocks.Targets, part...)
		k.blocks.Offsets = append(k.blocks.Offsets, int64(k.blocks.Len()))
	}
}

// touches reports whether u has lost an arc to one of members.
func (k *cutter) touches(u uint32, members []uint32) bool {
	few, many := k.removed.Row(u), members
	if len(few) > len(many) {
		few, many = many, few
	}
	return slices.ContainsFunc(few, func(v uint32) bool {
		_, found := slices.BinarySearch(many, v)
		return found
	})
}

// relink calls whole for each virtual node that u can still use, and broken for the members of each that it cannot.
func (k *cutter) relink(u uint32, whole func(via uint32), broken func(members []uint32)) {
	for _, g := range k.c.Up.Row(u) {
		members := k.c.Down.Row(g)
		if !k.touches(u, members) {
			whole(g)
			continue
		}
		via := k.firstBlock[g]
		for part := range slices.Chunk(members, blockSize(members)) {
			if k.touches(u, part) {
				broken(part)
			} else {
				whole(via)
			}
			via++
		}
	}
}

func (k *cutter) up(u uint32, buffer []uint32) []uint32 {
	if len(k.removed.Row(u)) == 0 {
		return k.c.Up.Row(u)
	}
	k.relink(u, func(via uint32) { buffer = append(buffer, via) }, func([]uint32) {})
	return SortedSet(buffer)
}

func (k *cutter) direct(u uint32, buffer []uint32) []uint32 {
	if len(k.removed.Row(u)) == 0 {
		return k.c.Direct.Row(u)
	}
	buffer = append(buffer, k.c.Direct.Row(u)...)
	k.relink(u, func(uint32) {}, func(members []uint32) { buffer = append(buffer, members...) })
	return without(SortedSet(appendExcept(buffer[:0], buffer, k.removed.Row(u))), u)
}
