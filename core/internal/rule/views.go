package rule

import (
	"fmt"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/english"
	"graphgen/core/value"
)

// Relation returns what an atom reads.
func (q *Query) Relation(atom *dsl.Atom) *Relation {
	if !atom.Derived {
		return q.tables.find(atom)
	}
	key := [2]string{atom.Name, atom.Type}
	if q.views[key] == nil {
		q.views[key] = q.view(atom)
	}
	return q.views[key]
}

// view returns the relation that the rules of a name yield. Of Nodes rules it has the columns that all of them have.
func (q *Query) view(atom *dsl.Atom) *Relation {
	view := &Relation{Name: atom.Name}
	sources := slices.DeleteFunc(q.Named(atom.Name), func(r *dsl.Rule) bool { return atom.Type != "" && r.Head[0].Type != atom.Type })
	width := len(sources[0].Head)
	for _, source := range sources {
		r := q.Unfolded(source)
		view.Rules, view.Looped, width = append(view.Rules, r), view.Looped || r.Graph != nil, min(width, len(r.Head))
		view.Rows += rowBound(r)
	}
	if atom.Name == dsl.NodesName && len(sources) > 1 && !q.readsNodeProperties() { // whose types then need not agree
		width = 1
	}
	for i, f := range sources[0].Head[:width] {
		view.Columns = append(view.Columns, Column{Name: f.Name, Domain: q.commonDomain(view, i)})
	}
	for j := range width {
		for i := range j {
			if atom.Name != dsl.NodesName && symmetricIn(view.Rules, i, j) {
				view.swaps = append(view.swaps, [2]int{i, j})
				if q.countsRows && len(unmirrored(view.Rules, i, j, true)) == 0 {
					view.rowSwaps = append(view.rowSwaps, [2]int{i, j})
				}
			}
		}
	}
	if view.Looped {
		view.Columns = append(view.Columns, Column{Domain: dialect.Integers})
		for i, r := range view.Rules {
			if r.Graph == nil {
				view.Rules[i] = q.forEveryGraph(r)
			}
		}
	}
	if r := view.Rules[0]; len(sources) == 1 && r.Source.Aggregates() {
		var grouped []int
		for i := range view.Columns {
			if i >= len(r.Head) || r.Head[i].Op == dsl.Variable {
				grouped = append(grouped, i)
			}
		}
		view.Keys = [][]int{grouped}
	}
	return view
}

// readsNodeProperties reports whether some atom of Nodes may bind more than the id.
func (q *Query) readsNodeProperties() bool {
	reads := func(atom *dsl.Atom) bool {
		return atom.Name == dsl.NodesName && (len(atom.Args) > 1 || len(atom.Args) == 1 && atom.Args[0].Column != "")
	}
	return slices.ContainsFunc(q.Statements(), func(r *dsl.Rule) bool {
		return slices.ContainsFunc(slices.Concat(r.Atoms, r.Negated), reads)
	})
}

func (q *Query) commonDomain(view *Relation, i int) dialect.Domain {
	common := q.DomainOf(view.Rules[0].Head[i])
	for _, r := range view.Rules[1:] {
		d := q.DomainOf(r.Head[i])
		unified, ok := q.Dialect.Unify(common, d)
		if !ok {
			q.Refuse(r.Source.Head[i].Pos, "this argument of %s is %s here, but %s on line %d.", view.Name, d, common, view.Rules[0].Source.Line)
		}
		common = unified
	}
	return common
}

// forEveryGraph returns a rule that does not depend on the loop as one that yields its rows for each graph.
func (q *Query) forEveryGraph(r *Rule) *Rule {
	u := &unfolder{Query: q}
	loop := u.loopAtom()
	loop.Mentions = VariablesIn(loop.Args...)
	for i, v := range loop.Mentions {
		v.Domain = loop.Relation.Columns[i].Domain
	}
	repeated := *r
	repeated.Body, repeated.Graph = append(slices.Clip(r.Body), loop), loop.Mentions[len(loop.Mentions)-1]
	return &repeated
}

// LoopRelation returns the bindings of the For statement.
func (q *Query) LoopRelation() *Relation {
	if q.loop == nil {
		r := q.unfold(q.Loop)
		q.loop = &Relation{Name: dsl.LoopName, IsLoop: true, Rules: []*Rule{r}, Rows: 1}
		for i, t := range r.Head {
			q.loop.Columns = append(q.loop.Columns, Column{Name: q.Loop.Head[i].Name, Domain: t.Variable.Domain, NotNull: true})
		}
		q.loop.Columns = append(q.loop.Columns, Column{Domain: dialect.Domain{Kind: value.Int}, NotNull: true})
	}
	return q.loop
}

// ColumnsOf returns the column that each argument of an atom binds.
func (q *Query) ColumnsOf(atom *dsl.Atom, rel *Relation) []int {
	columns := rel.Columns
	if rel.Looped {
		columns = columns[:len(columns)-1]
	}
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	found := make([]int, len(atom.Args))
	for i, arg := range atom.Args {
		switch {
		case arg.Column != "":
			found[i] = q.choose(arg.Pos, arg.Column, names, fmt.Sprintf("%s has no column", rel.Name), "columns")
		case i < len(columns):
			found[i] = i
		default:
			q.Refuse(arg.Pos, "%s has %s, but this is argument %d.%s", rel.Name, english.Plural(len(columns), "column"), i+1,
				hint("", "columns", names))
		}
		rel.Columns[found[i]].Read = rel.Columns[found[i]].Read || arg.Value.Op != dsl.Wildcard
	}
	return found
}
