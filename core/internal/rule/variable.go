package rule

import (
	"slices"

	"graphgen/core/internal/dialect"
)

// Variable is a variable of one unfolded rule. Variables are compared by address.
type Variable struct {
	Name    string // empty if the planner made it up
	Looped  bool   // the For statement fixes its value, so within one graph it is a constant
	Domain  dialect.Domain
	Origins []Origin  // the columns of tables that it takes its values from, unchanged
	merged  *Variable // while unfolding: the variable that this one was found to equal
}

// Variables is a set of variables that keeps its order.
type Variables []*Variable

// Has reports whether v is in the set.
func (s Variables) Has(v *Variable) bool { return slices.Contains(s, v) }

// HasAll reports whether all of others are in the set.
func (s Variables) HasAll(others Variables) bool {
	return !slices.ContainsFunc(others, func(v *Variable) bool { return !s.Has(v) })
}

// With returns the set with others added at its end. It ignores nil.
func (s Variables) With(others ...*Variable) Variables {
	s = slices.Clip(s)
	for _, v := range others {
		if v != nil && !s.Has(v) {
			s = append(s, v)
		}
	}
	return s
}

// Where returns the variables that keep accepts.
func (s Variables) Where(keep func(*Variable) bool) Variables {
	return slices.DeleteFunc(slices.Clone(s), func(v *Variable) bool { return !keep(v) })
}

// Without returns the variables that are not among others.
func (s Variables) Without(others Variables) Variables {
	return s.Where(func(v *Variable) bool { return !others.Has(v) })
}

// Free returns the variables that vary within one graph.
func (s Variables) Free() Variables { return s.Where(func(v *Variable) bool { return !v.Looped }) }

// Looped returns the variables that the For statement fixes.
func (s Variables) Looped() Variables {
	return s.Where(func(v *Variable) bool { return v.Looped })
}

// Names returns the name of each variable.
func (s Variables) Names() []string {
	names := make([]string, len(s))
	for i, v := range s {
		names[i] = v.Name
	}
	return names
}

func (v *Variable) String() string {
	if v.Name == "" {
		return "this value"
	}
	return v.Name
}
