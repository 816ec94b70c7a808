package plan

import (
	"slices"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// cut is a join at which an Edges rule can be postponed: a set of variables through which alone the source's side of
// the body meets the target's. Its values become one layer of virtual nodes.
//
// In an acyclic rule the cuts are the edges of the join tree on the path from the source to the target. Finding them as
// separators needs no particular tree, and puts conditions, negations and side branches on the correct side.
type cut struct {
	key            rule.Variables
	source, target rule.Body // the rest of the body depends on the key alone, and filters both sides

	inRow bool // the two sides take elements from the cells of one row, which both of them read

	// The key is fetched with a digest in place of any variable that may be long, or that is no join key.
	fetched rule.Variables
	digests rule.Body // their definitions
}

// separate returns the two sides that a body falls into without some variables, if a and b are on different ones.
func separate(whole rule.Body, a, b *rule.Variable, removed rule.Variables) (c cut, ok bool) {
	for _, group := range whole.Components(removed.With(whole.Mentions().Looped()...)) {
		switch mentioned := group.Mentions(); {
		case mentioned.Has(a) && mentioned.Has(b):
			return c, false
		case mentioned.Has(a):
			c.source = group
		case mentioned.Has(b):
			c.target = group
		}
	}
	return c, !removed.Has(a) && !removed.Has(b) && !a.Looped && !b.Looped
}

// cutAt returns the cut with the given key, if it separates a from b.
func cutAt(whole rule.Body, a, b *rule.Variable, key rule.Variables) (cut, bool) {
	c, ok := separate(whole, a, b, key)
	c.setKey(key, func(v *rule.Variable) bool {
		return whole.Splits(v) && v.Domain.Kind == value.Text && v.Domain.Equality == dialect.Exact
	})
	return c, ok && !slices.ContainsFunc(key, func(v *rule.Variable) bool { return v.Looped || !whole.Joins(v) })
}

// cutInRow returns the cut between two generators whose lists are in one atom, as in
//
//	Paper(authors: L), A in split(L, ';'), B in split(L, ';')
//
// Its key is whatever the two sides use of the row. Here that is L, so a paper's authors are one virtual node.
func cutInRow(whole rule.Body, a, b *rule.Variable, atom *rule.Literal) (cut, bool) {
	own := whole.Derivable(atom.Mentions).Free()
	c, ok := separate(whole, a, b, own)
	takesElements := func(l *rule.Literal) bool {
		_, list := l.Generator()
		return list != nil && len(rule.VariablesIn(list).Free()) > 0 && own.HasAll(rule.VariablesIn(list).Free())
	}
	c.inRow = true
	c.setKey(own.Where(slices.Concat(c.source, c.target).Mentions().Has), func(v *rule.Variable) bool {
		return whole.Splits(v) || !whole.Joins(v) || v.Domain.Equality != dialect.Exact
	})
	return c, ok && slices.ContainsFunc(c.source, takesElements) && slices.ContainsFunc(c.target, takesElements)
}

// setKey sets the key, and how to fetch it. A cell comes once for each of its elements, so without a digest the bytes
// would grow with the square of its length.
func (c *cut) setKey(key rule.Variables, digested func(*rule.Variable) bool) {
	c.key, c.fetched, c.digests = key, slices.Clone(key), nil
	for i, v := range key {
		if digested(v) {
			c.fetched[i] = &rule.Variable{Name: v.Name, Domain: dialect.Domain{Kind: value.Binary}}
			c.digests = append(c.digests, rule.Define(c.fetched[i], &rule.Term{Op: rule.Digest, Args: []*rule.Term{rule.Use(v)}}))
		}
	}
}

// finestChain returns the chain with every cut that lies within one atom on each side, or within one row.
func finestChain(whole rule.Body, a, b *rule.Variable) chain {
	var found []cut
	atoms := whole.Atoms()
	reach := make([]rule.Variables, len(atoms))
	for i, atom := range atoms {
		reach[i] = whole.Reachable(atom.Mentions).Free()
		if len(whole.Generators()) > 1 {
			if c, ok := cutInRow(whole, a, b, atom); ok {
				found = append(found, c)
			}
		}
	}
	var tried []rule.Variables
	isNew := func(key rule.Variables) bool {
		seen := slices.ContainsFunc(tried, func(k rule.Variables) bool { return len(k) == len(key) && k.HasAll(key) })
		tried = append(tried, key)
		return !seen
	}
	for i := range atoms {
		for j := range i {
			key := reach[i].Where(reach[j].Has).Where(whole.Joins)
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
func minimalCut(whole rule.Body, a, b *rule.Variable, key rule.Variables) (cut, bool) {
	c, ok := cutAt(whole, a, b, key)
	if !ok {
		return c, false
	}
	c, ok = cutAt(whole, a, b, inColumnOrder(key.Where(c.source.Mentions().Has).Where(c.target.Mentions().Has), whole))
	holdsKey := func(l *rule.Literal) bool { return l.IsAtom() && whole.Reachable(l.Mentions).HasAll(c.key) }
	return c, ok && slices.ContainsFunc(c.source, holdsKey) && slices.ContainsFunc(c.target, holdsKey)
}

// inColumnOrder sorts a key by the columns that hold it, so that the keys of mirrored cuts line up.
func inColumnOrder(key rule.Variables, whole rule.Body) rule.Variables {
	atoms := whole.Atoms().Where(func(l *rule.Literal) bool { return l.Mentions.HasAll(key) })
	if len(atoms) == 0 {
		return key
	}
	first := slices.MinFunc(atoms, func(x, y *rule.Literal) int { return slices.Compare([]byte(x.Relation.Name), []byte(y.Relation.Name)) })
	return slices.SortedStableFunc(slices.Values(key), func(v, w *rule.Variable) int { return first.ColumnOf(v) - first.ColumnOf(w) })
}
