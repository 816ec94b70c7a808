package rule

import (
	"cmp"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// Origin is a column of a table that a variable takes its values from. It lets the planner look at those values without
// running any of the rule's joins.
type Origin struct {
	Table  *Relation
	Column int

	// Separator is not empty if the variable takes the pieces of the column's texts, and not the texts.
	Separator string
}

// Data answers questions about the values of a column, where its type does not say enough.
type Data interface {
	// First returns some value that is not NULL. If pattern is not empty, its text matches that regular expression.
	First(q *Query, o Origin, pattern string) (value.Value, bool)

	// FirstOther returns some value whose text does not match a regular expression.
	FirstOther(q *Query, o Origin, pattern string) (value.Value, bool)

	// AllIntegers reports whether every value is an integer, in a database that lets a column hold any value.
	AllIntegers(q *Query, o Origin) bool

	// Sample returns the distinct texts among the first values, except those of over longest characters.
	Sample(q *Query, o Origin, values, longest int) *value.Column
}

// Name returns the column's name.
func (o Origin) Name() string { return o.Table.Columns[o.Column].Name }

// String names the column for a message.
func (o Origin) String() string { return "the column " + dsl.Spell(o.Name()) + " of " + o.Table.Name }

// Domain returns the domain of the values.
func (o Origin) Domain() dialect.Domain {
	if o.Separator != "" {
		return dialect.Texts
	}
	return o.Table.Columns[o.Column].Domain
}

// Body returns a body that reads the column alone, and the variable that has the values.
func (o Origin) Body() (Body, *Variable) {
	cell := &Variable{Domain: o.Table.Columns[o.Column].Domain}
	atom := &Literal{Relation: o.Table, Args: make([]*Term, len(o.Table.Columns)), Mentions: Variables{cell}}
	atom.Args[o.Column] = Use(cell)
	if o.Separator == "" {
		return Body{atom}, cell
	}
	piece := &Variable{Domain: dialect.Texts}
	pieces := &Term{Op: dsl.Split, Args: []*Term{Use(cell), {Op: dsl.Constant, Value: value.TextValue(o.Separator)}}}
	return Body{atom, {Test: &Term{Op: dsl.Each, Args: []*Term{Use(piece), pieces}}, Mentions: Variables{piece, cell}}}, piece
}

// originsOf returns the origins of a column of any relation.
func originsOf(rel *Relation, column int) (origins []Origin) {
	if table := cmp.Or(rel.Numbers, rel); table.Table != nil && column < len(table.Columns) {
		return []Origin{{Table: table, Column: column}}
	}
	for _, r := range rel.Rules {
		if column >= len(r.Head) {
			continue
		}
		t := r.Head[column]
		if t.Op == dsl.Min || t.Op == dsl.Max {
			t = t.Args[0]
		}
		if t.Op == dsl.Variable {
			origins = append(origins, t.Variable.Origins...)
		}
	}
	return origins
}

func (v *Variable) addOrigins(origins []Origin) {
	for _, o := range origins {
		if !slices.Contains(v.Origins, o) {
			v.Origins = append(v.Origins, o)
		}
	}
}

// first is [Data.First] for a term that is a variable with an origin.
func (q *Query) first(t *Term, pattern string) (value.Value, bool) {
	if t.Op != dsl.Variable {
		return value.Value{}, false
	}
	for _, o := range t.Variable.Origins {
		if v, ok := q.data.First(q, o, pattern); ok {
			return v, true
		}
	}
	return value.Value{}, false
}

// SuchAs returns the end of a sentence about some terms that shows one of their variables' values, if it can.
func (q *Query) SuchAs(terms ...*Term) string {
	for _, v := range VariablesIn(terms...) {
		if example, ok := q.first(Use(v), ""); ok {
			return ", such as " + Excerpt(example)
		}
	}
	return ""
}

// Excerpt returns a value as a message shows it, cut short if it is long.
func Excerpt(v value.Value) string {
	const longest = 60
	if text := []rune(v.Data); v.Kind == value.Text && len(text) > longest {
		v.Data = string(text[:longest]) + "..."
	}
	return v.Quoted()
}
