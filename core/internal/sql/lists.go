package sql

import (
	"fmt"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
	"graphgen/core/work"
)

// unnesting turns a body's generators into inputs, one at a time. Each wraps the input that holds its list, which is its
// host, in a subquery that has a row for each element. The work is then linear in the elements, whatever joins follow.
type unnesting struct {
	*writer
	wanted rule.Variables
	keep   repeats

	inputs      []input
	definitions rule.Body     // those that bind a variable and are not written yet, in order
	rest        rule.Body     // all the literals that are not written yet
	branches    []rule.Branch // likewise
}

func (u *unnesting) unnest(generator *rule.Literal) {
	v, list := generator.Generator()
	hosts := u.takeHosts(rule.VariablesIn(list))
	known := u.definitions.Derivable(variablesOfInputs(hosts...))

	// Whatever the host alone decides is done once for its row, before that row is multiplied.
	early := u.rest.Where(func(l *rule.Literal) bool { return !l.IsGenerator() && known.HasAll(l.Mentions) })
	definitions := u.definitions.Where(func(l *rule.Literal) bool { return slices.Contains(early, l) })
	host := u.assemble(hosts, definitions, early.Without(definitions))
	u.rest, u.definitions = u.rest.Without(append(early, generator)), u.definitions.Without(definitions)
	later := u.wanted.With(u.rest.Mentions()...).With(variablesOfInputs(u.inputs...)...).With(v)
	branches := u.branches
	u.branches = nil
	for _, side := range branches {
		if known.HasAll(side.Key) {
			host.require(u.semiJoin(side, host.bindings))
		} else {
			u.branches, later = append(u.branches, side), later.With(side.Key...)
		}
	}

	passed := known.Where(later.Has)
	alias := u.alias()
	var result input
	var columns, passedColumns []string
	inHost := bindings{variables: map[*rule.Variable]dialect.Expr{}}
	for i, needed := range passed.With(rule.VariablesIn(list)...) {
		e := host.variables[needed]
		columns = append(columns, e.SQL)
		e.SQL = "s." + columnName(i)
		inHost.variables[needed] = e
		if i < len(passed) {
			passedColumns = append(passedColumns, e.SQL+" AS "+columnName(i))
			e.SQL = alias + "." + columnName(i)
			result.add(needed, e)
		}
	}
	l := u.list(list, inHost)
	l.Distinct = u.keep == allRepeats && generator.Test.Op == dsl.Element
	const name = "element"
	rows := u.Dialect.Unnest(passedColumns, u.Dialect.Elements(l, u.bind), name, u.Dialect.Barrier(host.selecting(false, columns)))
	result.from, result.tests = "("+rows+") "+alias, []string{alias + "." + name + " IS NOT NULL"}
	result.add(v, u.elementAs(dialect.Expr{SQL: alias + "." + name, Domain: l.Element, NotNull: true}, v.Domain))
	u.inputs = append(u.inputs, result)
}

// takeHosts removes the input that gives the needed variables, or all the inputs if no one does, and returns them.
func (u *unnesting) takeHosts(needed rule.Variables) []input {
	if u.definitions.Derivable(nil).HasAll(needed) {
		return nil
	}
	hosts := u.inputs
	u.inputs = nil
	at := slices.IndexFunc(hosts, func(in input) bool { return u.definitions.Derivable(variablesOfInputs(in)).HasAll(needed) })
	if at >= 0 {
		hosts, u.inputs = []input{hosts[at]}, slices.Delete(slices.Clone(hosts), at, at+1)
	}
	return hosts
}

func variablesOfInputs(inputs ...input) (all rule.Variables) {
	for _, in := range inputs {
		all = all.With(in.variables...)
	}
	return all
}

// list describes the term after "in" to the dialect.
func (w *writer) list(t *rule.Term, in bindings) dialect.List {
	l := dialect.List{Element: w.ElementDomain(t)}
	if t.Op == dsl.Split {
		l.Separator = t.Args[1].Value.Data
		l.Cell = dialect.Expr{SQL: w.withinMostPieces(w.text(t.Args[0], in), l.Separator), Domain: dialect.Texts}
	} else {
		l.Cell = w.value(t, in)
	}
	return l
}

// withinMostPieces returns a text that is to be split, and fails if it has too many pieces. Only a long one is searched.
func (w *writer) withinMostPieces(text, separator string) string {
	d, most := w.Dialect, w.Dialect.MostPieces()
	tooMany := "a cell has more than " + work.FormatCount(int64(most)) + " pieces, which is the limit in this database. " +
		"Give each piece a row of its own. The cell starts with: "
	return dialect.Reusing(d, text, func(text string) string {
		return fmt.Sprintf("CASE WHEN %s < %d THEN %s WHEN %s THEN %[3]s WHEN %[3]s IS NOT NULL THEN %[5]s END",
			d.Length(text), most, text, d.HasAtMostPieces(text, d.Cast(w.bind(separator), dialect.Texts), most), d.Fail(tooMany, text))
	})
}

// elementAs converts an element to the domain that [rule.Query.MeetElement] gave.
func (w *writer) elementAs(e dialect.Expr, to dialect.Domain) dialect.Expr {
	switch {
	case e.Domain == dialect.Texts && to.IsNumber():
		e = dialect.Expr{SQL: w.Dialect.Integer(e.SQL), Domain: dialect.Integers}
	case e.Domain == dialect.Integers && to.Kind == value.Text:
		e = dialect.Expr{SQL: w.Dialect.Spell(e), Domain: dialect.Texts, NotNull: true}
	}
	return w.coerce(e, to)
}

// hasElement is the test "X in L" or "X not in L" where it binds nothing. Both are false if X or L is NULL.
func (w *writer) hasElement(t *rule.Term, in bindings) string {
	l := w.list(t.Args[1], in)
	sought := w.operand(t.Args[0], l.Element, in)
	common := w.MeetElement(t.Pos, t.Args[0], sought.Domain, l.Element)
	found := w.Dialect.Any(w.Dialect.Elements(l, w.bind), func(element string) string {
		return w.elementAs(dialect.Expr{SQL: element, Domain: l.Element}, common).SQL + " = " + w.coerce(sought, common).SQL
	})
	if t.Op != dsl.NotElement {
		return found
	}
	return fmt.Sprintf("(%s IS NOT NULL AND %s IS NOT NULL AND NOT coalesce(%s, 1 = 0))", sought.SQL, l.Cell.SQL, found)
}
