package mistakes

import (
	"cmp"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
)

// checkTextOrders finds a database's text column that holds numbers or times, but is compared as text: '9' > '10'.
func (f *finder) checkTextOrders() {
	for _, found := range f.TextOrders {
		o := found.Variable.Origins[0]
		if f.reported[o] {
			continue
		}
		f.reported[o] = true
		holds := map[bool]string{true: "numbers", false: "times"}[found.Function == dsl.Number]
		f.warn(found.Rule, nil, "%s holds %s, but its type is text, so they are compared letter by letter. To compare them as %[2]s, write %s(%s).",
			o, holds, found.Function, cmp.Or(found.Variable.Name, "X"))
	}
}

// checkMisfits finds a value that is not of its column's declared type, where a rule orders the column or takes its extreme.
func (f *finder) checkMisfits(r *rule.Rule) {
	ordering := slices.DeleteFunc(r.Aggregates(), func(t *rule.Term) bool { return t.Op != dsl.Min && t.Op != dsl.Max })
	for _, l := range r.Body {
		if l.IsOrdering() && (!r.ComparesEnds(l.Test) || len(l.Mentions) > 2) { // for A < B, any order will do
			ordering = append(ordering, l.Test)
		}
	}
	for _, t := range ordering {
		for _, arg := range t.Args {
			if arg.Op == dsl.Variable {
				f.checkMisfitsOf(r, arg.Variable)
			}
		}
	}
}

func (f *finder) checkMisfitsOf(r *rule.Rule, v *rule.Variable) {
	for _, o := range v.Origins {
		if f.reported[o] {
			continue
		}
		misfit, found := f.probe.Misfit(f.Query, o, r.Excluded(v))
		if !found {
			continue
		}
		f.reported[o] = true
		effect := map[bool]string{true: "counts as greater than every number", false: "is neither before nor after any time"}[o.Domain().IsNumber()]
		f.warn(r.Source, nil, "%s is declared %s, but it holds %s, which %s. If that stands for a missing value, add %s != %[3]s.",
			o, o.Table.Table.Columns[o.Column].Type, rule.Excerpt(misfit), effect, cmp.Or(v.Name, "X"))
	}
}
