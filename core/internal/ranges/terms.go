package ranges

import (
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// terms is the runs that a [neighborSum] adds up as a whole, each with the repeats to subtract from it. They are kept in the
// order of their positions: taken by node, nearly every value that they read would miss the cache.
type terms struct {
	all     []term
	repeats [][]uint16 // for each batch of RowGrain terms, their repeats end to end, each counted from its run's start
	offsets []int64    // the terms of node u have the indexes from offsets[u] up to offsets[u+1]
}

type term struct {
	run
	index   uint32 // its place among the terms when they are taken by node
	repeats uint32 // how many it has
}

// eachTerm pairs some runs with their repeats. It cuts a run wherever a repeat is too far from its start for 16 bits.
func eachTerm(runs []run, repeats []uint32, visit func(r run, repeats []uint32)) {
	for _, rest := range runs {
		for rest.lo < rest.hi {
			piece := rest
			count, _ := slices.BinarySearch(repeats, rest.lo+min(rest.hi-rest.lo, math.MaxUint16+1))
			if count < len(repeats) {
				piece.hi = min(piece.hi, repeats[count])
			}
			if count < int(piece.hi-piece.lo) { // otherwise it has nothing but repeats
				visit(piece, repeats[:count])
			}
			rest.lo, repeats = piece.hi, repeats[count:]
		}
	}
}

// newTerms arranges the given runs and repeats of each node of r.
func newTerms(ctx context.Context, r *Runs, runsOf func(u uint32) []run, repeats nodeLists) (t terms, err error) {
	const shift = 8 // terms that start within 2^shift positions may come in any order
	if t.offsets, err = work.Make[int64](ctx, r.nodes()+1, findingRepeats); err != nil {
		return t, err
	}
	next := make([]int64, len(r.order)>>shift+2)
	for u := range uint32(r.nodes()) {
		eachTerm(runsOf(u), repeats.of(u), func(piece run, _ []uint32) {
			next[piece.lo>>shift+1]++
			t.offsets[u+1]++
		})
	}
	runningTotals(next)
	runningTotals(t.offsets)
	count := t.offsets[r.nodes()]
	if err := checkPositions(count); err != nil {
		return t, err
	}
	if t.all, err = work.Make[term](ctx, int(count), findingRepeats); err != nil {
		return t, err
	}
	repeatsOf, err := work.Make[[]uint32](ctx, int(count), findingRepeats)
	if err != nil {
		return t, err
	}
	var index uint32
	for u := range uint32(r.nodes()) {
		eachTerm(runsOf(u), repeats.of(u), func(piece run, repeats []uint32) {
			place := &next[piece.lo>>shift]
			t.all[*place], repeatsOf[*place] = term{piece, index, uint32(len(repeats))}, repeats
			*place++
			index++
		})
	}
	return t, t.pack(ctx, repeatsOf)
}

// pack copies the repeats of each term into t.repeats.
func (t *terms) pack(ctx context.Context, repeatsOf [][]uint32) error {
	t.repeats = make([][]uint16, work.Ranges(len(t.all), csr.RowGrain))
	return work.For(ctx, len(t.all), csr.RowGrain, func(lo, hi int) error {
		var count int
		for _, repeats := range repeatsOf[lo:hi] {
			count += len(repeats)
		}
		packed, err := work.Make[uint16](ctx, count, findingRepeats)
		if err != nil {
			return err
		}
		packed = packed[:0]
		for i := lo; i < hi; i++ {
			for _, p := range repeatsOf[i] {
				packed = append(packed, uint16(p-t.all[i].lo))
			}
		}
		t.repeats[lo/csr.RowGrain] = packed
		return nil
	})
}

// sum sets out, by index, to the value of each term.
func (t *terms) sum(ctx context.Context, totals *totals, out []float64) error {
	return work.For(ctx, len(t.all), csr.RowGrain, func(lo, hi int) error {
		repeats := t.repeats[lo/csr.RowGrain]
		for _, term := range t.all[lo:hi] {
			out[term.index] = totals.without(term.run, repeats[:term.repeats])
			repeats = repeats[term.repeats:]
		}
		return nil
	})
}

// without returns the sum of the values in a run, less those at its repeats. Where subtracting them would lose accuracy,
// it adds up what lies between them instead.
func (t *totals) without(r run, repeats []uint16) float64 {
	values := t.values[r.lo:r.hi]
	repeated := gather(values, repeats)
	taken := repeated
	if t.negative {
		taken = 0
		for _, i := range repeats {
			taken += math.Abs(values[i])
		}
	}
	if sum := t.of(r) - repeated; !adjacency.Cancelled(sum, taken) {
		return sum
	}
	var sum float64
	from := r.lo
	for _, i := range repeats {
		sum += t.of(run{from, r.lo + uint32(i)})
		from = r.lo + uint32(i) + 1
	}
	return sum + t.of(run{from, r.hi})
}

// gather is [adjacency.Gather] for indexes of 16 bits.
func gather(values []float64, indexes []uint16) float64 {
	var a, b, c, d float64
	for ; len(indexes) >= 4; indexes = indexes[4:] {
		a += values[indexes[0]]
		b += values[indexes[1]]
		c += values[indexes[2]]
		d += values[indexes[3]]
	}
	for _, i := range indexes {
		a += values[i]
	}
	return (a + b) + (c + d)
}
