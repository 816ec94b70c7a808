package plan

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/value"
)

// Values says that the rows of a rule's two segments have a value, in the column after their sides. The value of a
// membership is the sum of those of its rows, NULL excepted.
//
// That is how a sum over a join stays condensed. Within one group, each row of the source meets each row of the target, so
//
//	the sum of X × Y × W  =  (the sum of X) × (the sum of Y) × W
//
// if X is known from the source's rows, Y from the target's, and W from the group.
type Values struct {
	Kind        value.Kind // of the weight, as far as the types of the columns tell
	HasShares   bool       // a further column has the group's factor W, which is the same in all rows of the group
	MergesEqual bool       // equal values in the rows of one membership count once

	ends     [2]*rule.Variable // the value at each end
	share    *rule.Variable
	bindings rule.Variables // of a plain sum: the variables that tell its terms apart
}

func isSum(t *rule.Term) bool    { return t.Op == dsl.Sum || t.Op == dsl.SumAll }
func isValued(t *rule.Term) bool { return isSum(t) || t.Op == dsl.ValuedCosine }

// resultsOf returns the definitions in a rule's body that only compute what its valued aggregates range over. Such a
// definition ties the two ends together, although no match depends on it.
func resultsOf(r *rule.Rule) rule.Body {
	aggregates := r.Aggregates()
	if !slices.ContainsFunc(aggregates, isValued) {
		return nil
	}
	needed := rule.VariablesIn(r.Head[:2]...)
	for _, t := range aggregates {
		needed = needed.With(rule.GroupVariables(t)...)
	}
	// A plain sum of Z takes each value of Z once, unless the rule also names what Z is computed from.
	return r.Body.Results(needed, func(from *rule.Term) bool {
		return !r.CountsBindings() || r.Named.HasAll(rule.VariablesIn(from).Free())
	})
}

// valuedAggregate returns a rule's valued aggregate with its arguments written out, or nil if it has none. The groups hold
// one value per membership, so it gives a reason if there are several.
func (p *planner) valuedAggregate(r *rule.Rule) (found *rule.Term, reason string) {
	results := resultsOf(r)
	for _, t := range r.Aggregates() {
		if !isValued(t) {
			continue
		}
		if t.Op == dsl.ValuedCosine {
			p.Vectors(r, t) // so that a rule is refused whatever its plan
		}
		written, ok := results.WrittenOut(t)
		switch {
		case !ok || !p.DomainOf(t).IsNumber():
			return nil, t.Op.Word() + " needs every match"
		case p.options.ExpandValues:
			return nil, "some of the query's values are not finite, or too large to be multiplied exactly"
		case found != nil && found.NormalForm() != written.NormalForm():
			return nil, "it has several different aggregates of values"
		}
		found = written
	}
	return found, ""
}

// groupsOfSum returns the chain with the one cut at which to postpone a sum, in a rule that names no groups.
func (p *planner) groupsOfSum(finest chain, sum *rule.Term) (chain, string) {
	const reason = "sum needs every match"
	if len(finest.cuts) == 0 {
		return chain{}, reason
	}
	if large := p.chooseCuts(&EdgeRule{}, finest); len(large.cuts) > 0 {
		finest = large
	}
	groups := finest.withCuts([]cut{finest.cuts[len(finest.cuts)/2]})
	if sum.Op == dsl.SumAll {
		groups = groupsByRow(groups)
	}
	if !groups.sound() {
		return chain{}, reason
	}
	return groups, ""
}

// addValues returns the groups with the definitions of their memberships' values, or why the aggregate cannot be had from them.
func (p *planner) addValues(e *EdgeRule, groups chain, aggregate *rule.Term) (chain, string) {
	r, c := e.rule, groups.cuts[0]
	values := &Values{Kind: p.DomainOf(aggregate).Kind}
	var ends [2][]*rule.Term // the factors of each end's value
	if isSum(aggregate) {
		factors, ok := p.factorsOf(aggregate.Args[0], groups, len(r.Having) == 0)
		if !ok {
			return chain{}, "its sum is not of a product of one value from each end and one from the group"
		}
		if reason := p.whyTermsDiffer(r, groups, aggregate); reason != "" {
			return chain{}, reason
		}
		ends = [2][]*rule.Term{factors[ofSource], factors[ofTarget]}
		if len(factors[ofGroup]) > 0 {
			share := p.Product(aggregate.Pos, factors[ofGroup]...)
			values.share, _ = share.Definition()
			values.HasShares, groups.body = true, append(slices.Clip(groups.body), share)
		}
		if aggregate.Op == dsl.Sum {
			values.bindings = r.Named
			values.MergesEqual = p.namesOnlyValue(r, groups, 0, factors[ofSource]) && p.namesOnlyValue(r, groups, 1, factors[ofTarget])
		}
	} else {
		ends = [2][]*rule.Term{aggregate.Args[:1], aggregate.Args[1:2]}
	}
	var definitions [2]rule.Body
	for end, factors := range ends {
		values.ends[end], definitions[end] = p.valueOf(aggregate.Pos, factors)
	}
	c.source, c.target = slices.Concat(c.source, definitions[ofSource]), slices.Concat(c.target, definitions[ofTarget])
	groups.body = slices.Concat(groups.body, definitions[ofSource], definitions[ofTarget])
	e.Values = values
	return groups.withCuts([]cut{c}), ""
}

// valueOf returns a variable for the product of some factors, with its definition if it needs one. A column that needs no
// check and no conversion is fetched as it is, which some sources can do without running any SQL.
func (p *planner) valueOf(at dsl.Pos, factors []*rule.Term) (*rule.Variable, rule.Body) {
	if len(factors) == 1 && factors[0].Op == dsl.Variable {
		v := factors[0].Variable
		if isPlain := v.Domain == dialect.Integers || v.Domain == dialect.Floats; isPlain && !p.Dialect.MayHold(v.Domain, value.Text) {
			return v, nil
		}
	}
	definition := p.Product(at, factors...)
	v, _ := definition.Definition()
	return v, rule.Body{definition}
}

// What a factor of a product can belong to.
const (
	ofSource = iota
	ofTarget
	ofGroup
)

// common returns the literals of a chain with one cut that belong to neither end.
func (ch chain) common() rule.Body {
	return ch.body.Without(ch.cuts[0].source).Without(ch.cuts[0].target)
}

// own returns the variables that only one end of a chain with one cut knows.
func (ch chain) own(end int) rule.Variables {
	c := ch.cuts[0]
	side := [2]rule.Body{c.source, c.target}[end]
	return side.Mentions().Free().Without(c.key).Without(ch.common().Mentions())
}

// factorsOf sorts the factors of a product by what they belong to, unless one of them needs both ends. With mayInvert, a
// divisor becomes the factor 1 / divisor. That rounds differently, which would matter to a threshold: 49 × (1 / 49) < 1.
func (p *planner) factorsOf(product *rule.Term, groups chain, mayInvert bool) (factors [3][]*rule.Term, ok bool) {
	var add func(t *rule.Term) bool
	add = func(t *rule.Term) bool {
		needs := func(end int) bool { return slices.ContainsFunc(rule.VariablesIn(t), groups.own(end).Has) }
		owner := ofGroup
		switch {
		case t.Op == dsl.Multiply:
			return add(t.Args[0]) && add(t.Args[1])
		case needs(ofSource) && needs(ofTarget):
			if t.Op != dsl.Divide || !mayInvert || p.DomainOf(t.Args[0]).IsDuration() {
				return false
			}
			return add(t.Args[0]) && add(&rule.Term{Pos: t.Pos, Op: dsl.Divide, Args: []*rule.Term{rule.One(t.Pos), t.Args[1]}})
		case needs(ofSource):
			owner = ofSource
		case needs(ofTarget):
			owner = ofTarget
		}
		factors[owner] = append(factors[owner], t)
		return true
	}
	ok = add(product)
	return factors, ok
}

// whyTermsDiffer says why a sum does not have exactly one term for each pair of a source's row and a target's row in a group,
// or nothing if it does.
func (p *planner) whyTermsDiffer(r *rule.Rule, groups chain, sum *rule.Term) string {
	key, common := groups.cuts[0].key, groups.common()
	if sum.Op == dsl.Sum && !groups.body.Derivable(r.Named).HasAll(key) {
		return "sum takes equal values once even if they are in different groups, since the rule does not name " + sideName(key.Names())
	}
	loop := common.Where(func(l *rule.Literal) bool { return l.Relation != nil && l.Relation.IsLoop })
	fixed := common.Derivable(key.With(loop.Mentions()...))
	for _, part := range common.Without(loop).Components(fixed) {
		if slices.ContainsFunc(part.Mentions(), loop.Mentions().Has) {
			part = slices.Concat(part, loop)
		}
		if p.multipliesTerms(r, sum, part, fixed) {
			return "some group has several rows in a table that belongs to neither end"
		}
	}
	return ""
}

// multipliesTerms reports whether a part of a body may give a sum several terms for one value of the fixed variables. Where
// no declared key rules that out, it asks the data.
func (p *planner) multipliesTerms(r *rule.Rule, sum *rule.Term, part rule.Body, fixed rule.Variables) bool {
	mentioned := part.Mentions()
	by, named := mentioned.Where(fixed.Has), mentioned.Without(fixed).Where(r.Named.Has)
	mayRepeat := func(atom *rule.Literal) bool { return !atom.Relation.IsLoop && !atom.IsUnique(fixed) }
	switch {
	case sum.Op == dsl.Sum && len(named) == 0:
		return false
	case !slices.ContainsFunc(part.Atoms(), mayRepeat) && len(part.Generators()) == 0:
		return false
	case !p.probe.HasData() || !part.Binds().HasAll(mentioned):
		return true
	case !p.probe.Repeats(p.Query, part, by, true):
		return false
	default:
		return sum.Op == dsl.SumAll || !p.probe.Determines(p.Query, part, by, named)
	}
}

// namesOnlyValue reports whether a plain sum tells the rows of a membership apart by nothing but their value. The engine can
// then merge equal rows, which costs it far less than it would the database.
func (p *planner) namesOnlyValue(r *rule.Rule, groups chain, end int, factors []*rule.Term) bool {
	id := r.Head[end].Variable
	if asNode := p.IDDomain(r, end); asNode.Kind != id.Domain.Kind || !asNode.SameEquality(id.Domain) {
		return false // several values of the variable may be one node
	}
	named := groups.own(end).Where(r.Named.Has).Without(rule.Variables{id})
	if len(factors) == 1 && factors[0].Op == dsl.Variable && factors[0].Variable.Domain.IsNumber() {
		return rule.Variables{factors[0].Variable}.HasAll(named)
	}
	return len(named) == 0
}

// columns returns the variables that one end's segment gives after its two sides.
func (v *Values) columns(end int) rule.Variables { return rule.Variables{v.ends[end]}.With(v.share) }

// areMirrored reports whether the two pieces of a rule, which are mirror images, also give their memberships the same values.
func (v *Values) areMirrored(r *rule.Rule, pieces []piece) bool {
	source, target := pieces[0], pieces[1]
	source.left, target.right = slices.Concat(source.left, v.columns(ofSource)), slices.Concat(target.right, v.columns(ofTarget))
	// Comparing the pieces does not show that their rows repeat equally often.
	return source.mirrors(target) && (v.MergesEqual || r.IsSymmetric())
}

// statement writes the SQL of one end's piece, whose two sides are the first of the outputs. The database adds up the rows
// of a membership if the engine could not, or if a join may multiply them.
func (v *Values) statement(q *rule.Query, pc piece, end int, outputs []sql.Output) Statement {
	at := len(pc.left) + len(pc.right)
	outputs = slices.Insert(slices.Clone(outputs), at, sql.Plain(v.columns(end))...)
	switch {
	case v.MergesEqual:
		return sql.Select(q, pc.body, outputs, !rule.JoinsOnKeys(pc.body, sql.VariablesOfOutputs(outputs)))
	case v.bindings != nil:
		return sql.Totals(q, pc.body, outputs, at, pc.body.Mentions().Where(v.bindings.Has))
	case rule.JoinsOnKeys(pc.body, pc.body.Mentions()):
		return sql.SelectAll(q, pc.body, outputs)
	default:
		return sql.Totals(q, pc.body, outputs, at, nil)
	}
}
