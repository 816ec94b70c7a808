package weight

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// Inside returns the total weight of the pairs (u, v) of two different nodes that have the same label. It leaves out the
// sources u that skip accepts. Each label must be below the number of nodes. The time is linear in the memberships, however many
// labels there are.
func (f *Factors) Inside(ctx context.Context, labels []uint32, skip func(u uint32) bool) (total float64, err error) {
	groups := f.Groups
	targets := csr.Valued[float64]{Relation: groups.Down, Values: f.Down}
	sources := targets
	switch {
	case groups.Mirrored:
	case f.Up == nil:
		sources.Relation, err = groups.Up.Transpose(ctx, groups.Virtual)
	default:
		sources, err = csr.Valued[float64]{Relation: groups.Up, Values: f.Up}.Transpose(ctx, groups.Virtual)
	}
	if err != nil || sources.Len() == 0 || targets.Len() == 0 {
		return 0, err
	}
	if err := work.Reserve(ctx, 16*int64(len(labels)*work.Threads(ctx)), summing); err != nil {
		return 0, err
	}
	parts := make([]float64, work.Ranges(groups.Virtual, csr.ScanGrain))
	newSweep := func() *labelSweep {
		return &labelSweep{Factors: f, sources: sources, targets: targets, labels: labels, skip: skip, before: make([]bothEnds, len(labels))}
	}
	err = work.ForWith(ctx, groups.Virtual, csr.ScanGrain, newSweep, func(s *labelSweep, lo, hi int) error {
		for g := uint32(lo); g < uint32(hi); g++ {
			parts[lo/csr.ScanGrain] += oneOr(f.Shares, int64(g)) * s.inside(g)
		}
		return nil
	})
	for _, part := range parts {
		total += part
	}
	return total, err
}

// bothEnds is what some members of a group contribute as sources, and as targets.
type bothEnds struct{ source, target float64 }

// labelSweep goes through the members of one group at a time, and pairs each with those before it that have its label. No
// member meets itself, so nothing has to be subtracted.
type labelSweep struct {
	*Factors
	sources, targets csr.Valued[float64] // by group
	labels           []uint32
	skip             func(u uint32) bool
	before           []bothEnds // by label; all 0 between groups
}

func (s *labelSweep) inside(g uint32) (total float64) {
	i, j := s.sources.Offsets[g], s.targets.Offsets[g]
	for {
		source, target := memberAt(s.sources.Relation, g, i), memberAt(s.targets.Relation, g, j)
		u := min(source, target)
		if u == csr.None {
			break
		}
		var own bothEnds
		if u == source {
			if !s.skip(u) {
				own.source = oneOr(s.Source, int64(u)) * oneOr(s.sources.Values, i)
			}
			i++
		}
		if u == target {
			own.target = oneOr(s.Target, int64(u)) * oneOr(s.targets.Values, j)
			j++
		}
		before := &s.before[s.labels[u]]
		total += own.source*before.target + own.target*before.source
		before.source += own.source
		before.target += own.target
	}
	for _, members := range [][]uint32{s.sources.Row(g), s.targets.Row(g)} {
		for _, u := range members {
			s.before[s.labels[u]] = bothEnds{}
		}
	}
	return total
}

// memberAt returns the entry at a position in a group's row, or None after its end.
func memberAt(m csr.Relation, g uint32, at int64) uint32 {
	if at == m.Offsets[g+1] {
		return csr.None
	}
	return m.Targets[at]
}
