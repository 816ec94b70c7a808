package ranges

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/work"
)

// dominance finds runs where the two bounds sort the targets differently. The upper bound accepts a beginning of the first
// order, and the lower bound accepts an end of the second. A source's partners are the targets that are in both.
//
// Cut the first order into halves, quarters and so on, which are called blocks. Any beginning of it is made of at most one
// block of each size. With a block's targets listed by the second order, backwards, those that a source accepts are a
// beginning of that list, and so a run. Five intervals, and a source that overlaps whatever has From <= 6 and To >= 5:
//
//	first order, by From    a 0-9   b 1-2   c 3-4   d 4-7   e 8-9
//	From <= 6               the blocks a b and c d
//	their lists, by To      a 9, b 2        d 7, c 4
//	To >= 5                 a               d
//
// The lists are added to the order, but only as far as some source reads them. A block that is accepted whole needs no
// list, since it is a run of the first order already. So with k partners a source has O(log k) runs as a rule, and
// O(log n) at worst, and a target has as many positions.
type dominance struct {
	order []uint32   // for each group, its first order and then its lists
	runs  []ownedRun // in order

	counts  []uint32 // scratch: for each beginning of a block's list, how many of it are in the block's left half
	spare   []uint32 // scratch for halving a list
	cursors []cursor
}

// cursor is a source on its way down the blocks, within the block in which its beginning of the first order ends.
type cursor struct {
	node     uint32
	hi       uint32 // where that beginning ends
	accepted uint32 // how many of the block's list pass the lower bound
	whole    run    // the latest neighbouring blocks that it accepted whole, which are not yet among the runs
}

// resolve turns limits in two orders, which is what m.runs holds, into runs in one. The positions of the first order are
// listed in second as the second order has them.
func (m *Matches) resolve(ctx context.Context, second []uint32) (err error) {
	groups := len(m.starts) - 1
	grain := groups/1024 + 1
	orders := make([][]uint32, work.Ranges(groups, grain))
	runs := make([][]ownedRun, len(orders))
	starts, runStarts := make([]int64, groups+1), make([]int64, groups+1)
	newState := func() *dominance { return &dominance{} }
	if err := work.ForWith(ctx, groups, grain, newState, func(d *dominance, lo, hi int) error {
		d.order, d.runs = nil, nil
		for g := lo; g < hi; g++ {
			start, end, limits := m.starts[g], m.starts[g+1], m.runs[m.runStarts[g]:m.runStarts[g+1]]
			positionsBefore, runsBefore := len(d.order), len(d.runs)
			if err := d.solve(ctx, uint32(start), m.order[start:end], second[start:end], limits); err != nil {
				return err
			}
			starts[g+1], runStarts[g+1] = int64(len(d.order)-positionsBefore), int64(len(d.runs)-runsBefore)
		}
		orders[lo/grain], runs[lo/grain] = d.order, d.runs
		return nil
	}); err != nil {
		return err
	}
	runningTotals(starts)
	runningTotals(runStarts)
	if err := checkPositions(starts[groups]); err != nil {
		return err
	}
	for piece, found := range runs {
		shift := uint32(starts[piece*grain])
		for i := range found {
			found[i].lo += shift
			found[i].hi += shift
		}
	}
	m.starts, m.runStarts = starts, runStarts
	if m.order, err = work.Concat(ctx, orders, matchingRows); err != nil {
		return err
	}
	m.runs, err = work.Concat(ctx, runs, matchingRows)
	return err
}

// solve appends the order and the runs of one group, whose positions began at start. It uses up second.
func (d *dominance) solve(ctx context.Context, start uint32, first, second []uint32, limits []ownedRun) error {
	if err := d.makeRoom(ctx, len(first), len(limits)); err != nil {
		return err
	}
	// From here on, a target is known by its position in d.order.
	base := uint32(len(d.order))
	end := base + uint32(len(first))
	d.order = append(d.order, first...)
	if slices.IsSorted(second) { // the two orders agree, as they do if no interval lies within another
		for _, l := range limits {
			d.emit(l.node, run{l.lo - start + base, l.hi - start + base})
		}
		return nil
	}
	slices.Reverse(second)
	for i := range second {
		second[i] += base - start
	}
	for _, l := range limits {
		d.cursors = append(d.cursors, cursor{node: l.node, hi: l.hi - start + base, accepted: start + uint32(len(first)) - l.lo})
	}
	return d.descend(ctx, run{base, end}, second, d.cursors)
}

// makeRoom prepares for a group with so many targets and sources.
func (d *dominance) makeRoom(ctx context.Context, targets, sources int) error {
	var errs [5]error
	d.order, errs[0] = work.Grow(ctx, d.order, targets, matchingRows)
	d.runs, errs[1] = work.Grow(ctx, d.runs, sources, matchingRows)
	d.counts, errs[2] = work.Grow(ctx, d.counts[:0], targets+1, matchingRows)
	d.spare, errs[3] = work.Grow(ctx, d.spare[:0], targets, matchingRows)
	d.cursors, errs[4] = work.Grow(ctx, d.cursors[:0], sources, matchingRows)
	return cmp.Or(errs[:]...)
}

// descend finds the runs that the cursors have within a block, whose targets are list.
func (d *dominance) descend(ctx context.Context, block run, list []uint32, cursors []cursor) (err error) {
	if len(list) > pieceRows && ctx.Err() != nil {
		return ctx.Err()
	}
	if d.runs, err = work.Grow(ctx, d.runs, 2*len(cursors), matchingRows); err != nil {
		return err
	}
	if cursors = d.retire(block, cursors); len(cursors) == 0 {
		return nil
	}
	middle := block.lo + uint32(len(list)+1)/2
	d.halve(list, middle)
	left, right := list[:middle-block.lo], list[middle-block.lo:]
	var staying int
	var read uint32 // how much of the left half's list some cursor reads
	for i, c := range cursors {
		inLeft := d.counts[c.accepted]
		if c.hi < middle {
			c.accepted = inLeft
			cursors[i] = cursors[staying]
			cursors[staying] = c
			staying++
			continue
		}
		if int(inLeft) == len(left) {
			d.takeWhole(&c, run{block.lo, middle})
		} else {
			d.emit(c.node, run{uint32(len(d.order)), uint32(len(d.order)) + inLeft})
			read = max(read, inLeft)
		}
		c.accepted -= inLeft
		cursors[i] = c
	}
	if d.order, err = work.Grow(ctx, d.order, int(read), matchingRows); err != nil {
		return err
	}
	for _, p := range left[:read] {
		d.order = append(d.order, d.order[p])
	}
	if err := d.descend(ctx, run{block.lo, middle}, left, cursors[:staying]); err != nil {
		return err
	}
	return d.descend(ctx, run{middle, block.hi}, right, cursors[staying:])
}

// retire finishes the cursors for which the lower bound accepts all of a block or none of it, and returns the others.
func (d *dominance) retire(block run, cursors []cursor) []cursor {
	open := cursors[:0]
	for _, c := range cursors {
		switch {
		case c.accepted == 0 || c.hi == block.lo:
			d.emit(c.node, c.whole)
		case c.accepted == block.hi-block.lo:
			d.takeWhole(&c, run{block.lo, c.hi})
			d.emit(c.node, c.whole)
		default:
			open = append(open, c)
		}
	}
	return open
}

// halve moves the targets below middle to the front of list, keeps the order on both sides, and sets counts.
func (d *dominance) halve(list []uint32, middle uint32) {
	d.counts = append(d.counts[:0], 0)
	d.spare = d.spare[:0]
	left := list[:0]
	for _, p := range list {
		if p < middle {
			left = append(left, p)
		} else {
			d.spare = append(d.spare, p)
		}
		d.counts = append(d.counts, uint32(len(left)))
	}
	copy(list[len(left):], d.spare)
}

// takeWhole gives a cursor a run of the first order, and joins it to the one before if they touch.
func (d *dominance) takeWhole(c *cursor, r run) {
	if c.whole.hi != r.lo {
		d.emit(c.node, c.whole)
		c.whole.lo = r.lo
	}
	c.whole.hi = r.hi
}

func (d *dominance) emit(node uint32, r run) {
	if r.lo < r.hi {
		d.runs = append(d.runs, ownedRun{r, node})
	}
}
