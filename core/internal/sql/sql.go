// Package sql writes the statements that the planner asks for. It decides nothing about which joins are run.
//
// A body or a whole rule of package rule comes in, and a [Statement] goes out. Names are always quoted and values always
// bound, so no text of the user's becomes SQL. All that differs between databases is asked of a [dialect.Dialect].
//
// An [Output] is one column of a result, and its form is the conversion that the column gets on its way out. A looped
// statement serves many graphs of a For statement at once, and its last column is the number of the graph.
package sql

import (
	"fmt"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// Select returns the statement that gives the outputs for the matches of a body.
func Select(q *rule.Query, b rule.Body, outputs []Output, distinct bool) Statement {
	return selectOutputs(q, b, outputs, unlessDistinct(distinct))
}

// SelectAll is [Select] with a row for each row of the body's join, as count(*) counts them.
func SelectAll(q *rule.Query, b rule.Body, outputs []Output) Statement {
	return selectOutputs(q, b, outputs, allRepeats)
}

func selectOutputs(q *rule.Query, b rule.Body, outputs []Output, keep repeats) Statement {
	return statement(q, kindsOf(outputs), func(w *writer) string { return w.project(b, outputs, keep) })
}

func kindsOf(outputs []Output) []value.Kind {
	kinds := make([]value.Kind, len(outputs))
	for i, o := range outputs {
		kinds[i] = o.kind
	}
	return kinds
}

// Evaluate returns the statement that evaluates a whole rule, aggregates included, and gives the fields.
func Evaluate(q *rule.Query, r *rule.Rule, fields []Field, distinct bool) Statement {
	kinds := make([]value.Kind, len(fields))
	for i, f := range fields {
		kinds[i] = f.kind
	}
	return statement(q, kinds, func(w *writer) string { return w.rows(r, fields, unlessDistinct(distinct)) })
}

// LoopBindings returns the statement that gives each binding of the For statement, and then the number of its graph.
func LoopBindings(q *rule.Query) Statement {
	loop := q.LoopRelation()
	kinds := make([]value.Kind, len(loop.Columns))
	for i, c := range loop.Columns {
		kinds[i] = c.Domain.Kind
	}
	return statement(q, kinds, func(w *writer) string { return w.numberedGraphs(loop) })
}

// KeyCounts returns the statement that counts the rows of a [Select] by its first keyWidth outputs. Its one row holds the
// sum of the counts, their number, the largest, and the sum of their squares.
func KeyCounts(q *rule.Query, b rule.Body, outputs []Output, distinct bool, keyWidth int) Statement {
	figures := []string{"sum(n)", "count(*)", "max(n)", "sum(n * n)"}
	return statement(q, make([]value.Kind, len(figures)), func(w *writer) string {
		return fmt.Sprintf("%s FROM (SELECT %s AS n FROM (%s) s%s) g", selectList(false, figures), q.Dialect.Cast("count(*)", dialect.Floats),
			q.Dialect.Fence(w.project(b, outputs, unlessDistinct(distinct))), dialect.Clause("GROUP BY", ", ", columnNames(keyWidth)))
	})
}
