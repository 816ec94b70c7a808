// Package bitmap is the paper's BITMAP representation. A condensed graph with any number of layers goes in. What comes out
// is the same graph with bitmaps, which tell each real node which edges of a virtual node to follow. Following only those
// edges, a node reaches each of its neighbours exactly once, and never itself.
//
// Take the groups P = {0, 1, 2} and Q = {1, 2, 3, 4}. Node 1 is in both, so it has two paths to 2. [Build1], which is
// BITMAP-1, takes the groups as they come. [Build2], which is BITMAP-2, takes first the one that gives the most:
//
//	node 1      P: 0 1 2     Q: 1 2 3 4
//	BITMAP-1    no bitmap       0 0 1 1
//	BITMAP-2       1 0 0     no bitmap
//
// Where there is no bitmap, the node follows every edge but the one that leads back to itself.
//
// All the bitmaps are packed into one bit set. Those of a real node lie together, in the order in which a breadth-first
// search from that node meets the virtual nodes. For each virtual node there is first a flag bit, which is 1 if a bitmap
// follows. A bitmap has a bit for each edge to another virtual node, and then a bit for each edge to a real node.
package bitmap

import (
	"context"

	"github.com/bits-and-blooms/bitset"

	"graphgen/core/adjacency"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/stored"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Layout is the name under which the representation is stored.
const Layout = "bitmap"

// Bitmap implements [adjacency.Representation].
type Bitmap struct {
	c           *adjacency.Condensed // none of its direct edges repeats a path
	starts      []int64              // for each real node, the position of its first bit
	bits        *bitset.BitSet
	bitmaps     int64 // how many there are
	greedy      bool  // whether BITMAP-2 built them
	wasMirrored bool  // whether the graph was mirrored before BITMAP-2 removed the edges that it does not need

	mirrored work.Lazy[*adjacency.Condensed] // c with those edges put back
}

// Bitmaps returns how many bitmaps are stored.
func (b *Bitmap) Bitmaps() int64 { return b.bitmaps }

// Paths implements [adjacency.Representation].
func (b *Bitmap) Paths(ctx context.Context) (*adjacency.Condensed, error) {
	if !b.wasMirrored || b.c.Mirrored {
		return b.c, nil
	}
	return b.mirrored.Get(ctx, func() (*adjacency.Condensed, error) {
		c, err := adjacency.FromCliques(ctx, b.c.Real, b.c.Down)
		if err != nil {
			return nil, err
		}
		c.Direct = b.c.Direct
		return c, nil
	})
}

// Sum implements [adjacency.Representation] by visiting each arc once.
func (b *Bitmap) Sum(ctx context.Context, x, out []float64) error {
	return adjacency.SumByScanning(ctx, b.NewScanner, x, out)
}

// NewLaneSum implements [lanes.Summer].
func (b *Bitmap) NewLaneSum(context.Context) (lanes.Sum, error) { return lanes.ByScanning(b), nil }

// Rebuild implements [adjacency.Representation].
func (b *Bitmap) Rebuild(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return build(ctx, paths, b.greedy)
}

// Stats implements [adjacency.Representation].
func (b *Bitmap) Stats() adjacency.Stats {
	s := b.c.Stats()
	s.Name = Layout
	s.Bytes += work.Bytes(b.starts) + work.Bytes(b.bits.Words())
	return s
}

// Store implements [adjacency.Representation].
func (b *Bitmap) Store(a stored.Arrays) string {
	b.c.StoreAs(a, "paths")
	a["bitmap.starts"] = b.starts
	a["bitmap.bits"] = b.bits.Words()
	a["bitmap.shape"] = []int64{b.bitmaps, value.BoolValue(b.greedy).Word, value.BoolValue(b.wasMirrored).Word}
	return Layout
}

// Restore is the inverse of Store, for a graph of n nodes. It need not check the starts, because bits beyond the
// end of the set read as 0.
func Restore(n int, a stored.Arrays) (*Bitmap, error) {
	c, err := adjacency.RestoreCondensed(a, "paths", n)
	if err != nil {
		return nil, err
	}
	shape, starts := stored.Array[int64](a, "bitmap.shape"), stored.Array[int64](a, "bitmap.starts")
	if len(shape) != 3 || len(starts) != n {
		return nil, stored.Damaged("bitmap")
	}
	b := &Bitmap{c: c, starts: starts, bitmaps: shape[0], greedy: shape[1] != 0, wasMirrored: shape[2] != 0}
	if b.wasMirrored && c.Across.Len() > 0 {
		return nil, stored.Damaged("bitmap")
	}
	b.bits = bitset.From(stored.Array[uint64](a, "bitmap.bits"))
	return b, nil
}
