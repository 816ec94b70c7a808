package extract

import (
	"context"
	"math"
	"math/bits"

	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Most ids and keys are integers that lie close together, and those need no dictionary. While a side's values all fit in 32
// bits, it holds the integers themselves, and is called bare. If all the sides of a key set end up bare, a bitmap of its
// integers gives each its rank, and is small enough to stay in the cache:
//
//	integers: 17 12 14 17 12    bitmap from 12 on: 1 0 1 0 0 1    ranks: 2 0 1 2 0
//
// Otherwise the bare sides are given codes after all.

// integerGrain is how many integers are handled between two looks at the context.
const integerGrain = 1 << 18

// bareSide says whether a side is bare, and between which bounds its integers lie.
type bareSide struct {
	isBare      bool
	least, most uint32
}

// emptyBareSide is a side that is to stay bare for as long as it can.
var emptyBareSide = bareSide{isBare: true, least: math.MaxUint32}

// narrow sets integers to the values of a key, and reports whether they all fit.
func (b *bareSide) narrow(key []*value.Column, integers []uint32) bool {
	if len(key) != 1 || !key[0].Uniform() || key[0].Kind() != value.Int {
		return false
	}
	least, most := uint64(b.least), uint64(b.most)
	for i, word := range key[0].Words()[:len(integers)] {
		least, most = min(least, uint64(word)), max(most, uint64(word))
		integers[i] = uint32(word)
	}
	if most >= graph.None {
		return false
	}
	b.least, b.most = uint32(least), uint32(most)
	return true
}

// giveCodes replaces the first rows of a side by their codes, if it is bare.
func (t *table) giveCodes(ctx context.Context, side, rows int) error {
	const batchRows = 1 << 16
	if !t.bare[side].isBare {
		return nil
	}
	t.bare[side] = bareSide{}
	words := make([]int64, min(rows, batchRows))
	for lo := 0; lo < rows && ctx.Err() == nil; lo += batchRows {
		integers := t.sides[side][lo:min(lo+batchRows, rows)]
		for i, n := range integers {
			words[i] = int64(n)
		}
		if err := t.keySets[side].Encode(ctx, value.WordColumn(value.Int, words[:len(integers)]), integers); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// integerSet is a set of integers, which knows the rank of each.
type integerSet struct {
	least  uint32
	blocks []integerBlock
	size   int
	gapped bool // some integer between the least and the greatest is missing
}

// integerBlock stands for 64 consecutive integers.
type integerBlock struct {
	present uint64
	before  uint32 // how many integers of the set are in earlier blocks
}

// integersIn returns the set of the integers in some sides, or nil unless they are all bare and close enough together for
// the set to take no more memory than they do.
func integersIn(ctx context.Context, sides []tableSide) (*integerSet, error) {
	const slack = 1 << 10 // blocks
	bounds, rows := emptyBareSide, 0
	for _, c := range sides {
		bare := c.table.bare[c.side]
		if !bare.isBare {
			return nil, nil
		}
		bounds.least, bounds.most = min(bounds.least, bare.least), max(bounds.most, bare.most)
		rows += c.table.len()
	}
	span := int(bounds.most) - int(bounds.least) + 1
	if rows == 0 || span/64 > rows/4+slack {
		return nil, nil
	}
	blocks, err := work.Make[integerBlock](ctx, span/64+1, sortingKeys)
	if err != nil {
		return nil, err
	}
	s := &integerSet{least: bounds.least, blocks: blocks}
	for _, c := range sides {
		integers := c.table.sides[c.side]
		for lo := 0; lo < len(integers) && ctx.Err() == nil; lo += integerGrain {
			s.mark(integers[lo:min(lo+integerGrain, len(integers))])
		}
	}
	for i := range blocks {
		blocks[i].before = uint32(s.size)
		s.size += bits.OnesCount64(blocks[i].present)
	}
	s.gapped = s.size < span
	return s, ctx.Err()
}

func (s *integerSet) mark(integers []uint32) {
	blocks, least := s.blocks, s.least
	for _, n := range integers {
		n -= least
		blocks[n/64].present |= 1 << (n % 64)
	}
}

// rank replaces integers of the set by their ranks, counted from first.
func (s *integerSet) rank(ctx context.Context, integers []uint32, first uint32) error {
	return work.For(ctx, len(integers), integerGrain, func(lo, hi int) error {
		part, blocks, least := integers[lo:hi], s.blocks, s.least
		if !s.gapped {
			for i := range part {
				part[i] += first - least
			}
			return nil
		}
		for i, n := range part {
			n -= least
			block := &blocks[n/64]
			part[i] = first + block.before + uint32(bits.OnesCount64(block.present&(1<<(n%64)-1)))
		}
		return nil
	})
}

// values returns the integers in ascending order.
func (s *integerSet) values(ctx context.Context) (*value.Column, error) {
	words, err := work.Make[int64](ctx, s.size, storingNodes)
	if err != nil {
		return nil, err
	}
	words = words[:0]
	for i, block := range s.blocks {
		for rest := block.present; rest != 0; rest &= rest - 1 {
			words = append(words, int64(s.least)+int64(64*i+bits.TrailingZeros64(rest)))
		}
	}
	return value.WordColumn(value.Int, words), nil
}
