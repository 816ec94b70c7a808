// Package dialect holds all that differs between the databases: how each compares values, and how its SQL is spelled.
// A database has one file here, or a few with its name, and registers a [Dialect] under the name that its source reports.
// The packages that write SQL never ask which database it is for.
//
// A [Domain] is a type as far as comparing goes. An [Expr] is a piece of SQL with the domain of its value. To coerce an
// Expr is to convert it to another domain, and to unify two domains is to find the one in which the database compares
// their values. A new dialect embeds standard, and overrides what its database does differently.
package dialect

import (
	"graphgen/core/fault"
	"graphgen/core/source"
	"graphgen/core/value"
)

// Dialect is one database's types and SQL.
type Dialect interface {
	Types
	Conversions
	Numbers
	Strings
	Times
	Lists
	Syntax
}

// Types says what a database's columns hold, and which of them can meet.
type Types interface {
	// DomainOf returns the domain of a column.
	DomainOf(c source.Column) Domain

	// Unify returns the domain in which the database compares values of two others, if there is one.
	Unify(a, b Domain) (Domain, bool)

	// MayHold reports whether a value of a domain can have one of the given kinds.
	MayHold(d Domain, kinds ...value.Kind) bool

	// HasNaN reports whether a value of a domain can be NaN, which the database then puts above every number.
	HasNaN(d Domain) bool

	// ReadsFiles reports whether the tables may be files and data frames, which nothing has kept tidy.
	ReadsFiles() bool
}

// Conversions writes a value in another form.
type Conversions interface {
	// Read returns a column of a table as a value of its domain.
	Read(sql string, c source.Column) string

	// Sought returns a value in a form that a column, as it is stored, can be compared with. That comparison holds whenever
	// the one after Read and Coerce does, and an index can serve it. It reports false if there is no such form.
	Sought(c source.Column, e Expr, ordering bool) (string, bool)

	// Cast converts whatever it is given.
	Cast(sql string, to Domain) string

	// Coerce converts only what the database would not compare correctly as it is, so that indexes stay usable.
	Coerce(e Expr, to Domain) string

	// Text returns a value as plain text.
	Text(e Expr) string

	// Canonical returns a form of a value that is identical for all the values that equal it. A value that is
	// [Collated] has no such form, and stays as it is.
	Canonical(e Expr) string

	// JoinKey returns the form in which the key of a postponed join is fetched.
	JoinKey(e Expr) string

	// SetKey returns the form in which a value is sought among the rows of a subquery, which have that form too.
	SetKey(e Expr) string

	// SortKey returns a form that orders values as a graph orders its ids.
	SortKey(e Expr) string

	// Sortable returns a form of a value whose fetched values are in the order that < gives them: numbers and times by size,
	// and then the other kinds byte by byte. It reports false if only the database knows the order.
	Sortable(e Expr) (string, bool)

	// Matching returns the form in which = compares values of a domain with constants.
	Matching(sql string, of Domain) string

	// Ordinal returns the form in which < and > do.
	Ordinal(sql string, of Domain) string

	// Misfit tests whether a column's value is not of its declared type, so that < and > mean nothing. It is empty if that
	// cannot happen.
	Misfit(e Expr) string

	// Chronological returns the form in which < and > compare two times of one domain.
	Chronological(e Expr) string

	// Extreme is the aggregate "min" or "max".
	Extreme(aggregate string, e Expr) string

	// OrderedAgainst returns a value as it is meant where < or > compares it with the given constant.
	OrderedAgainst(e Expr, constant value.Value) Expr

	// Typed gives the placeholder of a constant its type.
	Typed(placeholder string, constant value.Value, to Domain) string

	// Declare makes a SELECT's columns arrive as the given kinds, where the database would forget them. Null leaves one as
	// it is.
	Declare(query string, kinds []value.Kind) string
}

// Numbers writes what differs in arithmetic.
type Numbers interface {
	// Number returns a value that is used as a number. If the column may hold anything else, that is an error.
	Number(e Expr) string

	// Integer returns the integer that a text is exactly the digits of, or NULL.
	Integer(text string) string

	// Widen prepares an operand of +, - or *, so that the result has the given domain and does not overflow a narrower one.
	Widen(e Expr, result Domain) string

	// Arithmetic writes +, - or * on widened operands. An integer that overflows is an error.
	Arithmetic(op, left, right string, result Domain) string

	// Sum is the aggregate.
	Sum(e Expr) string

	// Average is the aggregate, of floats.
	Average(float string) string

	// Round returns the whole float that is nearest to a float. A half goes away from zero.
	Round(float string) string

	// Nearest is Round as an integer. A float that is too large for one is an error.
	Nearest(float string) string

	// Floor returns the greatest whole float that is not above a float.
	Floor(float string) string
}

// Strings writes the operations on text.
type Strings interface {
	// Spell returns a number, a time or a truth value as the text that it has in every database.
	Spell(e Expr) string

	// Characters returns a text whose characters are to be counted. It is an error if the database would count bytes.
	Characters(text string) string

	// Length counts the characters of a text.
	Length(text string) string

	// Substring returns the characters from a position on, or so many of them if a count follows. Both are below 2^31.
	Substring(text string, positionAndCount ...string) string

	// Trim removes Unicode's white space from both ends.
	Trim(text string) string

	// Upper follows Unicode, whatever the database's locale.
	Upper(text string) string

	// Like matches a text against a pattern of the extraction language, with regard to case.
	Like(text, pattern string, bind Binder) string

	// Matches tests whether a text holds a match of a regular expression, which must be one that all engines read alike.
	Matches(text, pattern string) string

	// Rewrite replaces the only match of such a regular expression. $1 to $9 stand for its groups.
	Rewrite(text, pattern, replacement string) string

	// Digest returns 128 bits of the SHA-256 of a value, as binary data. NULL has a digest too.
	Digest(e Expr) string
}

// Times writes the operations on dates and times. All of them are in UTC.
type Times interface {
	// Microseconds returns a time as the microseconds since 1970, or an interval as its length. Text must be ISO 8601 or
	// blank, and anything else is an error that shows it.
	Microseconds(e Expr) string

	// Time is the inverse of Microseconds, for a date, a timestamp or an instant.
	Time(microseconds string, kind value.Kind) string

	// AsTime returns a time, or text as for Microseconds, as a time of the given kind.
	AsTime(e Expr, kind value.Kind) string

	// Shift returns a time plus or minus some microseconds. A result outside the years 1 to 9999 is an error.
	Shift(at Expr, op, microseconds string, kind value.Kind) string

	// DatePart returns the "year", "month", "day" or "hour" of a time, as an integer.
	DatePart(part string, e Expr) string

	// FirstDay returns the first day of a date's "week", "month", "quarter" or "year". A week starts on Monday.
	FirstDay(period, date string) string
}

// Lists writes the operations on cells that hold several values.
type Lists interface {
	// MostPieces returns the limit on the pieces of one text.
	MostPieces() int

	// HasAtMostPieces tests a text in time that is linear in its length. Empty pieces count.
	HasAtMostPieces(text, separator string, most int) string

	// ElementOf returns the domain of the elements, if a domain is that of the database's own arrays or lists.
	ElementOf(d Domain) (Domain, bool)

	// Elements returns an array of a list's elements. It may hold NULLs, which stand for no element.
	Elements(l List, bind Binder) string

	// Unnest returns the SELECT that gives, for each row of a subquery and each element of an array in that row, the given
	// columns and then the element, in a column of the given name. The subquery has the alias s.
	Unnest(columns []string, array, name, subquery string) string

	// Any tests whether some element of an array passes. It is never NULL for an array.
	Any(array string, passes func(element string) string) string

	// Items returns a table of the items of a JSON array, in a column called value. None has over longest characters.
	Items(json string, longest int) string
}

// List is a cell that holds several values. It is an array, or text to split, or else a JSON array.
type List struct {
	Cell      Expr
	Separator string // empty unless the cell is to be split
	Element   Domain
	Distinct  bool // an element that is there several times is wanted once
}

// Syntax writes the parts of a statement that are not values.
type Syntax interface {
	// Quote returns a name as SQL.
	Quote(name string) string

	// Literal writes a text of the planner's own. The user's are bound instead.
	Literal(text string) string

	// Placeholder stands for the argument with the given number, counted from 1.
	Placeholder(number int) string

	// Let returns a value whose SQL, the body, uses a name for another value. That one is written and computed once.
	Let(name string, named Expr, body string) string

	// Fail returns text that is never computed: it ends the statement with a message and the start of another text.
	Fail(message, text string) string

	// Fence ends a SELECT so that the database plans it by itself, when it is a subquery of a GROUP BY.
	Fence(query string) string

	// Barrier ends a SELECT so that its columns are computed once per row, however often the query around it uses them.
	Barrier(query string) string

	// RowNumber tells apart the rows of a FROM clause. Rows get the same numbers each time, except that those which agree
	// in all the given values may exchange theirs.
	RowNumber(values []Expr) string

	// Sample returns a SELECT of the distinct values that a text has in the first rows of a query, in a column called c0.
	// Those of over longest characters are left out.
	Sample(query, text string, rows, longest int) string

	// Once returns a subquery in parentheses in a form that is computed once, however many rows it is joined with.
	Once(subquery string) string

	// NoMatch returns the test that a table in a FROM clause has no row in which all the pairs are equal.
	NoMatch(table string, pairs []Match) string
}

// Expr is a value in SQL.
type Expr struct {
	SQL     string
	Domain  Domain
	NotNull bool
}

// LongValue is the length of SQL from which a value that is used several times gets a name, with [Syntax.Let]. Otherwise
// each level of nested functions would multiply the SQL. A short value is cheaper to repeat.
const LongValue = 400

// Reusing returns SQL that uses one value several times, and no other value.
func Reusing(d Syntax, sql string, write func(sql string) string) string {
	if len(sql) < LongValue {
		return write(sql)
	}
	return d.Let("reused", Expr{SQL: sql}, write("reused"))
}

// Match pairs a column of a subquery with the value that it must have.
type Match struct {
	Column, Value string
	Constant      bool // the value does not depend on the outer row
}

// Binder adds an argument to the statement that is being written, and returns its placeholder.
type Binder func(argument any) string

var dialects = map[source.Dialect]Dialect{}

// Named returns the dialect that a source reports.
func Named(name source.Dialect) (Dialect, error) {
	if d, ok := dialects[name]; ok {
		return withUnits{d}, nil
	}
	return nil, fault.New(fault.Argument, "there is no SQL dialect called %q", name)
}

// TableName returns the name of a table as SQL.
func TableName(d Syntax, schema, name string) string {
	if schema == "" {
		return d.Quote(name)
	}
	return d.Quote(schema) + "." + d.Quote(name)
}
