package bitrows

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/fault"
	"graphgen/core/work"
)

const (
	// A node is heavy if it has more than this many paths for each word of a row, which is one for every four nodes.
	heavyPathsPerWord = 16

	// The rows of the heavy nodes may take this much memory, or as much as the paths do if that is more.
	allowedBytes = 128 << 20
)

// Neighbors lists the neighbours of the nodes of a single-layer graph. It keeps a row for each heavy node, which is a node
// with so many paths that a row is quicker to read. If there are too many of those, the heaviest get the rows.
type Neighbors struct {
	Out, In *adjacency.Condensed // the paths, and their transpose

	matrix *Matrix
	place  []uint32 // per node, one more than its row in the matrix, or 0 if it has none; nil if no node has one
}

// NewNeighbors computes the rows of the heavy nodes. In is the transpose of out. The rows only save time, so it does
// without them if the memory budget refuses them.
func NewNeighbors(ctx context.Context, out, in *adjacency.Condensed) (*Neighbors, error) {
	n := &Neighbors{Out: out, In: in}
	err := n.storeRows(ctx)
	if fault.Is(err, fault.MemoryLimit) {
		return &Neighbors{Out: out, In: in}, nil
	}
	return n, err
}

func (n *Neighbors) storeRows(ctx context.Context) (err error) {
	heavy := heavyNodes(n.Out)
	if len(heavy) == 0 {
		return nil
	}
	if n.matrix, err = NewMatrix(ctx, n.Out, n.In, len(heavy)); err != nil {
		return err
	}
	if n.place, err = work.Make[uint32](ctx, n.Out.Real, findingNeighbors); err != nil {
		return err
	}
	for i, u := range heavy {
		n.place[u] = uint32(i) + 1
	}
	return n.matrix.Fill(ctx, heavy)
}

// heavyNodes returns the nodes that are to have rows. A node without groups has a list of its neighbours already.
func heavyNodes(paths *adjacency.Condensed) []uint32 {
	width := Width(paths.Real)
	var heavy []uint32
	pathsFrom := map[uint32]int{}
	for u := range uint32(paths.Real) {
		if count := PathsFrom(paths, u); count > heavyPathsPerWord*width && len(paths.Up.Row(u)) > 0 {
			heavy = append(heavy, u)
			pathsFrom[u] = count
		}
	}
	if len(heavy) == 0 {
		return nil
	}
	slices.SortStableFunc(heavy, func(a, b uint32) int { return cmp.Compare(pathsFrom[b], pathsFrom[a]) })
	room := max(allowedBytes, paths.Stats().Bytes) / int64(8*width)
	return heavy[:min(int64(len(heavy)), room)]
}

// HasRows reports whether any node has a row.
func (n *Neighbors) HasRows() bool { return n.place != nil }

// Row returns the neighbours of u as bits, or nil if it has no row. The caller must not change them.
func (n *Neighbors) Row(u uint32) []uint64 {
	if n.place == nil || n.place[u] == 0 {
		return nil
	}
	return n.matrix.Row(int(n.place[u] - 1))
}

// Cost estimates the time to list the neighbours of every node, in units of the time to follow one path.
func (n *Neighbors) Cost() (cost float64) {
	for u := range uint32(n.Out.Real) {
		if n.Row(u) != nil {
			cost += float64(n.Out.Real) / 4
		} else {
			cost += float64(PathsFrom(n.Out, u))
		}
	}
	return cost
}

// NewScanner returns a scanner for one goroutine.
func (n *Neighbors) NewScanner() adjacency.Scanner {
	return &scanner{Scanner: n.Out.NewScanner(), rows: n}
}

// scanner reads a node's row if it has one, and otherwise follows its paths.
type scanner struct {
	adjacency.Scanner
	rows   *Neighbors
	buffer []uint32
}

func (s *scanner) Neighbors(u uint32) []uint32 {
	row := s.rows.Row(u)
	if row == nil {
		return s.Scanner.Neighbors(u)
	}
	s.buffer = AppendCommon(s.buffer[:0], row, row)
	return s.buffer
}
