package dialect

import (
	"fmt"
	"regexp"

	"graphgen/core/source"
	"graphgen/core/value"
)

type duckDB struct{ guessed }

// DuckDB's own trim knows Unicode's spaces, but not tabs and line breaks. A regular expression knows both, and is slower.
const (
	duckDBBreak = `'[\t-\r\x{85}\x{2028}\x{2029}]'`
	duckDBSpace = `[\t-\r\x{85}\pZ]`
)

// duckDBDigits takes a text and a type of integer. The result is the integer that the text is exactly the digits of, or NULL.
const duckDBDigits = "CASE WHEN CAST(TRY_CAST(%[1]s AS %[2]s) AS VARCHAR) = %[1]s THEN TRY_CAST(%[1]s AS %[2]s) END"

func init() {
	dialects[source.DuckDB] = duckDB{guessed{standard{
		quoteMark:   `"`,
		placeholder: "$%d",
		types: map[value.Kind]string{
			value.Bool: "BOOLEAN", value.Int: "BIGINT", value.Float: "DOUBLE", value.Date: "DATE", value.Timestamp: "TIMESTAMP",
			value.Instant: "TIMESTAMPTZ", value.Text: "VARCHAR", value.UUID: "UUID",
		},
		withNaN: []value.Kind{value.Float},
		barrier: "%s",
		let:     "list_transform([%[2]s], lambda %[1]s: %[3]s)[1]",
		fail:    "CAST(error(%s) AS VARCHAR)",

		unhex:     "unhex(%s)",
		integerOf: fmt.Sprintf(duckDBDigits, "%[1]s", "HUGEINT"),
		byteOrder: `CAST(%s AS VARCHAR) COLLATE "binary"`,
		round:     "round(%s)",
		floor:     "floor(%s)",

		trim:         "regexp_replace(%s, '^" + duckDBSpace + "+|" + duckDBSpace + "+$', '', 'g')",
		upper:        "upper(%s)",
		like:         `%s COLLATE "binary" LIKE %s ESCAPE '\'`,
		matches:      "regexp_matches(%s, %s)",
		replaceFirst: "regexp_replace(%s, %s, %s)",
		group:        `\%d`,
		sha256:       "sha256(%s)",

		microseconds: map[value.Kind]string{value.Date: "epoch_us(%s)", value.Timestamp: "epoch_us(%s)", value.Instant: "epoch_us(%s)"},
		interval:     "(epoch_us(%[1]s) + year(%[1]s) * 453600000000)", // its year has 360 days, and PostgreSQL's 365.25
		times:        map[value.Kind]string{value.Timestamp: "make_timestamp(%s)", value.Instant: "make_timestamptz(%s)"},
		datePart:     "%s(%s)",
		firstDay:     "CAST(date_trunc('%s', %s) AS DATE)",

		arrayType: regexp.MustCompile(`^(.+)\[[0-9]*\]$`),
		arrayText: "CAST(to_json(%s) AS VARCHAR)",
		split:     "string_split(%s, %s)",
		fromJSON:  `from_json(%s, '["VARCHAR"]')`,
		transform: "list_transform(%s, lambda e: %s)",
		distinct:  "list_distinct(%s)",
		unnest:    "unnest(%s)",
		any:       "len(list_filter(%s, lambda e: %s)) > 0",
		items:     `(SELECT unnest(from_json(%s, '["VARCHAR"]')) AS value) l`,
	}}}
}

// Elements trims the pieces of a cell the quick way, unless the cell has a tab or a line break.
func (d duckDB) Elements(l List, bind Binder) string {
	thorough := d.guessed.Elements(l, bind)
	if l.Separator == "" {
		return thorough
	}
	quick := d.standard
	quick.trim = "trim(%s)"
	return fmt.Sprintf("CASE WHEN regexp_matches(%s, %s) THEN %s ELSE %s END", l.Cell.SQL, duckDBBreak, thorough, quick.Elements(l, bind))
}

// Coerce takes a time without a zone as UTC, whatever the zone of a connection that the user made.
func (d duckDB) Coerce(e Expr, to Domain) string {
	switch from := e.Domain; {
	case to.HasNanoseconds() || to.Name == unsignedType:
		return d.widen(e, to)
	case to.Kind == value.Instant && (from.Kind == value.Date || from.Kind == value.Timestamp):
		return "timezone('UTC', " + d.AsTime(e, value.Timestamp) + ")"
	case from.Kind == value.Decimal && to == Integers: // a constant beyond 64 bits
		return "CAST(" + e.SQL + " AS HUGEINT)"
	case from.Kind == value.Instant && to.Kind == value.Text:
		return "(" + d.Spell(e) + " || '+00')"
	default:
		return d.guessed.Coerce(e, to)
	}
}

// Widen takes a decimal beyond 18 digits, which DuckDB would otherwise keep a result within.
func (d duckDB) Widen(e Expr, result Domain) string {
	if e.Domain.Kind == value.Decimal && result.Kind == value.Decimal {
		return "(" + e.SQL + " * CAST(1 AS DECIMAL(19, 0)))"
	}
	return d.guessed.Widen(e, result)
}

// Spell mends what DuckDB writes in its own way: some floats, and a decimal whose type has no digit before the point.
func (d duckDB) Spell(e Expr) string {
	switch e.Domain.Kind {
	case value.Float:
		return d.respellFloat(d.guessed.Spell(e))
	case value.Decimal:
		e.SQL = d.Widen(e, e.Domain)
	}
	return d.guessed.Spell(d.narrow(e))
}

// Microseconds refuses infinity, for which DuckDB gives NULL.
func (d duckDB) Microseconds(e Expr) string {
	if !e.Domain.Kind.IsTime() {
		return d.guessed.Microseconds(e)
	}
	e = d.narrow(e)
	return Reusing(d, e.SQL, func(at string) string {
		failure := d.Cast(d.Fail(notInRange, d.Cast(at, Texts)), Integers)
		return fmt.Sprintf("CASE WHEN isinf(%s) THEN %s ELSE %s END", at, failure, d.guessed.Microseconds(Expr{SQL: at, Domain: e.Domain}))
	})
}

// Shift refuses infinity too.
func (d duckDB) Shift(at Expr, op, microseconds string, kind value.Kind) string {
	return d.withinYears(d.Time(d.Arithmetic(op, d.Microseconds(at), microseconds, Integers), max(kind, value.Timestamp)), kind)
}

// Upper goes letter by letter through a text that has one whose upper case is several, such as ß. DuckDB changes only
// one letter into one letter.
func (d duckDB) Upper(text string) string {
	letters, uppers := expandingLetters()
	each := fmt.Sprintf("coalesce(string_split('%s', ' ')[NULLIF(strpos('%s', c), 0)], upper(c))", uppers, letters)
	return fmt.Sprintf("CASE WHEN %s THEN list_aggregate(list_transform(string_split(%s, ''), lambda c: %s), 'string_agg', '') ELSE %s END",
		d.Matches(text, "["+letters+"]"), text, each, d.guessed.Upper(text))
}
