package csr

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/work"
)

// bucket is the entries of some neighbouring rows, in any order: targets[k] belongs in the row rows[k] after the first.
type bucket struct {
	rows    []uint16
	targets []uint32
}

// stagedEntries is how many entries a bucket is given at a time.
const stagedEntries = 64

// stage holds the next entries of one bucket.
type stage struct {
	targets [stagedEntries]uint32
	rows    [stagedEntries]uint16
	count   uint32
}

// bucketFiller is one worker's means of writing entries into their buckets. It gathers them in the cache first, since
// single writes to hundreds of places in memory keep missing it.
type bucketFiller struct {
	all    bucket // all the buckets, end to end
	shift  uint   // each has 1<<shift rows
	stages []stage
	buffer []uint32
}

func newBucketFiller(all bucket, buckets int, shift uint) *bucketFiller {
	return &bucketFiller{all: all, shift: shift, stages: make([]stage, buckets)}
}

// fill writes the pairs of some spans. Each bucket's go to the positions from its entry in next on.
func (f *bucketFiller) fill(spans []span, next []int64) {
	for _, s := range spans {
		f.buffer = slices.Grow(f.buffer[:0], len(s.from))
		f.add(Pairs{From: s.from, To: s.to(f.buffer)}, next)
	}
	for b := range f.stages {
		f.flush(&f.stages[b], &next[b])
	}
}

func (f *bucketFiller) add(p Pairs, next []int64) {
	shift := f.shift % 32 // which spares the loop a test
	mask, to, stages := uint32(1)<<shift-1, p.To[:len(p.From)], f.stages
	for k, row := range p.From {
		if row == None {
			continue
		}
		s := &stages[row>>shift]
		at := s.count % stagedEntries
		s.rows[at], s.targets[at] = uint16(row&mask), to[k]
		s.count = at + 1
		if at == stagedEntries-1 {
			f.flush(s, &next[row>>shift])
		}
	}
}

func (f *bucketFiller) flush(s *stage, next *int64) {
	copy(f.all.rows[*next:], s.rows[:s.count])
	copy(f.all.targets[*next:], s.targets[:s.count])
	*next += int64(s.count)
	s.count = 0
}

const (
	digitBits = 11 // the counts of one digit stay in the fastest cache

	// A bucket with fewer entries, in all or for each of its rows, is left for its rows to be sorted by comparison.
	leastForRadix       = 1 << 10
	leastForRadixPerRow = 2
)

// bucketSorter is one worker's scratch space.
type bucketSorter struct{ spare bucket }

// sort puts a bucket's targets in the order of their rows, in place, and sets where each row ends, given where the first
// starts. With byTarget it also sorts the targets within the rows, where that is faster than a row at a time. Otherwise
// it keeps their order.
func (s *bucketSorter) sort(ctx context.Context, b bucket, ends []int64, start int64, byTarget bool) (err error) {
	n := len(b.targets)
	if s.spare.targets, err = work.Grow(ctx, s.spare.targets[:0], n, storingEdges); err != nil {
		return err
	}
	from, to := b, bucket{targets: s.spare.targets[:n]}
	if byTarget && n >= max(leastForRadix, leastForRadixPerRow*len(ends)) && !slices.IsSorted(b.targets) {
		if s.spare.rows, err = work.Grow(ctx, s.spare.rows[:0], n, storingEdges); err != nil {
			return err
		}
		to.rows = s.spare.rows[:n]
		width := bits.Len32(slices.Max(b.targets))
		for shift := 0; shift < width; shift += digitBits {
			from.sortByDigit(to, uint(shift))
			from, to = to, from
		}
	}
	from.sortByRow(to.targets, ends)
	copy(b.targets, to.targets) // which does nothing if they are the same
	for i := range ends {
		ends[i] += start
	}
	return nil
}

// sortByDigit is one pass of a radix sort.
func (b bucket) sortByDigit(into bucket, shift uint) {
	const digits = 1 << digitBits
	shift %= 32 // which spares the loops a test
	var next [digits]int
	for _, target := range b.targets {
		next[target>>shift%digits]++
	}
	start := 0
	for digit, count := range next {
		next[digit] = start
		start += count
	}
	rows := b.rows[:len(b.targets)]
	for k, target := range b.targets {
		at := &next[target>>shift%digits]
		into.rows[*at], into.targets[*at] = rows[k], target
		*at++
	}
}

// sortByRow is a stable counting sort. It sets ends, which must be zero, to where each row ends in the result.
func (b bucket) sortByRow(into []uint32, ends []int64) {
	for _, row := range b.rows {
		ends[row]++
	}
	var start int64
	for row, count := range ends {
		ends[row] = start
		start += count
	}
	targets := b.targets[:len(b.rows)]
	for k, row := range b.rows {
		into[ends[row]] = targets[k]
		ends[row]++
	}
}
