package ops

import (
	"context"

	"graphgen/core/dsl"
	"graphgen/core/extract"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/pycore/internal/bridge"
)

type joinResult struct {
	On        []string `msgpack:"on"`
	Tables    []string `msgpack:"tables"`
	Postponed bool     `msgpack:"postponed"`
	Reason    string   `msgpack:"reason"`
}

// explainResult is what Python makes a Plan from. A size that is unknown is -1.
type explainResult struct {
	Text           string       `msgpack:"text"`
	Collection     bool         `msgpack:"collection"`
	Directed       bool         `msgpack:"directed"`
	Joins          []joinResult `msgpack:"joins"`
	Warnings       []string     `msgpack:"warnings"`
	SQL            []string     `msgpack:"sql"`
	EstimatedNodes int64        `msgpack:"estimated_nodes"`
	EstimatedEdges int64        `msgpack:"estimated_edges"`
	CondensedBytes int64        `msgpack:"condensed_bytes"`
	ExpandedBytes  int64        `msgpack:"expanded_bytes"`
}

func newExplainResult(p *plan.Plan, size plan.Estimate) explainResult {
	result := explainResult{
		Text: p.Explain(size), Collection: p.Loop != nil, Directed: p.Directed, Joins: []joinResult{}, Warnings: append([]string{}, p.Warnings...),
		EstimatedNodes: size.Nodes, EstimatedEdges: size.Edges, CondensedBytes: size.CondensedBytes, ExpandedBytes: size.ExpandedBytes,
	}
	if p.Loop != nil {
		result.SQL = append(result.SQL, p.Loop.SQL)
	}
	for _, n := range p.Nodes {
		result.SQL = append(result.SQL, n.SQL)
	}
	for _, e := range p.Edges {
		for _, s := range e.Fetched() {
			result.SQL = append(result.SQL, s.SQL)
		}
		for _, order := range e.Orders() {
			result.SQL = append(result.SQL, order.SQL)
		}
		for _, j := range e.Joins {
			result.Joins = append(result.Joins, joinResult{On: j.On, Tables: j.Tables, Postponed: j.Postponed, Reason: j.Reason})
		}
	}
	return result
}

func init() {
	bridge.Register("loop_variables", loopVariables)
	onSource("explain", func(ctx context.Context, src source.Source, a queryArgs) (explainResult, error) {
		p, size, err := extract.Explain(ctx, src, a.Query, extract.Options{Options: a.options()})
		if err != nil {
			return explainResult{}, err
		}
		return newExplainResult(p, size), nil
	})
}

// loopVariables returns the variables of a query's For statement, or nil if it has none. It needs no database.
func loopVariables(_ context.Context, a queryArgs) ([]string, error) {
	program, err := dsl.Parse(a.Query)
	if err != nil || program.Loop == nil {
		return nil, err
	}
	return append([]string{}, program.Loop.Variables()...), nil
}
