package naive

import (
	"math"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// group is the matches that share the plain fields of a rule's head.
type group struct {
	rule    *dsl.Rule
	matches []match
	relaxed *[]match    // all the rule's matches but for conditions on both ids, once they are needed
	sides   *[2][]match // those of each end's part of the rule, once they are needed
}

func (g *group) rows() (total int) {
	for _, m := range g.matches {
		total += m.rows
	}
	return total
}

func (e *evaluation) groups(rule *dsl.Rule) []*group {
	var groups []*group
	var relaxed []match
	var sides [2][]match
	byKey := map[string]*group{}
	for _, m := range e.matches(rule, rule.Conditions) {
		var key Row
		for _, f := range rule.Head {
			if !f.Value.HasAggregate() {
				key = append(key, e.value(f.Value, m.binding, nil))
			}
		}
		name := nameOf(key)
		if byKey[name] == nil {
			byKey[name] = &group{rule: rule, relaxed: &relaxed, sides: &sides}
			groups = append(groups, byKey[name])
		}
		byKey[name].matches = append(byKey[name].matches, m)
	}
	return groups
}

func (e *evaluation) aggregate(x *dsl.Expr, g *group) value.Value {
	if len(x.Args) == 0 {
		return value.IntValue(int64(g.rows()))
	}
	if x.Op == dsl.ValuedCosine {
		return value.FloatValue(e.valuedCosine(x, g))
	}
	var all Row
	different := map[string]bool{}
	for _, m := range g.matches {
		row := e.values(x.Args, m.binding, nil)
		if hasNull(row) {
			continue
		}
		different[nameOf(row)] = true
		if x.Op.CountsRows() {
			row = slices.Repeat(row, m.rows)
		}
		all = append(all, row...)
	}
	switch {
	case x.Op == dsl.Count:
		return value.IntValue(int64(len(different)))
	case x.Op == dsl.CountAll:
		return value.IntValue(int64(len(all)))
	case x.Op.IsProjection():
		return value.FloatValue(e.projection(x, g, different))
	case len(all) == 0:
		return value.Value{}
	case x.Op == dsl.Min:
		return slices.MinFunc(all, value.Compare)
	case x.Op == dsl.Max:
		return slices.MaxFunc(all, value.Compare)
	case x.Op == dsl.Avg || x.Op == dsl.AvgAll:
		return mean(all)
	default:
		return sum(all)
	}
}

// projection computes a weight such as newman or cosine over the groups that a pair shares. The ends must be variables.
func (e *evaluation) projection(x *dsl.Expr, g *group, shared map[string]bool) float64 {
	ends := g.rule.Head[:2]
	if *g.relaxed == nil {
		mentions := func(c *dsl.Expr, end dsl.Field) bool {
			return slices.ContainsFunc(c.Variables(), func(v *dsl.Expr) bool { return v.Name == end.Name })
		}
		*g.relaxed = e.matches(g.rule, slices.DeleteFunc(slices.Clone(g.rule.Conditions), func(c *dsl.Expr) bool {
			return mentions(c, ends[0]) && mentions(c, ends[1])
		}))
	}
	members := map[string]map[graph.ID]bool{}
	groupsOf := [2]map[string]bool{{}, {}}
	for _, m := range *g.relaxed {
		key := e.values(x.Args, m.binding, nil)
		name := nameOf(key)
		if members[name] == nil {
			members[name] = map[graph.ID]bool{}
		}
		for i, end := range ends {
			members[name][graph.ID{Type: end.Type, Key: m.binding[end.Name]}] = true
			if m.binding[end.Name] == g.matches[0].binding[end.Name] && !hasNull(key) {
				groupsOf[i][name] = true
			}
		}
	}
	both, a, b := float64(len(shared)), float64(len(groupsOf[0])), float64(len(groupsOf[1]))
	switch {
	case both == 0:
		return 0
	case x.Op == dsl.Jaccard:
		return both / (a + b - both)
	case x.Op == dsl.Association:
		return both / (a * b)
	case x.Op == dsl.Overlap:
		return both / min(a, b)
	case x.Op == dsl.Cosine:
		return both / math.Sqrt(a*b)
	}
	var total float64
	for name := range shared {
		if size := len(members[name]); size > 1 {
			total += 1 / float64(size-1)
		}
	}
	return total
}
