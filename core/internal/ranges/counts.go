package ranges

import (
	"context"

	"graphgen/core/internal/indexes"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/stored"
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

	// Summer does the same for sixteen vectors at once.
	lanes.Summer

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
