package rule

import (
	"slices"

	"graphgen/core/dsl"
)

// Literal is one part of a body: an atom, a negated atom, or a condition.
type Literal struct {
	Pos      dsl.Pos
	Relation *Relation // nil for a condition
	Negated  bool
	Args     []*Term // of an atom, by column: nil where any value will do, and only variables unless it is negated
	Test     *Term   // of a condition

	Mentions Variables
}

// IsAtom reports whether the literal is an atom that is not negated.
func (l *Literal) IsAtom() bool { return l.Relation != nil && !l.Negated }

// ColumnOf returns the first column of an atom that holds v, or -1.
func (l *Literal) ColumnOf(v *Variable) int {
	return slices.IndexFunc(l.Args, func(t *Term) bool { return t != nil && t.Variable == v })
}

// Definition returns the two sides of a condition "V = expression".
func (l *Literal) Definition() (*Variable, *Term) {
	if l.Test == nil || l.Test.Op != dsl.Equal {
		return nil, nil
	}
	return l.Test.Args[0].Variable, l.Test.Args[1]
}

// Define returns the literal "v = t".
func Define(v *Variable, t *Term) *Literal {
	return Condition(&Term{Pos: t.Pos, Op: dsl.Equal, Args: []*Term{Use(v), t}})
}

// Condition returns the literal that tests a term.
func Condition(test *Term) *Literal {
	return &Literal{Pos: test.Pos, Test: test, Mentions: VariablesIn(test)}
}

// HasValue returns the literal "v is not null".
func HasValue(v *Variable) *Literal { return Condition(&Term{Op: dsl.NotNull, Args: []*Term{Use(v)}}) }

// Generator returns the two sides of a condition "V in list".
func (l *Literal) Generator() (*Variable, *Term) {
	if !l.IsGenerator() {
		return nil, nil
	}
	return l.Test.Args[0].Variable, l.Test.Args[1]
}

// IsGenerator reports whether the literal is a condition "V in list".
func (l *Literal) IsGenerator() bool {
	return l.Test != nil && (l.Test.Op == dsl.Each || l.Test.Op == dsl.Element)
}

// Binder returns the two sides of a definition or of a generator.
func (l *Literal) Binder() (*Variable, *Term) {
	if l.IsGenerator() {
		return l.Generator()
	}
	return l.Definition()
}

// OnlyRequiresValue reports whether a literal is "X is not null", which every id and key is.
func (l *Literal) OnlyRequiresValue() bool { return l.Test != nil && l.Test.Op == dsl.NotNull }

// Body is a conjunction.
type Body []*Literal

// Where returns the literals that keep accepts.
func (b Body) Where(keep func(*Literal) bool) Body {
	return slices.DeleteFunc(slices.Clone(b), func(l *Literal) bool { return !keep(l) })
}

// Without returns the literals that are not among others.
func (b Body) Without(others Body) Body {
	return b.Where(func(l *Literal) bool { return !slices.Contains(others, l) })
}

// Atoms returns the atoms that are not negated.
func (b Body) Atoms() Body { return b.Where((*Literal).IsAtom) }

// Mentions returns the variables of all the literals.
func (b Body) Mentions() (all Variables) {
	for _, l := range b {
		all = all.With(l.Mentions...)
	}
	return all
}

// Generators returns the conditions "V in list".
func (b Body) Generators() Body { return b.Where((*Literal).IsGenerator) }

// Binders returns, in an order in which they can be computed, the definitions and generators that give a value to a
// variable that is not among known.
func (b Body) Binders(known Variables) (found Body) {
	for {
		var next *Literal
		for _, l := range b {
			v, from := l.Binder()
			// A constant comes last, because it takes its type from whatever else gives the variable a value.
			if v != nil && !known.Has(v) && known.HasAll(VariablesIn(from)) && (next == nil || from.Op != dsl.Constant) {
				next = l
			}
		}
		if next == nil {
			return found
		}
		known, found = known.With(next.Mentions...), append(found, next)
	}
}

// Definitions is [Body.Binders] without the generators, so each variable gets one value.
func (b Body) Definitions(known Variables) Body { return b.Without(b.Generators()).Binders(known) }

// Derivable returns known, and whatever the body's definitions compute from it.
func (b Body) Derivable(known Variables) Variables {
	return known.With(b.Definitions(known).Mentions()...)
}

// Reachable returns known, and whatever the body's definitions and generators give from it.
func (b Body) Reachable(known Variables) Variables { return known.With(b.Binders(known).Mentions()...) }

// Binds returns the variables to which the body gives values.
func (b Body) Binds() Variables { return b.Reachable(b.Atoms().Mentions()) }

// Splits reports whether a generator takes the elements or the pieces of v itself. Then it is never NULL, and may be long.
func (b Body) Splits(v *Variable) bool {
	return slices.ContainsFunc(b.Generators(), func(l *Literal) bool { return Cell(l.Test.Args[1]).Variable == v })
}

// Joins reports whether v gets a value in two places, which have to match. Then it is never NULL.
func (b Body) Joins(v *Variable) bool {
	places := 0
	for _, l := range b {
		if defined, _ := l.Binder(); defined == v {
			places++
		}
		for _, arg := range l.Args {
			if l.IsAtom() && arg != nil && arg.Variable == v {
				places++
			}
		}
	}
	return places > 1
}

// Components groups the literals that are connected through variables other than those removed.
func (b Body) Components(removed Variables) []Body {
	var groups []Body
	for rest := b; len(rest) > 0; {
		group := rest[:1]
		for before := 0; before != len(group); {
			before = len(group)
			links := group.Mentions().Without(removed)
			group = rest.Where(func(l *Literal) bool { return l == rest[0] || slices.ContainsFunc(l.Mentions, links.Has) })
		}
		groups, rest = append(groups, group), rest.Without(group)
	}
	return groups
}
