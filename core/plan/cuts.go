package plan

import (
	"slices"

	"graphgen/core/dsl"
)

// cut is a join at which an Edges rule can be postponed: a set of variables through which alone the source's side of
// the body meets the target's. Its values become one layer of virtual nodes.
//
// In an acyclic rule the cuts are the edges of the join tree on the path from the source to the target. Finding them as
// separators needs no particular tree, and puts conditions, negations and side branches on the correct side.
type cut struct {
	key            variables
	source, target body // the rest of the body depends on the key alone, and filters both sides
}

// cutAt returns the cut with the given key, if it separates a from b.
func cutAt(whole body, a, b *variable, key variables) (cut, bool) {
	c := cut{key: key}
	for _, group := range whole.components(key.with(whole.mentions().without(whole.mentions().free())...)) {
		switch mentioned := group.mentions(); {
		case mentioned.has(a) && mentioned.has(b):
			return c, false
		case mentioned.has(a):
			c.source = group
		case mentioned.has(b):
			c.target = group
		}
	}
	separates := !key.has(a) && !key.has(b) && !a.looped && !b.looped
	return c, separates && !slices.ContainsFunc(key, func(v *variable) bool { return v.looped || !whole.joins(v) })
}

// chain is a body with some of its cuts, in order from the source to the target.
type chain struct {
	body body
	a, b *variable
	cuts []cut
}

// piece is the part of a chain between two cuts, or between a cut and an end.
type piece struct {
	body        body
	left, right variables
}

// finestChain returns the chain with every cut that lies within one atom on each side.
func finestChain(whole body, a, b *variable) chain {
	var found []cut
	atoms := whole.atoms()
	reach := make([]variables, len(atoms))
	for i, atom := range atoms {
		reach[i] = whole.derivable(atom.mentions).free()
	}
	var tried []variables
	isNew := func(key variables) bool {
		seen := slices.ContainsFunc(tried, func(k variables) bool { return len(k) == len(key) && k.hasAll(key) })
		tried = append(tried, key)
		return !seen
	}
	for i := range atoms {
		for j := range i {
			key := reach[i].where(reach[j].has).where(whole.joins)
			if !isNew(key) {
				continue
			}
			if c, ok := minimalCut(whole, a, b, key); ok {
				found = append(found, c)
			}
		}
	}
	slices.SortStableFunc(found, func(x, y cut) int { return len(x.source) - len(y.source) })
	ch := chain{body: whole, a: a, b: b}
	for _, c := range found {
		if longer := ch.withCuts(append(slices.Clip(ch.cuts), c)); longer.sound() {
			ch = longer
		}
	}
	return ch
}

// minimalCut leaves out of key whatever one of the sides does not use.
func minimalCut(whole body, a, b *variable, key variables) (cut, bool) {
	c, ok := cutAt(whole, a, b, key)
	if !ok {
		return c, false
	}
	c, ok = cutAt(whole, a, b, inColumnOrder(key.where(c.source.mentions().has).where(c.target.mentions().has), whole))
	holdsKey := func(l *literal) bool { return l.isAtom() && whole.derivable(l.mentions).hasAll(c.key) }
	return c, ok && slices.ContainsFunc(c.source, holdsKey) && slices.ContainsFunc(c.target, holdsKey)
}

// inColumnOrder sorts a key by the columns that hold it, so that the keys of mirrored cuts line up.
func inColumnOrder(key variables, whole body) variables {
	atoms := whole.atoms().where(func(l *literal) bool { return l.mentions.hasAll(key) })
	if len(atoms) == 0 {
		return key
	}
	first := slices.MinFunc(atoms, func(x, y *literal) int { return slices.Compare([]byte(x.relation.name), []byte(y.relation.name)) })
	return slices.SortedStableFunc(slices.Values(key), func(v, w *variable) int { return first.columnOf(v) - first.columnOf(w) })
}

func (ch chain) withCuts(cuts []cut) chain {
	ch.cuts = cuts
	return ch
}

// sound reports whether each cut lies beyond the one before, and each piece can be run by itself.
func (ch chain) sound() bool {
	for i := 1; i < len(ch.cuts); i++ {
		before, c := ch.cuts[i-1], ch.cuts[i]
		if len(before.source) >= len(c.source) || len(before.source.without(c.source))+len(c.target.without(before.target)) > 0 {
			return false
		}
	}
	return !slices.ContainsFunc(ch.pieces(), func(p piece) bool {
		return len(p.body.atoms()) == 0 || !p.body.binds().hasAll(p.body.mentions().with(p.left...).with(p.right...))
	})
}

func (ch chain) pieces() []piece {
	pieces := make([]piece, len(ch.cuts)+1)
	for i := range pieces {
		p := piece{body: ch.body, left: variables{ch.a}, right: variables{ch.b}}
		if i > 0 {
			p.body, p.left = p.body.without(ch.cuts[i-1].source), ch.cuts[i-1].key
		}
		if i < len(ch.cuts) {
			p.body, p.right = p.body.without(ch.cuts[i].target), ch.cuts[i].key
		}
		p.body = withoutIdleLoop(p.body, p.left.with(p.right...))
		pieces[i] = p
	}
	return pieces
}

// withoutIdleLoop drops the loop's atom from a body that is the same for every graph.
func withoutIdleLoop(b body, outputs variables) body {
	rest := b.where(func(l *literal) bool { return l.relation == nil || !l.relation.isLoop })
	if used := rest.mentions().with(outputs...); len(used.free()) == len(used) {
		return rest
	}
	return b
}

// mirrors reports whether other has the rows of pc, with the two sides exchanged.
func (pc piece) mirrors(other piece) bool {
	if len(pc.left) != len(other.right) || len(pc.right) != len(other.left) {
		return false
	}
	looped := slices.Concat(pc.body.mentions(), other.body.mentions()).where(func(v *variable) bool { return v.looped })
	forward, backward := slices.Concat(pc.left, pc.right, looped), slices.Concat(other.right, other.left, looped)
	s := &search{}
	return s.embeds(pc.body, other.body, forward, backward, nil) && s.embeds(other.body, pc.body, backward, forward, nil)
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

// isAcyclic is the GYO test: an acyclic body can be taken apart by removing, again and again, an atom that meets the
// others within a single one of them.
func isAcyclic(whole body) bool {
	atoms := whole.atoms()
	for len(atoms) > 1 {
		ear := slices.IndexFunc(atoms, func(l *literal) bool {
			others := atoms.without(body{l})
			shared := l.mentions.free().where(others.mentions().has)
			return slices.ContainsFunc(others, func(o *literal) bool { return o.mentions.hasAll(shared) })
		})
		if ear < 0 {
			return false
		}
		atoms = slices.Delete(atoms, ear, ear+1)
	}
	return true
}

// branch is a part of a body that only filters the rest, through its key.
type branch struct {
	body body
	key  variables
}

// sideBranches splits a body into the literals needed to produce outputs, and branches that can be semi-joins. A
// semi-join never multiplies rows, however many of the branch's rows match.
func sideBranches(whole body, outputs variables) (core body, branches []branch) {
	core = whole
	anchors := whole.atoms()
	slices.SortStableFunc(anchors, func(x, y *literal) int {
		return len(y.mentions.where(outputs.has)) - len(x.mentions.where(outputs.has))
	})
	for _, anchor := range anchors {
		if !slices.Contains(core, anchor) {
			continue
		}
		needed := outputs
		for _, b := range branches {
			needed = needed.with(b.key...)
		}
		// A value computed from the anchor alone is as good a key as its columns.
		own := core.where(func(l *literal) bool { return l.test == nil || l.test.op != dsl.Equal || len(l.mentions) > 1 })
		computed := own.definitions(anchor.mentions)
		reach := anchor.mentions.with(computed.mentions()...)
		for _, group := range core.without(append(computed, anchor)).components(reach) {
			mentioned := group.mentions()
			if len(group.atoms()) > 0 && reach.hasAll(mentioned.where(needed.has)) && group.binds().hasAll(mentioned) {
				core, branches = core.without(group), append(branches, branch{group, mentioned.where(reach.has)})
			}
		}
	}
	return core, branches
}
