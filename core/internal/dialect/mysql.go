package dialect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/internal/convention"
	"graphgen/core/source"
	"graphgen/core/value"
)

// mySQL serves MySQL and MariaDB. It relies on the session that its source sets up: the time zone is UTC, || joins texts,
// and the connection's collation is exact, so that CAST(x AS CHAR) gives a text that equals only itself.
type mySQL struct{ standard }

// mySQLSpace is Unicode's white space, for a class in a regular expression within a text literal.
const mySQLSpace = `\\t-\\r\\x{85}\\p{Z}`

const mySQLMicroseconds = "timestampdiff(MICROSECOND, '1970-01-01', %s)"

func init() {
	const sinceEpoch = "(TIMESTAMP '1970-01-01 00:00:00.000000' + INTERVAL %s MICROSECOND)"
	dialects[source.MySQL] = mySQL{standard{
		quoteMark:   "`",
		placeholder: "$%d", // the source makes question marks of them
		types: map[value.Kind]string{
			value.Int: "SIGNED", value.Float: "DOUBLE", value.Date: "DATE", value.Timestamp: "DATETIME(6)",
			value.Instant: "DATETIME(6)", value.Text: "CHAR", value.UUID: "CHAR",
		},
		backslashes: true,
		barrier:     "%s LIMIT 18446744073709551615",

		// The server finishes the row after an error, so a later message must not replace the first.
		fail: "CAST(9223372036854775807 + char_length(" + convention.RaisedVariable + " := coalesce(" + convention.RaisedVariable + ", %s)) AS CHAR)",

		unhex:     "unhex(%s)",
		integerOf: `CASE WHEN %[1]s REGEXP '^(0|-?[1-9][0-9]{0,17})\\z' THEN CAST(%[1]s AS SIGNED) END`,
		byteOrder: "CAST(%s AS CHAR)",
		round:     "(truncate(%[1]s, 0) + CASE WHEN abs(%[1]s - truncate(%[1]s, 0)) >= 0.5 THEN sign(%[1]s) ELSE 0 END)",
		floor:     "floor(%s)",

		length:       "char_length(%s)",
		positionType: "SIGNED",
		trim:         `regexp_replace(%s, '^[` + mySQLSpace + `]+|[` + mySQLSpace + `]+\\z', '')`,
		like:         "%s LIKE %s",
		matches:      "(%s REGEXP %s)",
		replaceFirst: "regexp_replace(%s, %s, %s)",
		sha256:       "sha2(%s, 256)",

		// Each server reads the comment that names the newest version of Unicode that it has.
		upper: "CAST(upper(CAST(%s AS CHAR) COLLATE utf8mb4_unicode_520_ci " +
			"/*!80000 COLLATE utf8mb4_0900_ai_ci */ /*M!101000 COLLATE utf8mb4_uca1400_ai_ci */) AS CHAR)",

		microseconds: map[value.Kind]string{value.Date: mySQLMicroseconds, value.Timestamp: mySQLMicroseconds, value.Instant: mySQLMicroseconds},
		times:        map[value.Kind]string{value.Timestamp: sinceEpoch, value.Instant: sinceEpoch},
		castsInUTC:   true,
		datePart:     "EXTRACT(%s FROM %s)",

		arrayType: regexp.MustCompile(`^\b$`), // there are no arrays
	}}
}

// DomainOf takes tinyint(1), which is what BOOLEAN stands for, as the integer that it is: it can hold 2.
func (mySQL) DomainOf(c source.Column) Domain {
	switch {
	case c.Type == "float":
		return Domain{Kind: c.Kind, Name: singleType}
	case c.Kind != value.Text:
		return Domain{Kind: c.Kind}
	case c.Collation != "":
		return collated(c.Collation)
	case mySQLTexts.MatchString(c.Type):
		return Texts
	default: // such as time and inet6
		name, _, _ := strings.Cut(c.Type, "(")
		return Domain{Kind: c.Kind, Equality: Opaque, Name: name}
	}
}

var mySQLTexts = regexp.MustCompile(`^((var)?char|(tiny|medium|long)?text|enum|set|json)\b`)

// Read removes what a column's type would add to its value's meaning.
func (m mySQL) Read(sql string, c source.Column) string {
	switch name, _, hasSize := strings.Cut(c.Type, "("); {
	case c.Kind.IsTime(): // a date with zeros in it is NULL, and so is the 30th of February
		return fmt.Sprintf("CASE WHEN month(%[1]s) * day(%[1]s) > 0 THEN %[1]s + INTERVAL 0 DAY END", sql)
	case c.Kind == value.Float && c.Type != "float" && c.Type != "double":
		if hasSize { // it is compared and printed to a fixed number of digits, and so is any result that it goes into
			sql = m.Cast(sql, Texts)
		}
		return m.Cast(sql, Floats)
	case name == "bit", name == "year", strings.HasSuffix(c.Type, " zerofill"): // they print differently, and 20 meets 2020
		return "(" + sql + " + 0)"
	case name == "enum", name == "set": // they are sorted by position, but compared as text
		return "concat(" + sql + ")"
	case name == "uuid", name == "json":
		return m.Cast(sql, Texts)
	default:
		return sql
	}
}

// Sought lets an exact text find a row by a collation, but only by one that has all its characters.
func (m mySQL) Sought(c source.Column, e Expr, ordering bool) (string, bool) {
	switch own := m.DomainOf(c); {
	case c.Kind.IsTime():
		return e.SQL, e.Domain.Kind.IsTime()
	case ordering:
		return "", false
	case own.Equality == Collated && e.Domain == Texts:
		return m.Cast(e.SQL, own), characterSet(own) == "utf8mb4"
	default:
		return e.SQL, own == e.Domain && (c.Kind == value.UUID || c.Kind == value.Int || own.Equality == Collated)
	}
}

func (m mySQL) Unify(a, b Domain) (Domain, bool) {
	switch {
	case a.Collation != "" && b.Collation != "":
		return commonCollation(a, b)
	case a.Collation != "" && b == Texts, b.Collation != "" && a == Texts:
		return Texts, true
	case a.Equality == Opaque && b.Equality == Opaque:
		return a, a == b
	default:
		return m.standard.Unify(a, b)
	}
}

func (m mySQL) Cast(sql string, to Domain) string {
	switch {
	case to.Collation != "":
		return fmt.Sprintf("(CONVERT(%s USING %s) COLLATE %s)", sql, characterSet(to), to.Collation)
	case to.Name == singleType:
		return "CAST(" + sql + " AS FLOAT)"
	default:
		return m.standard.Cast(sql, to)
	}
}

func (m mySQL) Coerce(e Expr, to Domain) string {
	switch {
	case e.Domain == to:
		return e.SQL
	case to.Collation != "" || to.Name == singleType:
		return m.Cast(e.SQL, to)
	default:
		return m.standard.Coerce(e, to)
	}
}

// Typed leaves out the Z of an instant, which the server does not read.
func (m mySQL) Typed(placeholder string, constant value.Value, to Domain) string {
	switch {
	case constant.Kind == value.Decimal:
		return fmt.Sprintf("CAST(%s AS DECIMAL(65, %d))", placeholder, Scale(constant))
	case constant.Kind == value.Instant:
		return m.Cast("replace("+placeholder+", 'Z', '')", to)
	case constant.Kind == value.Bool: // in a long list it is JSON's text
		return fmt.Sprintf("(CAST(%s AS CHAR) IN ('1', 'true'))", placeholder)
	case to.Collation != "" || to.Name == singleType:
		return m.Cast(placeholder, to)
	default:
		return m.standard.Typed(placeholder, constant, to)
	}
}

// Declare names the kinds that the server has no type for, or whose type it may change.
func (mySQL) Declare(query string, kinds []value.Kind) string {
	unclear := []value.Kind{value.Bool, value.Decimal, value.Instant, value.UUID}
	if slices.ContainsFunc(kinds, func(kind value.Kind) bool { return slices.Contains(unclear, kind) }) {
		return convention.DeclareKinds(query, kinds)
	}
	return query
}

// RowNumber orders long values by their digests, because sorting looks only at their start.
func (m mySQL) RowNumber(values []Expr) string {
	values = slices.Clone(values)
	for i, e := range values {
		if e.Domain.Kind == value.Text || e.Domain.Kind == value.Binary {
			values[i] = Expr{SQL: m.Digest(e), Domain: Domain{Kind: value.Binary}}
		}
	}
	return m.standard.RowNumber(values)
}

// quotedOrWord matches a word, or else what is in quotes and so holds none.
var quotedOrWord = regexp.MustCompile("`[^`]*`" + `|'(?s:[^'\\]|\\.)*'|\w+`)

// Let repeats the value unless it is very long, because a subquery in a FROM clause cannot see the query around it. The
// exception is JSON_TABLE, which is slow, and serves only the types that pass through JSON unchanged.
func (mySQL) Let(name string, named Expr, body string) string {
	const veryLong = 2000
	if d := named.Domain; len(named.SQL) > veryLong && mySQLColumns[d.Kind] != "" && d.Equality == Exact && d.Name != singleType {
		return throughJSON(name, named, body)
	}
	return quotedOrWord.ReplaceAllStringFunc(body, func(word string) string {
		if word == name {
			return named.SQL
		}
		return word
	})
}

func throughJSON(name string, named Expr, body string) string {
	return fmt.Sprintf("(SELECT %s FROM %s l)", body, jsonTable("json_array("+named.SQL+")", name, mySQLColumns[named.Domain.Kind]))
}
