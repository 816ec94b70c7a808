package csr

import (
	"context"
	"math/bits"
	"slices"
	"sort"

	"graphgen/core/work"
)

// Pairs is a batch of entries: To[k] belongs in row From[k].
type Pairs struct{ From, To []uint32 }

// Add appends one entry.
func (p *Pairs) Add(from, to uint32) { p.From, p.To = append(p.From, from), append(p.To, to) }

// New sorts batches of pairs into rows, and drops repeats and pairs whose From is [None].
func New(ctx context.Context, rows int, batches ...Pairs) (Relation, error) {
	if columns, suits := gridColumns(rows, batches); suits {
		return newByGrid(ctx, rows, columns, batches)
	}
	var spans []span
	for _, batch := range batches {
		for lo := 0; lo < len(batch.From); lo += spanEntries {
			hi := min(lo+spanEntries, len(batch.From))
			spans = append(spans, span{from: batch.From[lo:hi], to: func([]uint32) []uint32 { return batch.To[lo:hi] }})
		}
	}
	m, err := sortIntoRows(ctx, rows, spans, true)
	if err != nil {
		return Relation{}, err
	}
	return m.sortWithinRows(ctx)
}

// Transpose returns the inverse relation, which has the given number of rows.
func (m Relation) Transpose(ctx context.Context, rows int) (Relation, error) {
	if m.Len() == 0 {
		return Relation{}, nil
	}
	if m.Rows() <= maxGridColumns(rows, m.Len()) {
		return m.transposeByGrid(ctx, rows)
	}
	var spans []span
	for lo := 0; lo < m.Len(); lo += spanEntries {
		hi := min(lo+spanEntries, m.Len())
		spans = append(spans, span{from: m.Targets[lo:hi], to: func(buffer []uint32) []uint32 {
			return m.rowsOf(int64(lo), buffer[:hi-lo])
		}})
	}
	return sortIntoRows(ctx, rows, spans, false)
}

// rowsOf fills buffer with the row of each entry, starting at position first.
func (m Relation) rowsOf(first int64, buffer []uint32) []uint32 {
	clear(buffer)
	row := sort.Search(m.Rows(), func(i int) bool { return m.Offsets[i+1] > first })
	for _, start := range m.Offsets[row+1:] {
		if start-first >= int64(len(buffer)) {
			break
		}
		buffer[start-first]++
	}
	for i, starts := range buffer {
		row += int(starts)
		buffer[i] = uint32(row)
	}
	return buffer
}

const spanEntries = 1 << 16

// span is up to spanEntries pairs. It may work out their targets in the buffer that it is lent.
type span struct {
	from []uint32
	to   func(buffer []uint32) []uint32
}

// sortIntoRows is a counting sort in two parallel passes: into a few hundred buckets of neighbouring rows, and then within
// each bucket. One pass straight into the rows would miss the cache at every entry. The sort is stable, except that with
// byTarget it leaves most long rows ascending.
func sortIntoRows(ctx context.Context, rows int, spans []span, byTarget bool) (m Relation, err error) {
	shift := bucketShift(rows)
	if len(spans) == 1 { // so few entries are not worth many buckets
		shift = max(shift, 8)
	}
	buckets := rows>>shift + 1
	grain := len(spans)/256 + 1
	runs := work.Ranges(len(spans), grain)

	// Each run of spans has its own stretch of each bucket.
	starts := make([]int64, runs*buckets)
	if err := work.For(ctx, len(spans), grain, func(lo, hi int) error {
		for _, s := range spans[lo:hi] {
			countBuckets(s.from, shift, starts[lo/grain*buckets:][:buckets])
		}
		return nil
	}); err != nil {
		return m, err
	}
	bucketStarts := placeStretches(starts, buckets)
	total := bucketStarts[buckets]

	var all bucket
	if all.targets, err = work.Make[uint32](ctx, int(total), storingEdges); err != nil {
		return m, err
	}
	if all.rows, err = work.Make[uint16](ctx, int(total), storingEdges); err != nil {
		return m, err
	}
	newFiller := func() *bucketFiller { return newBucketFiller(all, buckets, shift) }
	if err := work.ForWith(ctx, len(spans), grain, newFiller, func(filler *bucketFiller, lo, hi int) error {
		filler.fill(spans[lo:hi], starts[lo/grain*buckets:][:buckets])
		return nil
	}); err != nil {
		return m, err
	}
	m.Targets = all.targets
	if m.Offsets, err = work.Make[int64](ctx, rows+1, storingEdges); err != nil {
		return m, err
	}
	newSorter := func() *bucketSorter { return &bucketSorter{} }
	return m, work.ForWith(ctx, rows, 1<<shift, newSorter, func(sorter *bucketSorter, lo, hi int) error {
		start, end := bucketStarts[lo>>shift], bucketStarts[lo>>shift+1]
		b := bucket{rows: all.rows[start:end], targets: all.targets[start:end]}
		return sorter.sort(ctx, b, m.Offsets[lo+1:hi+1], start, byTarget)
	})
}

// bucketShift returns the number for which buckets of 1<<shift rows are a few hundred, as far as a row's place in its bucket still
// fits in 16 bits.
func bucketShift(rows int) uint { return uint(min(max(bits.Len(uint(rows))-8, 0), 16)) }

// placeStretches takes how many entries each run of spans has for each bucket, and replaces each count with the position at which
// those entries start. It returns where each bucket starts, and then where the last one ends.
func placeStretches(counts []int64, buckets int) []int64 {
	bucketStarts := make([]int64, buckets+1)
	var total int64
	for b := range buckets {
		for i := b; i < len(counts); i += buckets {
			count := counts[i]
			counts[i] = total
			total += count
		}
		bucketStarts[b+1] = total
	}
	return bucketStarts
}

// countBuckets adds the rows to the counts of their buckets, each of which has 1<<shift rows.
func countBuckets(rows []uint32, shift uint, counts []int64) {
	shift %= 32 // which spares the loop a test
	for _, row := range rows {
		if row != None {
			counts[row>>shift]++
		}
	}
}

// sortWithinRows puts each row in order and drops its repeats, in place.
func (m Relation) sortWithinRows(ctx context.Context) (Relation, error) {
	repeats, err := work.Total(ctx, m.Rows(), RowGrain/8, func(lo, hi int) (repeats int64) {
		for i := lo; i < hi; i++ {
			row := m.Row(uint32(i))
			if rises(row) {
				continue
			}
			for k := len(SortedSet(row)); k < len(row); k++ {
				row[k] = None
				repeats++
			}
		}
		return repeats
	})
	if err != nil || repeats == 0 {
		return m, err
	}
	var start, kept int64
	for i := range m.Rows() {
		for _, j := range m.Targets[start:m.Offsets[i+1]] {
			if j != None {
				m.Targets[kept] = j
				kept++
			}
		}
		start = m.Offsets[i+1]
		m.Offsets[i+1] = kept
	}
	m.Targets = m.Targets[:kept]
	if repeats > kept/4 {
		m.Targets = slices.Clone(m.Targets)
	}
	return m, nil
}

// rises reports whether a row is ascending and has no repeats.
func rises(row []uint32) bool {
	for k := 1; k < len(row); k++ {
		if row[k-1] >= row[k] {
			return false
		}
	}
	return true
}
