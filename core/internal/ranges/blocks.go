package ranges

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// lowestLevel is the level of the smallest block that is worth a virtual node.
const lowestLevel = 2

// blocks numbers the virtual nodes of [Runs.Paths]. Block b of level l is the 2^l positions from b × 2^l on.
type blocks struct {
	firstOfLevel []int    // where each level starts in virtual
	virtual      []uint32 // for each block its virtual node, or None if no run uses it
	count        int      // of virtual nodes
}

// eachBlock calls visit for the fewest blocks that make up a run, of which at most two have the same level.
func eachBlock(r run, visit func(level int, block uint32)) {
	for lo := r.lo; lo < r.hi; {
		level := min(bits.TrailingZeros32(lo), bits.Len32(r.hi-lo)-1)
		visit(level, lo>>level)
		lo += 1 << level
	}
}

func (r *Runs) usedBlocks(ctx context.Context) (b blocks, err error) {
	var longest uint32
	for _, run := range r.runs {
		longest = max(longest, run.hi-run.lo)
	}
	b.firstOfLevel = make([]int, bits.Len32(longest))
	var total int
	for level := lowestLevel; level < len(b.firstOfLevel); level++ {
		b.firstOfLevel[level] = total
		total += len(r.order)>>level + 1
	}
	if b.virtual, err = work.Make[uint32](ctx, total, storingRuns); err != nil {
		return b, err
	}
	for batch := range slices.Chunk(r.runs, pieceRows) {
		if err := ctx.Err(); err != nil {
			return b, err
		}
		for _, run := range batch {
			eachBlock(run, func(level int, block uint32) {
				if level >= lowestLevel {
					b.virtual[b.firstOfLevel[level]+int(block)] = 1
				}
			})
		}
	}
	for i, used := range b.virtual {
		b.virtual[i] = csr.None
		if used == 1 {
			b.virtual[i] = uint32(b.count)
			b.count++
		}
	}
	return b, nil
}

func (b blocks) at(level int, block uint32) uint32 {
	return b.virtual[b.firstOfLevel[level]+int(block)]
}

// members returns the nodes of each virtual node. It is a merge sort of the order, which passes through every level of blocks.
func (b blocks) members(ctx context.Context, order []uint32) (down csr.Relation, err error) {
	if b.count == 0 {
		return down, nil
	}
	if down.Offsets, err = work.Make[int64](ctx, b.count+1, storingRuns); err != nil {
		return down, err
	}
	for level := lowestLevel; level < len(b.firstOfLevel); level++ {
		for block := range uint32(len(order) >> level) {
			if virtual := b.at(level, block); virtual != csr.None {
				down.Offsets[virtual+1] = down.Offsets[virtual] + 1<<level
			}
		}
	}
	if down.Targets, err = work.Make[uint32](ctx, int(down.Offsets[b.count]), storingRuns); err != nil {
		return down, err
	}
	both, err := work.Make[uint32](ctx, 2*len(order), storingRuns)
	if err != nil {
		return down, err
	}
	halves, wholes := both[:len(order)], both[len(order):]
	copy(halves, order)
	for level := 1; level < len(b.firstOfLevel); level++ {
		if err := work.For(ctx, len(order)>>level, pieceRows>>level+1, func(lo, hi int) error {
			for block := lo; block < hi; block++ {
				whole := wholes[block<<level : (block+1)<<level]
				mergeHalves(whole, halves[block<<level:(block+1)<<level])
				if level >= lowestLevel && b.at(level, uint32(block)) != csr.None {
					copy(down.Row(b.at(level, uint32(block))), whole)
				}
			}
			return nil
		}); err != nil {
			return down, err
		}
		halves, wholes = wholes, halves
	}
	return withoutRepeats(down), nil
}

// mergeHalves sorts a list of even length, whose two halves are sorted, into whole. It takes the lowest entries from the
// front and the highest from the back at once. Neither end can then run out of a half, and neither waits for the other.
func mergeHalves(whole, halves []uint32) {
	half := len(whole) / 2
	left, right := halves[:half], halves[half:]
	var leftFirst, leftLast int // how many of the left half each end has taken
	for k := range half {
		a, b := left[leftFirst], right[k-leftFirst]
		whole[k] = min(a, b)
		leftFirst += oneIf(a <= b)
		a, b = left[half-1-leftLast], right[half-1-(k-leftLast)]
		whole[len(whole)-1-k] = max(a, b)
		leftLast += oneIf(a > b)
	}
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// withoutRepeats drops the repeated entries of sorted rows, in place.
func withoutRepeats(m csr.Relation) csr.Relation {
	var start, kept int64
	for i := range m.Rows() {
		row := slices.Compact(m.Targets[start:m.Offsets[i+1]])
		if kept < start {
			copy(m.Targets[kept:], row)
		}
		kept += int64(len(row))
		start = m.Offsets[i+1]
		m.Offsets[i+1] = kept
	}
	m.Targets = m.Targets[:kept]
	if kept < start/2 {
		m.Targets = slices.Clone(m.Targets)
	}
	return m
}
