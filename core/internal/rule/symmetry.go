package rule

import (
	"slices"

	"graphgen/core/dsl"
)

// symmetricIn reports whether the union of some rules stays the same when fields i and j of the head are exchanged.
func symmetricIn(rules []*Rule, i, j int) bool {
	s := &search{}
	for _, r := range rules {
		if !slices.ContainsFunc(rules, func(other *Rule) bool { return s.yieldsSwapped(other, r, i, j, false) }) {
			return false
		}
	}
	return true
}

// unmirrored pairs each rule with one that yields exactly its rows with fields i and j exchanged, which may be itself. It
// returns those that are left. With rows, the repeats have to be the same too.
func unmirrored(rules []*Rule, i, j int, rows bool) (left []*Rule) {
	s := &search{}
	for rest := slices.Clone(rules); len(rest) > 0; {
		r := rest[0]
		partner := slices.IndexFunc(rest, func(other *Rule) bool {
			return s.yieldsSwapped(r, other, i, j, rows) && s.yieldsSwapped(other, r, i, j, rows)
		})
		if partner < 0 {
			left = append(left, r)
		} else if partner > 0 {
			rest = slices.Delete(rest, partner, partner+1)
		}
		rest = rest[1:]
	}
	return left
}

// Unmirrored returns the Edges rules whose reverse is not among the rules: neither they nor a partner of their own gives
// (B, A) the values that they give (A, B).
func (q *Query) Unmirrored() (sources []*dsl.Rule) {
	var rules []*Rule
	for _, source := range q.Named(dsl.EdgesName) {
		rules = append(rules, q.withPlainBounds(q.Unfolded(source)))
	}
	for _, r := range unmirrored(rules, 0, 1, false) {
		sources = append(sources, r.Source)
	}
	return sources
}

// SymmetricWithout reports whether the Edges rules would be symmetric without the literals that drop accepts.
func (q *Query) SymmetricWithout(drop func(*Rule, *Literal) bool) bool {
	var rules []*Rule
	for _, source := range q.Named(dsl.EdgesName) {
		r := *q.Unfolded(source)
		r.Body = r.Body.Where(func(l *Literal) bool { return !drop(&r, l) })
		rules = append(rules, &r)
	}
	return q.symmetricInEnds(rules)
}

// symmetricInEnds reports whether some Edges rules are symmetric as they are written, or else once their inequalities are
// arranged alike, which may take a look at the data.
func (q *Query) symmetricInEnds(rules []*Rule) bool {
	if symmetricIn(rules, 0, 1) {
		return true
	}
	plain := make([]*Rule, len(rules))
	for i, r := range rules {
		plain[i] = q.withPlainBounds(r)
	}
	return !slices.Equal(plain, rules) && symmetricIn(plain, 0, 1)
}

// yieldsSwapped reports whether r yields every row of other with fields i and j exchanged. A rule that aggregates
// needs exactly the same matches, which is only shown of a rule and itself, or in both directions.
func (s *search) yieldsSwapped(r, other *Rule, i, j int, rows bool) bool {
	s.rows = r.Source.CountsRows() || rows && !r.Source.Aggregates()
	if !r.Source.Aggregates() && !other.Source.Aggregates() {
		return s.coversSwapped(r, other, i, j)
	}
	return s.coversSwapped(r, other, i, j) && s.coversSwapped(other, r, i, j)
}

func (s *search) coversSwapped(r, other *Rule, i, j int) bool {
	if len(r.Head) != len(other.Head) || len(r.Having) != len(other.Having) || r.Source.Aggregates() != other.Source.Aggregates() {
		return false
	}
	head, fields := slices.Clone(other.Head), slices.Clone(other.Source.Head)
	head[i], head[j], fields[i], fields[j] = head[j], head[i], fields[j], fields[i]
	var sources, targets Variables
	for k, f := range r.Source.Head {
		isProperty := r.Source.IDs() > 0 && k >= r.Source.IDs()
		if f.Type != fields[k].Type || isProperty && f.Name != fields[k].Name || r.Head[k].Op != head[k].Op {
			return false
		}
		if r.Head[k].Op == dsl.Variable {
			sources, targets = append(sources, r.Head[k].Variable), append(targets, head[k].Variable)
		}
	}
	if r.Graph != nil && other.Graph != nil {
		sources, targets = append(sources, r.Graph), append(targets, other.Graph)
	}
	return s.embeds(r.Body, other.Body, sources, targets, func(m mapping) bool {
		return slices.EqualFunc(r.Head, head, m.sendsSwapped) && m.keepsGroups(r, other) && m.keepsNulls(r, other)
	})
}

// sendsSwapped is [mapping.sends] for a term of a rule whose ends have changed places.
func (m mapping) sendsSwapped(t, target *Term) bool { return m.sends(t, withEndsExchanged(target)) }

// keepsNulls reports whether a head's value that may be NULL in other may be so in r.
func (m mapping) keepsNulls(r, other *Rule) bool {
	return !slices.ContainsFunc(VariablesIn(r.Head[r.Source.IDs():]...), func(v *Variable) bool {
		return r.Body.Joins(v) && !other.Body.Joins(m[v])
	})
}

func (m mapping) keepsGroups(r, other *Rule) bool {
	for _, test := range r.Having {
		if !slices.ContainsFunc(other.Having, func(t *Term) bool { return m.sendsSwapped(test, t) }) {
			return false
		}
	}
	if !r.CountsBindings() {
		return true
	}
	var image Variables
	for _, v := range r.Named {
		image = image.With(m[v])
	}
	return len(r.Named) == len(other.Named) && image.HasAll(other.Named)
}

// Symmetric reports whether the Edges rules yield (B, A) with every (A, B), whatever the data.
func (q *Query) Symmetric() bool {
	var whole, multiplied []*Rule
	for _, source := range q.Named(dsl.EdgesName) {
		whole = append(whole, q.Unfolded(source))
		multiplied = append(multiplied, q.Alternatives(source, func(*Relation) bool { return !source.Aggregates() })...)
	}
	return q.symmetricInEnds(whole) || len(multiplied) > len(whole) && len(multiplied) <= maxAlternatives && q.symmetricInEnds(multiplied)
}
