package plan

import (
	"context"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/mistakes"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/source"
	"graphgen/core/value"
)

// planner holds what one query is planned with. Its methods refuse a bad query through [dsl.Program.Refuse].
type planner struct {
	*rule.Query
	options Options
	probe   *sql.Probe

	// onCluster is set if the rows stay where they are. A range then has just two segments, and values that need no Order.
	onCluster bool
}

// New plans a query. If the catalog is a [source.Snapshot], it also looks at the data where the types do not say enough:
// at the elements of JSON arrays, for instance.
func New(ctx context.Context, program *dsl.Program, catalog source.Catalog, name source.Dialect, options Options) (*Plan, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	d, err := dialect.Named(name)
	if err != nil {
		return nil, err
	}
	params := map[string]rule.Param{}
	for name, given := range options.Params {
		params[name] = rule.Param{Values: given.Values, IsList: given.IsList}
	}
	for name, length := range options.Durations {
		params[name] = rule.Param{Values: []value.Value{value.IntValue(length.Microseconds())}, IsDuration: true}
	}
	options.KeysOnly = options.KeysOnly || program.Loop != nil // a loop cannot start again once it has yielded graphs
	probe, guesses := sql.NewProbe(ctx, catalog), &rule.Guesses{}
	attempt := func() (_ *Plan, err error) {
		defer dsl.Catch(&err)
		p := &planner{Query: rule.Resolve(ctx, program, catalog, probe, guesses, d, params), options: options, probe: probe}
		p.onCluster = name == source.Spark
		return p.plan(), nil
	}
	plan, err := attempt()
	for fault.Is(err, fault.Query) && guesses.Next() {
		if plan, laterErr := attempt(); laterErr == nil {
			return plan, nil
		}
	}
	return plan, err
}

func (p *planner) plan() *Plan {
	plan := &Plan{Query: p.Text, Combine: p.options.Combine, planner: p}
	plan.ignoresOrderOfEnds = p.ignoreOrderOfEnds()
	symmetric, unmirrored := p.isSymmetric()
	if !symmetric && p.readWindowsEitherWay() {
		symmetric, unmirrored = p.isSymmetric()
		plan.eitherWay = symmetric
	}
	plan.Directed = !symmetric
	if p.options.Directed != nil {
		plan.Directed = *p.options.Directed
	}
	plan.AddReverse = !plan.Directed && !symmetric
	if p.Loop != nil {
		plan.Loop = &Loop{Text: p.Loop.Text, Pos: p.Loop.Pos, Variables: p.Loop.Variables()}
		plan.Loop.Statement = sql.LoopBindings(p.Query)
	}
	for _, source := range p.Named(dsl.NodesName) {
		plan.Nodes, plan.DeclaresNodes = append(plan.Nodes, p.nodeRule(p.Unfolded(source))), true
	}
	for _, source := range p.Named(dsl.EdgesName) {
		for _, e := range p.edgeRules(source) {
			e.ReversesValues = plan.AddReverse && slices.Contains(unmirrored, source)
			plan.AddReverse = plan.AddReverse || e.needsReverse
			plan.Edges = append(plan.Edges, e)
			if !plan.DeclaresNodes {
				plan.Nodes = append(plan.Nodes, p.impliedNodeRules(e)...)
			}
		}
	}
	return plan
}

// unmirroredValues returns the rules with properties whose values no rule gives to the reverse arcs. Rules that are
// symmetric as a set can still have some, if it matters how many of them give a value.
func (p *planner) unmirroredValues(symmetric bool) []*dsl.Rule {
	if symmetric && p.options.Combine != CombineSum && p.options.Combine != CombineMean {
		return nil
	}
	hasValues := func(source *dsl.Rule) bool { return len(source.Head) > 2 }
	if !slices.ContainsFunc(p.Named(dsl.EdgesName), hasValues) {
		return nil
	}
	return slices.DeleteFunc(p.Unmirrored(), func(source *dsl.Rule) bool { return !hasValues(source) })
}

// FindMistakes returns a warning for each thing in the query that is legal, but nearly always a mistake. It looks at the
// data, so the snapshot that the query was planned with must still be open. It also keeps them in Warnings.
func (p *Plan) FindMistakes() (_ []string, err error) {
	defer dsl.Catch(&err)
	p.Warnings = mistakes.Find(p.planner.Query, p.planner.probe, p.Directed && p.planner.options.Directed == nil)
	return p.Warnings, nil
}

// hidesEnds reports whether a rule's segments lack ids that are in its matches, or how those are spelled.
func (p *planner) hidesEnds(e *EdgeRule) bool {
	filtered := len(e.Segments) == 1 && len(e.rule.Having) > 0
	return filtered || p.IDDomain(e.rule, 0).Equality == dialect.Caseless || p.IDDomain(e.rule, 1).Equality == dialect.Caseless
}
