package algo

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"graphgen/core/work"
)

// level is what the units of a graph need in order to choose labels. A unit scores a label by its links to it, less
// penalty times the product of its own strength and the label's. That is the gain in modularity; with no penalty it is
// the vote of label propagation.
type level struct {
	links   links
	out, in []float64 // per unit
	penalty float64
	loyalty []float64 // per unit, a bonus for the label that it has; may be nil
}

// mover moves units to their best labels.
//
// A batch of units chooses in parallel, and then moves in order, so the result does not depend on the threads. A batch
// is at most 1/256 of the units, so what its members know of one another is hardly stale. A unit chooses again only
// when enough of its neighbours have moved to overturn its lead.
type mover struct {
	level
	census    census
	labels    []uint32
	totals    []labelTotal
	due       []float64 // per unit, the churn that its choice can withstand
	order     []uint32
	random    *rand.Rand
	salt      uint64 // breaks ties, anew in each sweep
	pollsters []*pollster
	choices   []choice
}

type labelTotal struct {
	out, in float64
	units   int
}

// choice is the label that a unit wants, with its links to that label and to the one that it has.
type choice struct {
	label    uint32
	to, from float64
}

// newMover changes labels in place. They must be below their number.
func newMover(ctx context.Context, l level, labels []uint32, random *rand.Rand) (*mover, error) {
	n := len(labels)
	if err := work.Reserve(ctx, 36*int64(n), countingLabels); err != nil {
		return nil, err
	}
	c, err := l.links.under(ctx, labels)
	if err != nil {
		return nil, err
	}
	m := &mover{
		level: l, census: c, labels: labels, totals: make([]labelTotal, n), due: slices.Repeat([]float64{-1}, n),
		order: sequence(n), random: random, pollsters: make([]*pollster, work.Threads(ctx)),
		choices: make([]choice, min(1+n/256, 2048)),
	}
	for u, label := range labels {
		m.count(uint32(u), label, 1)
	}
	return m, nil
}

func (m *mover) count(u, label uint32, sign int) {
	total := &m.totals[label]
	total.out, total.in, total.units = total.out+float64(sign)*m.out[u], total.in+float64(sign)*m.in[u], total.units+sign
}

// sweep offers every unit a move, in random order, and returns by how much their scores rose.
func (m *mover) sweep(ctx context.Context, name string) (gain float64, err error) {
	stage := work.Begin(ctx, name, int64(len(m.order)))
	defer stage.End()
	shuffle(m.order, m.random)
	m.salt = m.random.Uint64()
	for batch := range slices.Chunk(m.order, len(m.choices)) {
		var workers atomic.Int32
		borrow := func() *pollster {
			p := &m.pollsters[workers.Add(1)-1]
			if *p == nil {
				*p = newPollster(m.census, len(m.labels))
			}
			return *p
		}
		if err := work.ForWith(ctx, len(batch), 8, borrow, func(p *pollster, lo, hi int) error {
			for i := lo; i < hi; i++ {
				m.choices[i] = m.choose(p, batch[i])
			}
			return nil
		}); err != nil {
			return 0, err
		}
		for i, u := range batch {
			if m.choices[i].label == m.labels[u] {
				continue
			}
			if gain += m.apply(u, m.choices[i]); ctx.Err() != nil {
				return 0, ctx.Err()
			}
		}
		stage.Add(len(batch))
	}
	return gain, nil
}

// joining returns the score of u for a label that it does not have.
func (m *mover) joining(u, label uint32, links float64) float64 {
	if m.penalty == 0 {
		return links
	}
	total := &m.totals[label]
	return links - m.penalty*(m.out[u]*total.in+m.in[u]*total.out)
}

// staying returns the score of u for its own label. It errs upwards, so that rounding never causes a move.
func (m *mover) staying(u uint32, links float64) float64 {
	score := m.joining(u, m.labels[u], links) + 2*m.penalty*m.out[u]*m.in[u]
	if m.loyalty != nil {
		score += m.loyalty[u]
	}
	return score + 1e-12*(math.Abs(score)+links+m.out[u])
}

func (m *mover) choose(p *pollster, u uint32) choice {
	own, churn := m.labels[u], m.census.churn(u)
	if churn <= m.due[u] {
		return choice{label: own}
	}
	p.count(u, p.tally)
	c := choice{label: own, from: p.tally.weights[own]}
	best, second := m.staying(u, c.from), 0.0
	luck := func(label uint32) uint64 { return scramble(m.salt + uint64(u)<<32 + uint64(label)) }
	for label, links := range p.tally.drain {
		if label == own || links < min(best, second) {
			continue
		}
		score := m.joining(u, label, links)
		second = max(second, min(score, best))
		if score > best || score == best && c.label != own && luck(label) > luck(c.label) {
			best, c.label, c.to = score, label, links
		}
	}
	m.due[u] = churn + max(best-second, 0)/2
	return c
}

// apply makes a move if it still pays after those before it in the batch, and returns its gain.
func (m *mover) apply(u uint32, c choice) float64 {
	gain := m.joining(u, c.label, c.to) - m.staying(u, c.from)
	if gain <= 0 || m.totals[c.label].units == 0 {
		m.due[u] = -1
		return 0
	}
	m.census.move(u, c.label)
	m.count(u, m.labels[u], -1)
	m.count(u, c.label, 1)
	m.labels[u] = c.label
	return gain
}
