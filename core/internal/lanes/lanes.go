// Package lanes sums sixteen vectors over each node's neighbours at once. A representation goes in, and a [Sum] comes out.
//
// A sum of one vector spends its time on scattered reads, each of which fetches a line of the cache for eight bytes. Here a
// node's sixteen values lie together, as one [Row], and each value's place in the row is its lane. The same reads of the
// graph then serve all sixteen.
//
// A representation joins by implementing [Summer]. One that does not still works, a lane at a time.
package lanes

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// Width is the number of lanes.
const Width = simd.Width

// Row holds one node's value in each lane.
type Row = simd.Lanes

// RowGrain is how many rows a worker takes at a time. So many fit in the cache together.
const RowGrain = 1024

const summing = "summing over neighbours"

// Sum sets out[u] to the sum of x over the neighbours of u. In each lane it keeps the promises of
// [adjacency.Representation.Sum]. It holds its scratch space for as long as it is kept, so its calls must not overlap.
type Sum func(ctx context.Context, x, out []Row) error

// Summer is a representation that can sum rows.
type Summer interface {
	NewLaneSum(ctx context.Context) (Sum, error)
}

// Of returns the sum over the arcs of a representation.
func Of(ctx context.Context, r adjacency.Representation) (Sum, error) {
	switch r := r.(type) {
	case Summer:
		return r.NewLaneSum(ctx)
	case *adjacency.Expanded:
		return OfLists(ListsOf(r.Arcs, nil)), nil
	case *adjacency.Condensed:
		return ByScanning(r), nil
	}
	return byLane(ctx, r)
}

// Make returns n rows of zeros, if the memory budget allows it.
func Make(ctx context.Context, n int) ([]Row, error) { return work.Make[Row](ctx, n, summing) }

// Pick sets out[i] to x[indexes[i]], or to zeros where the index is [csr.None].
func Pick(ctx context.Context, out, x []Row, indexes []uint32) error {
	return work.For(ctx, len(out), RowGrain, func(lo, hi int) error {
		simd.PrefetchAt(x, indexes[lo:hi])
		for i := lo; i < hi; i++ {
			if indexes[i] == csr.None {
				out[i] = Row{}
			} else {
				out[i] = x[indexes[i]]
			}
		}
		return nil
	})
}

// ListsOf returns the rows of a relation, with a weight for each entry or with nil.
func ListsOf(m csr.Relation, weights []float64) simd.Lists {
	return simd.Lists{Offsets: m.Offsets, Indexes: m.Targets, Weights: weights}
}

// OfLists returns the sum over lists that are stored.
func OfLists(lists simd.Lists) Sum {
	return func(ctx context.Context, x, out []Row) error {
		return work.For(ctx, len(out), 2*csr.ScanGrain, func(lo, hi int) error {
			simd.SumLists(out[lo:hi], x, lists.From(lo))
			return nil
		})
	}
}

// Lister returns the indexes that make up the sum of u, and their weights. The weights are either always nil or never. Both
// slices are valid until the next call.
type Lister func(u uint32) (indexes []uint32, weights []float64)

// ByScanning returns the sum that visits every arc of a representation.
func ByScanning(r adjacency.Representation) Sum {
	return ByListing(func() Lister {
		scanner := r.NewScanner()
		return func(u uint32) ([]uint32, []float64) { return scanner.Neighbors(u), nil }
	})
}

// ByListing returns the sum over lists that are made as they are needed. Each worker calls newLister once for each sum.
// Short lists are joined first, so that the rows of one are fetched while the one before is added.
func ByListing(newLister func() Lister) Sum {
	const enoughEntries = 1 << 12
	type worker struct {
		list  Lister
		batch simd.Lists
	}
	newWorker := func() *worker { return &worker{list: newLister()} }
	return func(ctx context.Context, x, out []Row) error {
		return work.ForWith(ctx, len(out), csr.ScanGrain, newWorker, func(w *worker, lo, hi int) error {
			for u := lo; u < hi && ctx.Err() == nil; {
				first, b := u, &w.batch
				b.Offsets, b.Indexes, b.Weights = append(b.Offsets[:0], 0), b.Indexes[:0], b.Weights[:0]
				for ; u < hi && len(b.Indexes) < enoughEntries; u++ {
					indexes, weights := w.list(uint32(u))
					b.Indexes = append(b.Indexes, indexes...)
					b.Weights = append(b.Weights, weights...)
					b.Offsets = append(b.Offsets, int64(len(b.Indexes)))
				}
				simd.SumLists(out[first:u], x, *b)
			}
			return ctx.Err()
		})
	}
}

// Rescanner adds up the neighbours of single nodes without subtracting. It makes its scanner on first use.
type Rescanner struct {
	Of      adjacency.Representation
	scanner adjacency.Scanner
}

// Sum returns the sum of x over the neighbours of u.
func (r *Rescanner) Sum(u uint32, x []Row) (sum Row) {
	if r.scanner == nil {
		r.scanner = r.Of.NewScanner()
	}
	simd.AddList(&sum, x, r.scanner.Neighbors(u), nil)
	return sum
}

// byLane returns the sum that hands each lane in turn to the representation. It skips the lanes that hold only zeros.
func byLane(ctx context.Context, r adjacency.Representation) (Sum, error) {
	n := r.Stats().Nodes
	both, err := work.Make[float64](ctx, 2*n, summing)
	if err != nil {
		return nil, err
	}
	values, sums := both[:n], both[n:]
	return func(ctx context.Context, x, out []Row) error {
		clear(out)
		for lane := range Width {
			isZero := true
			for u := range values {
				values[u] = x[u][lane]
				isZero = isZero && values[u] == 0
			}
			if isZero {
				continue
			}
			if err := r.Sum(ctx, values, sums); err != nil {
				return err
			}
			for u, sum := range sums {
				out[u][lane] = sum
			}
		}
		return nil
	}, nil
}
