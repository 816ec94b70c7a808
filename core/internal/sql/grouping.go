package sql

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
)

// rows returns the SELECT that evaluates a whole rule in the database.
func (w *writer) rows(r *rule.Rule, fields []Field, keep repeats) string {
	if r.Source.Aggregates() {
		return w.groups(r, fields)
	}
	outputs := make([]Output, len(fields))
	for i, f := range fields {
		outputs[i] = Output{Variable: f.Term.Variable, form: f.form}
	}
	return w.project(r.Body, outputs, keep)
}

// grouping writes a rule that aggregates, as four SELECTs from the inside out: the matches; the same with
// what each aggregate needs to know of them; the groups; and the head and the conditions over the groups.
type grouping struct {
	*writer
	rule       *rule.Rule
	keep       repeats        // whether the matches are distinct, or every row of the join
	keys       []Output       // what the rule groups by, in the first columns of every layer
	values     rule.Variables // what the aggregates range over, in the columns after those
	extras     []string       // further columns of the second layer
	extraJoins []string
}

func (w *writer) groups(r *rule.Rule, fields []Field) string {
	g := &grouping{writer: w, rule: r, keep: noRepeats}
	if r.Source.CountsRows() {
		g.keep = allRepeats
	}
	in := bindings{variables: map[*rule.Variable]dialect.Expr{}, aggregates: map[string]dialect.Expr{}}
	g.chooseKeys(in)
	for _, aggregate := range r.Aggregates() {
		g.values = g.values.With(rule.VariablesIn(aggregate)...)
	}
	if r.CountsBindings() {
		g.values = g.values.With(r.Named...)
	}
	g.values = g.values.Without(VariablesOfOutputs(g.keys[r.Source.IDs():]))
	matches := w.project(r.Body, append(slices.Clip(g.keys), Plain(g.values)...), g.keep)

	groupBy := columnNames(len(g.keys))
	columns := slices.Clone(groupBy)
	for _, aggregate := range r.Aggregates() {
		if name := aggregate.NormalForm(); in.aggregates[name].SQL == "" {
			in.aggregates[name] = dialect.Expr{SQL: columnName(len(columns)), Domain: w.DomainOf(aggregate)}
			columns = append(columns, g.aggregate(aggregate))
		}
	}
	if len(g.extras) > 0 {
		matches = "SELECT m.*, " + strings.Join(g.extras, ", ") + " FROM (" + matches + ") m" + strings.Join(g.extraJoins, "")
	}
	grouped := selectList(false, columns) + " FROM (" + matches + ") m" + dialect.Clause("GROUP BY", ", ", groupBy)
	if len(groupBy) == 0 { // no match makes no group, where SQL would make one
		grouped += " HAVING count(*) > 0"
	}

	var head, tests []string
	for i, f := range fields {
		if i < len(r.Head) && i < r.Source.IDs() {
			_, id := comparableID(w.Query, r, i)
			head = append(head, Output{form: f.form}.sql(dialect.Expr{SQL: columnName(i), Domain: id}))
		} else {
			head = append(head, Output{form: f.form}.sql(w.value(f.Term, in)))
		}
	}
	for _, test := range r.Having {
		tests = append(tests, w.test(test, in))
	}
	return selectList(false, head) + " FROM (" + grouped + ") g" + dialect.Clause("WHERE", " AND ", tests)
}

// chooseKeys groups by the ids as the graph tells them apart, and then by the other variables outside aggregates.
func (g *grouping) chooseKeys(in bindings) {
	r := g.rule
	for i := range r.Source.IDs() {
		key, id := comparableID(g.Query, r, i)
		g.keys = append(g.keys, key)
		in.variables[r.Head[i].Variable] = dialect.Expr{SQL: columnName(i), Domain: id}
	}
	var outside rule.Variables
	var visit func(t *rule.Term)
	visit = func(t *rule.Term) {
		outside = outside.With(t.Variable)
		for _, arg := range t.Args {
			if !t.Op.IsAggregate() {
				visit(arg)
			}
		}
	}
	for _, t := range slices.Concat(r.Head[r.Source.IDs():], r.Having) {
		visit(t)
	}
	for _, v := range outside.With(r.Graph) {
		if _, ok := in.variables[v]; !ok || v.Domain != in.variables[v].Domain {
			in.variables[v] = dialect.Expr{SQL: columnName(len(g.keys)), Domain: v.Domain}
			g.keys = append(g.keys, Output{Variable: v})
		}
	}
}

// columnOf returns the column of the matches that holds a variable.
func (g *grouping) columnOf(v *rule.Variable) string {
	if at := slices.Index(g.values, v); at >= 0 {
		return columnName(len(g.keys) + at)
	}
	return columnName(slices.IndexFunc(g.keys, func(o Output) bool { return o.Variable == v && o.form == nil }))
}

func (g *grouping) extra(sql string) string {
	name := fmt.Sprintf("x%d", len(g.extras))
	g.extras = append(g.extras, sql+" AS "+name)
	return name
}

func (g *grouping) aggregate(t *rule.Term) string {
	over, d := rule.VariablesIn(t), g.Dialect
	if len(over) == 0 {
		return "count(*)"
	}
	switch t.Op {
	case dsl.Min, dsl.Max:
		return d.Extreme(t.Op.Word(), dialect.Expr{SQL: g.columnOf(over[0]), Domain: over[0].Domain})
	case dsl.CountAll:
		return "count(" + g.columnOf(over[0]) + ")"
	case dsl.Sum, dsl.SumAll, dsl.Avg, dsl.AvgAll:
		return g.total(t)
	case dsl.ValuedCosine:
		return g.valuedCosine(t)
	case dsl.Newman:
		size := g.extra(g.groupSizes(over))
		return fmt.Sprintf("sum(CASE WHEN %s AND %s > 1 THEN 1 / %s ELSE 0 END)", g.once(over), size, d.Cast(size+" - 1", dialect.Floats))
	}
	shared := "count(CASE WHEN " + g.once(over) + " THEN 1 END)"
	if t.Op == dsl.Count {
		return shared
	}
	size := func(end int) string { return d.Cast("max("+g.extra(g.setSizes(end, over))+")", dialect.Floats) }
	a, b := size(0), size(1)
	return fmt.Sprintf("coalesce(%s / %s, 0)", shared, divisor(t.Op, shared, a, b)) // an end whose groups are all NULL has no size
}

// divisor writes what a weight divides the number of shared groups by, given that number and the two ends' own.
func divisor(op dsl.Op, shared, a, b string) string {
	switch op {
	case dsl.Jaccard:
		return fmt.Sprintf("(%s + %s - %s)", a, b, shared)
	case dsl.Association:
		return fmt.Sprintf("(%s * %s)", a, b)
	case dsl.Overlap:
		return fmt.Sprintf("(CASE WHEN %[1]s < %[2]s THEN %[1]s ELSE %[2]s END)", a, b)
	default:
		return fmt.Sprintf("sqrt(%s * %s)", a, b)
	}
}

// total writes a sum or an average.
func (g *grouping) total(t *rule.Term) string {
	v := t.Args[0].Variable
	x := g.quantify(dialect.Expr{SQL: g.columnOf(v), Domain: v.Domain}, g.Quantity(t, t.Args[0]))
	if g.keep == allRepeats && !t.Op.CountsRows() {
		x.SQL = "CASE WHEN " + g.firstOf(g.values.Where(g.rule.Named.With(v).Has)) + " THEN " + x.SQL + " END"
	}
	switch {
	case t.Op == dsl.Sum || t.Op == dsl.SumAll:
		return g.Dialect.Sum(x)
	case x.Domain == dialect.Durations:
		return g.Dialect.Nearest(g.Dialect.Average(g.float(x)))
	default:
		return g.Dialect.Average(g.float(x))
	}
}

// once returns a test that holds for one match in each group for each value of some variables, NULL excepted.
func (g *grouping) once(over rule.Variables) string {
	var tests []string
	for _, v := range over {
		tests = append(tests, g.columnOf(v)+" IS NOT NULL")
	}
	if g.keep == allRepeats || !over.HasAll(g.values) {
		tests = append(tests, g.firstOf(over))
	}
	return strings.Join(tests, " AND ")
}

// firstOf returns a test that holds for one match in each group for each value of some variables.
func (g *grouping) firstOf(over rule.Variables) string {
	var partition []string
	for i := range g.keys {
		partition = append(partition, "m."+columnName(i))
	}
	for _, v := range over {
		partition = append(partition, "m."+g.columnOf(v))
	}
	return g.extra(fmt.Sprintf("row_number() OVER (PARTITION BY %s ORDER BY %s)", strings.Join(partition, ", "), partition[len(partition)-1])) + " = 1"
}
