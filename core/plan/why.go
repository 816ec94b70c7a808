package plan

import (
	"math"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/graph"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/value"
)

// Why returns the statements whose rows are the join values that connect u to v; loop holds the values of the For
// variables. Both ends are bound in them, so they are cheap whatever the size of the graph.
func (p *Plan) Why(u, v graph.ID, loop []value.Value) (statements []Statement, err error) {
	defer dsl.Catch(&err)
	pairs := [][2]graph.ID{{u, v}}
	if p.AddReverse || p.eitherWay {
		pairs = append(pairs, [2]graph.ID{v, u})
	}
	pl := p.planner
	for _, source := range pl.Named(dsl.EdgesName) {
		for _, r := range pl.Alternatives(source, func(*rule.Relation) bool { return true }) {
			for _, pair := range pairs {
				shown := inPlaceOfRows(r, connectingVariables(r))
				if bound, ok := pl.bindEnds(r, pair, loop); ok && len(shown) > 0 {
					s := sql.Select(pl.Query, bound, sql.Plain(shown), true)
					statements = append(statements, s.ForGraphs(0, math.MaxInt))
				}
			}
		}
	}
	return statements, nil
}

// connectingVariables returns what a rule's two ends have in common: what it counts, or else the key in the middle of
// the chain between them, or else whatever it joins on.
func connectingVariables(r *rule.Rule) rule.Variables {
	for _, aggregate := range r.Aggregates() {
		if _, ok := measures[aggregate.Op]; ok && aggregate.Op != dsl.CountAll && !isSum(aggregate) {
			return rule.GroupVariables(aggregate)
		}
	}
	a, b := r.Ends()
	binding := r.Body.Where(givesValues)
	if cuts := finestChain(binding, a, b).cuts; len(cuts) > 0 && len(cuts[0].key) > 0 {
		return cuts[(len(cuts)-1)/2].key.With(cuts[len(cuts)/2].key...)
	}
	return r.Body.Mentions().Without(rule.Variables{a, b}).Where(func(v *rule.Variable) bool { return v.Name != "" && r.Body.Joins(v) })
}

// inPlaceOfRows replaces a variable that stands for a row, which has no value to show, by what the rule reads of that row.
func inPlaceOfRows(r *rule.Rule, variables rule.Variables) (shown rule.Variables) {
	a, b := r.Ends()
	for _, v := range variables {
		if v.Domain.Unit != dialect.Row {
			shown = shown.With(v)
			continue
		}
		atom := r.Body.Atoms().Where(func(l *rule.Literal) bool { return l.Mentions.Has(v) })[0]
		shown = shown.With(atom.Mentions.Without(rule.Variables{v, a, b})...)
	}
	return shown
}

// bindEnds returns a rule's body for one pair of nodes, unless the rule cannot yield nodes of their types.
func (p *planner) bindEnds(r *rule.Rule, pair [2]graph.ID, loop []value.Value) (rule.Body, bool) {
	bound := bindLoop(r, loop)
	for i, id := range pair {
		end := r.Head[i].Variable
		_, _, converts := dialect.Constant(p.Dialect, id.Key, end.Domain)
		if id.Type != r.Source.Head[i].Type || !converts {
			return nil, false
		}
		bound = append(bound, equals(r, end, id.Key))
	}
	return bound, true
}

// bindLoop returns a rule's body for one graph of a collection, whose For variables have the given values.
func bindLoop(r *rule.Rule, loop []value.Value) rule.Body {
	bound := slices.Clip(r.Body)
	for _, l := range r.Body.Atoms() {
		for i := 0; l.Relation.IsLoop && i < len(loop); i++ {
			bound = append(bound, equals(r, l.Args[i].Variable, loop[i]))
		}
	}
	return bound
}

// equals returns the condition that a variable of a rule has the given value.
func equals(r *rule.Rule, v *rule.Variable, constant value.Value) *rule.Literal {
	test := &rule.Term{Op: dsl.Equal, Args: []*rule.Term{rule.Use(v), {Pos: r.Source.Pos, Op: dsl.Constant, Value: constant}}}
	return rule.Condition(test)
}
