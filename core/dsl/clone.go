package dsl

import "slices"

// Clone returns a copy of the rule that shares nothing with it.
func (r *Rule) Clone() *Rule {
	clone := *r
	clone.Head = slices.Clone(r.Head)
	for i := range clone.Head {
		clone.Head[i].Value = r.Head[i].Value.clone()
	}
	clone.Atoms, clone.Negated = cloneEach(r.Atoms, (*Atom).clone), cloneEach(r.Negated, (*Atom).clone)
	clone.Conditions, clone.Having = cloneEach(r.Conditions, (*Expr).clone), cloneEach(r.Having, (*Expr).clone)
	return &clone
}

func (a *Atom) clone() *Atom {
	clone := *a
	clone.Args = slices.Clone(a.Args)
	for i := range clone.Args {
		clone.Args[i].Value = a.Args[i].Value.clone()
	}
	if a.Row != nil {
		clone.Row = a.Row.clone()
	}
	return &clone
}

func (e *Expr) clone() *Expr {
	clone := *e
	clone.Args = cloneEach(e.Args, (*Expr).clone)
	return &clone
}

func cloneEach[T any](items []*T, clone func(*T) *T) []*T {
	clones := make([]*T, len(items))
	for i, item := range items {
		clones[i] = clone(item)
	}
	return clones
}
