// Package graph holds a graph in memory: its nodes and their properties, its arcs in some [Representation], and the
// properties of its edges. It supplies the representations C-DUP ([Condensed]) and EXP ([Expanded]).
//
// A [Graph] is immutable, so a running algorithm sees one consistent graph. Its nodes are dense indexes in the order of
// their ids. An [Editor] takes changes by id and makes new graphs, which share the old one's representation.
package graph

import (
	"context"
	"slices"
	"sync"

	"graphgen/core/work"
)

// Parts is what a graph is made of. None of it may change afterwards.
type Parts struct {
	Nodes          *Nodes
	Adjacency      Representation // symmetric unless Directed
	Directed       bool
	Loops          []uint32 // the nodes with a self-loop, ascending
	EdgeProperties []*EdgeProperty

	Query       string // the rules that the graph was extracted with, if it was
	DroppedRows int64  // rows left out because an end was not among the nodes
}

// Graph is a graph without parallel edges. It is immutable and safe for concurrent use. Its own scanners, sums and
// degrees include the self-loops, as one arc each; those of its Adjacency do not.
type Graph struct {
	Parts

	degrees  work.Lazy[[]uint32]
	reverse  work.Lazy[*Graph]
	scanners sync.Pool
}

// New returns the graph made of the given parts.
func New(parts Parts) *Graph { return &Graph{Parts: parts} }

// Len returns the number of nodes.
func (g *Graph) Len() int { return g.Nodes.Len() }

// HasLoop reports whether u has a self-loop.
func (g *Graph) HasLoop(u uint32) bool {
	_, ok := slices.BinarySearch(g.Loops, u)
	return ok
}

// NewScanner returns a scanner for one goroutine.
func (g *Graph) NewScanner() Scanner {
	if len(g.Loops) == 0 {
		return g.Adjacency.NewScanner()
	}
	return &loopScanner{g: g, others: g.Adjacency.NewScanner()}
}

type loopScanner struct {
	g      *Graph
	others Scanner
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

func (g *Graph) borrowScanner() Scanner {
	if s, ok := g.scanners.Get().(Scanner); ok {
		return s
	}
	return g.NewScanner()
}

// Neighbors returns the targets of u, ascending, in a new slice. A loop over many nodes should use a scanner.
func (g *Graph) Neighbors(u uint32) []uint32 {
	s := g.borrowScanner()
	defer g.scanners.Put(s)
	return SortedSet(slices.Clone(s.Neighbors(u)))
}

// HasArc reports whether an edge leads from u to v.
func (g *Graph) HasArc(u, v uint32) bool {
	s := g.borrowScanner()
	defer g.scanners.Put(s)
	return s.HasArc(u, v)
}

// Sum sets out[u] to the sum of x over the targets of u: see [Representation].
func (g *Graph) Sum(ctx context.Context, x, out []float64) error {
	err := g.Adjacency.Sum(ctx, x, out)
	for _, u := range g.Loops {
		out[u] += x[u]
	}
	return err
}

// OutDegrees returns how many targets each node has. The graph keeps the slice, so the caller must not change it.
func (g *Graph) OutDegrees(ctx context.Context) ([]uint32, error) {
	return g.degrees.Get(ctx, func() ([]uint32, error) { return countNeighbors(ctx, g.Len(), g.Sum) })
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

// Reverse returns the graph with every edge turned round, in the same kind of representation. It is built once and
// kept. An undirected graph is its own reverse.
func (g *Graph) Reverse(ctx context.Context) (*Graph, error) {
	if !g.Directed {
		return g, nil
	}
	return g.reverse.Get(ctx, func() (_ *Graph, err error) {
		parts := g.Parts
		if parts.Adjacency, err = reverse(ctx, g.Adjacency); err != nil {
			return nil, err
		}
		parts.EdgeProperties = make([]*EdgeProperty, len(g.EdgeProperties))
		for i, p := range g.EdgeProperties {
			if parts.EdgeProperties[i], err = p.reverse(ctx, g.Len()); err != nil {
				return nil, err
			}
		}
		reversed := New(parts)
		reversed.reverse.Set(g)
		return reversed, nil
	})
}

func reverse(ctx context.Context, r Representation) (Representation, error) {
	if o, ok := r.(*overlay); ok {
		return o.reverse(ctx)
	}
	paths, err := r.Paths(ctx)
	if err != nil {
		return nil, err
	}
	reversed, err := paths.Transpose(ctx)
	if err != nil || reversed == paths {
		return r, err
	}
	return r.Rebuild(ctx, reversed)
}

// Builder makes a representation of the given paths.
type Builder func(ctx context.Context, paths *Condensed) (Representation, error)

// Convert returns the same graph in the representation that build makes. Removed nodes are dropped for good on the
// way, and added edges become direct edges.
func (g *Graph) Convert(ctx context.Context, build Builder) (_ *Graph, err error) {
	parts := g.Parts
	if parts.Adjacency, err = overlayOn(g.Adjacency).fold(ctx, build); err != nil {
		return nil, err
	}
	return New(parts), nil
}

// Subgraph returns the graph that the given nodes induce, with its properties, in the same kind of representation.
// It takes time linear in the condensed size, plus that of building the smaller representation.
func (g *Graph) Subgraph(ctx context.Context, nodes []uint32) (*Graph, error) {
	wanted := NewNodeSet(g.Len())
	wanted.Add(nodes...)
	kept := keeping(g.Len(), wanted.Has)
	sub, err := g.renumber(ctx, g.Nodes.Take(kept.toOld), kept)
	if err != nil {
		return nil, err
	}
	return sub.Convert(ctx, g.Adjacency.Rebuild)
}

// renumber returns the graph over another table of nodes. The representation is shared, not rebuilt.
func (g *Graph) renumber(ctx context.Context, nodes *Nodes, r renumbering) (_ *Graph, err error) {
	parts := g.Parts
	parts.Nodes, parts.Loops = nodes, r.appendNew(nil, g.Loops)
	if parts.Adjacency, err = overlayOn(g.Adjacency).renumber(ctx, r); err != nil {
		return nil, err
	}
	parts.EdgeProperties = make([]*EdgeProperty, len(g.EdgeProperties))
	for i, p := range g.EdgeProperties {
		if parts.EdgeProperties[i], err = p.renumber(ctx, r); err != nil {
			return nil, err
		}
	}
	return New(parts), nil
}
