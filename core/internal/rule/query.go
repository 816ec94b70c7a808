package rule

import (
	"context"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/source"
)

// Query is a program whose tables and parameters have been looked up. Its methods refuse a bad query through
// [dsl.Program.Refuse].
type Query struct {
	*dsl.Program
	Dialect dialect.Dialect

	// TextOrders are found while the rules are resolved.
	TextOrders []TextOrder

	data       Data
	readings   map[readingKey]reading
	guesses    *Guesses
	countsRows bool // some rule has an aggregate for which repeated rows count
	params     map[string]Param
	tables     *tables
	views      map[[2]string]*Relation // by name and node type
	loop       *Relation
	rules      map[*dsl.Rule]*Rule
	eitherWay  []place // the windows that may hold either way round
}

// Resolve looks up a program's tables and checks all its rules, so that errors come in the order of the text, and an
// unused helper is checked too.
func Resolve(ctx context.Context, program *dsl.Program, catalog source.Catalog, data Data, guesses *Guesses,
	d dialect.Dialect, params map[string]Param,
) *Query {
	q := &Query{
		Program: program, Dialect: d, data: data, guesses: guesses, params: params,
		views: map[[2]string]*Relation{}, rules: map[*dsl.Rule]*Rule{}, readings: map[readingKey]reading{},
	}
	q.countsRows = slices.ContainsFunc(program.Rules, (*dsl.Rule).CountsRows)
	q.tables = newTables(ctx, q, catalog)
	for _, written := range program.Rules {
		q.Unfolded(written)
	}
	if program.Loop != nil {
		q.LoopRelation()
	}
	return q
}

// Statements returns the For statement, if there is one, and then the rules.
func (q *Query) Statements() []*dsl.Rule {
	if q.Loop == nil {
		return q.Rules
	}
	return append([]*dsl.Rule{q.Loop}, q.Rules...)
}

// Tables returns the names of all the tables in the catalog.
func (q *Query) Tables() []source.Name { return q.tables.names }

// Unfolded returns a rule with every helper written out that is neither a union nor an aggregate.
func (q *Query) Unfolded(source *dsl.Rule) *Rule {
	if q.rules[source] == nil {
		q.rules[source] = q.unfold(source)
	}
	return q.rules[source]
}
