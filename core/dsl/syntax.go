// Package dsl reads the extraction language: non-recursive Datalog with aggregates and a loop.
//
// Text comes in and a checked [Program] goes out. Every part of the syntax tree knows its position, every variable of
// a checked program is bound, no rule depends on itself, and the program is small enough to plan quickly. Tables,
// columns and parameters are not known here: they are looked up when package plan plans the query.
//
// # Compatibility
//
// [Parse], [Spell], the String methods and whatever the first release had are promised. The rest of the syntax tree is
// exported for the planner, and may change as the language grows.
package dsl

import (
	"slices"

	"graphgen/core/value"
)

// The heads that have a meaning of their own.
const (
	NodesName = "Nodes"
	EdgesName = "Edges"
	LoopName  = "For"
)

// Pos is a place in the query's text. Lines and columns count from 1, columns in characters.
type Pos struct{ Line, Column int }

// Program is a checked query.
type Program struct {
	Text  string
	Rules []*Rule // in the order written, without the loop
	Loop  *Rule   // the For statement, whose head is its variables; nil without one
}

// Named returns the rules that have the given head.
func (p *Program) Named(name string) []*Rule {
	var rules []*Rule
	for _, r := range p.Rules {
		if r.Name == name {
			rules = append(rules, r)
		}
	}
	return rules
}

// Rule is one statement, "Name(Head) :- body".
type Rule struct {
	Pos
	Text       string // as written
	Name       string
	Head       []Field
	Atoms      []*Atom
	Negated    []*Atom
	Conditions []*Expr  // on the matches of the body
	Having     []*Expr  // on the groups; an aggregate's name has been replaced by the aggregate
	Captures   []string // the variables of the For statement that the rule mentions

	isLoop bool // a helper rule may be called For too
}

// Field is one argument of a head.
type Field struct {
	Pos
	Name  string // the variable, or what stands before "="; empty for any other expression
	Type  string // the node type of an id
	Value *Expr
}

// Atom is a use of a table or of another rule.
type Atom struct {
	Pos
	Schema, Name string
	Quoted       bool
	Derived      bool   // the name is that of rules rather than of a table
	Type         string // in Nodes:Type(..)
	Args         []Argument
	Row          *Expr // the variable after "as", which stands for the row itself; nil without one
}

// Argument binds one column of an atom: the named one, or else the one at its position.
type Argument struct {
	Pos
	Column string
	Value  *Expr
}

// Expr is a value or a condition.
type Expr struct {
	Pos
	Op    Op
	Name  string      // of a Variable or a Parameter
	Value value.Value // of a Constant or a Duration
	Args  []*Expr

	height int
}

// Walk calls visit on e and on everything in it, outermost first.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Variables returns the variables in e, in order and with repeats.
func (e *Expr) Variables() []*Expr {
	var found []*Expr
	e.Walk(func(part *Expr) {
		if part.Op == Variable {
			found = append(found, part)
		}
	})
	return found
}

// HasAggregate reports whether e is or contains an aggregate.
func (e *Expr) HasAggregate() bool {
	return e.Op.IsAggregate() || slices.ContainsFunc(e.Args, (*Expr).HasAggregate)
}

// IDs returns how many of the head's first fields are node ids.
func (r *Rule) IDs() int {
	switch r.Name {
	case NodesName:
		return 1
	case EdgesName:
		return 2
	default:
		return 0
	}
}

// Aggregates reports whether the rule groups its matches.
func (r *Rule) Aggregates() bool {
	return len(r.Having) > 0 || slices.ContainsFunc(r.Head, func(f Field) bool { return f.Value.HasAggregate() })
}

// CountsRows reports whether the rule has an aggregate for which repeated rows count.
func (r *Rule) CountsRows() (counts bool) {
	r.Walk(func(e *Expr) { counts = counts || e.Op.CountsRows() })
	return counts
}

// Walk calls visit on every expression of the rule, and on everything in them.
func (r *Rule) Walk(visit func(*Expr)) {
	for _, e := range r.exprs() {
		e.Walk(visit)
	}
}

// Variables returns the names of the variables in the body, in the order in which atoms, then conditions, mention them.
func (r *Rule) Variables() []string {
	var names []string
	for _, e := range r.bodyExprs() {
		for _, v := range e.Variables() {
			if !slices.Contains(names, v.Name) {
				names = append(names, v.Name)
			}
		}
	}
	return names
}

func (r *Rule) bodyExprs() []*Expr {
	var exprs []*Expr
	for _, atom := range slices.Concat(r.Atoms, r.Negated) {
		for _, arg := range atom.Args {
			exprs = append(exprs, arg.Value)
		}
		if atom.Row != nil {
			exprs = append(exprs, atom.Row)
		}
	}
	return append(exprs, r.Conditions...)
}

func (r *Rule) exprs() []*Expr {
	exprs := append(r.bodyExprs(), r.Having...)
	for _, f := range r.Head {
		exprs = append(exprs, f.Value)
	}
	return exprs
}
