package ranges

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"graphgen/core/work"
)

const summing = "summing over neighbours"

// segmentLength is the number of positions in a segment of [totals].
const segmentLength = 16

// totals adds up the values at any run of positions in constant time. The difference of two running totals would do that
// too, but one large value would then spoil the sums of all the runs after it. So this only ever adds, and only values
// that are in the run.
//
// The order is cut into segments. A run is the tail of one segment, some whole segments, and the head of another. The
// whole ones come from a disjoint sparse table: its row l cuts the segments into stretches of 2^l, and holds each
// segment's total up to the end of an even stretch, or from the start of an odd one. The two ends of any range of segments
// lie in an even stretch and the next odd one in some row, so the range is the sum of two entries. The table stops where
// a stretch is longer than any run. At that level it has two rows, with the totals both ways for every stretch.
type totals struct {
	values       []float64 // by position
	heads, tails []float64 // by position: the total of its segment up to it, and from it on
	table        [][]float64

	negative bool // some value is below zero

	results []float64 // scratch space for the caller
}

// totalsPool keeps the totals of one order between sums, which would otherwise spend much of their time on new pages.
type totalsPool struct {
	order   []uint32
	rows    int // how many rows of the table the longest run needs
	results int // the length of [totals.results]
	idle    atomic.Pointer[totals]
}

func newTotalsPool(r *Runs) *totalsPool {
	var longest uint32
	for _, run := range r.runs {
		longest = max(longest, run.hi-run.lo)
	}
	return &totalsPool{order: r.order, rows: bits.Len32(longest/segmentLength) + 3}
}

// prepare allocates the totals for the first sum, with space for so many results. It must not be called once sums run.
func (p *totalsPool) prepare(ctx context.Context, results int) error {
	p.results = results
	t, err := p.allocate(ctx)
	p.idle.Store(t)
	return err
}

func (p *totalsPool) allocate(ctx context.Context) (*totals, error) {
	segments := work.Ranges(len(p.order), segmentLength)
	positions := segments * segmentLength
	memory, err := work.Make[float64](ctx, 3*positions+p.rows*segments+p.results, summing)
	if err != nil {
		return nil, err
	}
	take := func(n int) (taken []float64) {
		taken, memory = memory[:n], memory[n:]
		return taken
	}
	t := &totals{values: take(positions), heads: take(positions), tails: take(positions), results: take(p.results)}
	for range p.rows {
		t.table = append(t.table, take(segments))
	}
	return t, nil
}

// with calls use with the totals of x at the nodes of the order.
func (p *totalsPool) with(ctx context.Context, x []float64, use func(*totals) error) (err error) {
	t := p.idle.Swap(nil)
	if t == nil {
		if t, err = p.allocate(ctx); err != nil {
			return err
		}
	}
	defer p.idle.Store(t)
	if err := t.fill(ctx, p.order, x); err != nil {
		return err
	}
	return use(t)
}

func (t *totals) fill(ctx context.Context, order []uint32, x []float64) error {
	segments := t.table[0]
	t.negative = slices.ContainsFunc(x, func(value float64) bool { return value < 0 })
	if err := work.For(ctx, len(order), pieceRows, func(lo, hi int) error {
		values := t.values[lo:hi]
		for i, v := range order[lo:hi] {
			values[i] = x[v]
		}
		for p := lo; p < hi; p += segmentLength {
			totalsFromStart(t.heads[p:], t.values[p:p+segmentLength])
			totalsToEnd(t.tails[p:], t.values[p:p+segmentLength])
			segments[p/segmentLength] = t.tails[p]
		}
		return nil
	}); err != nil {
		return err
	}
	top := len(t.table) - 2
	return work.For(ctx, top, 1, func(below, _ int) error {
		level := below + 1
		for lo := 0; lo < len(segments); lo += 1 << level {
			stretch, odd := segments[lo:min(lo+1<<level, len(segments))], lo>>level&1 == 1
			if level == top {
				totalsFromStart(t.table[top+1][lo:], stretch)
			}
			if odd && level < top {
				totalsFromStart(t.table[level][lo:], stretch)
			} else {
				totalsToEnd(t.table[level][lo:], stretch)
			}
		}
		return nil
	})
}

// totalsFromStart sets out[i] to the sum of the values up to i.
func totalsFromStart(out, values []float64) {
	var total float64
	for i, value := range values {
		total += value
		out[i] = total
	}
}

// totalsToEnd sets out[i] to the sum of the values from i on.
func totalsToEnd(out, values []float64) {
	var total float64
	for i := len(values) - 1; i >= 0; i-- {
		total += values[i]
		out[i] = total
	}
}

// of returns the sum of the values in a run, which may be empty.
func (t *totals) of(r run) (sum float64) {
	first, last := r.lo/segmentLength, (r.hi-1)/segmentLength
	if r.lo == r.hi || first == last {
		for _, value := range t.values[r.lo:r.hi] {
			sum += value
		}
		return sum
	}
	sum = t.tails[r.lo] + t.heads[r.hi-1]
	first, last = first+1, last-1
	switch {
	case first > last:
		return sum
	case first == last:
		return sum + t.table[0][first]
	}
	level, top := bits.Len32(first^last)-1, len(t.table)-2
	if level >= top {
		return sum + t.table[top][first] + t.table[top+1][last]
	}
	return sum + t.table[level][first] + t.table[level][last]
}
