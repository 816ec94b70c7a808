package naive

import (
	"math"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/value"
)

// valuedCosine computes the cosine of the vectors of a pair's two ends, over the groups that the pair's matches have. The
// ends and the groups must be variables, and each end must have atoms of its own.
func (e *evaluation) valuedCosine(x *dsl.Expr, g *group) float64 {
	source, target := e.vector(x, g, 0), e.vector(x, g, 1)
	var product float64
	seen := map[string]bool{}
	for _, m := range g.matches {
		if name := nameOf(e.values(x.Args[2:], m.binding, nil)); !seen[name] {
			seen[name] = true
			product += source[name] * target[name]
		}
	}
	squares := func(vector map[string]float64) (total float64) {
		for _, amount := range vector {
			total += amount * amount
		}
		return total
	}
	if product == 0 {
		return 0
	}
	return product / math.Sqrt(squares(source)*squares(target))
}

// vector returns the value of one end of a pair in each of its groups.
func (e *evaluation) vector(x *dsl.Expr, g *group, end int) map[string]float64 {
	if g.sides[end] == nil {
		side := withoutEnd(g.rule, 1-end, x.Args[2:])
		g.sides[end] = e.matches(side, side.Conditions)
	}
	id, vector := g.rule.Head[end].Name, map[string]float64{}
	for _, m := range g.sides[end] {
		key, amount := e.values(x.Args[2:], m.binding, nil), e.value(x.Args[end], m.binding, nil)
		if m.binding[id] == g.matches[0].binding[id] && !hasNull(key) && amount.Kind != value.Null {
			vector[nameOf(key)] += float64(m.rows) * amount.Float()
		}
	}
	return vector
}

// withoutEnd returns a rule without the atoms that lead from one of its ends to the groups, and the conditions on those.
func withoutEnd(rule *dsl.Rule, end int, groups []*dsl.Expr) *dsl.Rule {
	dropped := map[string]bool{rule.Head[end].Name: true}
	variablesOf := func(atom *dsl.Atom) (variables []*dsl.Expr) {
		for _, arg := range atom.Args {
			variables = append(variables, arg.Value.Variables()...)
		}
		return variables
	}
	isDropped := func(v *dsl.Expr) bool { return dropped[v.Name] }
	hasDropped := func(atom *dsl.Atom) bool { return slices.ContainsFunc(variablesOf(atom), isDropped) }
	for range rule.Atoms {
		for _, atom := range rule.Atoms {
			if !hasDropped(atom) {
				continue
			}
			for _, v := range variablesOf(atom) {
				isGroup := slices.ContainsFunc(groups, func(key *dsl.Expr) bool { return key.Name == v.Name })
				dropped[v.Name] = !isGroup && !slices.Contains(rule.Captures, v.Name)
			}
		}
	}
	return &dsl.Rule{
		Captures:   rule.Captures,
		Atoms:      slices.DeleteFunc(slices.Clone(rule.Atoms), hasDropped),
		Negated:    slices.DeleteFunc(slices.Clone(rule.Negated), hasDropped),
		Conditions: slices.DeleteFunc(slices.Clone(rule.Conditions), func(c *dsl.Expr) bool { return slices.ContainsFunc(c.Variables(), isDropped) }),
	}
}
