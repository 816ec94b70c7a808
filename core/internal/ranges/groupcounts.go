package ranges

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// groupCounts counts [SharedGroups]. A membership is a node in one group, with all its rows there. The nodes of these runs
// are memberships, so the count of a pair of nodes is the number of arcs between their memberships.
type groupCounts struct {
	runs        *Runs
	nodes       int
	nodeOf      []uint32     // by membership
	memberships csr.Relation // of each node

	sum work.Lazy[*neighborSum]
}

// countGroups numbers the memberships group by group, so that those of one run lie close together.
func (m *Matches) countGroups(ctx context.Context) (*Counts, error) {
	const bytesPerNode, bytesPerPosition, bytesPerRun = 4, 9, 12
	bytes := bytesPerNode*m.nodes + bytesPerPosition*len(m.order) + bytesPerRun*len(m.runs)
	if err := work.Reserve(ctx, int64(bytes), counting); err != nil {
		return nil, err
	}
	among := &Matches{symmetric: m.symmetric, order: make([]uint32, len(m.order)), runs: slices.Clone(m.runs)}
	nodeOf := make([]uint32, 0, len(m.order))
	latest := slices.Repeat([]uint32{csr.None}, m.nodes) // each node's latest membership
	for g := range len(m.starts) - 1 {
		first := uint32(len(nodeOf))
		membership := func(v uint32) uint32 {
			if latest[v] == csr.None || latest[v] < first {
				latest[v] = uint32(len(nodeOf))
				nodeOf = append(nodeOf, v)
			}
			return latest[v]
		}
		for p := m.starts[g]; p < m.starts[g+1]; p++ {
			among.order[p] = membership(m.order[p])
		}
		for i := m.runStarts[g]; i < m.runStarts[g+1]; i++ {
			among.runs[i].node = membership(m.runs[i].node)
		}
	}
	if err := checkPositions(int64(len(nodeOf))); err != nil {
		return nil, err
	}
	among.nodes, among.single = len(nodeOf), indexes.Pick(m.single, nodeOf, 0)
	runs, err := among.Runs(ctx)
	if err != nil {
		return nil, err
	}
	return newGroupCounts(runs, m.nodes, nodeOf), nil
}

func newGroupCounts(runs *Runs, nodes int, nodeOf []uint32) *Counts {
	return &Counts{&groupCounts{runs: runs, nodes: nodes, nodeOf: nodeOf, memberships: invert(nodeOf, nodes)}}
}

func (c *groupCounts) Nodes() int { return c.nodes }

func (c *groupCounts) Between(u, v uint32) (count int64) {
	targets := c.memberships.Row(v)
	for _, source := range c.memberships.Row(u) {
		// The memberships of one group are numbered together, so if v has one in this group, it is the nearest to
		// source from below or from above.
		at, _ := slices.BinarySearch(targets, source)
		for _, target := range targets[max(at-1, 0):min(at+1, len(targets))] {
			if c.runs.hasPath(source, target) {
				count++
			}
		}
	}
	return count
}

func (c *groupCounts) paths(u uint32) (paths int64) {
	for _, source := range c.memberships.Row(u) {
		paths += length(c.runs.of(source))
	}
	return paths
}

func (c *groupCounts) ceilings(u uint32) (asSource, asTarget int64) {
	groups := int64(len(c.memberships.Row(u)))
	return groups, groups
}

func (c *groupCounts) combine(source, target int64) int64 { return min(source, target) }

func (c *groupCounts) newTallier() func(u uint32, t *Tally) {
	met := newStamps(len(c.nodeOf))
	var nodes []uint32
	return func(u uint32, t *Tally) {
		met.forget() // once is enough, since the memberships of u are in different groups
		marks, current := met.marks, met.current
		for _, source := range c.memberships.Row(u) {
			for _, r := range c.runs.of(source) {
				nodes = nodes[:0]
				for _, target := range c.runs.order[r.lo:r.hi] {
					if marks[target] != current {
						marks[target] = current
						nodes = append(nodes, c.nodeOf[target])
					}
				}
				t.add(nodes, 1)
			}
		}
	}
}

func (c *groupCounts) prepareSum(ctx context.Context) (*neighborSum, error) {
	return c.sum.Get(ctx, func() (*neighborSum, error) { return newNeighborSum(ctx, c.runs) })
}

func (c *groupCounts) Sum(ctx context.Context, x, out []float64) error {
	s, err := c.prepareSum(ctx)
	if err != nil {
		return err
	}
	both, err := work.Make[float64](ctx, 2*len(c.nodeOf), summing)
	if err != nil {
		return err
	}
	values, sums := both[:len(c.nodeOf)], both[len(c.nodeOf):]
	for membership, v := range c.nodeOf {
		values[membership] = x[v]
	}
	if err := s.sum(ctx, values, sums); err != nil {
		return err
	}
	return work.For(ctx, c.nodes, csr.RowGrain, func(lo, hi int) error {
		for u := lo; u < hi; u++ {
			out[u] = adjacency.Gather(sums, c.memberships.Row(uint32(u)))
		}
		return nil
	})
}

func (c *groupCounts) Reverse(ctx context.Context) (*Counts, error) {
	runs, err := c.runs.Reverse(ctx)
	if err != nil || runs == c.runs {
		return &Counts{c}, err
	}
	return &Counts{&groupCounts{runs: runs, nodes: c.nodes, nodeOf: c.nodeOf, memberships: c.memberships}}, nil
}

func (c *groupCounts) Renumber(ctx context.Context, nodes indexes.Renumbering) (*Counts, error) {
	if nodes.IsIdentity() {
		return &Counts{c}, nil
	}
	const bytesPerMembership = 20
	if err := work.Reserve(ctx, bytesPerMembership*int64(len(c.nodeOf)), counting); err != nil {
		return nil, err
	}
	kept := indexes.Keeping(len(c.nodeOf), func(membership uint32) bool { return nodes.ToNew[c.nodeOf[membership]] != csr.None })
	runs, err := c.runs.Renumber(ctx, kept)
	if err != nil {
		return nil, err
	}
	return newGroupCounts(runs, len(nodes.ToOld), nodes.AppendNew(nil, c.nodeOf)), nil
}
