package plan

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
)

// isSymmetric reports whether the graph is undirected by its rules, and returns the rules whose values have no mirror image.
func (p *planner) isSymmetric() (_ bool, unmirrored []*dsl.Rule) {
	symmetric := p.Symmetric()
	unmirrored = p.unmirroredValues(symmetric)
	return symmetric && len(unmirrored) == 0, unmirrored
}

// readWindowsEitherWay reports whether the graph is undirected and has rules that are symmetric but for the rounding in
// T >= S - W, T <= S + W. Two rows then meet if that holds either way round.
func (p *planner) readWindowsEitherWay() (found bool) {
	if p.options.Directed != nil && *p.options.Directed {
		return false
	}
	found = p.ReadWindowsEitherWay(p.Named(dsl.EdgesName), func() bool {
		symmetric, _ := p.isSymmetric()
		return symmetric
	})
	if found || p.options.Directed == nil {
		return found
	}
	for _, source := range p.Unmirrored() {
		found = p.ReadWindowsEitherWay([]*dsl.Rule{source}, func() bool { return !slices.Contains(p.Unmirrored(), source) }) || found
	}
	return found
}

// edgeRuleEitherWay plans a rule so that its windows may hold either way round, in the cheapest of three ways. A range can
// widen its runs. Where nothing is counted, the reverse arcs give the same graph. Otherwise the database tests both ways.
func (p *planner) edgeRuleEitherWay(r *rule.Rule) *EdgeRule {
	e := p.edgeRule(r)
	widened, windows := p.EitherWay(r)
	switch {
	case len(windows) == 0:
	case p.canWiden(e, windows):
		e.Range.EitherWay, e.Range.Symmetric = true, true
	case len(r.Head) == 2 && !r.Source.Aggregates():
		e.needsReverse = true
	default:
		whyNoRange := e.whyNoRange
		if e.Range != nil {
			whyNoRange = "its window is rounded, and its counts need both ways round tested. abs(S - T) <= W stays condensed"
		}
		if e = p.edgeRule(widened); e.Case == 2 && whyNoRange != "" {
			e.Reason = whyNoRange
		}
	}
	return e
}

// canWiden reports whether a rule is a range between the rows of one statement that has just one window, and no other bound.
func (p *planner) canWiden(e *EdgeRule, windows []dsl.Pos) bool {
	if e.Range == nil || !e.Mirrored || p.options.ExpandWindows {
		return false
	}
	letsNaNMeetAll := func(b Bound) bool { return b.HasNaN && !b.ExcludesNaN() }
	if slices.ContainsFunc(e.Range.Bounds, letsNaNMeetAll) && !p.onCluster { // only Spark lets a row have several runs
		return false
	}
	return len(e.Range.Bounds) == 2 && len(windows) == 2 && slices.Equal(e.Range.places, windows)
}
