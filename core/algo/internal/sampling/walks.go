package sampling

import (
	"context"
	"math"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// Walks describes some random walks.
type Walks struct {
	Length int // how many nodes a walk has, counting its start
	Seed   uint64

	// These multiply the weight of a step, as in node2vec. Back applies to the step back to the previous node, and Away to a
	// step to a node that is no target of the previous one.
	Back, Away float64

	Start func(walk int) uint32
	Stage *work.Stage // counts the walks
}

// walksTogether is how many walks a worker advances side by side, so that their waits for memory overlap.
const walksTogether = 128

// Walk fills out with walks from the number first on, one after another. A walk that finds no arc to take is padded with
// [csr.None].
func (s *Sampler) Walk(ctx context.Context, walks Walks, first int, out []uint32) error {
	if err := s.reserveForListing(ctx, "random walks"); err != nil {
		return err
	}
	newBatch := func() *walkBatch {
		return &walkBatch{trialMaker: trialMaker{Sampler: s}, Walks: walks, envelope: max(1, walks.Away)}
	}
	return work.ForWith(ctx, len(out)/walks.Length, walksTogether, newBatch, func(b *walkBatch, lo, hi int) error {
		b.active = b.active[:0]
		for i := lo; i < hi; i++ {
			w := &b.walkers[i-lo]
			*w = walker{random: newRandom(walks.Seed, uint64(first+i)), rest: out[i*walks.Length:][:walks.Length]}
			w.origin.node = csr.None
			if b.arrive(w, walks.Start(first+i)) {
				b.active = append(b.active, w)
			}
		}
		for len(b.active) > 0 && ctx.Err() == nil {
			b.tryOnce(ctx)
		}
		walks.Stage.Add(hi - lo)
		return ctx.Err()
	})
}

// walker is a walk that is under way.
type walker struct {
	random   random
	origin   origin
	proposal proposal
	previous uint32   // or csr.None
	rest     []uint32 // the part of the walk that is not yet written

	// A proposal is accepted with the chance of its multiplier over the envelope. What the step back weighs beyond that is
	// proposed apart, as the surplus, so that a high multiplier does not make every other step unlikely to pass.
	surplus float64

	isSettled bool // the proposal is final, and no multiplier applies to it
}

// walkBatch is the walks that one worker advances together.
type walkBatch struct {
	trialMaker
	Walks
	envelope float64 // no multiplier is higher, except that of the step back

	walkers  [walksTogether]walker
	active   []*walker
	proposed [walksTogether]uint32
	scratch  [3 * walksTogether]uint32

	ends    []float64
	targets *indexes.Set // of the previous node; nil until it is needed
}

func (b *walkBatch) isBiased(w *walker) bool {
	return (b.Back != 1 || b.Away != 1) && w.previous != csr.None
}

// arrive writes the next node of a walk, and reports whether the walk goes on. The node [csr.None] ends it.
func (b *walkBatch) arrive(w *walker, v uint32) bool {
	if v == csr.None {
		for i := range w.rest {
			w.rest[i] = csr.None
		}
		return false
	}
	w.rest[0] = v
	w.rest = w.rest[1:]
	if len(w.rest) == 0 {
		return false
	}
	w.previous, w.surplus = w.origin.node, 0
	b.from(v, &w.origin)
	if b.Back > b.envelope && w.previous != csr.None && (!b.w.Graph.Directed || b.arcs.has(v, w.previous)) {
		w.surplus = (b.Back/b.envelope - 1) * b.weight(v, w.previous)
		if math.IsInf(w.surplus+w.origin.mass(), 0) {
			w.origin.trials = 0
		}
	}
	return true
}

// tryOnce makes one trial for each walk, and drops those that end.
func (b *walkBatch) tryOnce(ctx context.Context) {
	for _, w := range b.active {
		if w.origin.trials <= 0 && ctx.Err() != nil {
			return
		}
		b.propose(w)
	}
	for _, w := range b.active {
		w.proposal.chooseMember(&w.origin, &w.random)
	}
	proposed := b.proposed[:len(b.active)]
	for i, w := range b.active {
		proposed[i] = *w.proposal.target
	}
	b.prefetch(proposed)
	going := b.active[:0]
	for i, w := range b.active {
		v := proposed[i]
		isTaken := w.isSettled || b.accepts(&w.origin, &w.random, &w.proposal, v) && b.passesBias(w, v)
		if isTaken && ctx.Err() != nil {
			return
		}
		if !isTaken || b.arrive(w, v) {
			going = append(going, w)
		}
	}
	b.active = going
}

func (b *walkBatch) propose(w *walker) {
	p := &w.proposal
	switch {
	case w.origin.trials <= 0:
		p.node = b.drawFromList(w)
	case w.surplus > 0 && w.random.fraction()*(w.surplus+w.origin.mass()) < w.surplus:
		p.node = w.previous
	default:
		w.isSettled = false
		b.choose(&w.origin, &w.random, p)
		return
	}
	w.isSettled, p.kind, p.target = true, certain, &p.node
}

// prefetch asks for what testing the proposed nodes, and going on from them, will read.
func (b *walkBatch) prefetch(proposed []uint32) {
	var kept [walksTogether]uint32
	nodes := kept[:0]
	for _, v := range proposed {
		if v != csr.None {
			nodes = append(nodes, v)
		}
	}
	b.arcs.prefetch(nodes, b.scratch[:])
	if memberOf := b.arcs.memberOf; memberOf.Len() > 0 && !b.arcs.isMirrored {
		simd.PrefetchAt(memberOf.Offsets, nodes)
		simd.PrefetchRows(memberOf.Targets, memberOf.Offsets, nodes)
	}
	if b.byWeight != nil {
		b.byWeight.prefetch(nodes, b.scratch[:])
	}
}

// passesBias accepts a step with the chance of its multiplier over the envelope. It looks for the arc from the previous node
// only if that decides the matter.
func (b *walkBatch) passesBias(w *walker, v uint32) bool {
	if !b.isBiased(w) {
		return true
	}
	point := w.random.fraction() * b.envelope
	switch {
	case v == w.previous:
		return point < b.Back
	case point < min(1, b.Away):
		return true
	case b.arcs.has(w.previous, v):
		return point < 1
	default:
		return point < b.Away
	}
}

// drawFromList returns the next node of a walk by listing them all, or [csr.None] if no arc weighs anything.
func (b *walkBatch) drawFromList(w *walker) uint32 {
	isBiased := b.isBiased(w)
	if isBiased && b.Away != 1 {
		if b.targets == nil {
			b.targets = indexes.NewSet(b.w.Graph.Len())
		}
		b.targets.Clear()
		before, _ := b.list(w.previous)
		b.targets.Add(before...)
	}
	targets, weights := b.list(w.origin.node)
	if len(targets) == 0 {
		return csr.None
	}
	most := slices.Max(weights)
	if most == 0 {
		return csr.None
	}
	var total float64
	b.ends = b.ends[:0]
	for i, v := range targets {
		weight := weights[i] / most
		switch {
		case !isBiased:
		case v == w.previous:
			weight *= b.Back
		case b.Away != 1 && !b.targets.Has(v):
			weight *= b.Away
		}
		total += weight
		b.ends = append(b.ends, total)
	}
	return targets[drawFrom(b.ends, &w.random)]
}
