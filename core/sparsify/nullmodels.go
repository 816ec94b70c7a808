package sparsify

import (
	"context"
	"maps"
	"slices"

	"graphgen/core/sparsify/internal/bicm"
	"graphgen/core/sparsify/internal/sharing"
	"graphgen/core/sparsify/internal/tail"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// nullModel sets p[i] to the chance that two nodes of the given classes share at least counts[i] groups. The counts
// ascend. It may give 1 in place of a chance that is surely not below alpha. It is for one goroutine.
type nullModel func(a, b uint32, counts []uint32, p []float64)

// pValues returns the p-value of each kind of pair.
func (p *projection) pValues(ctx context.Context, h *sharing.Histogram, options BackboneOptions) (*weight.Table, error) {
	newModel := p.newFixedRow
	if options.Model == SDSM {
		fitted, err := p.fitSDSM(ctx, options)
		if err != nil {
			return nil, err
		}
		newModel = fitted.newModel
	}
	const name = "computing p-values"
	values, err := work.Make[float64](ctx, h.Kinds.Len(), name)
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, name, int64(h.Kinds.Rows()))
	defer stage.End()
	err = work.ForWith(ctx, len(p.ranking.Size), 1, newModel, func(model nullModel, class, _ int) error {
		higher := uint32(class)
		for lower := uint32(0); lower <= higher && ctx.Err() == nil; lower++ {
			pair := weight.PairOfClasses(higher, lower)
			if counts := h.Kinds.Row(pair); len(counts) > 0 {
				model(higher, lower, counts, values[h.Kinds.Offsets[pair]:][:len(counts)])
			}
		}
		stage.Add(class + 1)
		return ctx.Err()
	})
	return &weight.Table{Counts: h.Kinds, Values: values}, err
}

func (p *projection) newFixedRow() nullModel {
	var distribution tail.Hypergeometric
	sizes := p.ranking.Size
	return func(a, b uint32, counts []uint32, pValues []float64) {
		distribution.Tails(p.groups.Virtual, int(sizes[a]), int(sizes[b]), counts, pValues)
	}
}

// sdsm is the fitted stochastic degree sequence model.
type sdsm struct {
	options BackboneOptions
	groups  []bicm.Class // by their number of members
	chances [][]float64  // that a node is in a group, by the classes of both
}

func (p *projection) fitSDSM(ctx context.Context, options BackboneOptions) (_ *sdsm, err error) {
	var nodes []bicm.Class
	for class, size := range p.ranking.Size {
		nodes = append(nodes, bicm.Class{Sum: int(size), Repeats: int(p.ranking.First[class+1] - p.ranking.First[class])})
	}
	repeats := map[int]int{}
	for g := range uint32(p.groups.Virtual) {
		repeats[len(p.groups.Down.Row(g))]++
	}
	s := &sdsm{options: options}
	for _, members := range slices.Sorted(maps.Keys(repeats)) {
		s.groups = append(s.groups, bicm.Class{Sum: members, Repeats: repeats[members]})
	}
	s.chances, err = bicm.Fit(ctx, nodes, s.groups)
	return s, err
}

func (s *sdsm) newModel() nullModel { return (&sdsmTails{sdsm: s}).fill }

// sdsmTails computes the p-values of one pair of classes at a time.
type sdsmTails struct {
	*sdsm
	trials tail.Trials

	// An exact p-value falls as the count rises, and rises with either class. So a count that is no surprise for the classes
	// a and b is none for a and any later b, and neither is a lower count. That spares most of the distributions.
	a, b       uint32
	noSurprise uint32
}

func (s *sdsmTails) fill(a, b uint32, counts []uint32, p []float64) {
	if s.options.Tail == Normal {
		s.setTrials(a, b)
		s.trials.NormalTails(counts, p)
		return
	}
	if a != s.a || b < s.b {
		s.noSurprise = 0
	}
	s.a, s.b = a, b
	for len(counts) > 0 && counts[0] <= s.noSurprise {
		p[0] = 1
		counts, p = counts[1:], p[1:]
	}
	if len(counts) == 0 {
		return
	}
	s.setTrials(a, b)
	s.trials.Tails(counts, p)
	for i, count := range counts {
		if p[i] >= s.options.Alpha {
			s.noSurprise = count
		}
	}
}

func (s *sdsmTails) setTrials(a, b uint32) {
	s.trials.Reset()
	for k, groups := range s.groups {
		s.trials.Add(s.chances[a][k]*s.chances[b][k], groups.Repeats)
	}
}
