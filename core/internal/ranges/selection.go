package ranges

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Selection finds the pairs whose count passes a threshold, a node at a time. It leaves out beforehand the nodes that have
// too few rows to reach an accepted count with anyone.
type Selection struct {
	keep       func(count float64) bool
	loops      bool
	candidates indexes.Renumbering
	among      *Counts // of the candidates
}

// Select prepares to find the pairs that match and whose count keep accepts. A node makes a pair with itself only if
// loops is set. Several goroutines call keep.
func (c *Counts) Select(ctx context.Context, keep func(count float64) bool, loops bool) (s *Selection, err error) {
	s = &Selection{keep: keep, loops: loops, candidates: c.candidates(keep)}
	if s.among, err = c.Renumber(ctx, s.candidates); err != nil {
		return nil, err
	}
	const bytesPerNodeAndWorker = 18
	return s, work.Reserve(ctx, int64(bytesPerNodeAndWorker*s.among.Nodes()*work.Threads(ctx)), counting)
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

// NewLister returns a function, for one goroutine, that adds the accepted pairs of u to kept with their counts, in no order.
func (s *Selection) NewLister() func(u uint32, kept *csr.Triples[float64]) {
	t, keepsOnes := s.among.NewTally(), s.keep(1)
	return func(u uint32, kept *csr.Triples[float64]) {
		source := s.candidates.ToNew[u]
		if source == csr.None {
			return
		}
		t.from(source, keepsOnes)
		targets := t.several
		if keepsOnes {
			targets = t.all
		}
		for _, target := range targets {
			if count := float64(1 + t.extra[target]); (target != source || s.loops) && s.keep(count) {
				kept.Add(u, s.candidates.ToOld[target], count)
			}
		}
	}
}
