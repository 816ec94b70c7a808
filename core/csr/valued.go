package csr

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/work"
)

// Valued is a relation with a value for each entry.
type Valued[T any] struct {
	Relation
	Values []T
}

// Triples is a batch of entries with values: To[k] belongs in row From[k], and has Values[k].
type Triples[T any] struct {
	Pairs
	Values []T
}

// Add appends one entry.
func (t *Triples[T]) Add(from, to uint32, value T) {
	t.Pairs.Add(from, to)
	t.Values = append(t.Values, value)
}

// Reversed returns the same entries with their rows and targets exchanged. It copies nothing.
func (t Triples[T]) Reversed() Triples[T] {
	return Triples[T]{Pairs: Pairs{From: t.To, To: t.From}, Values: t.Values}
}

// Merge makes one value of those of an entry that was given several times. It may change the slice. Several goroutines call it.
type Merge[T any] func(values []T) (T, error)

// NewValued sorts batches of entries into rows. It works as [New] does, first into buckets of neighbouring rows and then within
// each bucket, and the values travel with their entries. Merge may be nil if no entry is repeated.
func NewValued[T any](ctx context.Context, rows int, merge Merge[T], batches ...Triples[T]) (Valued[T], error) {
	s := &valuedSort[T]{shift: bucketShift(rows), merge: merge}
	if err := s.fillBuckets(ctx, rows, batches); err != nil || s.Len() == 0 {
		return Valued[T]{}, err
	}
	var err error
	if s.Offsets, err = work.Make[int64](ctx, rows+1, storingEdges); err != nil {
		return Valued[T]{}, err
	}
	newScratch := func() *scratch[T] { return &scratch[T]{} }
	if err := work.ForWith(ctx, rows, 1<<s.shift, newScratch, func(scratch *scratch[T], lo, _ int) error {
		return s.sortBucket(ctx, lo>>s.shift, scratch)
	}); err != nil {
		return Valued[T]{}, err
	}
	s.closeGaps()
	return s.Valued, nil
}

// Transpose returns the inverse relation with the same values. It has the given number of rows.
func (m Valued[T]) Transpose(ctx context.Context, rows int) (Valued[T], error) {
	if m.Len() == 0 {
		return Valued[T]{}, nil
	}
	rowOf, err := work.Make[uint32](ctx, m.Len(), storingEdges)
	if err != nil {
		return Valued[T]{}, err
	}
	if err := work.For(ctx, m.Len(), spanEntries, func(lo, hi int) error {
		m.rowsOf(int64(lo), rowOf[lo:hi])
		return nil
	}); err != nil {
		return Valued[T]{}, err
	}
	return NewValued(ctx, rows, nil, Triples[T]{Pairs: Pairs{From: m.Targets, To: rowOf}, Values: m.Values})
}

// valuedSort is the state of [NewValued]. Until its last step, Offsets[i+1] is the length of row i.
type valuedSort[T any] struct {
	Valued[T]
	merge       Merge[T]
	shift       uint     // a bucket has 1<<shift rows
	starts      []int64  // where each bucket starts, and then where the last ends
	rowInBucket []uint16 // per entry
}

// fillBuckets keeps the order of the entries within each bucket.
func (s *valuedSort[T]) fillBuckets(ctx context.Context, rows int, batches []Triples[T]) (err error) {
	var spans []Triples[T]
	for _, b := range batches {
		for lo := 0; lo < len(b.From); lo += spanEntries {
			hi := min(lo+spanEntries, len(b.From))
			spans = append(spans, Triples[T]{Pairs: Pairs{From: b.From[lo:hi], To: b.To[lo:hi]}, Values: b.Values[lo:hi]})
		}
	}
	buckets, grain := rows>>s.shift+1, len(spans)/256+1
	next := make([]int64, work.Ranges(len(spans), grain)*buckets) // each run of spans has its own stretch of each bucket
	if err := work.For(ctx, len(spans), grain, func(lo, hi int) error {
		for _, span := range spans[lo:hi] {
			countBuckets(span.From, s.shift, next[lo/grain*buckets:][:buckets])
		}
		return nil
	}); err != nil {
		return err
	}
	s.starts = placeStretches(next, buckets)
	total := s.starts[buckets]
	if s.Targets, err = work.Make[uint32](ctx, int(total), storingEdges); err != nil {
		return err
	}
	if s.Values, err = work.Make[T](ctx, int(total), storingEdges); err != nil {
		return err
	}
	if s.rowInBucket, err = work.Make[uint16](ctx, int(total), storingEdges); err != nil {
		return err
	}
	return work.For(ctx, len(spans), grain, func(lo, hi int) error {
		for _, span := range spans[lo:hi] {
			s.place(span, next[lo/grain*buckets:][:buckets])
		}
		return nil
	})
}

func (s *valuedSort[T]) place(span Triples[T], next []int64) {
	shift := s.shift % 32 // which spares the loop a test
	targets, values, rowInBucket, mask := s.Targets, s.Values, s.rowInBucket, uint32(1)<<shift-1
	for k, row := range span.From {
		if row != None {
			at := next[row>>shift]
			rowInBucket[at], targets[at], values[at] = uint16(row&mask), span.To[k], span.Values[k]
			next[row>>shift]++
		}
	}
}

// record is an entry of a bucket. Its key has the row within the bucket in its high half, and the target in its low half.
type record[T any] struct {
	key   uint64
	value T
}

// scratch is the space in which one worker sorts a bucket at a time.
type scratch[T any] struct {
	records, spare []record[T]
	counts         []int
	repeated       []T
}

// sortBucket puts a bucket in order and merges its repeats, which leaves a gap at its end.
func (s *valuedSort[T]) sortBucket(ctx context.Context, bucket int, c *scratch[T]) (err error) {
	start, end := s.starts[bucket], s.starts[bucket+1]
	if start == end {
		return nil
	}
	if err := c.resize(ctx, int(end-start)); err != nil {
		return err
	}
	targets, values := s.Targets[start:end], s.Values[start:end]
	for i, row := range s.rowInBucket[start:end] {
		c.records[i] = record[T]{key: uint64(row)<<32 | uint64(targets[i]), value: values[i]}
	}
	if !slices.IsSorted(targets) {
		width := uint(bits.Len32(slices.Max(targets)))
		for low := uint(0); low < width; low += digitBits {
			c.sortByDigit(low, min(digitBits, width-low))
		}
	}
	c.sortByDigit(32, s.shift)

	lengths, kept := s.Offsets[bucket<<s.shift+1:], 0
	for rest := c.records; len(rest) > 0; kept++ {
		first, repeats := rest[0], 1
		for repeats < len(rest) && rest[repeats].key == first.key {
			repeats++
		}
		if repeats > 1 {
			if first.value, err = s.merge(c.valuesOf(rest[:repeats])); err != nil {
				return err
			}
		}
		targets[kept], values[kept] = uint32(first.key), first.value
		lengths[first.key>>32]++
		rest = rest[repeats:]
	}
	return nil
}

func (c *scratch[T]) resize(ctx context.Context, records int) (err error) {
	for _, s := range []*[]record[T]{&c.records, &c.spare} {
		if *s, err = work.Grow(ctx, (*s)[:0], records, storingEdges); err != nil {
			return err
		}
		*s = (*s)[:records]
	}
	return nil
}

// sortByDigit is a stable counting sort of the records by some bits of their keys.
func (c *scratch[T]) sortByDigit(low, width uint) {
	low %= 64
	c.counts = slices.Grow(c.counts[:0], 1<<width)[:1<<width]
	next, sorted, mask := c.counts, c.spare, uint64(1)<<width-1
	clear(next)
	for i := range c.records {
		next[c.records[i].key>>low&mask]++
	}
	total := 0
	for digit, count := range next {
		next[digit] = total
		total += count
	}
	for _, r := range c.records {
		at := &next[r.key>>low&mask]
		sorted[*at] = r
		*at++
	}
	c.records, c.spare = sorted, c.records
}

func (c *scratch[T]) valuesOf(records []record[T]) []T {
	c.repeated = c.repeated[:0]
	for _, r := range records {
		c.repeated = append(c.repeated, r.value)
	}
	return c.repeated
}

// closeGaps turns the rows' lengths into offsets, and moves each bucket up to the one before it.
func (s *valuedSort[T]) closeGaps() {
	total, rows := accumulate(s.Offsets), s.Rows()
	if total == int64(s.Len()) {
		return
	}
	for lo := 0; lo < rows; lo += 1 << s.shift {
		from, start, end := s.starts[lo>>s.shift], s.Offsets[lo], s.Offsets[min(lo+1<<s.shift, rows)]
		copy(s.Targets[start:end], s.Targets[from:])
		copy(s.Values[start:end], s.Values[from:])
	}
	wasted := total < int64(s.Len())*3/4
	s.Targets, s.Values = s.Targets[:total], s.Values[:total]
	if wasted {
		s.Targets, s.Values = slices.Clone(s.Targets), slices.Clone(s.Values)
	}
}
