package ranges

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/stored"
	"graphgen/core/work"
)

const counting = "counting what is in range"

// Measure is what the weight of a pair of nodes counts.
type Measure uint8

// The measures. The numbers are part of the stored formats.
const (
	SharedGroups Measure = iota + 1 // the groups in which some rows of the two nodes match
	RowPairs                        // the pairs of their rows that match
)

// Counts computes a count for each pair of nodes, and stores none. It is immutable and safe for concurrent use.
type Counts struct{ counter }

// counter is what differs between the measures.
type counter interface {
	// Between returns the count of one pair, which is 0 if it does not match.
	Between(u, v uint32) int64

	// Sum sets out[u] to the sum of count(u, v) × x[v] over the nodes v other than u. It visits no edges, and is as
	// accurate as [adjacency.Representation.Sum].
	Sum(ctx context.Context, x, out []float64) error

	// Reverse returns the counts with every pair turned round.
	Reverse(ctx context.Context) (*Counts, error)

	// Renumber returns the counts after nodes have been added or removed.
	Renumber(ctx context.Context, nodes indexes.Renumbering) (*Counts, error)

	// Store adds the arrays to a, under names that start with name.
	Store(a stored.Arrays, name string)

	// Nodes returns the number of nodes.
	Nodes() int

	// paths returns how many positions it takes to count all the pairs of u, at most.
	paths(u uint32) int64

	// newTallier returns a function that adds the counts from u to a tally, for one goroutine.
	newTallier() func(u uint32, t *Tally)

	// ceilings returns two numbers for a node. No count exceeds combine of its source's first and its target's second.
	ceilings(u uint32) (asSource, asTarget int64)
	combine(source, target int64) int64
}

// Count returns the counts of the pairs of nodes that match.
func (m *Matches) Count(ctx context.Context, measure Measure) (*Counts, error) {
	if measure == SharedGroups {
		return m.countGroups(ctx)
	}
	runs, err := m.byNode(ctx, true)
	return &Counts{&pairCounts{runs: runs}}, err
}

// Select returns the pairs that match, a node with itself included, and whose count keep accepts. It works a node at a
// time, so its memory is in proportion to what it keeps. Several goroutines call keep.
//
// It first leaves out the nodes that have too few rows to reach an accepted count with anyone.
func (c *Counts) Select(ctx context.Context, keep func(count float64) bool) (csr.Relation, error) {
	candidates := c.candidates(keep)
	among, err := c.Renumber(ctx, candidates)
	if err != nil {
		return csr.Relation{}, err
	}
	const bytesPerNode = 18
	if err := work.Reserve(ctx, int64(bytesPerNode*among.Nodes()*work.Threads(ctx)), counting); err != nil {
		return csr.Relation{}, err
	}
	n := c.Nodes()
	stage := work.Begin(ctx, "filtering edges by weight", int64(n))
	defer stage.End()
	return csr.Build(ctx, n, func() csr.RowFunc {
		t := among.NewTally()
		return func(u uint32, kept []uint32) []uint32 {
			if u%csr.ScanGrain == 0 {
				stage.Add(min(csr.ScanGrain, n-int(u)))
			}
			if candidates.ToNew[u] == csr.None {
				return nil
			}
			kept = t.appendAccepted(kept, candidates.ToNew[u], keep)
			for i, v := range kept {
				kept[i] = candidates.ToOld[v]
			}
			return csr.SortedSet(kept)
		}
	})
}

// candidates returns the nodes that may be an end of a pair whose count keep accepts.
func (c *Counts) candidates(keep func(count float64) bool) indexes.Renumbering {
	const farthestTried = 1 << 16
	least := int64(1)
	for least < farthestTried && !keep(float64(least)) {
		least++
	}
	var bestSource, bestTarget int64
	for u := range uint32(c.Nodes()) {
		asSource, asTarget := c.ceilings(u)
		bestSource, bestTarget = max(bestSource, asSource), max(bestTarget, asTarget)
	}
	return indexes.Keeping(c.Nodes(), func(u uint32) bool {
		asSource, asTarget := c.ceilings(u)
		return c.combine(asSource, bestTarget) >= least || c.combine(bestSource, asTarget) >= least
	})
}
