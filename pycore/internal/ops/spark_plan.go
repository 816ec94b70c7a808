package ops

import (
	"context"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/pycore/internal/bridge"
)

// sparkPlan is a [plan.Plan] for graphgenpy.spark to run.
type sparkPlan struct {
	Query         string       `msgpack:"query"`
	Directed      bool         `msgpack:"directed"`
	AddReverse    bool         `msgpack:"add_reverse"`
	DeclaresNodes bool         `msgpack:"declares_nodes"`
	Nodes         []sparkNodes `msgpack:"nodes"`
	Edges         []sparkEdges `msgpack:"edges"`
}

// sparkStatement gives Left columns of one side, then Right of the other, then any properties.
type sparkStatement struct {
	SQL   string `msgpack:"sql"`
	Args  []any  `msgpack:"args"`
	Left  int    `msgpack:"left"`
	Right int    `msgpack:"right"`
}

type sparkRule struct {
	Text       string   `msgpack:"text"`
	Line       int      `msgpack:"line"`
	Column     int      `msgpack:"column"`
	Properties []string `msgpack:"properties"`
}

type sparkNodes struct {
	sparkRule `msgpack:",inline"`
	Type      string         `msgpack:"type"`
	Tables    []string       `msgpack:"tables"`
	Rows      sparkStatement `msgpack:"rows"`
}

type sparkEdges struct {
	sparkRule    `msgpack:",inline"`
	SourceType   string           `msgpack:"source_type"`
	TargetType   string           `msgpack:"target_type"`
	Segments     []sparkStatement `msgpack:"segments"`
	Mirrored     bool             `msgpack:"mirrored"`
	DistinctEnds bool             `msgpack:"distinct_ends"`
	Weights      []sparkWeight    `msgpack:"weights"` // those that stay condensed
	Listed       *sparkStatement  `msgpack:"listed"`  // the edges, unless they are the paths through the segments
}

// sparkWeight is a count or a newman weight.
type sparkWeight struct {
	Name   string `msgpack:"name"`
	Newman bool   `msgpack:"newman"`
}

func init() { bridge.Register("spark.plan", planForSpark) }

func planForSpark(ctx context.Context, a queryArgs) (result sparkPlan, err error) {
	program, err := dsl.Parse(a.Query)
	if err != nil {
		return result, err
	}
	options, catalog := a.options(), hosted{source.Spark}
	options.KeysOnly = true
	p, err := plan.New(ctx, program, catalog, source.Spark, options)
	if err != nil {
		return result, err
	}
	if p.Loop != nil {
		return result, p.Errorf(p.Loop.Pos, "Spark extracts one graph at a time, so it cannot run For. "+
			"Use a $parameter instead, and extract once for each value.")
	}
	joined := p
	if slices.ContainsFunc(p.Edges, func(e *plan.EdgeRule) bool { return weighsEachPair(p, e) }) {
		options.Postpone = plan.PostponeNone
		if joined, err = plan.New(ctx, program, catalog, source.Spark, options); err != nil {
			return result, err
		}
	}
	result = sparkPlan{
		Query: p.Query, Directed: p.Directed, AddReverse: p.AddReverse, DeclaresNodes: p.DeclaresNodes,
		Nodes: []sparkNodes{}, Edges: []sparkEdges{},
	}
	for _, n := range p.Nodes {
		result.Nodes = append(result.Nodes, sparkNodes{
			sparkRule: newSparkRule(n.Text, n.Pos, n.Properties), Type: n.Type, Tables: n.Tables,
			Rows: sparkStatement{SQL: n.SQL, Args: n.Args, Left: 1},
		})
	}
	for i, e := range p.Edges {
		var listed *plan.EdgeRule
		if len(e.Segments) == 1 || weighsEachPair(p, e) {
			listed = joined.Edges[i]
		}
		result.Edges = append(result.Edges, newSparkEdges(e, listed))
	}
	return result, nil
}

// weighsEachPair reports whether a rule's weights cannot be had from sums at its groups.
func weighsEachPair(p *plan.Plan, e *plan.EdgeRule) bool {
	measures := e.Measures()
	additive := !slices.Contains(measures, graph.Jaccard) && !slices.Contains(measures, graph.Cosine)
	return len(measures) > 0 && (!additive || len(e.Thresholds) > 0 || len(p.Edges) > 1 || p.AddReverse)
}

func newSparkRule(text string, at dsl.Pos, properties []string) sparkRule {
	return sparkRule{Text: text, Line: at.Line, Column: at.Column, Properties: append([]string{}, properties...)}
}

// newSparkEdges packs a rule. If its edges have to be listed, listed is the same rule in one segment.
func newSparkEdges(e, listed *plan.EdgeRule) sparkEdges {
	packed := sparkEdges{
		sparkRule: newSparkRule(e.Text, e.Pos, nil), SourceType: e.SourceType, TargetType: e.TargetType,
		Mirrored: e.Mirrored, DistinctEnds: e.DistinctEnds, Weights: []sparkWeight{},
	}
	statement := func(s *plan.Segment) sparkStatement {
		return sparkStatement{SQL: s.SQL, Args: s.Args, Left: len(s.Left), Right: len(s.Right)}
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
		packed.Weights = append(packed.Weights, sparkWeight{Name: w.Name, Newman: w.Measure == graph.Newman})
	}
	return packed
}
