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
	Symmetric    bool        `msgpack:"symmetric"`  // it has a range, under which each path has its reverse
	EitherWay    bool        `msgpack:"either_way"` // see [plan.Range]
	Bounds       []Bound     `msgpack:"bounds"`     // those of its range, if it has one
	Values       *Values     `msgpack:"values"`

	// The rest is about weights. If ListsEdges is set they are stored, as the rule's properties, and otherwise condensed.
	Measures       []string    `msgpack:"measures"` // that of the thresholds comes first
	Weights        []Weight    `msgpack:"weights"`
	Thresholds     []Threshold `msgpack:"thresholds"`
	ListsEdges     bool        `msgpack:"lists_edges"`
	Totals         []string    `msgpack:"totals"`
	ReversesValues bool        `msgpack:"reverses_values"`
}

// NewPlan plans a query over the tables of a Spark session, for a graph with or without self-loops.
func NewPlan(ctx context.Context, tables source.Snapshot, query string, options plan.Options, selfLoops bool) (result Plan, err error) {
	program, err := dsl.Parse(query)
	if err != nil {
		return result, err
	}
	options.KeysOnly = true
	p, err := plan.New(ctx, program, tables, source.Spark, options)
	if err != nil {
		return result, err
	}
	if p.Loop != nil {
		return result, p.Errorf(p.Loop.Pos, "Spark extracts one graph at a time, so it cannot run For. "+
			"Use a $parameter instead, and extract once for each value.")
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
	for _, e := range p.Edges {
		result.Edges = append(result.Edges, newEdges(e, listsEdges(p, e, selfLoops)))
	}
	return result, nil
}

// listsEdges reports whether a rule's weights have to be stored: to choose among its edges, or to be set beside the values
// that other rules or the other direction give them.
func listsEdges(p *plan.Plan, e *plan.EdgeRule, selfLoops bool) bool {
	if len(e.Measures()) == 0 || addsWeights(p, selfLoops) {
		return false
	}
	return len(e.Thresholds) > 0 || len(p.Edges) > 1 || p.AddReverse
}

// addsWeights is [plan.Plan.SumsGroups] for Spark, where the sum keeps the weight of each rule as a part of its own, so that
// the parts need not be alike.
func addsWeights(p *plan.Plan, selfLoops bool) bool {
	sameName := func(a, b plan.Weight) bool { return a.Name == b.Name }
	return p.Combine == plan.CombineSum && !slices.ContainsFunc(p.Edges, func(e *plan.EdgeRule) bool {
		return len(e.Weights) == 0 || len(e.Thresholds) > 0 || !slices.EqualFunc(e.Weights, p.Edges[0].Weights, sameName) ||
			selfLoops && (e.DistinctEnds || e.ReversesValues)
	})
}

func newRule(text string, at dsl.Pos, properties []string) Rule {
	return Rule{Text: text, Line: at.Line, Column: at.Column, Properties: append([]string{}, properties...)}
}

func newEdges(e *plan.EdgeRule, listed bool) Edges {
	packed := Edges{
		Rule: newRule(e.Text, e.Pos, e.Properties), SourceType: e.SourceType, TargetType: e.TargetType,
		Mirrored: e.Mirrored, DistinctEnds: e.DistinctEnds, Values: newValues(e),
		ListsEdges: listed, Totals: append([]string{}, e.Totals...), ReversesValues: e.ReversesValues,
	}
	for _, s := range e.Segments {
		packed.Segments = append(packed.Segments, Statement{SQL: s.SQL, Args: s.Args, Left: len(s.Left), Right: len(s.Right)})
	}
	if e.Range != nil {
		packed.Bounds, packed.Symmetric, packed.EitherWay = newBounds(e.Range), e.Range.Symmetric, e.Range.EitherWay
	}
	packed.addWeights(e)
	return packed
}
