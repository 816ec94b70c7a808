// Package naive is the oracle for extraction: it evaluates a program over tables in memory by nested loops, straight
// from the language's definition. It shares only the parser with the planner, and is far too slow for real data.
//
// A match is one binding of a rule's variables, with the number of rows of the body's join that give it. Values carry
// their own types, so nothing is inferred beforehand. A list is held as the text of a JSON array.
package naive

import (
	"slices"
	"strconv"
	"time"

	"graphgen/core/dsl"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// Row is a row of a table, or of a rule's head.
type Row = []value.Value

// Table is a table in memory.
type Table struct {
	Columns []string
	Rows    []Row
}

// Query is a program with all its inputs.
type Query struct {
	Program    *dsl.Program
	Tables     map[string]Table
	Params     map[string][]value.Value
	Durations  map[string]time.Duration
	SelfLoops  bool
	AddReverse bool
	Combine    string // "sum", "min", "max", "mean", or nothing
	Patience   int    // how many partial matches to try, in all

	// Mirrors maps the index of an Edges rule to that of the rule which was written as its mirror image. A symmetric rule
	// is its own. The rules decide what is symmetric, so the oracle cannot tell it from the data.
	Mirrors map[int]int

	// InWindow picks the conditions that make a window between the floats S and T, and may be nil. They are compared without
	// tolerance. With EitherWay, a match also passes if they all hold with the two exchanged.
	InWindow  func(condition *dsl.Expr) bool
	EitherWay bool
}

// Properties holds the values that are not NULL.
type Properties map[string]value.Value

// Graph is the answer for one binding of the For statement, or the only answer of a query without one.
type Graph struct {
	Key      Row
	Nodes    map[graph.ID]Properties
	Arcs     map[[2]graph.ID]Properties
	Conflict bool // some arc has two values of a property, so extraction must fail
	InDoubt  bool // the answer depends on whether rules that Mirrors leaves out are mirror images, and they may be
}

type binding map[string]value.Value

// evaluation is a query with the variables of its loop fixed.
type evaluation struct {
	*Query
	loop    binding
	derived map[string]Table
}

// Evaluate returns the graphs of a query, in the order of their keys, unless its patience runs out.
func (q *Query) Evaluate() (_ []Graph, finished bool) {
	keys := []Row{nil}
	if loop := q.Program.Loop; loop != nil {
		keys = slices.DeleteFunc(distinct(q.with(nil).heads(loop)), hasNull)
		slices.SortFunc(keys, func(a, b Row) int { return slices.CompareFunc(a, b, value.Compare) })
	}
	graphs := make([]Graph, len(keys))
	for i, key := range keys {
		graphs[i] = q.with(key).graph()
		graphs[i].Key = key
	}
	return graphs, q.Patience >= 0
}

func (q *Query) with(key Row) *evaluation {
	e := &evaluation{Query: q, loop: binding{}, derived: map[string]Table{}}
	for i, v := range key {
		e.loop[q.Program.Loop.Head[i].Name] = v
	}
	return e
}

func hasNull(row Row) bool { return slices.Contains(row, value.Value{}) }

// nameOf returns a text that only equal rows share.
func nameOf(row Row) string {
	var name []byte
	for _, v := range row {
		name = append(name, byte(v.Kind))
		name = strconv.AppendInt(name, v.Word, 10)
		name = strconv.AppendQuote(name, v.Data)
	}
	return string(name)
}

func (e *evaluation) graph() Graph {
	g := Graph{Nodes: e.nodes(), Arcs: map[[2]graph.ID]Properties{}}
	e.addArcs(&g)
	return g
}

func (e *evaluation) nodes() map[graph.ID]Properties {
	nodes := map[graph.ID]Properties{}
	rules := e.Program.Named(dsl.NodesName)
	for _, rule := range rules {
		rows := e.heads(rule)
		for i, f := range rule.Head { // the first rule that has a value wins, with its least
			slices.SortFunc(rows, func(a, b Row) int { return value.Compare(a[i], b[i]) })
			for _, row := range rows {
				id := graph.ID{Type: rule.Head[0].Type, Key: row[0]}
				if nodes[id] == nil {
					nodes[id] = Properties{}
				}
				if _, known := nodes[id][f.Name]; i > 0 && !known && row[i].Kind != value.Null {
					nodes[id][f.Name] = stored(row[i])
				}
			}
		}
	}
	if len(rules) > 0 {
		return nodes
	}
	for _, rule := range e.Program.Named(dsl.EdgesName) {
		for _, m := range e.matches(rule, rule.Conditions) {
			for _, end := range rule.Head[:2] {
				nodes[graph.ID{Type: end.Type, Key: e.value(end.Value, m.binding, nil)}] = Properties{}
			}
		}
	}
	return nodes
}

// heads returns the rows that a rule yields. Unless it aggregates, there is one for each row of its body's join.
func (e *evaluation) heads(rule *dsl.Rule) []Row {
	var rows []Row
	for _, g := range e.groups(rule) {
		first := g.matches[0].binding
		if slices.ContainsFunc(rule.Having, func(test *dsl.Expr) bool { return !e.holds(test, first, g) }) {
			continue
		}
		row := make(Row, len(rule.Head))
		for i, f := range rule.Head {
			row[i] = e.value(f.Value, first, g)
		}
		repeats := 1
		if !rule.Aggregates() {
			repeats = g.rows()
		}
		if !e.spend(repeats - 1) {
			return nil
		}
		rows = append(rows, slices.Repeat([]Row{row}, repeats)...)
	}
	return rows
}

// spend uses up some patience, and reports whether any is left.
func (q *Query) spend(steps int) bool {
	q.Patience -= steps
	return q.Patience >= 0
}

// distinct returns the first of each set of equal rows.
func distinct(rows []Row) []Row {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(rows), func(row Row) bool {
		name := nameOf(row)
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}
