package plan

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
	"graphgen/core/weight"
)

var measures = map[dsl.Op]weight.Measure{
	dsl.Count: weight.Count, dsl.Newman: weight.Newman, dsl.Jaccard: weight.Jaccard, dsl.Cosine: weight.Cosine,
	dsl.CountAll: weight.Count, dsl.Association: weight.Association, dsl.Overlap: weight.Overlap,
	dsl.Sum: weight.Dot, dsl.SumAll: weight.Dot, dsl.ValuedCosine: weight.ValuedCosine,
}

// chooseGroups returns the chain with the one cut over which the rule's weights are counted, or why there is none.
func (p *planner) chooseGroups(e *EdgeRule, finest chain) (chain, string) {
	r := e.rule
	var counted []*rule.Term // the aggregates that say what the groups are
	for _, t := range r.Aggregates() {
		if _, ok := measures[t.Op]; !ok || t.Op == dsl.CountAll && len(t.Args) > 0 {
			return chain{}, fmt.Sprintf("%s needs every match", t.Op.Word())
		}
		if isSum(t) {
			continue
		}
		counted = append(counted, t)
		if key, over := rule.GroupVariables(counted[0]), rule.GroupVariables(t); len(over) != len(key) || !key.HasAll(over) {
			return chain{}, "its aggregates range over different variables"
		}
	}
	for i, t := range r.Head[2:] {
		if !t.Op.IsAggregate() {
			return chain{}, fmt.Sprintf("the property %s is not a plain aggregate such as count or cosine", r.Source.Head[2+i].Name)
		}
		e.Weights = append(e.Weights, Weight{Name: r.Source.Head[2+i].Name, Measure: measures[t.Op]})
	}
	for _, test := range r.Having {
		threshold, ok := p.threshold(test)
		if !ok || len(e.Thresholds) > 0 && e.Thresholds[0].Measure != threshold.Measure {
			return chain{}, "its conditions on aggregates are not thresholds on one weight"
		}
		e.Thresholds = append(e.Thresholds, threshold)
	}
	valued, reason := p.valuedAggregate(r)
	var groups chain
	switch {
	case reason != "":
	case len(counted) > 0:
		groups, reason = p.groupsOver(r, finest, rule.GroupVariables(counted[0]))
	default:
		groups, reason = p.groupsOfSum(finest, valued)
	}
	if reason != "" {
		return chain{}, reason
	}
	pieces := groups.pieces()
	join := p.judge(groups.cuts[0], pieces[0], pieces[1])
	if join.small && len(counted) > 0 {
		join.Postponed, join.Reason = true, "the weights are computed from its groups"
	}
	e.Joins = []Join{join}
	if !join.Postponed {
		e.Weights, e.Thresholds = nil, nil
		return chain{}, ""
	}
	if valued != nil {
		if groups, reason = p.addValues(e, groups, valued); reason != "" {
			e.Joins = nil
		}
	}
	return groups, reason
}

// groupsOver returns the chain with the one cut whose values are those of key, or why there is none. Without a key, the
// rule counts its rows.
func (p *planner) groupsOver(r *rule.Rule, finest chain, key rule.Variables) (chain, string) {
	if len(key) == 0 {
		return p.groupsOfRows(r, finest)
	}
	whole := finest.body
	if c, ok := cutAt(whole, finest.a, finest.b, inColumnOrder(key, whole)); ok && finest.withCuts([]cut{c}).sound() {
		return finest.withCuts([]cut{c}), ""
	}
	names := strings.Join(key.Names(), ", ")
	for _, atom := range whole.Atoms() {
		c, ok := cutInRow(whole, finest.a, finest.b, atom)
		if !ok || !whole.Derivable(atom.Mentions).Free().HasAll(key) || !finest.withCuts([]cut{c}).sound() {
			continue
		}
		if !p.namesCells(whole, atom, key, c.key) {
			return chain{}, fmt.Sprintf("%s is NULL in some rows of %s, or the same in rows with different lists", names, atom.Relation.Name)
		}
		c.setKey(key, whole.Splits)
		return finest.withCuts([]cut{c}), ""
	}
	return chain{}, fmt.Sprintf("its two ends do not meet through %s alone", names)
}

// namesCells reports whether each row of an atom has a value of key, and rows with the same value have the same cells.
// Counting those values then counts the groups that the cells make. Where no declaration shows it, it asks the data.
func (p *planner) namesCells(whole rule.Body, atom *rule.Literal, key, cells rule.Variables) bool {
	mayBeNull := func(v *rule.Variable) bool {
		column := atom.ColumnOf(v)
		return !whole.Joins(v) && !whole.Splits(v) && (column < 0 || !atom.Relation.Columns[column].NotNull)
	}
	if !slices.ContainsFunc(key, mayBeNull) && (key.HasAll(cells) || atom.IsUnique(key)) {
		return true
	}
	rows := append(rule.Body{atom}, whole.Definitions(atom.Mentions)...)
	known := rows.Mentions()
	rows = append(rows, whole.Without(rows).Where(func(l *rule.Literal) bool { return l.Test != nil && known.HasAll(l.Mentions) })...)
	return p.probe.Determines(p.Query, rows, key, cells)
}

// groupsOfRows is [planner.groupsOver] for count(*). That is the number of shared groups if no member is in a group twice,
// which it asks the data.
func (p *planner) groupsOfRows(r *rule.Rule, finest chain) (chain, string) {
	const reason = "count(*) needs every row of the join"
	if len(finest.cuts) == 0 || !p.probe.HasData() || p.options.Postpone == PostponeNone {
		return chain{}, reason
	}
	for end, id := range r.Head[:2] {
		if !p.IDDomain(r, end).SameEquality(id.Variable.Domain) { // so that two members may be one node
			return chain{}, reason
		}
	}
	groups := groupsByRow(finest.withCuts([]cut{finest.cuts[len(finest.cuts)/2]}))
	if !groups.sound() {
		return chain{}, reason
	}
	for _, pc := range groups.pieces() {
		pc = pc.fetched()
		if hasLargeJoin(pc, pc.body.Mentions()) {
			return chain{}, reason
		}
		memberships := rule.Variables{finest.a, finest.b}.Where(pc.left.With(pc.right...).Has).With(groups.cuts[0].fetched...)
		if p.probe.Repeats(p.Query, pc.body, memberships.With(rule.Variables{r.Graph}.Where(pc.body.Mentions().Has)...), true) {
			return chain{}, reason + ", since some member is in one group twice"
		}
	}
	return groups, ""
}

// groupsByRow makes each row a group of its own, if the two ends of a chain are elements of one row of a table. Otherwise
// rows with the same cells would be one group.
func groupsByRow(groups chain) chain {
	whole := groups.body
	for _, atom := range whole.Atoms() {
		if c, ok := cutInRow(whole, groups.a, groups.b, atom); ok && atom.Relation.Table != nil {
			numbered, row := atom.WithRow()
			c.setKey(rule.Variables{row}, whole.Splits)
			groups.body, groups.cuts = append(rule.Body{numbered}, whole.Without(rule.Body{atom})...), []cut{c}
			break
		}
	}
	return groups
}

func (p *planner) threshold(test *rule.Term) (Threshold, bool) {
	if !test.Op.IsComparison() {
		return Threshold{}, false
	}
	op, weight, bound := test.Op, test.Args[0], test.Args[1]
	if !weight.Op.IsAggregate() {
		op, weight, bound = rule.Mirrored[op], bound, weight
	}
	x, ok := p.evaluate(bound)
	return Threshold{Measure: measures[weight.Op], Op: op, Value: x}, ok && weight.Op.IsAggregate()
}

// evaluate computes a constant, or the quotient of two.
func (p *planner) evaluate(t *rule.Term) (float64, bool) {
	if t.Op == dsl.Divide {
		x, okX := p.evaluate(t.Args[0])
		y, okY := p.evaluate(t.Args[1])
		return x / y, okX && okY && y != 0
	}
	number, ok := dialect.ToNumber(t.Value, value.Float)
	return number.Float(), ok && t.Op == dsl.Constant
}
