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
	if err := s.reserveDrawers(ctx, "random walks"); err != nil {
		return err
	}
	newTeam := func() *team { return &team{drawer: drawer{Sampler: s}, Walks: walks, envelope: max(1, walks.Away)} }
	return work.ForWith(ctx, len(out)/walks.Length, walksTogether, newTeam, func(t *team, lo, hi int) error {
		t.active = t.active[:0]
		for i := lo; i < hi; i++ {
			w := &t.walkers[i-lo]
			*w = walker{random: newRandom(walks.Seed, uint64(first+i)), rest: out[i*walks.Length:][:walks.Length]}
			w.origin.node = csr.None
			if t.arrive(w, walks.Start(first+i)) {
				t.active = append(t.active, w)
			}
		}
		for len(t.active) > 0 && ctx.Err() == nil {
			t.tryOnce(ctx)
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

// team is the walks that one worker advances together.
type team struct {
	drawer
	Walks
	envelope float64 // no multiplier is higher, except that of the step back

	walkers  [walksTogether]walker
	active   []*walker
	proposed [walksTogether]uint32
	scratch  [3 * walksTogether]uint32

	ends    []float64
	targets *indexes.Set // of the previous node; nil until it is needed
}

func (t *team) isBiased(w *walker) bool {
	return (t.Back != 1 || t.Away != 1) && w.previous != csr.None
}

// arrive writes the next node of a walk, and reports whether the walk goes on. The node [csr.None] ends it.
func (t *team) arrive(w *walker, v uint32) bool {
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
	t.from(v, &w.origin)
	if t.Back > t.envelope && w.previous != csr.None && (!t.w.Graph.Directed || t.arcs.has(v, w.previous)) {
		w.surplus = (t.Back/t.envelope - 1) * t.weight(v, w.previous)
		if math.IsInf(w.surplus+w.origin.mass(), 0) {
			w.origin.trials = 0
		}
	}
	return true
}

// tryOnce makes one trial for each walk, and drops those that end.
func (t *team) tryOnce(ctx context.Context) {
	for _, w := range t.active {
		if w.origin.trials <= 0 && ctx.Err() != nil {
			return
		}
		t.propose(w)
	}
	for _, w := range t.active {
		w.proposal.chooseMember(&w.origin, &w.random)
	}
	proposed := t.proposed[:len(t.active)]
	for i, w := range t.active {
		proposed[i] = *w.proposal.target
	}
	t.prefetch(proposed)
	going := t.active[:0]
	for i, w := range t.active {
		v := proposed[i]
		isTaken := w.isSettled || t.accepts(&w.origin, &w.random, &w.proposal, v) && t.passesBias(w, v)
		if isTaken && ctx.Err() != nil {
			return
		}
		if !isTaken || t.arrive(w, v) {
			going = append(going, w)
		}
	}
	t.active = going
}

func (t *team) propose(w *walker) {
	p := &w.proposal
	switch {
	case w.origin.trials <= 0:
		p.node = t.drawFromList(w)
	case w.surplus > 0 && w.random.fraction()*(w.surplus+w.origin.mass()) < w.surplus:
		p.node = w.previous
	default:
		w.isSettled = false
		t.choose(&w.origin, &w.random, p)
		return
	}
	w.isSettled, p.kind, p.target = true, certain, &p.node
}

// prefetch asks for what testing the proposed nodes, and going on from them, will read.
func (t *team) prefetch(proposed []uint32) {
	var kept [walksTogether]uint32
	nodes := kept[:0]
	for _, v := range proposed {
		if v != csr.None {
			nodes = append(nodes, v)
		}
	}
	t.arcs.prefetch(nodes, t.scratch[:])
	if memberOf := t.arcs.memberOf; memberOf.Len() > 0 && !t.arcs.isMirrored {
		simd.PrefetchAt(memberOf.Offsets, nodes)
		simd.PrefetchRows(memberOf.Targets, memberOf.Offsets, nodes)
	}
	if t.byWeight != nil {
		t.byWeight.prefetch(nodes, t.scratch[:])
	}
}

// passesBias accepts a step with the chance of its multiplier over the envelope. It looks for the arc from the previous node
// only if that decides the matter.
func (t *team) passesBias(w *walker, v uint32) bool {
	if !t.isBiased(w) {
		return true
	}
	point := w.random.fraction() * t.envelope
	switch {
	case v == w.previous:
		return point < t.Back
	case point < min(1, t.Away):
		return true
	case t.arcs.has(w.previous, v):
		return point < 1
	default:
		return point < t.Away
	}
}

// drawFromList returns the next node of a walk by listing them all, or [csr.None] if no arc weighs anything.
func (t *team) drawFromList(w *walker) uint32 {
	isBiased := t.isBiased(w)
	if isBiased && t.Away != 1 {
		if t.targets == nil {
			t.targets = indexes.NewSet(t.w.Graph.Len())
		}
		t.targets.Clear()
		before, _ := t.list(w.previous)
		t.targets.Add(before...)
	}
	targets, weights := t.list(w.origin.node)
	if len(targets) == 0 {
		return csr.None
	}
	most := slices.Max(weights)
	if most == 0 {
		return csr.None
	}
	var total float64
	t.ends = t.ends[:0]
	for i, v := range targets {
		weight := weights[i] / most
		switch {
		case !isBiased:
		case v == w.previous:
			weight *= t.Back
		case t.Away != 1 && !t.targets.Has(v):
			weight *= t.Away
		}
		total += weight
		t.ends = append(t.ends, total)
	}
	return targets[drawFrom(t.ends, &w.random)]
}
