package rule

import (
	"maps"
	"slices"
)

// maxSearchSteps bounds the search for a mapping, which is NP-complete in general. Giving up is safe: the graph is then
// taken as directed, or a segment is fetched twice.
const maxSearchSteps = 20_000

// search counts the steps spent on one question, however many mappings it asks for.
type search struct {
	steps int

	// rows is set while repeated rows count. Two bodies then have the same matches only if their atoms pair off.
	rows bool
}

// mapping sends the variables of one body to those of another.
type mapping map[*Variable]*Variable

// embedding searches for a homomorphism: a mapping under which every literal of one body is a literal of the other.
// Then every match of the other body gives a match of the first (Chandra and Merlin).
type embedding struct {
	accept func(mapping) bool
	*search
}

// embeds reports whether there is such a mapping that sends each of sources to its target, and that accept takes.
func (s *search) embeds(from, to Body, sources, targets Variables, accept func(mapping) bool) bool {
	m := mapping{}
	for i, v := range sources {
		if !m.assign(v, targets[i]) {
			return false
		}
	}
	e := &embedding{search: s, accept: func(m mapping) bool {
		for v, w := range m {
			if from.Joins(v) && !to.Joins(w) && !slices.Contains(targets, w) {
				return false
			}
		}
		return accept == nil || accept(m)
	}}
	return (!s.rows || len(from.Where(multiplies)) == len(to.Where(multiplies))) && e.extend(m, from, to)
}

// multiplies reports whether a literal can give several rows for one binding of its variables.
func multiplies(l *Literal) bool { return l.IsAtom() || l.IsGenerator() }

func (m mapping) assign(v, w *Variable) bool {
	if known, ok := m[v]; ok {
		return known == w
	}
	m[v] = w
	return v.Domain == w.Domain
}

// extend maps the literals that are left, the most constrained first, to some of the targets.
func (e *embedding) extend(m mapping, left, targets Body) bool {
	if len(left) == 0 {
		return e.accept(m)
	}
	next := slices.MaxFunc(left, func(a, b *Literal) int { return m.urgency(a) - m.urgency(b) })
	for _, target := range targets {
		for _, extended := range m.match(next, target, e.rows) {
			e.steps++
			if e.steps > maxSearchSteps {
				return false
			}
			free := targets
			if e.rows && multiplies(target) {
				free = targets.Without(Body{target})
			}
			if e.extend(extended, left.Without(Body{next}), free) {
				return true
			}
		}
	}
	return false
}

// urgency ranks literals that can be checked at once first, and conditions on variables not yet mapped last.
func (m mapping) urgency(l *Literal) int {
	open := l.Mentions.Where(func(v *Variable) bool { return m[v] == nil })
	defined, value := l.Binder()
	switch {
	case len(open) == 0:
		return 3
	case len(open) == 1 && open[0] == defined && !VariablesIn(value).Has(defined):
		return 2
	case !l.IsAtom():
		return -1
	default:
		return min(len(l.Mentions)-len(open), 1)
	}
}

// match returns the ways to extend m so that it sends one literal to another.
func (m mapping) match(l, target *Literal, rows bool) (found []mapping) {
	if l.Relation != target.Relation || l.Negated != target.Negated {
		return nil
	}
	if l.Test != nil {
		extended := maps.Clone(m)
		v, _ := l.Binder()
		w, _ := target.Binder()
		if l.Test.Op.IsComparison() == target.Test.Op.IsComparison() && (v == nil || w != nil && extended.assign(v, w)) &&
			extended.sends(l.Test, target.Test) {
			found = append(found, extended)
		}
		return found
	}
	swaps := l.Relation.swaps
	if rows && l.IsAtom() {
		swaps = l.Relation.rowSwaps
	}
	for _, swap := range append([][2]int{{0, 0}}, swaps...) {
		args := slices.Clone(target.Args)
		args[swap[0]], args[swap[1]] = args[swap[1]], args[swap[0]]
		if extended := maps.Clone(m); extended.matchArguments(l, args) {
			found = append(found, extended)
		}
	}
	return found
}

func (m mapping) matchArguments(l *Literal, targets []*Term) bool {
	for i, arg := range l.Args {
		switch target := targets[i]; {
		case arg == nil && (target == nil || !l.Negated):
		case arg == nil || target == nil:
			return false
		case l.Negated && !m.sends(arg, target), !l.Negated && !m.assign(arg.Variable, target.Variable):
			return false
		}
	}
	return true
}

// sends reports whether t, with its variables replaced, is target.
func (m mapping) sends(t, target *Term) bool {
	return normalForm(t, func(v *Variable) *Variable { return m[v] }) == target.NormalForm()
}

// Equivalent reports whether two bodies give the same rows, the first for its outputs and the second for its own. It
// may fail to see that they do.
func Equivalent(a, b Body, outputsOfA, outputsOfB Variables) bool {
	return (&search{}).equates(a, b, outputsOfA, outputsOfB)
}

// EquivalentInRows is [Equivalent] where it also matters how often each row comes.
func EquivalentInRows(a, b Body, outputsOfA, outputsOfB Variables) bool {
	return (&search{rows: true}).equates(a, b, outputsOfA, outputsOfB)
}

func (s *search) equates(a, b Body, outputsOfA, outputsOfB Variables) bool {
	return s.embeds(a, b, outputsOfA, outputsOfB, nil) && s.embeds(b, a, outputsOfB, outputsOfA, nil)
}
