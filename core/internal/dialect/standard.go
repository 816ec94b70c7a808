package dialect

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/internal/convention"
	"graphgen/core/source"
	"graphgen/core/value"
)

// standard is what databases with typed columns have in common. Where they only spell a thing differently, it holds a
// format for [fmt.Sprintf], whose comment names the arguments.
type standard struct {
	quoteMark   string
	placeholder string                // the argument's number
	types       map[value.Kind]string // as CAST names them; not formats
	withNaN     []value.Kind          // the kinds of number that can be NaN
	backslashes bool                  // a backslash in a text literal has to be doubled
	literalMark string                // what comes before the opening quote of a text literal
	barrier     string                // a SELECT
	let         string                // a name, its value, and what uses the name
	fail        string                // a message; the result is typed as text

	unhex     string // hexadecimal text
	integerOf string // a text; the result is the integer that it is exactly the digits of, or NULL
	byteOrder string // a text; the result compares and sorts byte by byte
	round     string // a float
	floor     string // a float

	extremes map[value.Kind]string // min or max, and a value; only for the kinds that lack those aggregates

	countsBytes  string // a text; optional, it tests whether the database would take the bytes as characters
	length       string // a text; optional, where length counts bytes
	positionType string // what substr takes, as CAST names it; optional, and not a format
	trim         string // a text
	upper        string // a text
	like         string // a text and a pattern
	matches      string // a text and a regular expression
	replaceFirst string // a text, a regular expression and its replacement
	group        string // the number of a group, for use in that replacement
	sha256       string // a text; the result is hexadecimal

	microseconds map[value.Kind]string // a time of that kind
	interval     string                // an interval; the result is its microseconds
	times        map[value.Kind]string // microseconds; the result is a timestamp or an instant
	shift        string                // a time, + or -, and microseconds; optional, where converting is slow
	castsInUTC   bool                  // the session is always in UTC, so CAST converts between the kinds of time
	datePart     string                // the name of the part, and a date or a timestamp
	firstDay     string                // the name of the period, and a date

	arrayType *regexp.Regexp // finds the elements' type in the name of an array's type
	arrayText string         // an array; the result is a text that no other array gives
	split     string         // a text and a separator
	fromJSON  string         // the text of a JSON array; the result is an array of texts
	transform string         // an array, and what becomes of its element e
	distinct  string         // an array
	unnest    string         // an array; the result goes in a select list
	any       string         // an array, and a test of its element e
	items     string         // a JSON array, as for [Lists.Items]
}

func (s standard) Literal(text string) string {
	if s.backslashes {
		return s.literalMark + "'" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(text) + "'"
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

// The errors that a statement can raise, each followed by the value. The sources pass them on.
const (
	notATime = "the query uses a value as a time, but it is not written as 2024-01-31 or 2024-01-31 10:30:00. The value is: "
	notAList = "the query takes the elements of a value that is not a JSON array. For text with separators, write " +
		"X in split(L, ';'). The value is: "
	notInRange = "the query computes with a time outside the years 1 to 9999. Check the units, or exclude the row. The value is: "
	notUnicode = "the query counts the characters of a text, but this database has no encoding and would count bytes. " +
		"Copy the table into a database with the encoding UTF8. The value is: "
)

func (s standard) Fail(message, text string) string {
	const shown = 200
	return fmt.Sprintf(s.fail, fmt.Sprintf("%s || substr(%s, 1, %d)", s.Literal(convention.Raised+message), text, shown))
}

func (s standard) Let(name string, named Expr, body string) string {
	return fmt.Sprintf(s.let, name, named.SQL, body)
}

// textTypes gives the equality of the types whose values arrive as text. That of any other is opaque.
var textTypes = map[string]Equality{
	"text": Exact, varcharType: Exact, "string": Exact, "name": Exact, "citext": Caseless, paddedType: Padded,
	"enum": ByText, "inet": ByText, "cidr": ByText, "macaddr": ByText, "macaddr8": ByText,
	"time": ByText, "bit": ByText, "varbit": ByText, "ltree": ByText, "char": ByText,
}

func (s standard) DomainOf(c source.Column) Domain {
	name, _, _ := strings.Cut(strings.ToLower(c.Type), "(")
	equality, known := textTypes[name]
	switch whole := strings.ToLower(c.Type); {
	case s.arrayType.MatchString(whole):
		return Domain{Kind: c.Kind, Equality: Opaque, Name: whole}
	case c.Kind == value.Float && (name == "float4" || name == "float"):
		return Domain{Kind: c.Kind, Name: singleType}
	case c.Kind != value.Text && c.Kind != value.Null:
		return Domain{Kind: c.Kind}
	case c.Collation != "":
		return Domain{Kind: c.Kind, Equality: Opaque, Name: fmt.Sprintf("%s with the collation %s", name, c.Collation)}
	case !known:
		return Domain{Kind: c.Kind, Equality: Opaque, Name: name}
	case equality == Exact && name != varcharType:
		return Texts
	default:
		return Domain{Kind: c.Kind, Equality: equality, Name: name}
	}
}

func (s standard) Unify(a, b Domain) (Domain, bool) {
	switch {
	case a == b:
		return a, true
	case a.Equality == Opaque && (a.Kind == b.Kind || a.Kind == value.Null):
		return a, true
	case b.Equality == Opaque && (a.Kind == b.Kind || b.Kind == value.Null):
		return b, true
	case a.IsNumber() && b.IsNumber():
		return WiderNumber(a, b), true
	case a.Kind.IsTime() && b.Kind.IsTime():
		return Domain{Kind: max(a.Kind, b.Kind)}, true
	case a.Equality == Padded && b.Name == varcharType:
		return a, true
	case b.Equality == Padded && a.Name == varcharType:
		return b, true
	default:
		return Domain{Kind: a.Kind}, a.Kind == b.Kind
	}
}

func (s standard) MayHold(d Domain, kinds ...value.Kind) bool { return slices.Contains(kinds, d.Kind) }

func (s standard) HasNaN(d Domain) bool { return slices.Contains(s.withNaN, d.Kind) }

func (s standard) ReadsFiles() bool { return false }

func (s standard) Read(sql string, c source.Column) string {
	if c.Quirk == source.UnderDomain {
		return "coalesce(" + sql + ", NULL)" // which has the type under the domain
	}
	return sql
}

func (s standard) Sought(source.Column, Expr, bool) (string, bool) { return "", false }

func (s standard) Cast(sql string, to Domain) string {
	if to.Name == paddedType || to.Name == singleType {
		return fmt.Sprintf("CAST(%s AS %s)", sql, to.Name)
	}
	if name, ok := s.types[to.Kind]; ok {
		return fmt.Sprintf("CAST(%s AS %s)", sql, name)
	}
	return sql
}

func (s standard) Coerce(e Expr, to Domain) string {
	switch from := e.Domain; {
	case from == to || to.Equality == Opaque:
		return e.SQL
	case from.Kind == value.Text && to.Kind == value.Int:
		return s.Integer(s.Text(e))
	case from.Equality == ByText && to == Texts:
		return s.Text(e)
	case from.Equality == Opaque && to.Kind == value.Text:
		return fmt.Sprintf(s.byteOrder, e.SQL)
	case from.Kind == value.Int && to.Kind == value.Decimal, from.Name == varcharType && to == Texts:
		return e.SQL
	default:
		return s.Cast(e.SQL, to)
	}
}

func (s standard) Text(e Expr) string {
	if e.Domain.Kind == value.Text && e.Domain.Equality == Exact {
		return e.SQL
	}
	if e.Domain.Name == "inet" { // a cast would add /32, which the values that arrive do not have
		return "abbrev(" + e.SQL + ")"
	}
	return s.Cast(e.SQL, Texts)
}

func (s standard) Canonical(e Expr) string {
	switch e.Domain.Equality {
	case Caseless:
		return "lower(" + s.Text(e) + ")"
	case Padded:
		return s.Text(e)
	default:
		return e.SQL
	}
}

func (s standard) JoinKey(e Expr) string { return s.Canonical(e) }

func (s standard) SetKey(e Expr) string { return e.SQL }

func (s standard) SortKey(e Expr) string {
	if e.Domain.Kind == value.Text {
		return fmt.Sprintf(s.byteOrder, s.Canonical(e))
	}
	return e.SQL
}

// Sortable widens a real, which would otherwise arrive as the double that has the same digits.
func (s standard) Sortable(e Expr) (string, bool) {
	if e.Domain.Name == singleType {
		return s.Cast(e.SQL, Floats), true
	}
	return e.SQL, e.Domain.Kind != value.Text && e.Domain.Equality == Exact
}

func (s standard) Matching(sql string, _ Domain) string { return sql }

func (s standard) Misfit(Expr) string { return "" }

func (s standard) Ordinal(sql string, _ Domain) string { return sql }

func (s standard) Chronological(e Expr) string { return e.SQL }

func (s standard) Extreme(aggregate string, e Expr) string {
	return fmt.Sprintf(cmp.Or(s.extremes[e.Domain.Kind], "%s(%s)"), aggregate, e.SQL)
}

func (s standard) OrderedAgainst(e Expr, _ value.Value) Expr { return e }

func (s standard) Typed(placeholder string, constant value.Value, to Domain) string {
	switch _, named := s.types[constant.Kind]; {
	case constant.Kind == value.Binary:
		return fmt.Sprintf(s.unhex, placeholder)
	case to.Equality != Exact && to.Name != paddedType:
		return placeholder // the database takes the type from what it is compared with
	case constant.Kind == value.Decimal && !named:
		return fmt.Sprintf("CAST(%s AS DECIMAL(38, %d))", placeholder, Scale(constant))
	default:
		return s.Cast(placeholder, to)
	}
}

func (s standard) Declare(query string, _ []value.Kind) string { return query }

func (s standard) Quote(name string) string {
	return s.quoteMark + strings.ReplaceAll(name, s.quoteMark, s.quoteMark+s.quoteMark) + s.quoteMark
}

func (s standard) Placeholder(number int) string { return fmt.Sprintf(s.placeholder, number) }

func (s standard) Fence(query string) string { return query }

func (s standard) Barrier(query string) string { return fmt.Sprintf(s.barrier, query) }

func (s standard) RowNumber(values []Expr) string {
	order := make([]string, len(values))
	for i, e := range values {
		order[i] = e.SQL
		if e.Domain.Kind == value.Text {
			order[i] = fmt.Sprintf(s.byteOrder, s.identity(e))
		}
	}
	return "row_number() OVER (" + strings.TrimSpace(Clause("ORDER BY", ", ", order)) + ")"
}

func (s standard) Sample(query, text string, rows, longest int) string {
	return fmt.Sprintf("SELECT DISTINCT %[1]s AS c0 FROM (%s LIMIT %d) v WHERE %[4]s <= %[5]d", text, query, rows, s.Length(text), longest)
}

func (s standard) Once(subquery string) string { return subquery }

// NoMatch never uses NOT IN, which a single NULL would make unknown for every row.
func (s standard) NoMatch(table string, pairs []Match) string {
	return "NOT EXISTS (SELECT 1 FROM " + table + whereAll(pairs) + ")"
}

func whereAll(pairs []Match) string {
	var tests []string
	for _, pair := range pairs {
		tests = append(tests, pair.Column+" = "+pair.Value)
	}
	return Clause("WHERE", " AND ", tests)
}

// Clause returns a keyword followed by some parts, with a space before it, or nothing if there are no parts.
func Clause(keyword, separator string, parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return " " + keyword + " " + strings.Join(parts, separator)
}

// Tuple returns one value as it is, and several in parentheses.
func Tuple(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, ", ") + ")"
}
