package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"graphgen/core/dsl"
)

// maxSearchSteps bounds the search for a mapping, which is NP-complete in general. Giving up is safe: the graph is then
// taken as directed, or a segment is fetched twice.
const maxSearchSteps = 20_000

// search counts the steps spent on one question, however many mappings it asks for.
type search struct{ steps int }

// mapping sends the variables of one body to those of another.
type mapping map[*variable]*variable

// embedding searches for a homomorphism: a mapping under which every literal of one body is a literal of the other.
// Then every match of the other body gives a match of the first (Chandra and Merlin).
type embedding struct {
	from, to body
	accept   func(mapping) bool
	*search
}

// embeds reports whether there is such a mapping that sends each of sources to its target, and that accept takes.
func (s *search) embeds(from, to body, sources, targets variables, accept func(mapping) bool) bool {
	m := mapping{}
	for i, v := range sources {
		if !m.assign(v, targets[i]) {
			return false
		}
	}
	e := &embedding{search: s, from: from, to: to, accept: func(m mapping) bool {
		for v, w := range m {
			if from.joins(v) && !to.joins(w) && !slices.Contains(targets, w) {
				return false
			}
		}
		return accept == nil || accept(m)
	}}
	return e.extend(m, from)
}

func (m mapping) assign(v, w *variable) bool {
	if known, ok := m[v]; ok {
		return known == w
	}
	m[v] = w
	return v.domain == w.domain
}

// extend maps the literals that are left, the most constrained first.
func (e *embedding) extend(m mapping, left body) bool {
	if len(left) == 0 {
		return e.accept(m)
	}
	next := slices.MaxFunc(left, func(a, b *literal) int { return m.urgency(a) - m.urgency(b) })
	for _, target := range e.to {
		for _, extended := range m.match(next, target) {
			if e.steps++; e.steps > maxSearchSteps {
				return false
			}
			if e.extend(extended, left.without(body{next})) {
				return true
			}
		}
	}
	return false
}

// urgency ranks literals that can be checked at once first, and conditions on variables not yet mapped last.
func (m mapping) urgency(l *literal) int {
	open := l.mentions.where(func(v *variable) bool { return m[v] == nil })
	defined, value := l.definition()
	switch {
	case len(open) == 0:
		return 3
	case len(open) == 1 && open[0] == defined && !variablesIn(value).has(defined):
		return 2
	case !l.isAtom():
		return -1
	default:
		return min(len(l.mentions)-len(open), 1)
	}
}

// match returns the ways to extend m so that it sends one literal to another.
func (m mapping) match(l, target *literal) (found []mapping) {
	if l.relation != target.relation || l.negated != target.negated {
		return nil
	}
	if l.test != nil {
		extended := maps.Clone(m)
		v, _ := l.definition()
		w, _ := target.definition()
		if l.test.op.IsComparison() == target.test.op.IsComparison() && (v == nil || w != nil && extended.assign(v, w)) &&
			extended.sends(l.test, target.test) {
			found = append(found, extended)
		}
		return found
	}
	for _, swap := range append([][2]int{{0, 0}}, l.relation.swaps...) {
		args := slices.Clone(target.args)
		args[swap[0]], args[swap[1]] = args[swap[1]], args[swap[0]]
		if extended := maps.Clone(m); extended.matchArguments(l, args) {
			found = append(found, extended)
		}
	}
	return found
}

func (m mapping) matchArguments(l *literal, targets []*term) bool {
	for i, arg := range l.args {
		switch target := targets[i]; {
		case arg == nil && (target == nil || !l.negated):
		case arg == nil || target == nil:
			return false
		case l.negated && !m.sends(arg, target), !l.negated && !m.assign(arg.variable, target.variable):
			return false
		}
	}
	return true
}

// sends reports whether t, with its variables replaced, is target.
func (m mapping) sends(t, target *term) bool {
	return normalForm(t, func(v *variable) *variable { return m[v] }) == normalForm(target, itself)
}

func itself(v *variable) *variable { return v }

// normalForm is text that is the same for terms that differ only in an order of operands that does not matter.
func normalForm(t *term, rename func(*variable) *variable) string {
	switch t.op {
	case dsl.Variable:
		return fmt.Sprintf("%p", rename(t.variable))
	case dsl.Constant:
		return fmt.Sprintf("%q", t.value.Kind.String()+t.value.String())
	}
	op, args := t.op, make([]string, len(t.args))
	for i, arg := range t.args {
		args[i] = normalForm(arg, rename)
	}
	switch op {
	case dsl.Greater, dsl.GreaterEqual:
		op, args[0], args[1] = mirrored[op], args[1], args[0]
	case dsl.Equal, dsl.NotEqual, dsl.Add, dsl.Multiply, dsl.Count, dsl.Newman, dsl.Jaccard, dsl.Cosine:
		slices.Sort(args)
	case dsl.In, dsl.NotIn:
		slices.Sort(args[1:])
	}
	return fmt.Sprintf("%s(%s)", op, strings.Join(args, ","))
}

// mirrored gives the comparison that holds with the operands exchanged.
var mirrored = map[dsl.Op]dsl.Op{
	dsl.Equal: dsl.Equal, dsl.NotEqual: dsl.NotEqual, dsl.Less: dsl.Greater, dsl.Greater: dsl.Less,
	dsl.LessEqual: dsl.GreaterEqual, dsl.GreaterEqual: dsl.LessEqual,
}

// symmetricIn reports whether the union of some rules stays the same when fields i and j of the head are exchanged.
func symmetricIn(rules []*rule, i, j int) bool {
	s := &search{}
	for _, r := range rules {
		if !slices.ContainsFunc(rules, func(other *rule) bool { return s.yieldsSwapped(other, r, i, j) }) {
			return false
		}
	}
	return true
}

// yieldsSwapped reports whether r yields every row of other with fields i and j exchanged. A rule that aggregates
// needs exactly the same matches, which is only shown of a rule and itself, or in both directions.
func (s *search) yieldsSwapped(r, other *rule, i, j int) bool {
	if !r.source.Aggregates() && !other.source.Aggregates() {
		return s.coversSwapped(r, other, i, j)
	}
	return s.coversSwapped(r, other, i, j) && s.coversSwapped(other, r, i, j)
}

func (s *search) coversSwapped(r, other *rule, i, j int) bool {
	if len(r.head) != len(other.head) || len(r.having) != len(other.having) || r.source.Aggregates() != other.source.Aggregates() {
		return false
	}
	head, fields := slices.Clone(other.head), slices.Clone(other.source.Head)
	head[i], head[j], fields[i], fields[j] = head[j], head[i], fields[j], fields[i]
	var sources, targets variables
	for k, f := range r.source.Head {
		isProperty := r.source.IDs() > 0 && k >= r.source.IDs()
		if f.Type != fields[k].Type || isProperty && f.Name != fields[k].Name || r.head[k].op != head[k].op {
			return false
		}
		if r.head[k].op == dsl.Variable {
			sources, targets = append(sources, r.head[k].variable), append(targets, head[k].variable)
		}
	}
	if r.graph != nil && other.graph != nil {
		sources, targets = append(sources, r.graph), append(targets, other.graph)
	}
	return s.embeds(r.body, other.body, sources, targets, func(m mapping) bool {
		return slices.EqualFunc(r.head, head, m.sends) && m.keepsGroups(r, other) && m.keepsNulls(r, other)
	})
}

// keepsNulls reports whether a head's value that may be NULL in other may be so in r.
func (m mapping) keepsNulls(r, other *rule) bool {
	return !slices.ContainsFunc(variablesIn(r.head[r.source.IDs():]...), func(v *variable) bool {
		return r.body.joins(v) && !other.body.joins(m[v])
	})
}

func (m mapping) keepsGroups(r, other *rule) bool {
	for _, test := range r.having {
		if !slices.ContainsFunc(other.having, func(t *term) bool { return m.sends(test, t) }) {
			return false
		}
	}
	if !r.countsBindings() {
		return true
	}
	var image variables
	for _, v := range r.named {
		image = image.with(m[v])
	}
	return len(r.named) == len(other.named) && image.hasAll(other.named)
}

// countsBindings reports whether the rule has an aggregate to which it matters how often a value is bound.
func (r *rule) countsBindings() bool {
	return slices.ContainsFunc(r.aggregates(), func(t *term) bool { return t.op == dsl.Sum || t.op == dsl.Avg })
}

// symmetric reports whether the Edges rules yield (B, A) with every (A, B), whatever the data.
func (p *planner) symmetric() bool {
	var whole, multiplied []*rule
	for _, source := range p.Named(dsl.EdgesName) {
		whole = append(whole, p.unfolded(source))
		multiplied = append(multiplied, p.alternatives(source, func(*relation) bool { return !source.Aggregates() })...)
	}
	return symmetricIn(whole, 0, 1) || len(multiplied) > len(whole) && len(multiplied) <= maxAlternatives && symmetricIn(multiplied, 0, 1)
}
