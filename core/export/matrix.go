package export

import (
	"context"
	"slices"
	"sort"
	"sync"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const fillingMatrix = "filling the matrix"

// MatrixRows holds the entries of consecutive rows of an adjacency matrix, each row ascending.
type MatrixRows struct {
	Columns []uint32
	Weights []float64 // empty if the graph is not weighted
}

// MatrixOffsets returns where each row of the adjacency matrix starts among its entries, and where the last one ends.
func MatrixOffsets(ctx context.Context, g *graph.Graph) ([]int64, error) {
	degrees, err := g.OutDegrees(ctx)
	if err != nil {
		return nil, err
	}
	offsets, err := work.Make[int64](ctx, len(degrees)+1, fillingMatrix)
	if err != nil {
		return nil, err
	}
	for u, degree := range degrees {
		offsets[u+1] = offsets[u] + int64(degree)
	}
	return offsets, nil
}

// Matrix calls each with the rows of the adjacency matrix, in order. It takes the result of [MatrixOffsets].
func Matrix(ctx context.Context, w *graph.Weighted, offsets []int64, each func(MatrixRows) error) error {
	const batchEntries = 1 << 19
	n := w.Graph.Len()
	if w.Property != nil {
		if err := work.Reserve(ctx, 8*int64(n)*int64(work.Threads(ctx)), fillingMatrix); err != nil {
			return err
		}
	}
	stage := work.Begin(ctx, fillingMatrix, int64(n))
	defer stage.End()
	sorters := sync.Pool{New: func() any { return newRowSorter(w) }}
	var batch MatrixRows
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
			return err
		}
		if err := each(batch); err != nil {
			return err
		}
		stage.Add(end - first)
	}
	return nil
}

// Multiply returns the product of the adjacency matrix, or of its transpose, and x. It lists no edge where the weights
// allow that: see [graph.Weighted.Sum].
func Multiply(ctx context.Context, w *graph.Weighted, x []float64, transposed bool) (product []float64, err error) {
	if len(x) != w.Graph.Len() {
		return nil, fault.New(fault.Argument, "the vector has %d entries, but the graph has %d nodes", len(x), w.Graph.Len())
	}
	if transposed {
		if w, err = w.Reverse(ctx); err != nil {
			return nil, err
		}
	}
	if product, err = work.Make[float64](ctx, len(x), "multiplying by the adjacency matrix"); err != nil {
		return nil, err
	}
	return product, w.Sum(ctx, x, product)
}

func (b *MatrixRows) resize(entries int, weighted bool) {
	b.Columns = slices.Grow(b.Columns[:0], entries)[:entries]
	if weighted {
		b.Weights = slices.Grow(b.Weights[:0], entries)[:entries]
	}
}

// rowSorter puts a node's arcs in order.
type rowSorter struct {
	arcs    *graph.WeightScanner
	targets *indexes.Set
	weights []float64 // by target; nil if there are no weights
}

func newRowSorter(w *graph.Weighted) *rowSorter {
	s := &rowSorter{arcs: w.NewScanner(), targets: indexes.NewSet(w.Graph.Len())}
	if w.Property != nil {
		s.weights = make([]float64, w.Graph.Len())
	}
	return s
}

func (s *rowSorter) write(u uint32, batch MatrixRows, at int64) {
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
