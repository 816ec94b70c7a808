package sql

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
)

// Totals returns the statement that adds up one of the outputs, over the rows that agree in the others. Those are all the
// rows of the join, unless bindings is set. Rows that agree in those variables too then count once.
func Totals(q *rule.Query, b rule.Body, outputs []Output, added int, bindings rule.Variables) Statement {
	keep := allRepeats
	if bindings != nil {
		keep = noRepeats
	}
	return statement(q, kindsOf(outputs), func(w *writer) string {
		rows := w.project(b, slices.Concat(outputs, Plain(bindings)), keep)
		columns := columnNames(len(outputs))
		groupBy := slices.Delete(slices.Clone(columns), added, added+1)
		columns[added] = w.Dialect.Sum(dialect.Expr{SQL: columns[added], Domain: outputs[added].Variable.Domain})
		return selectList(false, columns) + " FROM (" + rows + ") v" + dialect.Clause("GROUP BY", ", ", groupBy)
	})
}

// valuedCosine writes the sum of the products of the two ends' values, over the lengths of their vectors.
func (g *grouping) valuedCosine(t *rule.Term) string {
	groups := rule.GroupVariables(t)
	var values, squares [2]string
	for end, vector := range g.Vectors(g.rule, t) {
		alias := g.joinVector(end, vector, groups)
		values[end], squares[end] = g.extra(alias+".v"), g.extra(alias+".n")
	}
	return fmt.Sprintf("coalesce(sum(CASE WHEN %s THEN %s * %s END) / NULLIF(sqrt(max(%s) * max(%s)), 0), %s)",
		g.once(groups), values[0], values[1], squares[0], squares[1], g.Dialect.Cast("0", dialect.Floats))
}

// joinVector joins the matches with one end's value in their group, as the column v, and with the sum of the squares of all
// that end's values, as n. It returns the alias of those columns.
func (g *grouping) joinVector(end int, vector rule.Vector, groups rule.Variables) string {
	outputs, here := []Output{g.keys[end]}, []string{columnName(end)}
	for _, v := range groups.With(g.rule.Graph) {
		outputs, here = append(outputs, Output{Variable: v, Required: true}), append(here, g.columnOf(v))
	}
	keys := columnNames(len(outputs))
	owner := keys[:1]
	if g.rule.Graph != nil {
		owner = []string{keys[0], keys[len(keys)-1]}
	}
	amount, _ := vector.Value.Definition()
	outputs = append(outputs, Output{Variable: amount, form: g.float})
	rows := g.project(append(slices.Clip(vector.Rows), vector.Value), outputs, allRepeats)
	totals := fmt.Sprintf("SELECT %s, sum(%s) AS v FROM (%s) r GROUP BY %[1]s", strings.Join(keys, ", "), columnName(len(keys)), rows)

	alias := g.alias()
	var tests []string
	for i, key := range keys {
		tests = append(tests, fmt.Sprintf("m.%s = %s.%s", here[i], alias, key))
	}
	g.extraJoins = append(g.extraJoins, fmt.Sprintf(" LEFT JOIN (SELECT e.*, sum(v * v) OVER (PARTITION BY %s) AS n FROM (%s) e) %s ON %s",
		strings.Join(owner, ", "), totals, alias, strings.Join(tests, " AND ")))
	return alias
}
