package ops

import (
	"context"

	"graphgen/core/dsl"
	"graphgen/core/extract"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/pycore/internal/bridge"
)

// The results below are a [plan.Plan] as data. That package says what their fields mean.

type statementResult struct {
	SQL     string `msgpack:"sql"`
	Args    []any  `msgpack:"args"`
	Columns int    `msgpack:"columns"`
}

type nodeRuleResult struct {
	statementResult `msgpack:",inline"`
	Type            string   `msgpack:"type"`
	Properties      []string `msgpack:"properties"`
}

type segmentResult struct {
	statementResult `msgpack:",inline"`
	Left            []string `msgpack:"left"`
	Right           []string `msgpack:"right"`
	Fetched         bool     `msgpack:"fetched"` // false for the mirror image of an earlier one
}

type joinResult struct {
	On        []string `msgpack:"on"`
	Tables    []string `msgpack:"tables"`
	Postponed bool     `msgpack:"postponed"`
	Reason    string   `msgpack:"reason"`
}

type weightResult struct {
	Name    string `msgpack:"name"`
	Measure dsl.Op `msgpack:"measure"`
}

type thresholdResult struct {
	Measure dsl.Op  `msgpack:"measure"`
	Op      dsl.Op  `msgpack:"op"`
	Value   float64 `msgpack:"value"`
}

type edgeRuleResult struct {
	Text         string            `msgpack:"text"`
	SourceType   string            `msgpack:"source_type"`
	TargetType   string            `msgpack:"target_type"`
	Case         int               `msgpack:"case"`
	Reason       string            `msgpack:"reason"`
	Joins        []joinResult      `msgpack:"joins"`
	Segments     []segmentResult   `msgpack:"segments"`
	Mirrored     bool              `msgpack:"mirrored"`
	DistinctEnds bool              `msgpack:"distinct_ends"`
	Properties   []string          `msgpack:"properties"`
	Weights      []weightResult    `msgpack:"weights"`
	Thresholds   []thresholdResult `msgpack:"thresholds"`
}

type loopResult struct {
	statementResult `msgpack:",inline"`
	Variables       []string `msgpack:"variables"`
}

type planResult struct {
	Query         string           `msgpack:"query"`
	Directed      bool             `msgpack:"directed"`
	AddReverse    bool             `msgpack:"add_reverse"`
	DeclaresNodes bool             `msgpack:"declares_nodes"`
	Nodes         []nodeRuleResult `msgpack:"nodes"`
	Edges         []edgeRuleResult `msgpack:"edges"`
	Loop          *loopResult      `msgpack:"loop"`

	Text           string `msgpack:"text"`
	EstimatedNodes int64  `msgpack:"estimated_nodes"`
	EstimatedEdges int64  `msgpack:"estimated_edges"`
	CondensedBytes int64  `msgpack:"condensed_bytes"`
	ExpandedBytes  int64  `msgpack:"expanded_bytes"`
}

var measureNames = map[graph.Measure]dsl.Op{
	graph.Count: dsl.Count, graph.Newman: dsl.Newman, graph.Jaccard: dsl.Jaccard, graph.Cosine: dsl.Cosine,
}

// mapSlice never returns nil, which would cross as None.
func mapSlice[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func newStatementResult(s plan.Statement) statementResult {
	return statementResult{SQL: s.SQL, Args: append([]any{}, s.Args...), Columns: s.Columns}
}

func newNodeRuleResult(n *plan.NodeRule) nodeRuleResult {
	return nodeRuleResult{newStatementResult(n.Statement), n.Type, append([]string{}, n.Properties...)}
}

func newEdgeRuleResult(e *plan.EdgeRule) edgeRuleResult {
	result := edgeRuleResult{
		Text: e.Text, SourceType: e.SourceType, TargetType: e.TargetType, Case: e.Case, Reason: e.Reason,
		Mirrored: e.Mirrored, DistinctEnds: e.DistinctEnds, Properties: append([]string{}, e.Properties...),
		Joins:   mapSlice(e.Joins, func(j plan.Join) joinResult { return joinResult{j.On, j.Tables, j.Postponed, j.Reason} }),
		Weights: mapSlice(e.Weights, func(w plan.Weight) weightResult { return weightResult{w.Name, measureNames[w.Measure]} }),
		Thresholds: mapSlice(e.Thresholds, func(t plan.Threshold) thresholdResult {
			return thresholdResult{measureNames[t.Measure], t.Op, t.Value}
		}),
	}
	for i, s := range e.Segments {
		result.Segments = append(result.Segments, segmentResult{newStatementResult(s.Statement), s.Left, s.Right, i < len(e.Fetched())})
	}
	return result
}

func newPlanResult(p *plan.Plan, size plan.Estimate) planResult {
	result := planResult{
		Query: p.Query, Directed: p.Directed, AddReverse: p.AddReverse, DeclaresNodes: p.DeclaresNodes,
		Nodes: mapSlice(p.Nodes, newNodeRuleResult), Edges: mapSlice(p.Edges, newEdgeRuleResult),
		Text: p.Explain(size), EstimatedNodes: size.Nodes, EstimatedEdges: size.Edges,
		CondensedBytes: size.CondensedBytes, ExpandedBytes: size.ExpandedBytes,
	}
	if p.Loop != nil {
		result.Loop = &loopResult{newStatementResult(p.Loop.Statement), p.Loop.Variables}
	}
	return result
}

// planRequest asks for a plan that Python will run by itself. It is the catalog too: Python lists the tables, and
// answers the question "describe" for those that the query uses.
type planRequest struct {
	queryArgs `msgpack:",inline"`
	Dialect   source.Dialect `msgpack:"dialect"`
	Tables    []source.Name  `msgpack:"names"`
}

func (r planRequest) Names(context.Context) ([]source.Name, error) { return r.Tables, nil }

func (r planRequest) Describe(ctx context.Context, names ...source.Name) (tables []*source.Table, err error) {
	for i := 0; i < len(names) && err == nil; i++ {
		var table source.Table
		table, err = bridge.Ask[source.Table](ctx, "describe", names[i])
		tables = append(tables, &table)
	}
	return tables, err
}

func init() {
	onSource("explain", func(ctx context.Context, src source.Source, a queryArgs) (planResult, error) {
		p, size, err := extract.Explain(ctx, src, a.Query, extract.Options{Options: a.options()})
		if err != nil {
			return planResult{}, err
		}
		return newPlanResult(p, size), nil
	})
	bridge.Register("plan", planElsewhere)
}

// planElsewhere returns a plan in which the statements of Nodes give all the nodes, and no statement needs a guard
// against wrong statistics.
func planElsewhere(ctx context.Context, r planRequest) (planResult, error) {
	program, err := dsl.Parse(r.Query)
	if err != nil {
		return planResult{}, err
	}
	options := r.options()
	options.KeysOnly, options.ListNodes = true, true
	p, err := plan.New(ctx, program, r, r.Dialect, options)
	if err != nil {
		return planResult{}, err
	}
	size, err := p.Estimate(nil)
	return newPlanResult(p, size), err
}
