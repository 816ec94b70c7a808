package ops

import (
	"context"
	"slices"
	"sort"
	"sync"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

type multiplyArgs struct {
	weightArgs
	Vector     bridge.Array[float64] `msgpack:"vector"`
	Transposed bool                  `msgpack:"transposed"`
}

// matrixShape comes before the entries of a matrix, so that Python can make room for them.
type matrixShape struct {
	Offsets  bridge.Array[int64] `msgpack:"offsets"`
	Weighted bool                `msgpack:"weighted"`
}

// matrixRows holds the entries of consecutive rows, each ascending.
type matrixRows struct {
	Columns bridge.Array[uint32]  `msgpack:"columns"`
	Weights bridge.Array[float64] `msgpack:"weights"` // empty if there are no weights
}

func init() {
	onWeighted("multiply", multiply)
	onWeighted("matrix", streamMatrix)
}

func multiply(ctx context.Context, w *graph.Weighted, a multiplyArgs) (product bridge.Array[float64], err error) {
	if len(a.Vector) != w.Graph.Len() {
		return nil, fault.New(fault.Argument, "the vector has %d entries, but the graph has %d nodes", len(a.Vector), w.Graph.Len())
	}
	if a.Transposed {
		if w, err = w.Reverse(ctx); err != nil {
			return nil, err
		}
	}
	if product, err = work.Make[float64](ctx, len(a.Vector), "multiplying by the adjacency matrix"); err != nil {
		return nil, err
	}
	return product, w.Sum(ctx, a.Vector, product)
}

// streamMatrix yields the shape of the adjacency matrix, and then its rows in batches.
func streamMatrix(ctx context.Context, w *graph.Weighted, _ weightArgs) (done bridge.Nothing, err error) {
	const batchEntries = 1 << 20
	n := w.Graph.Len()
	degrees, err := w.Graph.OutDegrees(ctx)
	if err != nil {
		return done, err
	}
	offsets := make([]int64, n+1)
	for u, degree := range degrees {
		offsets[u+1] = offsets[u] + int64(degree)
	}
	if err := bridge.Yield(ctx, matrixShape{Offsets: offsets, Weighted: w.Property != nil}); err != nil {
		return done, err
	}
	stage := work.Begin(ctx, "filling the matrix", int64(n))
	defer stage.End()
	sorters := sync.Pool{New: func() any { return newRowSorter(w) }}
	var batch matrixRows
	var end int
	for first := 0; first < n; first = end {
		end = first + sort.Search(n-first, func(rows int) bool { return offsets[first+rows]-offsets[first] >= batchEntries })
		batch.resize(int(offsets[end]-offsets[first]), w.Property != nil)
		if err := work.For(ctx, end-first, 1+(end-first)/32, func(lo, hi int) error {
			s := sorters.Get().(*rowSorter)
			defer sorters.Put(s)
			for u := first + lo; u < first+hi; u++ {
				s.write(uint32(u), batch, offsets[u]-offsets[first])
			}
			return nil
		}); err != nil {
			return done, err
		}
		if err := bridge.Yield(ctx, batch); err != nil {
			return done, err
		}
		stage.Add(end - first)
	}
	return done, nil
}

func (b *matrixRows) resize(entries int, weighted bool) {
	b.Columns = slices.Grow(b.Columns[:0], entries)[:entries]
	if weighted {
		b.Weights = slices.Grow(b.Weights[:0], entries)[:entries]
	}
}

// rowSorter puts a node's arcs in order.
type rowSorter struct {
	arcs    *graph.WeightScanner
	targets *graph.NodeSet
	weights []float64 // by target; nil if there are no weights
}

func newRowSorter(w *graph.Weighted) *rowSorter {
	s := &rowSorter{arcs: w.NewScanner(), targets: graph.NewNodeSet(w.Graph.Len())}
	if w.Property != nil {
		s.weights = make([]float64, w.Graph.Len())
	}
	return s
}

func (s *rowSorter) write(u uint32, batch matrixRows, at int64) {
	targets, weights := s.arcs.Neighbors(u)
	s.targets.Clear()
	s.targets.Add(targets...)
	sorted := s.targets.Sorted()
	copy(batch.Columns[at:], sorted)
	if s.weights == nil {
		return
	}
	for i, v := range targets {
		s.weights[v] = weights[i]
	}
	for i, v := range sorted {
		batch.Weights[at+int64(i)] = s.weights[v]
	}
}
