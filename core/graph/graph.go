// Package graph is the graph that an extraction returns and that algorithms read: its nodes and their properties, its
// arcs in some [adjacency.Representation], and the properties of its edges.
//
// A node has two names. Its [ID] is the one that the user knows, such as 7 or "ann". Its index is its row in the table of
// [Nodes], counted from 0 in the order of the ids, and algorithms take and return indexes. An arc is an edge with a
// direction, so an undirected edge is two arcs. The targets of a node are the nodes that its arcs lead to.
//
// A [Graph] is immutable, so a running algorithm sees one consistent graph. Package edit makes changed copies, which
// share the representation. [Graph.Weighted] chooses the edge property that an algorithm reads as the weight.
//
// # Compatibility
//
// Later releases will keep all of this package, except these names. They are exported only for GraphGen's own packages, and may
// change or go in any release:
//
//   - [Kept], [NewWithDegrees], [NameColumns] and [WeightSurvey];
//   - the field Memberships of [Parts], and [EdgeProperty.WithArcs];
//   - the methods FlattenInPieces, Renumber and WithNodeProperties of [Graph];
//   - the methods BytesOf, IDs, NamedIDs, IndexAll and NotFound of [Nodes];
//   - the methods Exponent, Factors, Inside, Rescaled and Survey of [Weighted].
package graph

import (
	"context"
	"slices"
	"sync"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// Parts is what a graph is made of. None of it may change afterwards.
type Parts struct {
	Nodes          *Nodes
	Adjacency      adjacency.Representation // symmetric unless Directed
	Directed       bool
	Loops          []uint32 // the nodes with a self-loop, ascending
	EdgeProperties []*EdgeProperty

	Query       string // the rules that the graph was extracted with, if it was
	DroppedRows int64  // rows left out because an end was not among the nodes

	Memberships *adjacency.Memberships // nil unless the graph is a projection without weights
	Groups      *Groups                // nil unless the graph was loaded with them, or is about to be saved
}

// Graph is a graph without parallel edges. It is immutable and safe for concurrent use. Its own scanners, sums and
// degrees include the self-loops, as one arc each; those of its Adjacency do not.
type Graph struct {
	Parts

	degrees  work.Lazy[[]uint32]
	reverse  work.Lazy[*Graph]
	scanners sync.Pool
	kept     sync.Map // see [Kept]
}

// New returns the graph made of the given parts.
func New(parts Parts) *Graph { return &Graph{Parts: parts} }

// NewWithDegrees is [New] for a caller that knows what [Graph.OutDegrees] would have to count.
func NewWithDegrees(parts Parts, outDegrees []uint32) *Graph {
	g := New(parts)
	g.degrees.Set(outDegrees)
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return g.Nodes.Len() }

// HasLoop reports whether u has a self-loop.
func (g *Graph) HasLoop(u uint32) bool {
	_, ok := slices.BinarySearch(g.Loops, u)
	return ok
}

// NewScanner returns a scanner for one goroutine.
func (g *Graph) NewScanner() adjacency.Scanner {
	if len(g.Loops) == 0 {
		return g.Adjacency.NewScanner()
	}
	return &loopScanner{g: g, others: g.Adjacency.NewScanner()}
}

type loopScanner struct {
	g      *Graph
	others adjacency.Scanner
	buffer []uint32
}

func (s *loopScanner) Neighbors(u uint32) []uint32 {
	if !s.g.HasLoop(u) {
		return s.others.Neighbors(u)
	}
	s.buffer = append(append(s.buffer[:0], s.others.Neighbors(u)...), u)
	return s.buffer
}

func (s *loopScanner) HasArc(u, v uint32) bool {
	return u == v && s.g.HasLoop(u) || s.others.HasArc(u, v)
}

func (g *Graph) borrowScanner() adjacency.Scanner {
	if s, ok := g.scanners.Get().(adjacency.Scanner); ok {
		return s
	}
	return g.NewScanner()
}

// Neighbors returns the targets of u, ascending, in a new slice. A loop over many nodes should use a scanner.
func (g *Graph) Neighbors(u uint32) []uint32 {
	s := g.borrowScanner()
	defer g.scanners.Put(s)
	return csr.SortedSet(slices.Clone(s.Neighbors(u)))
}

// HasArc reports whether an edge leads from u to v.
func (g *Graph) HasArc(u, v uint32) bool {
	s := g.borrowScanner()
	defer g.scanners.Put(s)
	return s.HasArc(u, v)
}

// Sum sets out[u] to the sum of x over the targets of u: see [adjacency.Representation].
func (g *Graph) Sum(ctx context.Context, x, out []float64) error {
	err := g.Adjacency.Sum(ctx, x, out)
	for _, u := range g.Loops {
		out[u] += x[u]
	}
	return err
}

// OutDegrees returns how many targets each node has. The graph keeps the slice, so the caller must not change it.
func (g *Graph) OutDegrees(ctx context.Context) ([]uint32, error) {
	return g.degrees.Get(ctx, func() ([]uint32, error) { return adjacency.CountNeighbors(ctx, g.Len(), g.Sum) })
}

// NumArcs returns the sum of the out-degrees.
func (g *Graph) NumArcs(ctx context.Context) (arcs int64, err error) {
	degrees, err := g.OutDegrees(ctx)
	for _, degree := range degrees {
		arcs += int64(degree)
	}
	return arcs, err
}

// NumEdges returns the number of edges, in which an undirected edge counts once.
func (g *Graph) NumEdges(ctx context.Context) (int64, error) {
	arcs, err := g.NumArcs(ctx)
	if g.Directed {
		return arcs, err
	}
	return (arcs + int64(len(g.Loops))) / 2, err
}
