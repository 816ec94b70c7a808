package weight

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// valuedSum is [adjacency.PathSum] for memberships that have values.
type valuedSum struct {
	*Factors
	own []float64 // per node, its shared amount with itself

	// ownSize is the same with every term taken as positive. Terms of both signs can cancel in own, and have still
	// rounded away the digits of the other members.
	ownSize []float64
}

func newValuedSum(ctx context.Context, f *Factors) (*valuedSum, error) {
	groups := f.Groups
	if err := work.Reserve(ctx, 16*int64(groups.Real), summing); err != nil {
		return nil, err
	}
	s := &valuedSum{Factors: f, own: make([]float64, groups.Real), ownSize: make([]float64, groups.Real)}
	return s, work.For(ctx, groups.Up.Rows(), csr.RowGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			for at := groups.Up.Offsets[u]; at < groups.Up.Offsets[u+1]; at++ {
				own := s.ownTerm(u, at)
				s.own[u] += own
				s.ownSize[u] += math.Abs(own)
			}
		}
		return nil
	})
}

// ownTerm returns the term that a membership of u, given as its place in Groups.Up, adds to the pair of u and itself.
func (s *valuedSum) ownTerm(u uint32, membership int64) float64 {
	g, source := s.Groups.Up.Targets[membership], s.Up[membership]
	share := oneOr(s.Shares, int64(g))
	if s.Groups.Mirrored {
		return term(share, source, source)
	}
	if at, ok := s.Groups.Down.Find(g, u); ok {
		return term(share, source, s.Down[at])
	}
	return 0
}

// OwnShare returns the shared amount of u and itself, which Sum leaves out.
func (s *valuedSum) OwnShare(u uint32) float64 { return s.own[u] }

// Sum sets out[u] to the sum, over the other nodes v, of x[v] times the shared amount of u and v.
func (s *valuedSum) Sum(ctx context.Context, x, out []float64) error {
	groups := s.Groups
	totals, err := work.Make[float64](ctx, groups.Virtual, summing)
	if err != nil {
		return err
	}
	if err := work.For(ctx, groups.Virtual, 4*csr.ScanGrain, func(lo, hi int) error {
		for g := uint32(lo); g < uint32(hi); g++ {
			totals[g] = oneOr(s.Shares, int64(g)) * rowProduct(groups.Down, s.Down, g, x)
		}
		return nil
	}); err != nil {
		return err
	}
	return work.For(ctx, groups.Real, 4*csr.ScanGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			out[u] = rowProduct(groups.Up, s.Up, u, totals) - s.own[u]*x[u]
			if adjacency.Cancelled(out[u], s.ownSize[u]*x[u]) {
				out[u] = s.groupByGroup(u, x, totals)
			}
		}
		return nil
	})
}

// rowProduct returns the sum of x over the entries of one row, each times the entry's value.
func rowProduct(m csr.Relation, values []float64, row uint32, x []float64) (sum float64) {
	entries := m.Row(row)
	if len(entries) == 0 {
		return 0
	}
	values = values[m.Offsets[row]:][:len(entries)]
	for i, entry := range entries {
		sum += values[i] * x[entry]
	}
	return sum
}

// groupByGroup is the sum of one node, for when subtracting all its own terms at once loses too many digits. It takes
// them away group by group, and adds up again only the groups in which that loses too many as well.
func (s *valuedSum) groupByGroup(u uint32, x, totals []float64) (sum float64) {
	up, down := s.Groups.Up, s.Groups.Down
	for i, g := range up.Row(u) {
		membership := up.Offsets[u] + int64(i)
		own := s.ownTerm(u, membership) * x[u]
		if others := s.Up[membership]*totals[g] - own; !adjacency.Cancelled(others, own) {
			sum += others
			continue
		}
		for k, v := range down.Row(g) {
			if v != u {
				sum += term(oneOr(s.Shares, int64(g)), s.Up[membership], s.Down[down.Offsets[g]+int64(k)]) * x[v]
			}
		}
	}
	return sum
}
