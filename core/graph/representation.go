package graph

import (
	"context"
	"math"

	"graphgen/core/work"
)

// Representation is one way to hold a graph's arcs. It is immutable and safe for concurrent use. It never holds a
// self-loop (a [Graph] lists those apart), and it holds an undirected edge as two arcs.
//
// An algorithm asks for the cheapest thing that it needs: Paths where duplicates do no harm, Sum where it only adds
// over neighbours, and a Scanner for everything else.
type Representation interface {
	// Paths returns a condensed graph with the same arcs, in which an arc may be reached more than once.
	Paths(ctx context.Context) (*Condensed, error)

	// Sum sets out[u] to the sum of x[v] over the arcs (u, v). The slices must not overlap. The result does not depend
	// on the number of threads, and its error is small beside the sum of those |x[v]|, whatever the other values are.
	Sum(ctx context.Context, x, out []float64) error

	// NewScanner returns a scanner for one goroutine. It may cost O(n), so keep it.
	NewScanner() Scanner

	// Rebuild returns the same kind of representation for other paths: reversed ones, or those left after edits.
	Rebuild(ctx context.Context, paths *Condensed) (Representation, error)

	// Stats describes the representation.
	Stats() Stats

	// Store adds the representation's arrays to a, and returns the name of their layout.
	Store(a Arrays) string
}

// Scanner reads one node's arcs at a time.
type Scanner interface {
	// Neighbors returns each target of u once, in an order of the representation's choosing. The caller must not
	// change the slice, which is valid until the next call of Neighbors.
	Neighbors(u uint32) []uint32

	// HasArc reports whether v is among the neighbours of u, without listing them.
	HasArc(u, v uint32) bool
}

// Stats is the size of a representation.
type Stats struct {
	Name         string
	Nodes        int
	VirtualNodes int
	Layers       int
	StoredEdges  int64 // the entries of its adjacency lists
	Bytes        int64
}

// SumByScanning implements [Representation.Sum] by visiting every arc.
func SumByScanning(ctx context.Context, newScanner func() Scanner, x, out []float64) error {
	return work.ForWith(ctx, len(out), ScanGrain, newScanner, func(s Scanner, lo, hi int) error {
		for u := lo; u < hi; u++ {
			out[u] = Gather(x, s.Neighbors(uint32(u)))
		}
		return nil
	})
}

// Gather returns the sum of x at the given indexes. Four running sums keep the adder from waiting on itself.
func Gather(x []float64, indexes []uint32) float64 {
	var a, b, c, d float64
	for ; len(indexes) >= 4; indexes = indexes[4:] {
		a, b, c, d = a+x[indexes[0]], b+x[indexes[1]], c+x[indexes[2]], d+x[indexes[3]]
	}
	for _, i := range indexes {
		a += x[i]
	}
	return (a + b) + (c + d)
}

// Cancelled reports whether a result that came from subtracting taken has lost more than eight bits, or is not a
// number. Such a sum must be done again by addition alone.
func Cancelled(result, taken float64) bool {
	return !(math.Abs(taken) <= 256*math.Abs(result))
}

// LazyScanner makes a scanner on first use, for a loop that seldom needs one.
type LazyScanner struct {
	Of      Representation
	scanner Scanner
}

// Sum returns the sum of x over the neighbours of u, by addition alone.
func (l *LazyScanner) Sum(u uint32, x []float64) float64 {
	if l.scanner == nil {
		l.scanner = l.Of.NewScanner()
	}
	return Gather(x, l.scanner.Neighbors(u))
}
