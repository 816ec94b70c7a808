package sharing

import (
	"context"
	"math/bits"

	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// popular holds the memberships of the highest ranks as bits, where those nodes are in so many groups that this is the
// quicker way to count them. A few thousand films have most of all ratings, for example.
//
// Each group has a row of words, with a bit for each such node. Adding up rows then counts for 64 nodes at once, if the
// counts are held in planes: plane i is a row that has bit i of every count. With one word of four bits:
//
//	Rows:    1011, 0011, 1001
//	Planes:  0001 (ones), 1011 (twos)      The counts are 2, 0, 2 and 3.
type popular struct {
	first uint32 // the lowest rank that has a bit; the number of nodes if none has
	width int    // of a row, in words
	rows  []uint64
}

// findPopular gives bits to 64 ranks at a time, for as long as the paths that lead to them cost more than a word in every
// row would. Those two take about the same time each. The groups must be mirrored.
func (r *Ranking) findPopular(ctx context.Context) (p popular, err error) {
	p.first = r.Len()
	groups := r.Members.Rows()
	if r.Len() == 0 || !r.isDense(r.Up.Row(r.Node[r.Len()-1])) {
		return p, nil
	}
	for p.first > 0 && (p.width+1)*groups <= r.Members.Len() {
		next := p.first - min(p.first, 64)
		if 64*r.pathsThrough(r.Up.Row(r.Node[(next+p.first)/2])) < r.Members.Len() {
			break
		}
		p.first = next
		p.width++
	}
	if p.rows, err = work.Make[uint64](ctx, groups*p.width, ranking); err != nil {
		return p, err
	}
	return p, work.For(ctx, groups, csr.RowGrain, func(lo, hi int) error {
		for g := lo; g < hi; g++ {
			row := p.rows[g*p.width:][:p.width]
			for _, v := range r.Members.Row(uint32(g)) {
				if v >= p.first {
					row[(v-p.first)/64] |= 1 << ((v - p.first) % 64)
				}
			}
		}
		return nil
	})
}

// rowsAtOnce is how many rows are added to the planes in one step.
const rowsAtOnce = 16

// planes is the counts of the popular nodes, for one goroutine.
type planes struct {
	*popular
	counts [][32]uint64         // by word, and then by plane
	batch  [][rowsAtOnce]uint64 // by word, and then by row
	lines  []uint32
	skip   int // how many words at the start of each row are not wanted
}

func (p *popular) newPlanes() planes {
	return planes{popular: p, counts: make([][32]uint64, p.width), batch: make([][rowsAtOnce]uint64, p.width)}
}

// count adds to the tally of each popular rank from start on how many of the groups it is in. It may count for a few lower
// ranks too.
func (p *planes) count(groups []uint32, start uint32, tallies []uint32) {
	p.skip = int(start-p.first) / 64
	for len(groups) > 0 {
		batch := groups[:min(len(groups), rowsAtOnce)]
		groups = groups[len(batch):]
		p.prefetch(groups[:min(len(groups), rowsAtOnce)])
		p.add(batch)
	}
	p.moveTo(tallies)
}

// prefetch asks for the rows of some groups, which are seldom in the cache.
func (p *planes) prefetch(groups []uint32) {
	const wordsPerLine = 8
	p.lines = p.lines[:0]
	for _, g := range groups {
		for word := p.skip; word < p.width; word += wordsPerLine {
			p.lines = append(p.lines, g*uint32(p.width)+uint32(word))
		}
	}
	simd.PrefetchAt(p.rows, p.lines)
}

// add adds the rows of at most rowsAtOnce groups.
func (p *planes) add(groups []uint32) {
	if len(groups) < rowsAtOnce {
		clear(p.batch)
	}
	batch := p.batch[p.skip:]
	for i, g := range groups {
		for word, members := range p.rows[int(g)*p.width+p.skip:][:len(batch)] {
			batch[word][uint(i)%rowsAtOnce] = members
		}
	}
	for word := p.skip; word < p.width; word++ {
		addSixteen(&p.counts[word], &p.batch[word])
	}
}

// addSixteen is the tree of carry-save adders of Harley and Seal. Two carries into a plane make one out of it, so each
// plane takes half the work of the one below.
func addSixteen(count *[32]uint64, x *[rowsAtOnce]uint64) {
	ones, twos, fours, eights := count[0], count[1], count[2], count[3]
	var toTwos, toFours, toEights [2]uint64
	for half := range 2 {
		row := (*[8]uint64)(x[8*half:])
		ones, toTwos[0] = addBits(ones, row[0], row[1])
		ones, toTwos[1] = addBits(ones, row[2], row[3])
		twos, toFours[0] = addBits(twos, toTwos[0], toTwos[1])
		ones, toTwos[0] = addBits(ones, row[4], row[5])
		ones, toTwos[1] = addBits(ones, row[6], row[7])
		twos, toFours[1] = addBits(twos, toTwos[0], toTwos[1])
		fours, toEights[half] = addBits(fours, toFours[0], toFours[1])
	}
	eights, carry := addBits(eights, toEights[0], toEights[1])
	count[0], count[1], count[2], count[3] = ones, twos, fours, eights
	for plane := 4; carry != 0; plane++ {
		count[plane], carry = count[plane]^carry, count[plane]&carry
	}
}

// addBits adds three bits in each of 64 places.
func addBits(a, b, c uint64) (sum, carry uint64) {
	odd := b ^ c
	return odd ^ a, b&c | odd&a
}

// moveTo adds the counts to the tallies of the popular ranks, and sets them back to 0.
func (p *planes) moveTo(tallies []uint32) {
	for word := range p.counts {
		nodes := tallies[int(p.first)+64*word:]
		for plane, set := range &p.counts[word] {
			for ; set != 0; set &= set - 1 {
				nodes[bits.TrailingZeros64(set)] += 1 << plane
			}
		}
	}
	clear(p.counts)
}
