package naive

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/value"
)

// match is a binding, and the number of rows of the join that give it.
type match struct {
	binding binding
	rows    int
}

func (m match) with(name string, v value.Value) match {
	m.binding = maps.Clone(m.binding)
	m.binding[name] = v
	return m
}

// merged adds up the rows of the matches that agree on the given variables, and forgets any others.
func merged(matches []match, variables []string) []match {
	var kept []match
	places := map[string]int{}
	for _, m := range matches {
		key, b := make(Row, len(variables)), binding{}
		for i, name := range variables {
			key[i], b[name] = m.binding[name], m.binding[name]
		}
		name := nameOf(key)
		if at, ok := places[name]; ok {
			kept[at].rows += m.rows
		} else {
			places[name] = len(kept)
			kept = append(kept, match{b, m.rows})
		}
	}
	return kept
}

// matches returns the distinct bindings of a rule's variables that satisfy its atoms and the given conditions.
func (e *evaluation) matches(rule *dsl.Rule, conditions []*dsl.Expr) []match {
	conditions, window := e.withoutWindow(conditions)
	start := binding{}
	for _, name := range rule.Captures {
		start[name] = e.loop[name]
	}
	found := []match{{start, 1}}
	for _, written := range rule.Atoms {
		atom, equalities := withoutExpressions(written)
		conditions = slices.Concat(conditions, equalities)
		if !e.spend(len(found)) {
			return nil
		}
		var longer []match
		for _, m := range found {
			longer = append(longer, e.extend(m, atom)...)
		}
		found = longer
	}
	if !e.spend(len(found) / 4) {
		return nil
	}
	var satisfying []match
	for _, m := range found {
		satisfying = append(satisfying, e.satisfy(m, conditions)...)
	}
	satisfying = slices.DeleteFunc(satisfying, func(m match) bool {
		isNull := func(id dsl.Field) bool { return e.value(id.Value, m.binding, nil).Kind == value.Null }
		isThere := func(atom *dsl.Atom) bool { return len(e.extend(m, atom)) > 0 }
		return slices.ContainsFunc(rule.Negated, isThere) || slices.ContainsFunc(rule.Head[:rule.IDs()], isNull) || !e.isInWindow(window, m)
	})
	return merged(satisfying, slices.Concat(rule.Captures, rule.Variables()))
}

func (e *evaluation) withoutWindow(conditions []*dsl.Expr) (others, window []*dsl.Expr) {
	for _, c := range conditions {
		if e.InWindow != nil && e.InWindow(c) {
			window = append(window, c)
		} else {
			others = append(others, c)
		}
	}
	return others, window
}

func (e *evaluation) isInWindow(window []*dsl.Expr, m match) bool {
	holds := func(m match) bool {
		return !slices.ContainsFunc(window, func(c *dsl.Expr) bool {
			a, b := e.value(c.Args[0], m.binding, nil), e.value(c.Args[1], m.binding, nil)
			order := value.IntValue(int64(cmp.Compare(a.Float(), b.Float())))
			return a.Kind == value.Null || b.Kind == value.Null || !compare(c.Op, order, value.IntValue(0))
		})
	}
	return holds(m) || e.EitherWay && holds(m.with("S", m.binding["T"]).with("T", m.binding["S"]))
}

// withoutExpressions puts a new variable in the place of each computed argument, whose own variables may not be bound
// yet. It also returns the conditions that equate the two.
func withoutExpressions(atom *dsl.Atom) (*dsl.Atom, []*dsl.Expr) {
	plain := *atom
	plain.Args = slices.Clone(atom.Args)
	var equalities []*dsl.Expr
	for i, arg := range atom.Args {
		if len(arg.Value.Args) > 0 {
			column := &dsl.Expr{Op: dsl.Variable, Name: fmt.Sprint(arg.Pos)}
			plain.Args[i].Value = column
			equalities = append(equalities, &dsl.Expr{Op: dsl.Equal, Args: []*dsl.Expr{column, arg.Value}})
		}
	}
	return &plain, equalities
}

// extend returns the distinct ways in which a row of an atom's table adds to a match.
func (e *evaluation) extend(m match, atom *dsl.Atom) []match {
	table := e.table(atom)
	var found []match
	added := binding{}
	fits := func(arg *dsl.Expr, cell value.Value) bool {
		known, isAdded := added[arg.Name]
		_, isBound := m.binding[arg.Name]
		switch {
		case arg.Op == dsl.Wildcard:
			return true
		case arg.Op != dsl.Variable || isBound:
			return compare(dsl.Equal, cell, e.value(arg, m.binding, nil))
		case isAdded:
			return compare(dsl.Equal, cell, known)
		}
		added[arg.Name] = cell
		return true
	}
	for number, row := range table.Rows {
		clear(added)
		allFit := atom.Row == nil || fits(atom.Row, value.Value{Kind: rowKind, Word: int64(number), Data: atom.Name})
		for i, arg := range atom.Args {
			if arg.Column != "" {
				i = slices.Index(table.Columns, arg.Column)
			}
			allFit = allFit && fits(arg.Value, row[i])
		}
		if !allFit {
			continue
		}
		maps.Copy(added, m.binding)
		if at := slices.IndexFunc(found, func(other match) bool { return maps.Equal(other.binding, added) }); at >= 0 {
			found[at].rows += m.rows
		} else {
			found = append(found, match{maps.Clone(added), m.rows})
		}
	}
	return found
}

// table returns the rows that an atom ranges over. Of Nodes, an atom can use only the ids, and each is there once.
func (e *evaluation) table(atom *dsl.Atom) Table {
	if !atom.Derived {
		return e.Tables[atom.Name]
	}
	name := atom.Name + ":" + atom.Type
	table, ok := e.derived[name]
	if ok {
		return table
	}
	for _, rule := range e.Program.Named(atom.Name) {
		if atom.Type != "" && rule.Head[0].Type != atom.Type {
			continue
		}
		for _, f := range rule.Head[min(len(table.Columns), len(rule.Head)):] {
			table.Columns = append(table.Columns, f.Name)
		}
		table.Rows = append(table.Rows, e.heads(rule)...)
	}
	if atom.Name == dsl.NodesName {
		for i, row := range table.Rows {
			table.Rows[i] = row[:1]
		}
		table.Rows = distinct(table.Rows)
	}
	e.derived[name] = table
	return table
}

// satisfy returns the ways to complete a match so that the conditions hold. Each condition is tested once its variables
// are bound. "X = value" and "X in L" bind X if nothing has.
func (e *evaluation) satisfy(m match, conditions []*dsl.Expr) []match {
	if len(conditions) == 0 {
		return []match{m}
	}
	unbound := func(v *dsl.Expr) bool { _, ok := m.binding[v.Name]; return v.Op == dsl.Variable && !ok }
	ready := func(x *dsl.Expr) bool { return !slices.ContainsFunc(x.Variables(), unbound) }
	without := func(i int) []*dsl.Expr { return slices.Concat(conditions[:i], conditions[i+1:]) }
	for i, c := range conditions {
		switch {
		case ready(c) && !e.holds(c, m.binding, nil):
			return nil
		case ready(c):
			return e.satisfy(m, without(i))
		case c.Op == dsl.Equal && unbound(c.Args[0]) && ready(c.Args[1]):
			return e.satisfy(m.with(c.Args[0].Name, e.value(c.Args[1], m.binding, nil)), without(i))
		case c.Op == dsl.Equal && unbound(c.Args[1]) && ready(c.Args[0]):
			return e.satisfy(m.with(c.Args[1].Name, e.value(c.Args[0], m.binding, nil)), without(i))
		}
	}
	// Every list that can be read now binds its variable, before any equality can pass one's element on to another.
	offers := map[string][]Row{}
	var rest []*dsl.Expr
	for _, c := range conditions {
		if (c.Op == dsl.Each || c.Op == dsl.Element) && unbound(c.Args[0]) && ready(c.Args[1]) {
			elements, _ := e.list(c.Args[1], m.binding, nil)
			offers[c.Args[0].Name] = append(offers[c.Args[0].Name], elements)
		} else {
			rest = append(rest, c)
		}
	}
	if len(offers) == 0 {
		panic("the parser has let through a variable that nothing binds")
	}
	var found []match
	for _, longer := range withEachElement(m, offers) {
		found = append(found, e.satisfy(longer, rest)...)
	}
	return found
}
