package sampling

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"graphgen/core/algo/internal/propagation"
	"graphgen/core/algo/internal/require"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Sampler holds the tables of a weighted graph. They take space linear in its condensed size. It is safe for concurrent use.
type Sampler struct {
	w    *graph.Weighted
	arcs *arcs

	// byWeight draws paths by their weights. It is nil unless the weights factor or every arc is stored.
	byWeight *table
	edited   csr.Relation // byWeight does not hold for the nodes that have a row here

	loops []float64 // for each node, the weight of its self-loop, or 0; nil if there are none

	// heaviest has the bits of the greatest weight of each node, or 0 until that is needed. It is nil if no node needs it.
	heaviest []atomic.Uint64

	// memberOf has the groups that lead to each node, where a computed weight follows from the number that two nodes share.
	memberOf csr.Relation
}

type samplerKey struct{ weights *graph.EdgeProperty }

// Of returns the sampler of a weighted graph. The graph keeps it, since a sample may be far quicker than preparing for one.
func Of(ctx context.Context, w *graph.Weighted) (*Sampler, error) {
	return graph.Kept(ctx, w.Graph, samplerKey{w.Property}, func() (s *Sampler, err error) {
		defer work.Begin(ctx, preparing, 0).End()
		s = &Sampler{w: w}
		if s.arcs, err = arcsOf(ctx, w.Graph); err != nil {
			return nil, err
		}
		if w.Property != nil {
			if err := s.prepareWeights(ctx); err != nil {
				return nil, err
			}
		}
		return s, s.prepareLoops(ctx)
	})
}

func (s *Sampler) prepareWeights(ctx context.Context) (err error) {
	if err := require.NonNegative(ctx, s.w, "drawing neighbours"); err != nil {
		return err
	}
	if !s.w.Finite() {
		return fault.New(fault.Argument, "drawing neighbours needs finite weights; filter the others out, or %s", fault.NoWeights)
	}
	computed := s.w.Property.Computed
	switch {
	case computed == nil && s.arcs.up.Len() == 0:
		s.byWeight = new(table)
		s.byWeight.direct, err = newChoices(ctx, s.arcs.direct.Relation, s.newStoredWeigher)
	case computed != nil:
		s.edited = s.w.Property.Arcs
		s.byWeight, err = s.factoredTable(ctx)
	}
	if err != nil || s.byWeight != nil && s.edited.Len() == 0 {
		return err
	}
	if computed != nil && computed.Groups != nil && computed.Measure.CountsGroups() && computed.Shares == nil {
		if s.memberOf, err = groupsOfMembers(ctx, computed.Groups); err != nil {
			return err
		}
	}
	s.heaviest, err = work.Make[atomic.Uint64](ctx, s.w.Graph.Len(), preparing)
	return err
}

func (s *Sampler) newStoredWeigher() func(u uint32, weights []float64) {
	scanner := s.w.NewScanner()
	return func(u uint32, weights []float64) {
		row := s.arcs.direct.Row(u)
		if targets, listed := scanner.Neighbors(u); slices.Equal(targets, row) {
			copy(weights, listed)
			return
		}
		for i, v := range row {
			weights[i] = s.w.Weight(u, v)
		}
	}
}

// factoredTable returns nil unless the weights factor, and no factor is negative.
func (s *Sampler) factoredTable(ctx context.Context) (*table, error) {
	factors, err := s.w.Property.Computed.Factors(ctx)
	if factors == nil {
		return nil, err
	}
	paths, err := propagation.WeightedPaths(ctx, factors)
	if err != nil || propagation.HasNegative(paths) {
		return nil, err
	}
	return newTable(ctx, paths.Condensed, paths.UpWeights, paths.DownWeights)
}

func (s *Sampler) prepareLoops(ctx context.Context) error {
	g := s.w.Graph
	weights, err := propagation.LoopWeights(ctx, s.w)
	if err != nil || len(weights) == 0 {
		return err
	}
	if s.loops, err = work.Make[float64](ctx, g.Len(), preparing); err != nil {
		return err
	}
	for i, u := range g.Loops {
		s.loops[u] = weights[i]
	}
	return nil
}

// weight returns the weight of an arc.
func (s *Sampler) weight(u, v uint32) float64 {
	if s.memberOf.Len() == 0 || s.edited.Has(u, v) {
		return s.w.Weight(u, v)
	}
	computed := s.w.Property.Computed
	return computed.Normalize(u, v, float64(countShared(computed.Groups.Up.Row(u), s.memberOf.Row(v), math.MaxInt)))
}
