package ranges

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// NewLaneSum implements [lanes.Summer].
func (g *Graph) NewLaneSum(ctx context.Context) (lanes.Sum, error) {
	s, err := g.prepareSum(ctx)
	if err != nil {
		return nil, err
	}
	inRuns, err := s.newLaneSum(ctx)
	if err != nil || g.alone {
		return inRuns, err
	}
	shared, err := g.prepareShared(ctx, s)
	if err != nil {
		return nil, err
	}
	return shared.withOthers(ctx, inRuns)
}

// withOthers turns a sum over the runs into one over the whole graph, as [sharedArcs.addOthers] does.
func (s *sharedArcs) withOthers(ctx context.Context, inRuns lanes.Sum) (lanes.Sum, error) {
	inOthers, err := lanes.Of(ctx, s.g.others)
	if err != nil {
		return nil, err
	}
	others, err := lanes.Make(ctx, s.g.runs.nodes())
	if err != nil {
		return nil, err
	}
	newScanner := func() *lanes.Rescanner { return &lanes.Rescanner{Of: s.g} }
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := inRuns(ctx, x, out); err != nil {
			return err
		}
		if err := inOthers(ctx, x, others); err != nil {
			return err
		}
		return work.ForWith(ctx, len(out), csr.ScanGrain, newScanner, func(exact *lanes.Rescanner, lo, hi int) error {
			for u := uint32(lo); u < uint32(hi); u++ {
				var twice lanes.Row
				simd.AddList(&twice, x, s.targets.of(u), nil)
				for lane, value := range &twice {
					out[u][lane] += others[u][lane] - value
				}
				if !s.listed[u] || slices.ContainsFunc(out[u][:], math.IsNaN) {
					out[u] = exact.Sum(u, x)
				}
			}
			return nil
		})
	}, nil
}

// newLaneSum is [neighborSum.sum] for sixteen vectors at once.
func (s *neighborSum) newLaneSum(ctx context.Context) (lanes.Sum, error) {
	blocks, err := newBlockSums(ctx, s.runs.Runs)
	if err != nil {
		return nil, err
	}
	termSums, err := lanes.Make(ctx, len(s.terms.all))
	if err != nil {
		return nil, err
	}
	termsOf := simd.Lists{Offsets: s.terms.offsets}
	if termsOf.Indexes, err = work.Make[uint32](ctx, len(s.terms.all), summing); err != nil {
		return nil, err
	}
	for place, term := range s.terms.all {
		termsOf.Indexes[term.index] = uint32(place)
	}
	sumListed := lanes.ByListing(s.newLister)
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := blocks.fill(ctx, x); err != nil {
			return err
		}
		if err := s.terms.sumLanes(ctx, blocks, termSums); err != nil {
			return err
		}
		if err := sumListed(ctx, x, out); err != nil {
			return err
		}
		return work.For(ctx, len(out), lanes.RowGrain, func(lo, hi int) error {
			simd.AddLists(out[lo:hi], termSums, termsOf.From(lo))
			return nil
		})
	}, nil
}

// newLister lists the neighbours that a node's terms leave out.
func (s *neighborSum) newLister() lanes.Lister {
	scanner := newScanner(s.runs.Runs)
	var nodes []uint32
	return func(u uint32) ([]uint32, []float64) {
		switch s.methods[u] {
		case addNeighbors:
			return s.lists.of(u), nil
		case addBits:
			bitmap := s.lists.of(u)
			nodes = nodes[:0]
			for i, word := range bitmap[1:] {
				for ; word != 0; word &= word - 1 {
					nodes = append(nodes, 32*(bitmap[0]+uint32(i))+uint32(bits.TrailingZeros32(word)))
				}
			}
			return nodes, nil
		case scanAgain:
			_, visited := s.runs.split(u)
			return scanner.within(u, visited), nil
		default:
			return nil, nil
		}
	}
}

// sumLanes sets out, in the order of the terms, to their values. Where subtracting the repeats would lose accuracy, it adds
// up what lies between them instead.
func (t *terms) sumLanes(ctx context.Context, blocks *blockSums, out []lanes.Row) error {
	return work.For(ctx, len(t.all), csr.RowGrain, func(lo, hi int) error {
		var list []uint32
		packed := t.repeats[lo/csr.RowGrain]
		clear(out[lo:hi])
		for place := lo; place < hi; place++ {
			term, sum := t.all[place], &out[place]
			repeats := packed[:term.repeats]
			packed = packed[term.repeats:]
			list = blocks.appendRun(list[:0], term.run)
			simd.AddList(sum, blocks.rows, list, nil)
			if len(repeats) == 0 || simd.SubtractList(sum, blocks.rows[term.lo:term.hi], repeats) {
				continue
			}
			list = list[:0]
			from := term.lo
			for _, i := range repeats {
				list = blocks.appendRun(list, run{from, term.lo + uint32(i)})
				from = term.lo + uint32(i) + 1
			}
			list = blocks.appendRun(list, run{from, term.hi})
			*sum = lanes.Row{}
			simd.AddList(sum, blocks.rows, list, nil)
		}
		return nil
	})
}

// NewLaneSum implements [lanes.Summer]. It goes round each node's own positions, and so never subtracts.
func (c *pairCounts) NewLaneSum(ctx context.Context) (lanes.Sum, error) {
	blocks, err := newBlockSums(ctx, c.runs)
	if err != nil {
		return nil, err
	}
	sumBlocks := lanes.ByListing(func() lanes.Lister {
		var list []uint32
		var depths []float64
		return func(u uint32) ([]uint32, []float64) {
			list, depths = list[:0], depths[:0]
			c.eachPieceOfOthers(u, func(piece run, depth int64) {
				list = blocks.appendRun(list, piece)
				for len(depths) < len(list) {
					depths = append(depths, float64(depth))
				}
			})
			return list, depths
		}
	})
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := blocks.fill(ctx, x); err != nil {
			return err
		}
		return sumBlocks(ctx, blocks.rows, out)
	}, nil
}

// NewLaneSum implements [lanes.Summer].
func (c *groupCounts) NewLaneSum(ctx context.Context) (lanes.Sum, error) {
	s, err := c.prepareSum(ctx)
	if err != nil {
		return nil, err
	}
	sumRuns, err := s.newLaneSum(ctx)
	if err != nil {
		return nil, err
	}
	both, err := lanes.Make(ctx, 2*len(c.nodeOf))
	if err != nil {
		return nil, err
	}
	values, sums := both[:len(c.nodeOf)], both[len(c.nodeOf):]
	sumMemberships := lanes.OfLists(lanes.ListsOf(c.memberships, nil))
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := lanes.Pick(ctx, values, x, c.nodeOf); err != nil {
			return err
		}
		if err := sumRuns(ctx, values, sums); err != nil {
			return err
		}
		return sumMemberships(ctx, sums, out)
	}, nil
}
