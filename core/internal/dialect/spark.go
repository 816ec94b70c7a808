package dialect

import (
	"fmt"
	"regexp"
	"strings"

	"graphgen/core/source"
	"graphgen/core/value"
)

// spark writes for a session in ANSI mode. Its time zone is the user's, so nothing here casts between an instant and
// another type: that would use the zone.
type spark struct{ guessed }

const (
	sparkEpoch    = "TIMESTAMP_NTZ '1970-01-01 00:00:00'"
	sparkInterval = "CAST(CAST(CAST(%s AS INTERVAL SECOND) AS DECIMAL(20, 6)) * 1000000 AS BIGINT)"

	// sparkJSON keeps the microseconds of times, which to_json would cut to milliseconds.
	sparkJSON = `to_json(%s, map('timeZone', 'UTC', 'timestampFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS', ` +
		`'timestampNTZFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS'))`

	// sparkFlatArray matches one pair of brackets, with no others and no braces outside its texts. It never backtracks, so a
	// long cell cannot overflow Java's stack.
	sparkFlatArray = `(?s)^\s*+\[(?:[^"\[\]{]++|"(?:[^"\\]++|\\.)*+")*+\]\s*+$`
)

func init() {
	dialects[source.Spark] = spark{guessed{standard{
		quoteMark:   "`",
		placeholder: ":p%d",
		types: map[value.Kind]string{
			value.Bool: "BOOLEAN", value.Int: "BIGINT", value.Float: "DOUBLE", value.Date: "DATE", value.Timestamp: "TIMESTAMP_NTZ",
			value.Instant: "TIMESTAMP", value.Text: "STRING", value.UUID: "STRING",
		},
		withNaN:     []value.Kind{value.Float},
		backslashes: true,
		barrier:     "%s",
		let:         "transform(array(%[2]s), %[1]s -> %[3]s)[0]",
		fail:        "CAST(raise_error(%s) AS STRING)",

		unhex:     "unhex(%s)",
		integerOf: "CASE WHEN CAST(TRY_CAST(%[1]s AS BIGINT) AS STRING) = %[1]s THEN TRY_CAST(%[1]s AS BIGINT) END",
		byteOrder: "CAST(%s AS STRING)",
		round:     "round(%s)",
		floor:     "CASE WHEN abs(%[1]s) < 1e18 THEN CAST(floor(%[1]s) AS DOUBLE) ELSE %[1]s END", // its floor gives an integer

		trim:         `regexp_replace(%s, '(?U)^\\s++|(?<!\\s)\\s++\\z', '')`,
		upper:        "upper(%s)",
		like:         "%s LIKE %s",
		matches:      `(%s RLIKE regexp_replace(%s, r'(?<!\\)[$]\z', r'\\z'))`, // in Java a closing $ also matches before a final line break
		replaceFirst: "regexp_replace(%s, %s, %s)",                             // it replaces all matches, and no pattern here has two
		group:        "$%d",
		sha256:       "sha2(%s, 256)",

		microseconds: map[value.Kind]string{
			value.Date:      fmt.Sprintf("(CAST(unix_date(%%s) AS BIGINT) * %d)", MicrosecondsPerDay),
			value.Timestamp: fmt.Sprintf(sparkInterval, "(%s - "+sparkEpoch+")"), // timestampdiff would use the time zone
			value.Instant:   "unix_micros(%s)",
		},
		interval: sparkInterval,
		times: map[value.Kind]string{
			value.Timestamp: "timestampadd(MICROSECOND, %s, " + sparkEpoch + ")",
			value.Instant:   "timestamp_micros(%s)",
		},
		datePart: "%s(%s)",
		firstDay: "trunc(%[2]s, '%[1]s')",

		arrayType: regexp.MustCompile(`^array<(.+)>$`),
		arrayText: sparkJSON,
		split:     "split(%s, %s)",
		fromJSON:  "from_json(%s, 'array<string>', map('allowSingleQuotes', 'false'))",
		transform: "transform(%s, e -> %s)",
		distinct:  "array_distinct(%s)",
		unnest:    "explode(%s)",
		any:       "exists(%s, e -> coalesce(%s, false))",
		items:     "(SELECT explode(from_json(%s, 'array<string>')) AS value) l",
	}}}
}

// ElementOf knows that Spark's plain timestamp has a time zone.
func (s spark) ElementOf(d Domain) (Domain, bool) {
	if d.Name == "array<timestamp>" {
		return Domain{Kind: value.Instant}, true
	}
	return s.guessed.ElementOf(d)
}

// Elements escapes a separator, which Spark reads as a regular expression.
func (s spark) Elements(l List, bind Binder) string {
	if _, isArray := s.ElementOf(l.Cell.Domain); !isArray && l.Separator == "" {
		l.Cell = Expr{SQL: s.parseArray(s.Text(l.Cell)), Domain: Domain{Name: "array<string>"}}
	}
	l.Separator = regexp.QuoteMeta(l.Separator)
	return s.guessed.Elements(l, bind)
}

// parseArray checks the text itself, because from_json ignores what follows an array, and gives NULL for a broken one.
func (s spark) parseArray(text string) string {
	parsed := fmt.Sprintf("CASE WHEN %s THEN %s END", s.Matches(text, sparkFlatArray), fmt.Sprintf(s.fromJSON, text))
	return fmt.Sprintf("CASE WHEN NOT %s THEN coalesce(%s, array(%s)) END", s.Matches(text, `^\s*(null\s*)?$`), parsed, s.Fail(notAList, text))
}

func (s spark) Coerce(e Expr, to Domain) string {
	switch from := e.Domain.Kind; {
	case from == to.Kind:
	case to.Kind == value.Instant, from == value.Instant && to.Kind.IsTime():
		return s.Time(s.Microseconds(e), to.Kind)
	case to == Texts:
		return s.Text(e)
	}
	return s.guessed.Coerce(e, to)
}

// Sortable gives a time as microseconds, so that the cluster can subtract them.
func (s spark) Sortable(e Expr) (string, bool) {
	if e.Domain.Kind.IsTime() {
		return s.Microseconds(e), true
	}
	return s.guessed.Sortable(e)
}

// Typed gives a decimal no more digits than it has. Spark makes room for unused ones by rounding the results it is in.
func (s spark) Typed(placeholder string, constant value.Value, to Domain) string {
	if constant.Kind != value.Decimal || to.Equality != Exact {
		return s.guessed.Typed(placeholder, constant, to)
	}
	const mostDigits = 38
	return fmt.Sprintf("CAST(%s AS DECIMAL(%d, %d))", placeholder, min(wholeDigits(constant)+Scale(constant), mostDigits), Scale(constant))
}

// Text writes instants and floats as the other databases do.
func (s spark) Text(e Expr) string {
	switch e.Domain.Kind {
	case value.Instant:
		return "(" + s.guessed.Spell(e) + " || '+00')"
	case value.Float:
		return s.floatText(e.SQL)
	default:
		return s.guessed.Text(e)
	}
}

// floatText takes Java's digits, but not its exponents: 1.25E7 becomes 12500000.0, and 1.0E-5 becomes 1e-05.
func (s spark) floatText(float string) string {
	java := s.Cast(float, Texts)
	plain := s.Rewrite(s.Cast("CAST("+java+" AS DECIMAL(38, 21))", Texts), "([.][0-9]+?)0*$", "$1")
	scientific := s.Rewrite(java, "([.]0)?E", "e+")
	scientific = s.Rewrite(scientific, "[+]-", "-")
	scientific = s.Rewrite(scientific, "(e.)([0-9])$", "$1\\0$2")
	return fmt.Sprintf("CASE WHEN abs(%[1]s) >= 1e-4 AND abs(%[1]s) < 1e16 THEN %[2]s ELSE replace(lower(%[3]s), 'inity', '') END", float, plain, scientific)
}

func (s spark) Spell(e Expr) string {
	if e.Domain.Kind != value.Float {
		return s.guessed.Spell(e)
	}
	e = s.asPrinted(e)
	return fmt.Sprintf("CASE WHEN abs(%[1]s) < 1e18 AND %[1]s = rint(%[1]s) THEN %[2]s ELSE %[3]s END",
		e.SQL, s.Cast(s.Cast(e.SQL, Integers), Texts), s.respellFloat(s.floatText(e.SQL)))
}

// Digest tells apart the two instants that a time zone writes alike when its clocks go back.
func (s spark) Digest(e Expr) string {
	if e.Domain.Kind == value.Instant {
		e = Expr{SQL: s.Microseconds(e), Domain: Integers}
	}
	return s.guessed.Digest(e)
}

// Sample ends in its LIMIT, which is the only place where Spark stops reading at one. So the driver gets every row, and
// drops the repeats itself. To bound its memory there are fewer rows, and a text is left out if it is over its share.
func (s spark) Sample(query, text string, rows, longest int) string {
	const mostRows, mostCharacters = 50_000, 20_000_000
	rows = min(rows, mostRows)
	longest = min(longest, mostCharacters/rows)
	return fmt.Sprintf("SELECT CASE WHEN length(%[1]s) <= %[2]d THEN %[1]s END AS c0 FROM (%[3]s) v LIMIT %[4]d", text, longest, query, rows)
}

// RowNumber gives a text: the digests of the values, and which of the rows with those values this is. Numbering all the
// rows in one order would send them all to one task.
func (s spark) RowNumber(values []Expr) string {
	digests := []string{"''"}
	for _, e := range values {
		digests = append(digests, "hex("+s.Digest(e)+")")
	}
	return fmt.Sprintf("concat(%[1]s, '-', row_number() OVER (PARTITION BY %[1]s ORDER BY %[1]s))", "concat("+strings.Join(digests, ", ")+")")
}
