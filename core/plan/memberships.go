package plan

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/value"
)

// Memberships says how to read the groups behind a graph's edges, such as the films behind a graph of actors. A group is a
// value of the join midway between a rule's two ends, whether or not the graph's own plan postpones that join.
type Memberships struct {
	// Plan gives a directed graph with an edge from each node to each of its groups. The groups are nodes too, of types that
	// come after all the others. It has no Edges rules if the query has no groups.
	Plan *Plan

	Sets []GroupSet

	// LinkAll is set if sharing a group is all that makes an edge. It is not for a range, or beside a list of edges.
	LinkAll bool
}

// GroupSet is the groups of one join. Those that are rows of a table have its name columns as properties.
type GroupSet struct {
	Type  string
	Parts []KeyPart

	halves []half
}

// KeyPart is one of the values that a group is known by.
type KeyPart struct {
	Property string // of the group's node, which holds the value
	Names    string // a query whose nodes are such values, with their names; empty if no table names them
}

// half is the part of an Edges rule that leads from one of its ends to the groups.
type half struct {
	rule *rule.Rule
	end  int // 0 for the source, and 1 for the target
	body rule.Body
	cut  *cut
}

func (h half) id() *rule.Variable { return h.rule.Head[h.end].Variable }
func (h half) nodeType() string   { return h.rule.Source.Head[h.end].Type }

// sameAs reports whether two halves give the same memberships.
func (h half) sameAs(other half) bool {
	return h.nodeType() == other.nodeType() && len(h.cut.key) == len(other.cut.key) &&
		rule.Equivalent(h.body, other.body, h.cut.key.With(h.id()), other.cut.key.With(other.id()))
}

// Memberships plans the reading of the groups. For a graph of a collection, loop holds the values of the For variables.
// It looks at the catalog, so the snapshot that the query was planned with must still be open.
func (p *Plan) Memberships(loop []value.Value) (_ *Memberships, err error) {
	defer dsl.Catch(&err)
	pl := p.planner
	m := &Memberships{Plan: &Plan{Query: p.Query, Directed: true, planner: pl}, LinkAll: true}
	for _, n := range p.Nodes {
		if n.Spelled { // so that an id that ignores case is written as it is in the graph
			spelling := *n
			spelling.Statement = n.ForGraphs(0, math.MaxInt)
			spelling.OnlySpells = true
			m.Plan.Nodes = append(m.Plan.Nodes, &spelling)
		}
	}
	for _, source := range pl.Named(dsl.EdgesName) {
		pl.addMemberships(m, pl.Unfolded(source), loop)
	}
	return m, nil
}

func (p *planner) addMemberships(m *Memberships, r *rule.Rule, loop []value.Value) {
	body := bindLoop(r, loop)
	halves := halvesOf(r, body)
	if halves == nil {
		inner := rulesOfHelper(r)
		m.LinkAll = m.LinkAll && len(inner) > 0 && len(r.Body.Atoms()) == 1
		for _, branch := range inner {
			p.addMemberships(m, branch, loop)
		}
		return
	}
	source, target := halves[0], halves[1]
	crossing := body.Without(source.body).Without(target.body).Without(resultsOf(r))
	if source.cut != target.cut || slices.ContainsFunc(crossing, func(l *rule.Literal) bool { return !r.ComparesEnds(l.Test) }) {
		m.LinkAll = false
	}
	set := m.setWith(source)
	if source.cut == target.cut {
		set = max(set, m.setWith(target))
	}
	set = p.addHalf(m, source, set)
	if source.cut != target.cut {
		set = m.setWith(target)
	}
	p.addHalf(m, target, set)
}

// setWith returns the position of the set that has the memberships of a half already, or -1. The two halves of a symmetric
// rule are the same, and so may be those of different rules.
func (m *Memberships) setWith(h half) int {
	return slices.IndexFunc(m.Sets, func(set GroupSet) bool { return slices.ContainsFunc(set.halves, h.sameAs) })
}

// addHalf adds the memberships of a half to the set at a position, or for -1 to a new one. It returns that position.
func (p *planner) addHalf(m *Memberships, h half, at int) int {
	if at < 0 {
		at = len(m.Sets)
		m.Sets = append(m.Sets, GroupSet{Type: fmt.Sprintf("\xff%06d", at)}) // no name in UTF-8 has this byte
	}
	set := &m.Sets[at]
	if slices.ContainsFunc(set.halves, h.sameAs) {
		return at
	}
	set.halves = append(set.halves, h)
	m.Plan.Nodes = append(m.Plan.Nodes, p.groupRule(h, set))
	outputs := append([]sql.Output{sql.IDOutput(p.Query, h.rule, h.end)}, sql.KeyOutputs(p.Query, h.cut.fetched)...)
	members := &Segment{Left: []string{h.id().Name}, Right: h.cut.key.Names()}
	mayMultiply := !rule.JoinsOnKeys(h.body, h.cut.key.With(h.id()))
	members.Statement = p.selectOnce(slices.Concat(h.body, h.cut.digests), outputs, mayMultiply)
	m.Plan.Edges = append(m.Plan.Edges, &EdgeRule{
		Text: h.rule.Source.Text, Pos: h.rule.Source.Pos, Case: 1, rule: h.rule,
		SourceType: h.nodeType(), TargetType: set.Type, Segments: []*Segment{members},
	})
	return at
}

// rulesOfHelper returns, as Edges rules, those of a helper that gives a rule both its ends. Such a helper is a union or an
// aggregate, and the join that makes the edges is inside it.
func rulesOfHelper(r *rule.Rule) (rules []*rule.Rule) {
	a, b := r.Ends()
	helpers := r.Body.Atoms().Where(func(l *rule.Literal) bool { return !l.Relation.IsLoop && l.Mentions.HasAll(rule.Variables{a, b}) })
	for _, atom := range helpers {
		for _, branch := range atom.Relation.Rules {
			source, target := branch.Head[atom.ColumnOf(a)], branch.Head[atom.ColumnOf(b)]
			if source.Op == dsl.Variable && target.Op == dsl.Variable {
				inner := *branch
				inner.Source = r.Source
				inner.Head = append([]*rule.Term{source, target}, rule.AggregatesIn(branch.Head...)...)
				rules = append(rules, &inner)
			}
		}
	}
	return rules
}

// selectOnce returns a statement for a body in which the For variables are fixed, so it needs no column for the graph.
func (p *planner) selectOnce(body rule.Body, outputs []sql.Output, distinct bool) Statement {
	s := sql.Select(p.Query, body, outputs, distinct).ForGraphs(0, math.MaxInt)
	s.Looped = false
	return s
}

// halvesOf returns the source's half of a rule and the target's, or nil if its ends meet in no join. The halves end at
// different cuts if a table lies midway between the ends. Conditions that span both halves are in neither.
func halvesOf(r *rule.Rule, body rule.Body) []half {
	a, b := r.Ends()
	joins := joiningPart(body, rule.Variables{a, b})
	cuts := finestChain(joins, a, b).cuts
	for _, aggregate := range r.Aggregates() {
		if _, isWeight := measures[aggregate.Op]; !isWeight || aggregate.Op == dsl.CountAll || isSum(aggregate) {
			continue
		}
		if counted, ok := cutAt(joins, a, b, rule.GroupVariables(aggregate).Free()); ok {
			cuts = []cut{counted}
		}
	}
	if len(cuts) == 0 {
		return nil
	}
	halves := []half{{rule: r, end: 0, cut: &cuts[(len(cuts)-1)/2]}, {rule: r, end: 1, cut: &cuts[len(cuts)/2]}}
	for i, beyond := range []rule.Body{halves[0].cut.target, halves[1].cut.source} {
		rest := body.Without(beyond)
		own := rest.Derivable(joins.Without(beyond).Mentions())
		halves[i].body = rest.Where(func(l *rule.Literal) bool { return own.HasAll(l.Mentions) })
		key := halves[i].cut.key
		if len(key) == 0 || !halves[i].body.Binds().HasAll(halves[i].body.Mentions().With(key...)) {
			return nil
		}
	}
	return halves
}

// joiningPart returns the atoms of a body, and the definitions and generators that lead from them to one another or to the
// ends. It leaves out a definition such as Gap = T - S, which only a condition reads.
func joiningPart(body rule.Body, ends rule.Variables) rule.Body {
	part := body.Where(givesValues)
	for {
		needed := part.Where(func(l *rule.Literal) bool {
			v, _ := l.Binder()
			return v == nil || ends.Has(v) || part.Without(rule.Body{l}).Mentions().Has(v)
		})
		if len(needed) == len(part) {
			return part
		}
		part = needed
	}
}

// groupRule returns the Nodes rule that gives each group of a half what it is shown by, and notes those parts in set.
func (p *planner) groupRule(h half, set *GroupSet) *NodeRule {
	key, body := h.cut.key, h.body
	isRow := func(v *rule.Variable) bool { return v.Domain.Unit == dialect.Row }
	shown := key.Where(func(v *rule.Variable) bool { return !isRow(v) })
	var names rule.Variables
	holders := body.Atoms().Where(func(l *rule.Literal) bool { return l.Mentions.HasAll(key) })
	if len(holders) > 0 && len(body.Generators()) > 0 {
		// A cell must not come once for each of its elements, so the atom is read without its generators.
		atom := holders[0]
		conditions := body.Where(func(l *rule.Literal) bool { return !l.IsAtom() && atom.Mentions.HasAll(l.Mentions) })
		if len(shown) == 0 {
			shown = atom.Mentions.Where(body.Splits)
		}
		if h.cut.inRow || slices.ContainsFunc(key, isRow) {
			atom, names = withNameColumns(atom)
		}
		body = append(rule.Body{atom}, conditions...)
	}
	if len(shown) == 0 {
		shown = key
	}
	n := &NodeRule{Type: set.Type, KeyColumns: len(key), Properties: slices.Clone(nameProperties[len(names)])}
	set.Parts = nil
	for i, v := range shown {
		set.Parts = append(set.Parts, KeyPart{Property: strconv.Itoa(i), Names: p.namesQuery(v)})
		n.Properties = append(n.Properties, strconv.Itoa(i))
	}
	outputs := slices.Concat(sql.KeyOutputs(p.Query, h.cut.fetched), sql.Plain(names), sql.Plain(shown))
	n.Statement = p.selectOnce(slices.Concat(body, h.cut.digests), outputs, true)
	return n
}

// givesValues reports whether a literal is an atom, a definition or a generator, and not a mere test.
func givesValues(l *rule.Literal) bool {
	v, _ := l.Binder()
	return l.IsAtom() || v != nil
}
