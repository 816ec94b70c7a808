package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
)

// edgeRules plans one Edges rule as written. A union in it that hides a large join is multiplied out.
func (p *planner) edgeRules(source *dsl.Rule) []*EdgeRule {
	hidesJoin := func(union *rule.Relation) bool {
		return len(source.Head) == 2 && !source.Aggregates() && hidesLargeJoin(union)
	}
	var planned []*EdgeRule
	for _, r := range p.Alternatives(source, hidesJoin) {
		planned = append(planned, p.edgeRuleEitherWay(r))
	}
	return planned
}

func hidesLargeJoin(view *rule.Relation) bool {
	return slices.ContainsFunc(view.Rules, func(r *rule.Rule) bool {
		nested := slices.ContainsFunc(r.Body.Atoms(), func(l *rule.Literal) bool { return hidesLargeJoin(l.Relation) })
		return nested || !rule.JoinsOnKeys(r.Body, rule.VariablesIn(r.Head...))
	})
}

func (p *planner) edgeRule(r *rule.Rule) *EdgeRule {
	e := &EdgeRule{
		Text: r.Source.Text, Pos: r.Source.Pos, Case: 1, rule: r,
		SourceType: r.Source.Head[0].Type, TargetType: r.Source.Head[1].Type,
	}
	rest := r.Body.Where(func(l *rule.Literal) bool { return !p.onlyForbidsLoops(r, l) })
	e.whyNoRange = p.addRange(e, rest)
	if e.Range == nil {
		p.addChain(e, rest)
	}
	e.DistinctEnds = len(e.Segments) > 1 && len(rest) < len(r.Body)
	for i := 2; i < len(r.Source.Head); i++ {
		if r.IsTotal(i) {
			e.Totals = append(e.Totals, r.Source.Head[i].Name)
		}
	}
	return e
}

// addChain plans a rule whose postponed joins, if it has any, are on equal keys alone. The body is the rule's, without A != B.
func (p *planner) addChain(e *EdgeRule, body rule.Body) {
	r := e.rule
	a, b := r.Ends()
	finest := finestChain(body.Without(resultsOf(r)), a, b)
	var chosen chain
	switch {
	case r.Source.Aggregates():
		chosen, e.Reason = p.chooseGroups(e, finest)
	case len(r.Head) > 2:
		e.Reason = "each edge has a property of its own, " + r.Source.Head[2].Name
	case len(finest.cuts) == 0:
		e.Reason = whyUncut(r, finest)
	default:
		chosen = p.chooseCuts(e, finest)
	}
	if e.Reason != "" {
		e.Case, e.Weights, e.Thresholds = 2, nil, nil
		e.Reason = cmp.Or(e.whyNoRange, e.Reason)
	}
	if len(chosen.cuts) > 0 {
		p.addSegments(e, chosen)
	} else {
		p.addWholeRule(e)
	}
	e.finest = finest
	if len(finest.cuts) == 0 {
		e.finest = finestChain(r.Relaxed(), a, b)
	}
}

// onlyForbidsLoops reports whether a literal is A != B, and means that the two ends are different nodes.
func (p *planner) onlyForbidsLoops(r *rule.Rule, l *rule.Literal) bool {
	if !r.ComparesEnds(l.Test) || l.Test.Op != dsl.NotEqual || l.Test.Args[0].Variable == nil || l.Test.Args[1].Variable == nil {
		return false
	}
	a, b := r.Ends()
	asGiven := func(v *rule.Variable, end int) bool {
		id := p.IDDomain(r, end)
		return id.Kind == v.Domain.Kind && id.SameEquality(v.Domain) && id.Equality != dialect.Opaque
	}
	alike := a.Domain.Kind == b.Domain.Kind && a.Domain.Affinity == b.Domain.Affinity
	return r.Source.Head[0].Type == r.Source.Head[1].Type && alike && asGiven(a, 0) && asGiven(b, 1)
}

// whyUncut says why a rule without cuts is case 2, or nothing if it just has no join between its ends.
func whyUncut(r *rule.Rule, finest chain) string {
	if !rule.IsAcyclic(r.Body) {
		return "its atoms form a cycle"
	}
	atoms := slices.Concat(finest.body.Atoms(), finest.body.Generators())
	if len(finestChain(atoms, finest.a, finest.b).cuts) == 0 {
		return ""
	}
	for _, l := range finest.body.Without(atoms) {
		if len(finestChain(append(slices.Clip(atoms), l), finest.a, finest.b).cuts) == 0 {
			return fmt.Sprintf("the condition on %s needs both sides of the join at once", strings.Join(l.Mentions.Names(), " and "))
		}
	}
	return "its conditions need both sides of the join at once"
}

// chooseCuts decides which joins to postpone. Two joins that are small by themselves may be large together, so each
// is judged between the pieces as they stand after the joins already left to the database.
func (p *planner) chooseCuts(e *EdgeRule, finest chain) chain {
	e.Joins = make([]Join, len(finest.cuts))
	open := make([]int, len(finest.cuts))
	for i := range open {
		open[i] = i
	}
	current := finest
	for {
		pieces, best := current.pieces(), -1
		for k, i := range open {
			e.Joins[i] = p.judge(current.cuts[k], pieces[k], pieces[k+1])
			if !e.Joins[i].Postponed && (best < 0 || e.Joins[i].preferredTo(e.Joins[open[best]])) {
				best = k
			}
		}
		if best < 0 {
			return current
		}
		open = slices.Delete(open, best, best+1)
		current = current.withCuts(slices.Delete(slices.Clone(current.cuts), best, best+1))
	}
}
