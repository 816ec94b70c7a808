package sql

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/source"
)

// A column that is converted on its way into a variable is hidden from its indexes. Where the dialect knows how, a test on
// the variable is followed by one on the column as it is stored. That one holds whenever the first does, so it changes no
// answer.

// storedColumn is the column of a table that a value is converted from.
type storedColumn struct {
	sql    string
	column source.Column
}

// noteStored records the column behind the last value of an input, if that is not the column itself.
func (w *writer) noteStored(in *input, rel *rule.Relation, alias string, i int) {
	if rel.Table == nil || rel.Numbers != nil {
		return
	}
	c := rel.Table.Columns[i]
	if sql, converted := alias+"."+w.Dialect.Quote(c.Name), in.values[len(in.values)-1].SQL; sql != converted {
		if in.stored == nil {
			in.stored = map[string]storedColumn{}
		}
		in.stored[converted] = storedColumn{sql: sql, column: c}
	}
}

// seek adds the tests on stored columns that follow from a comparison of two values.
func (w *writer) seek(j *joined, a dialect.Expr, op dsl.Op, b dialect.Expr) {
	for range 2 {
		if c, ok := j.stored[a.SQL]; ok {
			if sought, ok := w.Dialect.Sought(c.column, b, op.IsOrdering()); ok {
				j.require(c.sql + " " + string(op) + " " + sought)
			}
		}
		a, op, b = b, rule.Mirrored[op], a
	}
}

// seekConstant is seek for a condition, if that compares a time with a constant.
func (w *writer) seekConstant(j *joined, t *rule.Term) {
	if t.Op != dsl.Equal && !t.Op.IsOrdering() {
		return
	}
	at := slices.IndexFunc(t.Args, func(arg *rule.Term) bool { return arg.Op == dsl.Variable })
	if at < 0 || t.Args[1-at].Op != dsl.Constant {
		return
	}
	v, op := j.variables[t.Args[at].Variable], t.Op
	if at == 1 {
		op = rule.Mirrored[op]
	}
	if _, ok := j.stored[v.SQL]; ok && v.Domain.Kind.IsTime() {
		w.seek(j, v, op, w.operand(t.Args[1-at], v.Domain, j.bindings))
	}
}
