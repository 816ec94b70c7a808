package sql

import (
	"context"
	"fmt"
	"math"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Probe asks small questions about the data while a query is planned, in the snapshot that the extraction will read. Each
// is asked once. Its methods abandon the pass if the source fails: see [dsl.Abandon].
type Probe struct {
	ctx      context.Context // for answers that are small and soon dropped, which do not count against the caller's limit
	limited  context.Context // the caller's, for work that grows with a table
	snapshot source.Snapshot // nil if there is only a catalog
	answers  map[string][]*value.Column
	unique   map[string]bool // what scanShowsUnique has found
}

// NewProbe returns a probe of a catalog's data. If the catalog is not also a snapshot, the probe finds no rows.
func NewProbe(ctx context.Context, catalog source.Catalog) *Probe {
	snapshot, _ := catalog.(source.Snapshot)
	return &Probe{
		ctx: work.WithBudget(ctx, 0), limited: ctx, snapshot: snapshot,
		answers: map[string][]*value.Column{}, unique: map[string]bool{},
	}
}

// HasData reports whether the probe can see any rows, so that finding none means something.
func (p *Probe) HasData() bool { return p.snapshot != nil }

// Describe returns a table that the query does not read itself, or nil if the probe cannot see it.
func (p *Probe) Describe(name source.Name) *source.Table {
	if !p.HasData() {
		return nil
	}
	tables, err := p.snapshot.Describe(p.ctx, name)
	if err != nil {
		dsl.Abandon(err)
	}
	return tables[0]
}

// column returns the first column of a SELECT, for all the graphs of a loop.
func (p *Probe) column(q *rule.Query, write func(w *writer) string) *value.Column {
	s := statement(q, make([]value.Kind, 1), write).ForGraphs(0, math.MaxInt)
	question := fmt.Sprintf("%s %#v", s.SQL, s.Args)
	columns, asked := p.answers[question]
	if !asked && p.HasData() {
		defer work.Begin(p.ctx, "looking at the data", 0).End()
		var err error
		if columns, err = source.CollectColumns(p.ctx, p.snapshot, s.SQL, s.Args...); err != nil {
			dsl.Abandon(err)
		}
		if len(columns) == 0 || columns[0].Len() == 1 { // a sample is too large to keep
			p.answers[question] = columns
		}
	}
	if len(columns) == 0 {
		return &value.Column{}
	}
	return columns[0]
}

func (p *Probe) one(q *rule.Query, write func(w *writer) string) (value.Value, bool) {
	found := p.column(q, func(w *writer) string { return write(w) + " LIMIT 1" })
	if found.Len() == 0 {
		return value.Value{}, false
	}
	return found.At(0), true
}

// values returns the SELECT that gives the values of an origin that are not NULL.
func (w *writer) values(o rule.Origin) string {
	b, v := o.Body()
	return w.project(b, []Output{{Variable: v, Required: true}}, someRepeats)
}

// First implements [rule.Data].
func (p *Probe) First(q *rule.Query, o rule.Origin, pattern string) (value.Value, bool) {
	if pattern == "" {
		return p.one(q, func(w *writer) string { return w.values(o) })
	}
	return p.firstText(q, o, "", pattern)
}

// FirstOther implements [rule.Data].
func (p *Probe) FirstOther(q *rule.Query, o rule.Origin, pattern string) (value.Value, bool) {
	return p.firstText(q, o, "NOT ", pattern)
}

func (p *Probe) firstText(q *rule.Query, o rule.Origin, negation, pattern string) (value.Value, bool) {
	return p.one(q, func(w *writer) string {
		text := w.Dialect.Text(dialect.Expr{SQL: "c0", Domain: o.Domain()})
		return "SELECT " + text + " AS c0 FROM (" + w.values(o) + ") v WHERE " + negation + w.Dialect.Matches(text, pattern)
	})
}

// Sample implements [rule.Data].
func (p *Probe) Sample(q *rule.Query, o rule.Origin, values, longest int) *value.Column {
	first := statement(q, make([]value.Kind, 1), func(w *writer) string { return w.limited(w.values(o), values) })
	if _, isScan := first.scannerIn(p.snapshot); isScan && o.Domain() == dialect.Texts {
		return p.distinctTexts(first, longest)
	}
	return p.column(q, func(w *writer) string {
		text := w.Dialect.Text(dialect.Expr{SQL: "c0", Domain: o.Domain()})
		return w.Dialect.Sample(w.values(o), text, values, longest)
	})
}

// Beyond returns some number of an origin whose size is at least the given one, and is finite.
func (p *Probe) Beyond(q *rule.Query, o rule.Origin, size float64) (value.Value, bool) {
	return p.one(q, func(w *writer) string {
		return fmt.Sprintf("SELECT c0 FROM (%s) v WHERE abs(c0) >= %e AND abs(c0) < 1e308", w.values(o), size)
	})
}

// Misfit returns some value of an origin that is not of its column's declared type, and is none of the given constants.
func (p *Probe) Misfit(q *rule.Query, o rule.Origin, except []*rule.Term) (value.Value, bool) {
	test := q.Dialect.Misfit(dialect.Expr{SQL: "c0", Domain: o.Domain()})
	if test == "" {
		return value.Value{}, false
	}
	b, v := o.Body()
	if len(except) > 0 {
		excluded := &rule.Term{Op: dsl.NotIn, Args: append([]*rule.Term{rule.Use(v)}, except...)}
		b = append(b, rule.Condition(excluded))
	}
	return p.one(q, func(w *writer) string {
		return "SELECT c0 FROM (" + w.project(b, []Output{{Variable: v, Required: true}}, someRepeats) + ") v WHERE " + test
	})
}

// AllIntegers implements [rule.Data].
func (p *Probe) AllIntegers(q *rule.Query, o rule.Origin) bool {
	_, found := p.one(q, func(w *writer) string {
		// Adding 0 keeps the comparison from reading text as a number.
		return "SELECT c0 FROM (" + w.values(o) + ") v WHERE c0 <> " + w.Dialect.Cast("c0", dialect.Integers) + " + 0"
	})
	return p.HasData() && !found
}

// Holds reports whether an origin has exactly the given text.
func (p *Probe) Holds(q *rule.Query, o rule.Origin, text string) bool {
	found, _ := p.one(q, func(w *writer) string {
		held := w.Dialect.Text(dialect.Expr{SQL: "c0", Domain: o.Domain()})
		return fmt.Sprintf("SELECT %[1]s AS c0 FROM (%s) v WHERE %[1]s = %[3]s", held, w.values(o), w.Dialect.Cast(w.bind(text), dialect.Texts))
	})
	return found == value.TextValue(text)
}

// Common returns some value that two origins of one domain both have.
func (p *Probe) Common(q *rule.Query, a, b rule.Origin) (value.Value, bool) {
	return p.one(q, func(w *writer) string {
		key := w.Dialect.SetKey(dialect.Expr{SQL: "c0", Domain: a.Domain()})
		return fmt.Sprintf("SELECT c0 FROM (%s) v WHERE %s IN (SELECT %[2]s FROM (%s) w)", w.values(a), key, w.values(b))
	})
}

// Repeats reports whether a body gives two rows that agree in some variables. With allRows, it counts every row of the
// join. Otherwise the parts of the body that only filter those variables multiply nothing.
func (p *Probe) Repeats(q *rule.Query, b rule.Body, by rule.Variables, allRows bool) bool {
	keep := someRepeats
	if allRows {
		keep = allRepeats
	}
	return p.someGroup(q, b, by, nil, keep, "")
}

// Determines reports whether a body never gives NULL for a variable of key, and never two values of the dependent
// variables for one value of key.
func (p *Probe) Determines(q *rule.Query, b rule.Body, key, dependents rule.Variables) bool {
	var orNull string
	for _, column := range columnNames(len(key)) {
		orNull += " OR " + column + " IS NULL"
	}
	// Comparing the dependents may be costly, and is needless if the key has no repeats.
	return p.HasData() && (!p.someGroup(q, b, key, nil, someRepeats, orNull) || !p.someGroup(q, b, key, dependents, noRepeats, orNull))
}

// someGroup reports whether a group of a body's rows has more than one, or passes the rest of the test. The other
// variables only count where rows are made distinct.
func (p *Probe) someGroup(q *rule.Query, b rule.Body, by, others rule.Variables, keep repeats, restOfTest string) bool {
	outputs := Plain(by)
	for _, v := range others {
		outputs = append(outputs, Output{Variable: v, form: q.Dialect.Digest})
	}
	if len(others) == 0 && p.scanShowsUnique(q, b, by, keep, restOfTest == "") {
		return false
	}
	_, found := p.one(q, func(w *writer) string {
		return fmt.Sprintf("SELECT count(*) AS n FROM (%s) s%s HAVING count(*) > 1%s",
			w.Dialect.Fence(w.project(b, outputs, keep)), dialect.Clause("GROUP BY", ", ", columnNames(len(by))), restOfTest)
	})
	return found
}
