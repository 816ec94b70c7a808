package sql

import (
	"maps"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
)

// repeats says what a SELECT does with rows that are the same.
type repeats uint8

const (
	someRepeats repeats = iota // whatever is cheapest, for a reader that drops them anyway
	noRepeats
	allRepeats // every row of the join, for an aggregate that counts them
)

func unlessDistinct(distinct bool) repeats {
	if distinct {
		return noRepeats
	}
	return someRepeats
}

// bindings gives the SQL for what is in scope.
type bindings struct {
	variables  map[*rule.Variable]dialect.Expr
	aggregates map[string]dialect.Expr     // by normal form
	arguments  map[*rule.Term]dialect.Expr // of the call that is being written
}

// input is one item of a FROM clause, with the values that it gives to variables. A variable may get several.
type input struct {
	from      string
	variables []*rule.Variable
	values    []dialect.Expr
	tests     []string
	stored    map[string]storedColumn // by the SQL of a value
}

func (in *input) add(v *rule.Variable, e dialect.Expr) {
	in.variables, in.values = append(in.variables, v), append(in.values, e)
}

// joined is the FROM and WHERE clauses of a SELECT, and where each variable is to be found.
type joined struct {
	bindings
	tables, tests []string
	guards        guards
	stored        map[string]storedColumn
}

func (j *joined) require(test string) {
	if !slices.Contains(j.tests, test) {
		j.tests = append(j.tests, test)
	}
}

func (j *joined) selecting(distinct bool, columns []string) string {
	return selectList(distinct, columns) + dialect.Clause("FROM", ", ", j.tables) + dialect.Clause("WHERE", " AND ", j.tests)
}

// project returns the SELECT that gives the outputs for the matches of a body.
func (w *writer) project(b rule.Body, outputs []Output, keep repeats) string {
	wanted := VariablesOfOutputs(outputs)
	core, branches := b, []rule.Branch(nil)
	if keep != allRepeats {
		core, branches = rule.SideBranches(b, wanted)
	}
	j := w.join(core, branches, wanted, keep)
	columns := make([]string, len(outputs))
	for i, o := range outputs {
		v := j.variables[o.Variable]
		columns[i] = o.sql(v)
		if o.Required && !v.NotNull && !b.Joins(o.Variable) {
			j.require(j.guards.around(&rule.Term{Op: dsl.NotNull, Args: []*rule.Term{rule.Use(o.Variable)}}, v.SQL+" IS NOT NULL"))
		}
	}
	sql := j.selecting(keep == noRepeats, columns)
	if keep != noRepeats {
		w.noteScan(sql, j, columns)
	}
	return sql
}

// join writes a body and its side branches. Of its variables, at least the wanted ones stay in scope.
func (w *writer) join(b rule.Body, branches []rule.Branch, wanted rule.Variables, keep repeats) *joined {
	atoms := b.Atoms()
	binders := b.Binders(atoms.Mentions())
	u := &unnesting{
		writer: w, wanted: wanted, keep: keep,
		definitions: binders.Without(b.Generators()), rest: b.Without(atoms), branches: branches,
	}
	for _, atom := range atoms {
		u.inputs = append(u.inputs, w.read(atom, keep))
	}
	for _, generator := range slices.Concat(binders.Generators(), b.Generators().Without(binders)) {
		// Elements that differ can both equal a value that ignores case, and a test must not count twice.
		v, _ := generator.Generator()
		isTest := generator.Test.Op == dsl.Element && !slices.Contains(binders, generator)
		if keep != allRepeats || !isTest || v.Domain.Equality == dialect.Exact {
			u.unnest(generator)
		}
	}
	j := w.assemble(u.inputs, u.definitions, u.rest.Without(u.definitions))
	for _, side := range u.branches {
		j.tests = append(j.tests, w.semiJoin(side, j.bindings))
	}
	return j
}

// read returns the input for an atom.
func (w *writer) read(atom *rule.Literal, keep repeats) input {
	alias := w.alias()
	var in input
	if keep == allRepeats && atom.Relation.Table == nil && atom.Relation.Name == dsl.NodesName {
		in.from = w.distinctNodes(atom) + " " + alias
	} else {
		in.from = w.from(atom.Relation, keep) + " " + alias
	}
	for i, arg := range atom.Args {
		if arg != nil {
			in.add(arg.Variable, w.coerce(w.column(atom.Relation, alias, i), arg.Variable.Domain))
			w.noteStored(&in, atom.Relation, alias, i)
		}
	}
	return in
}

// assemble joins inputs on the variables that they share, computes the definitions in order, and tests the filters.
func (w *writer) assemble(inputs []input, definitions, filters rule.Body) *joined {
	j := &joined{bindings: bindings{variables: map[*rule.Variable]dialect.Expr{}}, stored: map[string]storedColumn{}}
	j.guards = guards{writer: w, in: j.bindings, inputs: inputs, definitions: definitions, filters: filters}
	for _, in := range inputs {
		j.tables, j.tests = append(j.tables, in.from), append(j.tests, in.tests...)
		maps.Copy(j.stored, in.stored)
		for i, v := range in.variables {
			if first, ok := j.variables[v]; ok {
				j.tests = append(j.tests, first.SQL+" = "+in.values[i].SQL)
				w.seek(j, first, dsl.Equal, in.values[i])
			} else {
				j.variables[v] = in.values[i]
			}
		}
	}
	for _, l := range definitions {
		v, definition := l.Definition()
		computed := w.coerce(w.operand(definition, v.Domain, j.bindings), v.Domain)
		if element, ok := j.variables[v]; ok {
			j.require(element.SQL + " = " + computed.SQL)
			w.seek(j, element, dsl.Equal, computed)
		} else {
			j.variables[v] = computed
		}
	}
	// The plain conditions come first, because SQLite takes X = 1 as known within a guard, and otherwise keeps this order.
	plain := filters.Where(func(l *rule.Literal) bool { return l.Test == nil || j.guards.isPlain(l.Test) })
	for _, l := range slices.Concat(plain, filters.Without(plain)) {
		switch {
		case l.Negated:
			j.require(w.antiJoin(l, j.bindings))
		case !l.OnlyRequiresValue() || !j.variables[l.Test.Args[0].Variable].NotNull:
			j.require(j.guards.around(l.Test, w.test(l.Test, j.bindings)))
			w.seekConstant(j, l.Test)
		}
	}
	return j
}

func (w *writer) column(rel *rule.Relation, alias string, i int) dialect.Expr {
	c := rel.Columns[i]
	e := dialect.Expr{SQL: alias + "." + columnName(i), Domain: c.Domain, NotNull: c.NotNull}
	if rel.Table != nil && rel.Numbers == nil {
		stored := alias + "." + w.Dialect.Quote(c.Name)
		w.tableColumns[stored] = tableColumn{table: rel.Table, name: c.Name}
		e.SQL = w.Dialect.Read(stored, rel.Table.Columns[i])
	}
	if c.Domain.Name == "json" { // which PostgreSQL can neither compare nor sort
		e.SQL = w.Dialect.Cast(e.SQL, dialect.Texts)
	}
	return e
}

func (w *writer) semiJoin(side rule.Branch, in bindings) string {
	outputs := make([]Output, len(side.Key))
	for i, v := range side.Key {
		outputs[i] = Output{Variable: v, form: w.Dialect.SetKey}
	}
	rows := "(" + w.project(side.Body, outputs, someRepeats) + ")"
	if len(side.Key) == 0 {
		return "EXISTS " + rows
	}
	keys := make([]string, len(side.Key))
	for i, v := range side.Key {
		keys[i] = w.Dialect.SetKey(in.variables[v])
	}
	return dialect.Tuple(keys) + " IN " + rows
}

func (w *writer) antiJoin(l *rule.Literal, in bindings) string {
	alias := w.alias()
	table := w.from(l.Relation, someRepeats) + " " + alias
	var pairs []dialect.Match
	for i, arg := range l.Args {
		if arg == nil {
			continue
		}
		there := w.column(l.Relation, alias, i)
		here, there := w.comparable(arg, w.operand(arg, there.Domain, in), there)
		if arg.Op == dsl.Constant {
			here.SQL, there.SQL = w.Dialect.Matching(here.SQL, there.Domain), w.Dialect.Matching(there.SQL, there.Domain)
		}
		pairs = append(pairs, dialect.Match{Column: there.SQL, Value: here.SQL, Constant: len(rule.VariablesIn(arg)) == 0})
	}
	return w.Dialect.NoMatch(table, pairs)
}
