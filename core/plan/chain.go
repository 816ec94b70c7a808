package plan

import (
	"slices"

	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
)

// chain is a body with some of its cuts, in order from the source to the target.
type chain struct {
	body rule.Body
	a, b *rule.Variable
	cuts []cut
}

// piece is the part of a chain between two cuts, or between a cut and an end. Those of the final chain become segments.
type piece struct {
	body          rule.Body
	left, right   rule.Variables
	before, after *cut // nil at an end

	values  []sql.Operand // what a range compares
	allRows bool          // each row of the piece's join counts, repeats included
}

// fetched returns the piece as it is fetched, with the digests that its cuts put in place of some variables.
func (pc piece) fetched() piece {
	if c := pc.before; c != nil {
		pc.left, pc.body = c.fetched, slices.Concat(pc.body, c.digests)
	}
	if c := pc.after; c != nil {
		pc.right, pc.body = c.fetched, slices.Concat(pc.body, c.digests)
	}
	pc.before, pc.after = nil, nil
	return pc
}

func (ch chain) withCuts(cuts []cut) chain {
	ch.cuts = cuts
	return ch
}

// sound reports whether each cut lies beyond the one before, and each piece can be run by itself.
func (ch chain) sound() bool {
	for i := 1; i < len(ch.cuts); i++ {
		before, c := ch.cuts[i-1], ch.cuts[i]
		if len(before.source) >= len(c.source) || len(before.source.Without(c.source))+len(c.target.Without(before.target)) > 0 {
			return false
		}
	}
	return !slices.ContainsFunc(ch.pieces(), func(p piece) bool {
		return len(p.body.Atoms()) == 0 || !p.body.Binds().HasAll(p.body.Mentions().With(p.left...).With(p.right...))
	})
}

func (ch chain) pieces() []piece {
	pieces := make([]piece, len(ch.cuts)+1)
	for i := range pieces {
		p := piece{body: ch.body, left: rule.Variables{ch.a}, right: rule.Variables{ch.b}}
		if i > 0 {
			p.body, p.left = p.body.Without(ch.cuts[i-1].source), ch.cuts[i-1].key
			p.before = &ch.cuts[i-1]
		}
		if i < len(ch.cuts) {
			p.body, p.right = p.body.Without(ch.cuts[i].target), ch.cuts[i].key
			p.after = &ch.cuts[i]
		}
		p.body = withoutIdleLoop(p.body, p.left.With(p.right...))
		pieces[i] = p
	}
	return pieces
}

// withoutIdleLoop drops the loop's atom from a body that is the same for every graph.
func withoutIdleLoop(b rule.Body, outputs rule.Variables) rule.Body {
	rest := b.Where(func(l *rule.Literal) bool { return l.Relation == nil || !l.Relation.IsLoop })
	if len(rest.Mentions().With(outputs...).Looped()) == 0 {
		return rest
	}
	return b
}

// mirrors reports whether other has the rows of pc, with the two sides exchanged.
func (pc piece) mirrors(other piece) bool {
	pc, other = pc.fetched(), other.fetched()
	if len(pc.left) != len(other.right) || len(pc.right) != len(other.left) {
		return false
	}
	looped := slices.Concat(pc.body.Mentions(), other.body.Mentions()).Looped()
	forward, backward := slices.Concat(pc.left, pc.right, looped), slices.Concat(other.right, other.left, looped)
	if pc.allRows {
		return rule.EquivalentInRows(pc.body, other.body, forward, backward)
	}
	return rule.Equivalent(pc.body, other.body, forward, backward)
}

// isMirrored reports whether the second half of the chain is the first half backwards.
func isMirrored(pieces []piece) bool {
	for i := range len(pieces) / 2 {
		if !pieces[i].mirrors(pieces[len(pieces)-1-i]) {
			return false
		}
	}
	return len(pieces) > 1
}
