// Package spark is the part of GraphGen on Spark that runs on the driver, in Go. It turns a query into the statements
// that the cluster runs ([NewPlan]), and cuts a graph in memory into the tables that the cluster holds ([Ship]).
//
// Its results go to the Python package graphgenpy.spark as they are, so their fields carry msgpack names.
package spark

import (
	"context"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/weight"
)

// Plan is a [plan.Plan] for a cluster to run.
type Plan struct {
	Query         string       `msgpack:"query"`
	Directed      bool         `msgpack:"directed"`
	AddReverse    bool         `msgpack:"add_reverse"`
	Combine       plan.Combine `msgpack:"combine"`
	Warnings      []string     `msgpack:"warnings"`
	DeclaresNodes bool         `msgpack:"declares_nodes"`
	Nodes         []Nodes      `msgpack:"nodes"`
	Edges         []Edges      `msgpack:"edges"`
}

// Statement gives Left columns of one side, then Right of the other, then any properties.
type Statement struct {
	SQL   string `msgpack:"sql"`
	Args  []any  `msgpack:"args"`
	Left  int    `msgpack:"left"`
	Right int    `msgpack:"right"`
}

// Rule says where a rule stands in the query, and which properties its rows have.
type Rule struct {
	Text       string   `msgpack:"text"`
	Line       int      `msgpack:"line"`
	Column     int      `msgpack:"column"`
	Properties []string `msgpack:"properties"`
}

// Nodes is a Nodes rule.
type Nodes struct {
	Rule   `msgpack:",inline"`
	Type   string    `msgpack:"type"`
	Tables []string  `msgpack:"tables"`
	Rows   Statement `msgpack:"rows"`
}

// Edges is an Edges rule.
type Edges struct {
	Rule         `msgpack:",inline"`
	SourceType   string      `msgpack:"source_type"`
	TargetType   string      `msgpack:"target_type"`
	Segments     []Statement `msgpack:"segments"`
	Mirrored     bool        `msgpack:"mirrored"`
	DistinctEnds bool        `msgpack:"distinct_ends"`
	Weights      []Weight    `msgpack:"weights"` // those that stay condensed
	Listed       *Statement  `msgpack:"listed"`  // the edges, unless they are the paths through the segments

	Totals         []string `msgpack:"totals"`
	ReversesValues bool     `msgpack:"reverses_values"`
}

// Weight is a count or a newman weight.
type Weight struct {
	Name   string `msgpack:"name"`
	Newman bool   `msgpack:"newman"`
}

// NewPlan plans a query over the tables of a Spark session, for a graph with or without self-loops.
func NewPlan(ctx context.Context, tables source.Snapshot, query string, options plan.Options, selfLoops bool) (result Plan, err error) {
	program, err := dsl.Parse(query)
	if err != nil {
		return result, err
	}
	options.KeysOnly, options.ExpandValues = true, true
	p, err := plan.New(ctx, program, tables, source.Spark, options)
	if err != nil {
		return result, err
	}
	if p.Loop != nil {
		return result, p.Errorf(p.Loop.Pos, "Spark extracts one graph at a time, so it cannot run For. "+
			"Use a $parameter instead, and extract once for each value.")
	}
	joined := p
	if slices.ContainsFunc(p.Edges, func(e *plan.EdgeRule) bool { return weighsEachPair(p, e, selfLoops) }) {
		options.Postpone = plan.PostponeNone
		if joined, err = plan.New(ctx, program, tables, source.Spark, options); err != nil {
			return result, err
		}
	}
	warnings, err := p.FindMistakes()
	if err != nil {
		return result, err
	}
	result = Plan{
		Query: p.Query, Directed: p.Directed, AddReverse: p.AddReverse, DeclaresNodes: p.DeclaresNodes,
		Combine: p.Combine, Warnings: append([]string{}, warnings...), Nodes: []Nodes{}, Edges: []Edges{},
	}
	for _, n := range p.Nodes {
		result.Nodes = append(result.Nodes, Nodes{
			Rule: newRule(n.Text, n.Pos, n.Properties), Type: n.Type, Tables: n.Tables,
			Rows: Statement{SQL: n.SQL, Args: n.Args, Left: 1},
		})
	}
	for i, e := range p.Edges {
		var listed *plan.EdgeRule
		if len(e.Segments) == 1 || weighsEachPair(p, e, selfLoops) {
			listed = joined.Edges[i]
		}
		result.Edges = append(result.Edges, newEdges(e, listed))
	}
	return result, nil
}

// weighsEachPair reports whether a rule's weights cannot be had from sums at its groups.
func weighsEachPair(p *plan.Plan, e *plan.EdgeRule, selfLoops bool) bool {
	if e.Range != nil {
		return true
	}
	if p.SumsGroups(selfLoops) {
		return false
	}
	measures := e.Measures()
	additive := !slices.ContainsFunc(measures, func(m weight.Measure) bool { return !m.Additive() })
	return len(measures) > 0 && (!additive || len(e.Thresholds) > 0 || len(p.Edges) > 1 || p.AddReverse)
}

func newRule(text string, at dsl.Pos, properties []string) Rule {
	return Rule{Text: text, Line: at.Line, Column: at.Column, Properties: append([]string{}, properties...)}
}

// newEdges packs a rule. If its edges have to be listed, listed is the same rule in one segment.
func newEdges(e, listed *plan.EdgeRule) Edges {
	packed := Edges{
		Rule: newRule(e.Text, e.Pos, nil), SourceType: e.SourceType, TargetType: e.TargetType,
		Mirrored: e.Mirrored, DistinctEnds: e.DistinctEnds, Weights: []Weight{},
		Totals: append([]string{}, e.Totals...), ReversesValues: e.ReversesValues,
	}
	statement := func(s *plan.Segment) Statement {
		return Statement{SQL: s.SQL, Args: s.Args, Left: len(s.Left), Right: len(s.Right)}
	}
	for _, s := range e.Segments {
		packed.Segments = append(packed.Segments, statement(s))
	}
	if listed != nil {
		packed.Listed = new(statement(listed.Segments[0]))
		packed.Properties = append(packed.Properties, listed.Properties...)
		return packed
	}
	for _, w := range e.Weights {
		packed.Weights = append(packed.Weights, Weight{Name: w.Name, Newman: w.Measure == weight.Newman})
	}
	return packed
}
