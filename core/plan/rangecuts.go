package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/weight"
)

// rangeCut is a join that would be a cut without some inequalities, which cross it.
type rangeCut struct {
	chain        chain // of the body without those inequalities
	at           int   // which of its cuts this is
	inequalities rule.Body
}

func (rc rangeCut) cut() cut { return rc.chain.cuts[rc.at] }

// ownVariables returns the variables that only the source's side of a cut has, and those that only the target's has.
func (ch chain) ownVariables(c cut) (source, target rule.Variables) {
	before, after := ch.body.Without(c.target).Mentions(), ch.body.Without(c.source).Mentions()
	return before.Without(after), after.Without(before)
}

// crossing returns those of some conditions that need both sides of a cut at once.
func (ch chain) crossing(c cut, conditions rule.Body) rule.Body {
	source, target := ch.ownVariables(c)
	return conditions.Where(func(l *rule.Literal) bool {
		return slices.ContainsFunc(l.Mentions, source.Has) && slices.ContainsFunc(l.Mentions, target.Has)
	})
}

// addRange plans a rule as a [Range], if inequalities are all that keeps a large join from being postponed. Otherwise it
// leaves the rule as it is, and says why if the rule looks like a range. The body is the rule's, without A != B.
func (p *planner) addRange(e *EdgeRule, body rule.Body) (whyNot string) {
	r := e.rule
	body = r.WithoutNamedSums(body)
	inequalities := inequalitiesBetweenRows(body)
	if len(inequalities) == 0 || p.options.Postpone == PostponeNone || len(r.Head) > 2 && !r.Source.Aggregates() {
		return ""
	}
	sql.Evaluate(p.Query, r, nil, false) // which refuses a condition that has no meaning, as any other plan would
	byKeys := *p
	byKeys.options.KeysOnly = true // statistics describe the join on the key alone, and a range costs little if that is small
	rc, ok := byKeys.findRange(r, body, inequalities, finestChain)
	if !ok {
		rc, ok = byKeys.findRange(r, body, inequalities, chainWithSpreadKey)
	}
	if !ok {
		return ""
	}
	planned := *e
	if r.Source.Aggregates() {
		if rc, whyNot = p.countOverRange(&planned, rc); whyNot != "" {
			return whyNot
		}
	}
	if rc, ok = byKeys.keepLargeJoins(&planned, rc); !ok {
		return ""
	}
	if whyNot = p.addRangeSegments(&planned, rc); whyNot == "" {
		*e = planned
	}
	return whyNot
}

// inequalitiesBetweenRows returns the inequalities of a body that no single row can decide.
func inequalitiesBetweenRows(body rule.Body) rule.Body {
	return body.Where(func(l *rule.Literal) bool {
		decides := func(atom *rule.Literal) bool { return body.Derivable(atom.Mentions).HasAll(l.Mentions.Free()) }
		return l.IsOrdering() && len(l.Mentions.Free()) > 1 && !slices.ContainsFunc(body.Atoms(), decides)
	})
}

// findRange returns the large join that some of the inequalities cross. Of several, it takes the one nearest the middle.
func (p *planner) findRange(r *rule.Rule, body, inequalities rule.Body, chainOf func(rule.Body, *rule.Variable, *rule.Variable) chain) (rangeCut, bool) {
	a, b := r.Ends()
	relaxed := p.chooseCuts(&EdgeRule{}, chainOf(body.Without(inequalities), a, b))
	crossed := slices.DeleteFunc(slices.Clone(relaxed.cuts), func(c cut) bool { return len(relaxed.crossing(c, inequalities)) == 0 })
	for len(crossed) > 0 {
		middle := (len(crossed) - 1) / 2
		wanted := crossed[middle]
		rc := rangeCut{inequalities: relaxed.crossing(wanted, inequalities)}
		rc.chain = chainOf(body.Without(rc.inequalities), a, b)
		rc.at = slices.IndexFunc(rc.chain.cuts, func(c cut) bool {
			return c.inRow == wanted.inRow && c.key.HasAll(wanted.key) && len(rc.chain.crossing(c, rc.inequalities)) == len(rc.inequalities)
		})
		if rc.at >= 0 {
			return rc, true
		}
		crossed = slices.Delete(crossed, middle, middle+1)
	}
	return rangeCut{}, false
}

// chainWithSpreadKey is [finestChain] with one more cut, whose key may be spread over several atoms of each side, as in
//
//	event(A, G, S), person(A, City), event(B, G, T), person(B, City)
//
// It walks from both ends at the same pace, and the key is the variables that both walks reach.
func chainWithSpreadKey(whole rule.Body, a, b *rule.Variable) chain {
	reached := [2]rule.Variables{{a}, {b}}
	for before := 0; before < len(reached[0])+len(reached[1]); {
		before = len(reached[0]) + len(reached[1])
		own := [2]rule.Variables{reached[0].Without(reached[1]), reached[1].Without(reached[0])}
		for side := range reached {
			next := whole.Where(func(l *rule.Literal) bool { return slices.ContainsFunc(l.Mentions, own[side].Has) })
			reached[side] = reached[side].With(next.Mentions().Free()...)
		}
	}
	ch := chain{body: whole, a: a, b: b}
	spread, ok := cutAt(whole, a, b, reached[0].Where(reached[1].Has))
	if !ok || !ch.withCuts([]cut{spread}).sound() {
		return ch
	}
	ch.cuts = []cut{spread}
	for _, c := range finestChain(whole, a, b).cuts {
		at, _ := slices.BinarySearchFunc(ch.cuts, c, func(x, y cut) int { return len(x.source) - len(y.source) })
		if longer := ch.withCuts(slices.Insert(slices.Clone(ch.cuts), at, c)); longer.sound() {
			ch = longer
		}
	}
	return ch
}

// keepLargeJoins decides which other joins of the chain are postponed too: the large ones that no inequality reaches over.
// It reports false if the range's own join is then small.
func (p *planner) keepLargeJoins(e *EdgeRule, rc rangeCut) (rangeCut, bool) {
	own := rc.cut()
	isOwn := func(c cut) bool { return len(c.source) == len(own.source) }
	cuts := slices.DeleteFunc(slices.Clone(rc.chain.cuts), func(c cut) bool {
		outer, target := rc.chain.ownVariables(c)
		if len(c.source) > len(own.source) {
			outer = target
		}
		return !isOwn(c) && (p.onCluster || slices.ContainsFunc(rc.inequalities.Mentions(), outer.Has))
	})
	rc.chain = p.chooseCuts(e, rc.chain.withCuts(cuts))
	rc.at = slices.IndexFunc(rc.chain.cuts, isOwn)
	if join := &e.Joins[slices.IndexFunc(cuts, isOwn)]; rc.at >= 0 && p.options.Postpone != PostponeAll && !own.inRow {
		join.Reason = "neither side is a key"
	}
	return rc, rc.at >= 0
}

// countOverRange gives a rule its weights and thresholds, and returns the range with the one cut that they count.
func (p *planner) countOverRange(e *EdgeRule, rc rangeCut) (_ rangeCut, whyNot string) {
	r := e.rule
	aggregates := r.Aggregates()
	counted := aggregates[0]
	for _, t := range aggregates {
		if t.Op != dsl.Count && (t.Op != dsl.CountAll || len(t.Args) > 0) || t.NormalForm() != counted.NormalForm() {
			return rc, "a range stays condensed only with one aggregate, which is count(*) or the count of its groups"
		}
	}
	for i, t := range r.Head[2:] {
		name := r.Source.Head[2+i].Name
		if !t.Op.IsAggregate() {
			return rc, fmt.Sprintf("the property %s is not a plain count", name)
		}
		e.Weights = append(e.Weights, Weight{Name: name, Measure: weight.Count})
	}
	for _, test := range r.Having {
		threshold, ok := p.threshold(test)
		if !ok {
			return rc, "its conditions on aggregates are not thresholds on one weight"
		}
		e.Thresholds = append(e.Thresholds, threshold)
	}
	if counted.Op == dsl.CountAll {
		rc.chain, whyNot = withEachRowOnce(rc.chain, rc.cut())
	} else {
		rc.chain, whyNot = p.groupsOver(r, rc.chain, rule.VariablesIn(counted))
	}
	rc.at = 0
	if whyNot == "" && len(rc.chain.crossing(rc.cut(), rc.inequalities)) < len(rc.inequalities) {
		whyNot = fmt.Sprintf("its inequalities do not lie across the join on %s", strings.Join(rc.cut().key.Names(), ", "))
	}
	return rc, whyNot
}

// withEachRowOnce returns the chain with one cut, at which the rows of the two sides multiply to those of the whole join.
// Both sides would read whatever hangs on the key alone, and square its repeats, so it goes to the source's side. A row
// whose lists both sides need gets a number, which is then the key.
func withEachRowOnce(ch chain, c cut) (_ chain, whyNot string) {
	const reason = "count(*) needs every row of the join"
	var row *rule.Literal
	fixed := c.key
	if c.inRow {
		shared := ch.body.Without(c.source).Without(c.target).Atoms()
		at := slices.IndexFunc(shared, func(l *rule.Literal) bool { return ch.body.Derivable(l.Mentions).HasAll(c.key) })
		if at < 0 || shared[at].Relation.Table == nil {
			return ch, reason
		}
		var number *rule.Variable
		row, number = shared[at].WithRow()
		ch.body = append(rule.Body{row}, ch.body.Without(shared[at:at+1])...)
		c.setKey(rule.Variables{number}, ch.body.Splits)
		fixed = ch.body.Derivable(row.Mentions)
	}
	multiplies := func(l *rule.Literal) bool {
		return l.IsGenerator() || l.IsAtom() && l != row && !l.Relation.IsLoop && !l.IsUnique(fixed)
	}
	looped := ch.body.Mentions().Looped()
	for _, part := range ch.body.Without(c.source).Without(c.target).Components(fixed.With(looped...)) {
		if slices.ContainsFunc(part, multiplies) {
			c.source = slices.Concat(c.source, part)
		}
	}
	if ch = ch.withCuts([]cut{c}); !ch.sound() {
		return ch, reason
	}
	return ch, ""
}

// addRangeSegments gives a rule its range and its segments, unless its inequalities are not those of a range.
func (p *planner) addRangeSegments(e *EdgeRule, rc rangeCut) (whyNot string) {
	pieces := rc.chain.pieces()
	sides := [2]*piece{&pieces[rc.at], &pieces[rc.at+1]}
	_, ofTarget := rc.chain.ownVariables(rc.cut())
	finder := boundFinder{planner: p, key: rc.cut().key, ofTarget: ofTarget}
	bounds, whyNot := finder.bounds(rc.inequalities)
	if whyNot != "" {
		return whyNot
	}
	var texts []string
	var places []dsl.Pos
	for _, l := range rc.inequalities {
		texts, places = append(texts, l.Test.String()), append(places, l.Test.Pos)
	}
	countsRows := e.rule.Source.CountsRows()
	e.Range = &Range{After: rc.at, Shape: shapeOf(bounds), Text: strings.Join(texts, ", "), CountsRows: countsRows, places: places}
	var renaming map[*rule.Variable]*rule.Term
	if e.SourceType == e.TargetType && 2*(rc.at+1) == len(pieces) && isMirrored(pieces) {
		renaming, e.Mirrored = mirrorValues(sides, bounds, countsRows)
	}
	if e.Mirrored {
		sides[targetSide] = sides[sourceSide]
	}
	for _, b := range bounds {
		if e.Mirrored {
			b = b.withTargetRenamed(renaming)
		}
		e.Range.Bounds = append(e.Range.Bounds, p.fetchBound(b, sides, rc.chain.body, e.Range.Bounds))
	}
	e.Range.Symmetric = e.Mirrored && areSymmetric(e.Range.Bounds)
	e.Range.IsMeasurable = !slices.ContainsFunc(pieces, func(pc piece) bool {
		needed := pc.left.With(pc.right...).With(rc.inequalities.Mentions()...)
		if countsRows {
			needed = pc.body.Mentions()
		}
		return hasLargeJoin(pc, needed)
	})
	for i, pc := range pieces {
		pc.allRows = countsRows
		e.Segments = append(e.Segments, p.segment(e, pc, i == 0, i == len(pieces)-1))
	}
	e.finest = rc.chain
	return ""
}

// mirrorValues reports whether the target's side has the rows of the source's, with the variables that the bounds read. If
// so, it returns the source's variable for each of the target's.
func mirrorValues(sides [2]*piece, bounds []bound, inRows bool) (map[*rule.Variable]*rule.Term, bool) {
	const most = 4 // every order of them is tried
	var read [2]rule.Variables
	for side := range read {
		for _, b := range bounds {
			read[side] = read[side].With(rule.VariablesIn(b.operands[side].Term).Free()...)
		}
		read[side] = read[side].Without(sides[sourceSide].right)
	}
	if len(read[sourceSide]) != len(read[targetSide]) || len(read[sourceSide]) > most {
		return nil, false
	}
	for _, order := range permutations(read[targetSide]) {
		source, target := sides[sourceSide].fetched(), sides[targetSide].fetched()
		source.right, target.left = slices.Concat(source.right, read[sourceSide]), slices.Concat(target.left, order)
		source.allRows = inRows
		if source.mirrors(target) {
			renaming := map[*rule.Variable]*rule.Term{}
			for i, v := range order {
				renaming[v] = rule.Use(read[sourceSide][i])
			}
			return renaming, true
		}
	}
	return nil, false
}

func permutations(variables rule.Variables) (all []rule.Variables) {
	if len(variables) == 0 {
		return []rule.Variables{nil}
	}
	for _, first := range variables {
		for _, rest := range permutations(variables.Without(rule.Variables{first})) {
			all = append(all, rule.Variables{first}.With(rest...))
		}
	}
	return all
}

// fetchBound makes the two sides fetch what a bound compares, and returns the bound on those columns. It shares its order
// with an earlier bound on the same columns.
func (p *planner) fetchBound(b bound, sides [2]*piece, whole rule.Body, earlier []Bound) Bound {
	var columns [2]int
	for side, operand := range b.operands {
		pc := sides[side]
		if len(rule.VariablesIn(operand.Term).Without(pc.body.Mentions())) > 0 { // a variable of the loop
			pc.body = slices.Concat(pc.body, whole.Atoms().Where(func(l *rule.Literal) bool { return l.Relation.IsLoop }))
		}
		columns[side] = slices.IndexFunc(pc.values, func(o sql.Operand) bool { return o.Identity(p.Query) == operand.Identity(p.Query) })
		if columns[side] < 0 {
			columns[side], pc.values = len(pc.values), append(pc.values, operand)
		}
	}
	fetched := b.Bound
	fetched.Source, fetched.Target = columns[sourceSide], columns[targetSide]
	if b.ranked == nil {
		return fetched
	}
	for _, other := range earlier {
		isSame := other.Source == fetched.Source && other.Target == fetched.Target
		isReverse := sides[sourceSide] == sides[targetSide] && other.Source == fetched.Target && other.Target == fetched.Source
		if isSame || isReverse {
			fetched.Order = cmp.Or(fetched.Order, other.Order)
		}
	}
	if fetched.Order == nil {
		fetched.Order = new(sql.Order(p.Query, *b.ranked, [2]rule.Body{sides[sourceSide].body, sides[targetSide].body}))
	}
	return fetched
}
