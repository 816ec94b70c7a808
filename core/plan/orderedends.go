package plan

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
)

// ignoreOrderOfEnds reads A < B as A != B where that gives the same graph, and reports whether it did. In an undirected
// graph it does, if the only Edges rule is symmetric but for that. The A < B that SQL needs in order to list each pair once
// then costs nothing, even beside a range or a weight.
func (p *planner) ignoreOrderOfEnds() bool {
	edges := p.Named(dsl.EdgesName)
	if p.options.Directed == nil || *p.options.Directed || len(edges) != 1 || p.options.Combine == CombineMean {
		return false
	}
	ordered, unordered := edges[0], edges[0].Clone()
	at := slices.IndexFunc(unordered.Conditions, func(c *dsl.Expr) bool {
		isEnd := func(e *dsl.Expr, end int) bool {
			id := unordered.Head[end].Value
			return e.Op == dsl.Variable && id.Op == dsl.Variable && e.Name == id.Name
		}
		return (c.Op == dsl.Less || c.Op == dsl.Greater) && (isEnd(c.Args[0], 0) && isEnd(c.Args[1], 1) || isEnd(c.Args[0], 1) && isEnd(c.Args[1], 0))
	})
	if a, _ := p.Unfolded(ordered).Ends(); at < 0 || a.Domain.Kind.IsTime() { // two texts may differ, and yet be the same time
		return false
	}
	condition := unordered.Conditions[at]
	condition.Op = dsl.NotEqual

	written, rewritten := p.Program, *p.Program
	rewritten.Rules = slices.Clone(written.Rules)
	rewritten.Rules[slices.Index(written.Rules, ordered)] = unordered
	p.Program = &rewritten
	r := p.Unfolded(unordered)
	forbidsLoops := func(l *rule.Literal) bool { return l.Pos == condition.Pos && p.onlyForbidsLoops(r, l) }
	if slices.ContainsFunc(r.Body, forbidsLoops) && p.Symmetric() && len(p.unmirroredValues(true)) == 0 {
		return true
	}
	p.Program = written
	return false
}
