package plan

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
)

// nodeRule plans one Nodes rule.
func (p *planner) nodeRule(r *rule.Rule) *NodeRule {
	id := r.Head[0].Variable
	n := &NodeRule{Text: r.Source.Text, Pos: r.Source.Pos, Type: r.Source.Head[0].Type}
	for _, atom := range r.Body.Atoms() {
		if atom.Mentions.Has(id) && !atom.Relation.IsLoop {
			n.Tables = append(n.Tables, atom.Relation.Name)
		}
	}
	var spelling []sql.Field
	n.Spelled = p.IDDomain(r, 0).HidesSpelling()
	if n.Spelled {
		spelled := rule.Use(id)
		if r.Source.Aggregates() {
			spelled = &rule.Term{Op: dsl.Min, Args: []*rule.Term{spelled}}
			withSpelling := *r
			withSpelling.Having = append(slices.Clip(r.Having), &rule.Term{Op: dsl.NotNull, Args: []*rule.Term{spelled}})
			r = &withSpelling
		}
		spelling = []sql.Field{sql.SpellingField(p.Query, spelled)}
	}
	n.Statement, n.Properties = p.wholeRule(r, 0, spelling...)
	return n
}

// impliedNodeRules returns what a query without Nodes rules has to fetch about the ends of a rule, besides its segments.
func (p *planner) impliedNodeRules(e *EdgeRule) []*NodeRule {
	if !p.hidesEnds(e) {
		return p.spellingRules(e)
	}
	// The ends of a range's matches cannot be had without its join, but their spellings can if each id has just one.
	if column, ok := p.columnOfAllIDs(e); ok && e.Range != nil {
		body, id := column.Body()
		body = append(body, rule.HasValue(id))
		if p.probe.Determines(p.Query, body, rule.Variables{id}, rule.Variables{id}) {
			end := p.endRule(&rule.Rule{Source: e.rule.Source, Head: []*rule.Term{rule.Use(id)}}, body, 0)
			end.OnlySpells = true
			return []*NodeRule{end}
		}
	}
	return slices.Concat(p.endRules(e.rule), p.spellingRules(e))
}

// columnOfAllIDs returns the column that gives both ends of a rule, if that is the query's only one.
func (p *planner) columnOfAllIDs(e *EdgeRule) (rule.Origin, bool) {
	a, b := p.Unfolded(e.rule.Source).Ends()
	if len(p.Named(dsl.EdgesName)) > 1 || e.SourceType != e.TargetType || len(a.Origins) != 1 || !slices.Equal(a.Origins, b.Origins) {
		return rule.Origin{}, false
	}
	isView := func(l *rule.Literal) bool {
		return len(l.Relation.Rules) > 0 && (l.Mentions.Has(a) || l.Mentions.Has(b))
	}
	return a.Origins[0], a.Domain == a.Origins[0].Domain() && !slices.ContainsFunc(p.Unfolded(e.rule.Source).Body.Atoms(), isView)
}

// endRules returns the Nodes rules that an Edges rule implies in a query without any: one for each end.
func (p *planner) endRules(r *rule.Rule) []*NodeRule {
	return []*NodeRule{p.endRule(r, r.Body, 0), p.endRule(r, r.Body, 1)}
}

// endRule returns the Nodes rule that gives end i of an Edges rule for the matches of a body.
func (p *planner) endRule(r *rule.Rule, body rule.Body, i int) *NodeRule {
	source := &dsl.Rule{Pos: r.Source.Pos, Text: r.Source.Text, Name: dsl.NodesName, Head: r.Source.Head[i : i+1]}
	end := p.nodeRule(&rule.Rule{Source: source, Body: body, Head: r.Head[i : i+1], Graph: r.Graph})
	end.Tables = nil // ids of different tables at the ends of edges are often meant to meet
	return end
}

// spellingRules returns the rules that spell the ends which are fetched as their collation's weights.
func (p *planner) spellingRules(e *EdgeRule) (rules []*NodeRule) {
	for i := range 2 {
		if p.IDDomain(e.rule, i).Equality != dialect.Collated || i == 1 && e.Mirrored && e.Range == nil {
			continue
		}
		for _, body := range bodiesThatSpell(e.rule, e.rule.Head[i].Variable) {
			end := p.endRule(e.rule, body, i)
			end.OnlySpells = true
			rules = append(rules, end)
		}
	}
	return rules
}

// bodiesThatSpell returns parts of a rule that between them give an end all its values, and perhaps more. Where it can,
// that is each atom which holds the end, with its own conditions, so that the database runs no join that was postponed.
func bodiesThatSpell(r *rule.Rule, end *rule.Variable) (bodies []rule.Body) {
	for _, atom := range r.Body.Atoms() {
		if atom.Mentions.Has(end) {
			bodies = append(bodies, r.Body.Where(func(l *rule.Literal) bool {
				return l == atom || !l.IsAtom() && !l.Negated && atom.Mentions.HasAll(l.Mentions)
			}))
		}
	}
	if len(bodies) == 0 || r.Graph != nil {
		relaxed := r.WithoutNamedSums(r.Relaxed())
		return []rule.Body{relaxed.Without(inequalitiesBetweenRows(relaxed))}
	}
	return bodies
}
