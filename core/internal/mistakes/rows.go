package mistakes

import (
	"cmp"
	"fmt"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
)

// checkMergedRows finds a plain sum or avg that has in fact merged rows, because they agree in all the rule's variables.
func (f *finder) checkMergedRows(r *rule.Rule) {
	for _, t := range r.Aggregates() {
		if t.Op != dsl.Sum && t.Op != dsl.Avg || !f.mergesRows(r, t.Args[0].Variable) {
			continue
		}
		corrected := edited(r.Source, func(r *dsl.Rule) {
			r.Walk(func(e *dsl.Expr) {
				e.Op = cmp.Or(map[dsl.Op]dsl.Op{dsl.Sum: dsl.SumAll, dsl.Avg: dsl.AvgAll}[e.Op], e.Op)
			})
		})
		f.warn(r.Source, corrected, "%s takes rows that agree in all the rule's variables once, and here there are such rows, "+
			"so some equal values are left out. To count every row, write %[1]s(all X):", t.Op)
		return
	}
}

// mergesRows reports whether two rows of a rule's join that have a value of x are one binding of the rule's variables. That
// takes a repeat in one of its atoms, which is cheap to look for. Only then does it look at the join, unless that is large.
func (f *finder) mergesRows(r *rule.Rule, x *rule.Variable) bool {
	bound := r.Named.With(rule.VariablesIn(r.Head...)...).With(x, r.Graph)
	withValue := append(slices.Clip(r.Body), rule.HasValue(x))
	hasRepeats := func(atom *rule.Literal) bool {
		own := withValue.Where(func(l *rule.Literal) bool { return l == atom || l.Test != nil && atom.Mentions.HasAll(l.Mentions) })
		return !atom.IsUnique(bound) && f.probe.Repeats(f.Query, own, atom.Mentions.Where(bound.Has), false)
	}
	atoms := rule.JoinedAtoms(r.Body, bound)
	if !rule.JoinsOnKeys(r.Body, bound) && len(atoms) > 1 {
		inputs := valueInputs(r.Body, x)
		return slices.ContainsFunc(atoms, func(atom *rule.Literal) bool {
			return slices.ContainsFunc(atom.Mentions, inputs.Has) && hasRepeats(atom)
		})
	}
	return (len(r.Body.Generators()) > 0 || slices.ContainsFunc(atoms, hasRepeats)) && f.probe.Repeats(f.Query, withValue, bound, false)
}

// valueInputs returns v, and the variables that it is computed from.
func valueInputs(b rule.Body, v *rule.Variable) rule.Variables {
	inputs := rule.Variables{v}
	for _, l := range slices.Backward(b.Binders(b.Atoms().Mentions())) {
		if bound, _ := l.Binder(); inputs.Has(bound) {
			inputs = inputs.With(l.Mentions...)
		}
	}
	return inputs
}

// checkMultipliedRows finds a helper that looks like a filter in a rule that counts rows, but whose repeats multiply them:
// Active(A) in sum(all X) :- pay(A, B, X), Active(A).
func (f *finder) checkMultipliedRows(r *dsl.Rule) {
	if !r.CountsRows() {
		return
	}
	for _, atom := range r.Atoms {
		helpers := f.Named(atom.Name)
		if !atom.Derived || atom.Name == dsl.NodesName || !isFilter(r, atom) || len(helpers) == 1 && helpers[0].Aggregates() {
			continue
		}
		view := f.Relation(atom)
		rows := &rule.Literal{Relation: view}
		for _, c := range view.Columns {
			rows.Args = append(rows.Args, rule.Use(&rule.Variable{Domain: c.Domain}))
		}
		rows.Mentions = rule.VariablesIn(rows.Args...)
		if !f.probe.Repeats(f.Query, rule.Body{rows}, rows.Mentions, true) {
			continue
		}
		once := &dsl.Rule{Name: atom.Name + "Once", Atoms: []*dsl.Atom{{Name: atom.Name}}}
		for i := range helpers[0].Head {
			v := variable(fmt.Sprint("X", i+1))
			once.Head, once.Atoms[0].Args = append(once.Head, dsl.Field{Value: v}), append(once.Atoms[0].Args, dsl.Argument{Value: v})
		}
		once.Head = append(once.Head, dsl.Field{Name: "n", Value: call(dsl.CountAll)})
		corrected := edited(r, func(clone *dsl.Rule) { clone.Atoms[slices.Index(r.Atoms, atom)].Name = once.Name })
		f.warn(r, append([]*dsl.Rule{once}, corrected...), "%s has repeated rows, and as in SQL each of them multiplies the rows that "+
			"this rule counts. To use it only as a filter, group it first:", atom.Name)
	}
}

// isFilter reports whether an atom's arguments are variables that one other atom of the rule has too, among more.
func isFilter(r *dsl.Rule, atom *dsl.Atom) bool {
	return slices.ContainsFunc(r.Atoms, func(other *dsl.Atom) bool {
		return len(other.Args) > len(atom.Args) && !slices.ContainsFunc(atom.Args, func(arg dsl.Argument) bool {
			return arg.Column != "" || arg.Value.Op != dsl.Variable ||
				!slices.ContainsFunc(other.Args, func(o dsl.Argument) bool { return o.Value.Op == dsl.Variable && o.Value.Name == arg.Value.Name })
		})
	})
}
