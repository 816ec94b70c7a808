package graph

import (
	"context"
	"slices"

	"graphgen/core/work"
)

// NodeSet collects distinct nodes. Its marks are bits, which stay in cache where the paper's hash set would not, and
// it empties in time proportional to what it holds.
type NodeSet struct {
	marks []uint64
	nodes []uint32
}

// NewNodeSet returns an empty set for nodes below n.
func NewNodeSet(n int) *NodeSet { return &NodeSet{marks: make([]uint64, (n+63)/64)} }

// Add adds those nodes that the set lacks. It does not branch on them, because repeats are unpredictable.
func (s *NodeSet) Add(nodes ...uint32) {
	k := len(s.nodes)
	list := slices.Grow(s.nodes, len(nodes))[:k+len(nodes)]
	marks := s.marks
	for _, v := range nodes {
		word := marks[v/64]
		list[k] = v
		k += int(^word >> (v % 64) & 1)
		marks[v/64] = word | 1<<(v%64)
	}
	s.nodes = list[:k]
}

// addRows adds the entries of the given rows, which may be very many.
func (s *NodeSet) addRows(m CSR, rows []uint32) {
	if m.Len() == 0 {
		return
	}
	for batch := range slices.Chunk(rows, 256) {
		m.Prefetch(batch)
		for _, i := range batch {
			s.Add(m.Row(i)...)
		}
	}
}

// Has reports whether v is in the set.
func (s *NodeSet) Has(v uint32) bool { return s.marks[v/64]>>(v%64)&1 != 0 }

// Nodes returns the set's own list, in the order of adding. The caller may reorder it.
func (s *NodeSet) Nodes() []uint32 { return s.nodes }

// Clear empties the set.
func (s *NodeSet) Clear() {
	if len(s.nodes) > len(s.marks)/4 {
		clear(s.marks)
	} else {
		for _, v := range s.nodes {
			s.marks[v/64] = 0
		}
	}
	s.nodes = s.nodes[:0]
}

// walker follows the paths of a condensed graph, and removes duplicates on the fly.
type walker struct {
	c              *Condensed
	reals, virtual *NodeSet
}

func newWalker(c *Condensed) *walker {
	w := &walker{c: c, reals: NewNodeSet(c.Real)}
	if c.Across.Len() > 0 {
		w.virtual = NewNodeSet(c.Virtual)
	}
	return w
}

// reach returns the virtual nodes that start leads to, with start. It does not go on from a node where stop is set.
func (w *walker) reach(start []uint32, stop []bool) []uint32 {
	if w.virtual == nil {
		return start
	}
	w.virtual.Clear()
	w.virtual.Add(start...)
	for i := 0; i < len(w.virtual.nodes); i++ {
		if v := w.virtual.nodes[i]; stop == nil || !stop[v] {
			w.virtual.Add(w.c.Across.Row(v)...)
		}
	}
	return w.virtual.nodes
}

// targets returns the real nodes other than u that u reaches, without passing a virtual node where stop is set.
func (w *walker) targets(u uint32, stop []bool) []uint32 {
	w.reals.Clear()
	w.reals.Add(u)
	w.reals.Add(w.c.Direct.Row(u)...)
	for _, v := range w.reach(w.c.Up.Row(u), stop) {
		if stop == nil || !stop[v] {
			w.reals.Add(w.c.Down.Row(v)...)
		}
	}
	return w.reals.nodes[1:]
}

// below returns the real nodes that virtual node v leads to.
func (w *walker) below(v uint32) []uint32 {
	w.reals.Clear()
	for _, next := range w.reach([]uint32{v}, nil) {
		w.reals.Add(w.c.Down.Row(next)...)
	}
	return w.reals.nodes
}

func (w *walker) Neighbors(u uint32) []uint32 {
	if len(w.c.Up.Row(u)) == 0 {
		return w.c.Direct.Row(u)
	}
	return w.targets(u, nil)
}

func (w *walker) HasArc(u, v uint32) bool { return u != v && w.hasPath(u, v) }

func (w *walker) hasPath(u, v uint32) bool {
	return w.c.Direct.Has(u, v) ||
		slices.ContainsFunc(w.reach(w.c.Up.Row(u), nil), func(via uint32) bool { return w.c.Down.Has(via, v) })
}

// Loops returns the real nodes that have a path to themselves: the self-loops, for a graph that wants them.
func (c *Condensed) Loops(ctx context.Context) ([]uint32, error) {
	loops := make([][]uint32, work.Ranges(c.Real, ScanGrain))
	newState := func() *walker { return newWalker(c) }
	err := work.ForWith(ctx, c.Real, ScanGrain, newState, func(w *walker, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			if w.hasPath(u, u) {
				loops[lo/ScanGrain] = append(loops[lo/ScanGrain], u)
			}
		}
		return nil
	})
	return slices.Concat(loops...), err
}
