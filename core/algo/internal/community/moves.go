package community

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// Level is a set of units, with all that they need in order to choose labels. The score of unit u for community C is
//
//	link(u, C) − chance × (out(u) × in(C) + in(u) × out(C))
//
// where out and in are strengths, and u is left out of C. A gain in this score is in proportion to the gain in modularity.
type Level struct {
	Links Links

	out, in   []float64 // per unit
	chance    float64   // 0 in label propagation
	stayBonus []float64 // per unit, what is added to its score for the label that it has; may be nil

	storedLinks int64 // how many links [Aggregate] stored; 0 if it did not store them
}

// StoredLinks returns how many links a level stores, and false if it computes them or has none.
func (l Level) StoredLinks() (int64, bool) { return l.storedLinks, l.storedLinks > 0 }

// Finer returns the same level at a multiple of its resolution.
func (l Level) Finer(factor float64) Level {
	l.chance *= factor
	return l
}

// IsIdle reports whether a unit is known to have no links, so that it never moves and nothing joins it. At a chance of zero
// the strengths may have been left out, and no unit is known to be idle.
func (l Level) IsIdle(u uint32) bool { return l.chance > 0 && l.out[u]+l.in[u] == 0 }

// Mover moves units to their best labels.
//
// It takes the units in batches. Those of a batch choose in parallel and then move one after another, so the result does
// not depend on the number of threads. A unit does not see the moves of its own batch when it chooses, but a batch is at
// most 1/256 of the units, so that seldom matters.
//
// Most units soon stop moving. A unit therefore chooses again only after enough of its neighbours have moved that its
// second-best label could have become the best.
type Mover struct {
	// MayLeave lets a unit take a label that no other has, if its score for every community is below zero.
	MayLeave bool

	level       Level
	links       LabeledLinks
	rough       overestimator // nil if the links are not one
	labels      []uint32
	communities []communityTotal // per label
	skipUpTo    []float64        // per unit, the MovedWeight up to which its last choice stands; -1 if it must choose

	order   []uint32 // the units that may have links, in the order of this sweep
	random  *rand.Rand
	tieSeed uint64    // drawn anew for each sweep
	workers []*worker // kept from batch to batch, and made when first needed
	choices []choice  // per unit of the batch
	unused  []uint32  // labels that no unit had when the sweep began, so that no choice in it can name them
}

// anyUnused is the label that a unit chooses if it wants to be alone.
const anyUnused = math.MaxUint32

// communityTotal is the strengths of a community, and its number of units.
type communityTotal struct {
	out, in float64
	units   int
}

// choice is the label that a unit wants, with its link to that community and its link to the one that it is in.
type choice struct {
	label            uint32
	newLink, oldLink float64
}

// NewMover returns a mover that changes labels in place. There is one label for each unit, and they must be below their
// number.
func NewMover(ctx context.Context, level Level, labels []uint32, random *rand.Rand) (*Mover, error) {
	n := len(labels)
	if err := work.Reserve(ctx, 40*int64(n), countingLabels); err != nil {
		return nil, err
	}
	links, err := level.Links.WithLabels(ctx, labels)
	if err != nil {
		return nil, err
	}
	order := slices.DeleteFunc(vector.Sequence(n), level.IsIdle)
	m := &Mover{
		level:       level,
		links:       links,
		labels:      labels,
		communities: make([]communityTotal, n),
		skipUpTo:    slices.Repeat([]float64{-1}, n),
		order:       order,
		random:      random,
		workers:     make([]*worker, work.Threads(ctx)),
		choices:     make([]choice, min(1+len(order)/256, 2048)),
	}
	m.rough, _ = links.(overestimator)
	for u, label := range labels {
		m.addToCommunity(uint32(u), label, 1)
	}
	return m, nil
}

// addToCommunity adds u to the totals of a community if sign is 1, and takes it out if sign is -1.
func (m *Mover) addToCommunity(u, label uint32, sign int) {
	total := &m.communities[label]
	total.out += float64(sign) * m.level.out[u]
	total.in += float64(sign) * m.level.in[u]
	total.units += sign
}

// Sweep offers every unit a move, in random order, and returns the total gain in score. It reports the named stage of
// progress.
func (m *Mover) Sweep(ctx context.Context, name string) (gain float64, err error) {
	stage := work.Begin(ctx, name, int64(len(m.order)))
	defer stage.End()
	seeded.Shuffle(m.order, m.random)
	m.tieSeed = m.random.Uint64()
	if m.MayLeave {
		m.listUnused()
	}
	for batch := range slices.Chunk(m.order, len(m.choices)) {
		if err := m.chooseAll(ctx, batch); err != nil {
			return 0, err
		}
		for i, u := range batch {
			if m.choices[i].label == m.labels[u] {
				continue
			}
			gain += m.move(u, m.choices[i])
			if err := ctx.Err(); err != nil {
				return 0, err
			}
		}
		stage.Add(len(batch))
	}
	return gain, nil
}

func (m *Mover) listUnused() {
	m.unused = m.unused[:0]
	for label, total := range m.communities {
		if total.units == 0 {
			m.unused = append(m.unused, uint32(label))
		}
	}
}

// chooseAll fills in the choices of a batch, in parallel.
func (m *Mover) chooseAll(ctx context.Context, batch []uint32) error {
	var taken atomic.Int32
	takeWorker := func() *worker {
		i := taken.Add(1) - 1
		if m.workers[i] == nil {
			m.workers[i] = newWorker(m.links, len(m.labels))
		}
		return m.workers[i]
	}
	return work.ForWith(ctx, len(batch), 8, takeWorker, func(w *worker, lo, hi int) error {
		for i := lo; i < hi; i++ {
			m.choices[i] = m.choose(w, batch[i])
		}
		return nil
	})
}

// joinScore returns the score of u for a community that it is not in, given the link between them.
func (m *Mover) joinScore(u, label uint32, link float64) float64 {
	if m.level.chance == 0 {
		return link
	}
	total := &m.communities[label]
	return link - m.level.chance*(m.level.out[u]*total.in+m.level.in[u]*total.out)
}

// stayScore returns the score of u for its own community. It errs upwards, so that rounding never causes a move.
func (m *Mover) stayScore(u uint32, link float64) float64 {
	level := &m.level
	ownPart := 2 * level.chance * level.out[u] * level.in[u] // joinScore subtracts this, since the totals include u
	score := m.joinScore(u, m.labels[u], link) + ownPart
	if level.stayBonus != nil {
		score += level.stayBonus[u]
	}
	return score + 1e-12*(math.Abs(score)+link+level.out[u])
}

// choose returns the best label for u.
func (m *Mover) choose(w *worker, u uint32) choice {
	moved := m.links.MovedWeight(u)
	if moved <= m.skipUpTo[u] {
		return choice{label: m.labels[u]}
	}
	c, lead := m.plainlyStays(w, u)
	if lead < 0 {
		w.addLinks(u, w.sums)
		c, lead = m.bestLabel(u, w.sums)
	}
	// A neighbour that moves from the best community to the second narrows the lead by twice the weight of its link.
	m.skipUpTo[u] = moved + lead/2
	return c
}

// plainlyStays returns the choice to stay, and a lower bound on the lead of the own label of u over every other. The bound
// comes from overestimates, on the assumption that all their excess went to that label. If it is negative it says nothing.
func (m *Mover) plainlyStays(w *worker, u uint32) (_ choice, lead float64) {
	stay := choice{label: m.labels[u]}
	if m.rough == nil || m.communities[stay.label].units == 1 {
		return stay, -1
	}
	excess := m.rough.Excess(u)
	if math.IsInf(excess, 1) {
		return stay, -1
	}
	m.rough.Overestimate(u, w.sums)
	c, lead := m.bestLabel(u, w.sums)
	if c.label != stay.label {
		return stay, -1
	}
	return stay, lead - excess
}

// bestLabel drains the links of u, and returns the best label and the lead of its score over the second best. In a tie u
// keeps its own label, and a tie between others is broken at random.
func (m *Mover) bestLabel(u uint32, sums *LabelSums) (_ choice, lead float64) {
	own := m.labels[u]
	c := choice{label: own, oldLink: sums.Of(own)}
	best := m.stayScore(u, c.oldLink)
	second := 0.0 // a community that u has no link to scores no more than this
	tieRank := func(label uint32) uint64 { return seeded.Hash(m.tieSeed + uint64(u)<<32 + uint64(label)) }
	for label, link := range sums.Drain {
		if label == own || link < min(best, second) { // a score is never above its link
			continue
		}
		score := m.joinScore(u, label, link)
		second = max(second, min(score, best))
		if score > best || score == best && c.label != own && tieRank(label) > tieRank(c.label) {
			best = score
			c.label, c.newLink = label, link
		}
	}
	if m.MayLeave && best < 0 {
		c.label, c.newLink = anyUnused, 0
	}
	return c, max(best-second, 0)
}

// move carries out a choice and returns its gain. The earlier moves of the batch may have taken the gain away, or emptied
// the chosen community. Then u stays where it is, and chooses again in the next sweep.
func (m *Mover) move(u uint32, c choice) float64 {
	gain := -m.stayScore(u, c.oldLink)
	var possible bool
	if c.label == anyUnused {
		possible = len(m.unused) > 0 && m.communities[m.labels[u]].units > 1
	} else {
		gain += m.joinScore(u, c.label, c.newLink)
		possible = m.communities[c.label].units > 0
	}
	if gain <= 0 || !possible {
		m.skipUpTo[u] = -1
		return 0
	}
	if c.label == anyUnused {
		c.label, m.unused = m.unused[0], m.unused[1:]
	}
	m.links.Move(u, c.label)
	m.addToCommunity(u, m.labels[u], -1)
	m.addToCommunity(u, c.label, 1)
	m.labels[u] = c.label
	return gain
}
