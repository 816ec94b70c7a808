package algo

import (
	"cmp"
	"context"

	"graphgen/core/algo/internal/sampling"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// RandomWalks sets each row of out to a random walk, whose first entry is its start. The rows take the starts in turn, again
// and again. A step follows an arc with a chance in proportion to its weight, so without weights it is uniform over the distinct
// targets. A walk that finds no arc, or only arcs that weigh 0, is padded with -1.
//
// The method is to draw a path and to reject it if it repeats an arc: see package sampling.
//
// The first call on a graph costs one pass. A step then costs about as much as comparing the groups of two nodes.
func RandomWalks(ctx context.Context, w *graph.Weighted, out Array[int64], o WalkOptions) error {
	const (
		what           = "random walks"
		entriesPerPart = 1 << 22
	)
	walks, err := o.walks(w.Graph, out)
	if err != nil || out.Rows == 0 || out.Columns == 0 {
		return err
	}
	sampler, err := sampling.Of(ctx, w)
	if err != nil {
		return err
	}
	rowsPerPart := min(max(entriesPerPart/out.Columns, work.Threads(ctx)), out.Rows)
	buffer, err := work.Make[uint32](ctx, rowsPerPart*out.Columns, what)
	if err != nil {
		return err
	}
	walks.Stage = work.Begin(ctx, what, int64(out.Rows))
	defer walks.Stage.End()
	for first := 0; first < out.Rows; first += rowsPerPart {
		part := buffer[:min(rowsPerPart, out.Rows-first)*out.Columns]
		if err := sampler.Walk(ctx, walks, first, part); err != nil {
			return err
		}
		if err := out.Lend(func(values []int64) error { return widen(ctx, values[first*out.Columns:], part) }); err != nil {
			return err
		}
	}
	return nil
}

// WalkOptions are the options of [RandomWalks]. The zero value gives the defaults.
type WalkOptions struct {
	// Starts are the nodes at which walks start. The default is all of them.
	Starts []uint32

	// P and Q bias each step after the first, as in node2vec (Grover and Leskovec, 2016). The weight of the step back to the
	// previous node is divided by P. That of a step to a node that is no target of the previous one is divided by Q. The
	// default of each is 1.
	P, Q float64

	// Seed fixes the walks.
	Seed uint64
}

func (o WalkOptions) walks(g *graph.Graph, out Array[int64]) (sampling.Walks, error) {
	const least, most = 1e-100, 1e100
	p, q := cmp.Or(o.P, 1), cmp.Or(o.Q, 1)
	walks := sampling.Walks{Length: out.Columns, Seed: o.Seed, Back: 1 / p, Away: 1 / q}
	if !(min(p, q) >= least && max(p, q) <= most) {
		return walks, fault.New(fault.Argument, "%s and %s must be between %g and %g; they are %g and %g",
			fault.Term("P"), fault.Term("Q"), least, most, p, q)
	}
	starts := g.Len()
	walks.Start = func(walk int) uint32 { return uint32(walk % starts) }
	if o.Starts != nil {
		starts = len(o.Starts)
		walks.Start = func(walk int) uint32 { return o.Starts[walk%starts] }
	}
	if starts == 0 && out.Rows > 0 {
		return walks, fault.New(fault.Argument, "there is no node for a walk to start at")
	}
	return walks, nil
}

// widen copies nodes into out, with -1 for [csr.None].
func widen(ctx context.Context, out []int64, nodes []uint32) error {
	return work.For(ctx, len(nodes), 1<<18, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			out[i] = int64(nodes[i])
			if nodes[i] == csr.None {
				out[i] = -1
			}
		}
		return nil
	})
}
