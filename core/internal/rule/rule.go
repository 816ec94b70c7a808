// Package rule looks up a program's names in a catalog, and gives its rules in the form that the planner reasons about.
//
// A checked [dsl.Program] comes in, and a [Query] goes out. In its rules every variable has a domain, every parameter
// has become a constant, and equal variables are one. The terms are those of Datalog:
//
//   - A relation is a table, or the rows that the rules of one name yield, which is called a view.
//   - An atom reads a relation and binds variables to its columns: AuthorPub(A, P).
//   - A condition tests values: Y > 2000. One of the form V = expression is a definition, which can bind V.
//   - A generator is a condition "X in L" on a list, which can bind X to each element in turn.
//   - A literal is an atom, a negated atom or a condition, and a body is some literals that must all hold.
//   - A match is one way to make a body hold, and a term is a value or a condition as a tree.
//   - To unfold a rule is to write out the helper rules that it uses, so that their joins can be postponed too.
//
// The package also answers what follows from the rules alone, whatever the data: whether they are symmetric, whether two
// bodies are equivalent, and whether declared keys keep a join small.
package rule

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/source"
)

// Relation is what an atom reads: a table, the result of some rules, or the bindings of the For statement.
type Relation struct {
	Name    string
	Columns []Column

	Table  *source.Table // of a table
	Rules  []*Rule       // of a view, or the one of the loop
	IsLoop bool          // the columns are the For variables, then the number of the graph
	Looped bool          // a view whose rows differ from graph to graph; its last column is the graph's number

	Rows float64 // +Inf if unknown
	Keys [][]int // sets of columns in which no two rows agree

	// Numbers is set if the relation is that table with one more column, last, which tells its rows apart.
	Numbers  *Relation
	numbered *Relation // of a table: the relation that has it as Numbers, once there is one

	swaps    [][2]int // pairs of columns in which a view is symmetric
	rowSwaps [][2]int // those in which it stays symmetric when repeated rows count
}

// Column is a column of a relation.
type Column struct {
	Name    string
	Domain  dialect.Domain
	NotNull bool
	Read    bool // some atom of the query mentions it
}

// Rule is a rule whose helpers have been written out.
type Rule struct {
	Source *dsl.Rule
	Body   Body
	Head   []*Term   // an id is always a variable
	Having []*Term   // conditions on groups
	Named  Variables // those of the rule as written, over whose bindings sum and avg range
	Graph  *Variable // the number of the graph, if the rule depends on the For statement
}

// Ends returns the source and the target of an Edges rule.
func (r *Rule) Ends() (a, b *Variable) { return r.Head[0].Variable, r.Head[1].Variable }

// Aggregates returns the aggregates in the head and in the conditions on groups.
func (r *Rule) Aggregates() []*Term { return AggregatesIn(slices.Concat(r.Head, r.Having)...) }

// ComparesEnds reports whether a condition, which may be nil, is on both ids of an Edges rule.
func (r *Rule) ComparesEnds(test *Term) bool {
	if r.Source.Name != dsl.EdgesName {
		return false
	}
	a, b := r.Ends()
	return a != b && VariablesIn(test).HasAll(Variables{a, b})
}

// Relaxed returns the body of an Edges rule without the conditions on both ids, unless one end is computed from the other.
func (r *Rule) Relaxed() Body {
	relaxed := r.Body.Where(func(l *Literal) bool { return !r.ComparesEnds(l.Test) })
	if !relaxed.Binds().HasAll(relaxed.Mentions().With(VariablesIn(slices.Concat(r.Head, r.Having)...)...)) {
		return r.Body
	}
	return relaxed
}

// CountsBindings reports whether the rule has an aggregate to which it matters how often a value is bound.
func (r *Rule) CountsBindings() bool {
	return slices.ContainsFunc(r.Aggregates(), func(t *Term) bool { return t.Op == dsl.Sum || t.Op == dsl.Avg })
}

// IsTotal reports whether field i of the head is a count or a sum, here or in the view that it is read from.
func (r *Rule) IsTotal(i int) bool {
	t := r.Head[i]
	if t.Op != dsl.Variable {
		return slices.Contains([]dsl.Op{dsl.Count, dsl.CountAll, dsl.Sum, dsl.SumAll, dsl.Newman}, t.Op)
	}
	return slices.ContainsFunc(r.Body.Atoms(), func(atom *Literal) bool {
		column := atom.ColumnOf(t.Variable)
		return column >= 0 && slices.ContainsFunc(atom.Relation.Rules, func(inner *Rule) bool {
			return column < len(inner.Head) && inner.IsTotal(column)
		})
	})
}

// Excluded returns the constants that the body says a variable is not.
func (r *Rule) Excluded(v *Variable) (constants []*Term) {
	for _, l := range r.Body {
		if l.Test == nil || l.Test.Op != dsl.NotEqual && l.Test.Op != dsl.NotIn {
			continue
		}
		if slices.ContainsFunc(l.Test.Args, func(t *Term) bool { return t.Variable == v }) {
			constants = append(constants, slices.DeleteFunc(slices.Clone(l.Test.Args), func(t *Term) bool { return t.Op != dsl.Constant })...)
		}
	}
	return constants
}
