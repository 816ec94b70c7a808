package dialect

import (
	"regexp"
	"strings"

	"graphgen/core/source"
	"graphgen/core/value"
)

// postgresSpace is a regular expression for Unicode's white space in the hexadecimal of UTF-8. A class of characters
// would mean something else in each encoding of the server.
const postgresSpace = `(0[9a-d]|20|c285|c2a0|e19a80|e2808[0-9a]|e280a[89f]|e2819f|e38080)+`

// postgresInterval is some microseconds as an interval. The factor of an interval is a float, which is exact for any
// number of seconds but only for 285 years of microseconds.
const postgresInterval = "(%[1]s / 1000000 * INTERVAL '1 second' + %[1]s %% 1000000 * INTERVAL '1 microsecond')"

func init() {
	dialects[source.Postgres] = standard{
		quoteMark:   `"`,
		placeholder: "$%d",
		types: map[value.Kind]string{
			value.Bool: "boolean", value.Int: "bigint", value.Float: "double precision", value.Decimal: "numeric",
			value.Date: "date", value.Timestamp: "timestamp", value.Instant: "timestamptz", value.Text: "text", value.UUID: "uuid",
		},
		withNaN:     []value.Kind{value.Float, value.Decimal},
		backslashes: true,
		literalMark: "E",
		barrier:     "%s OFFSET 0",
		let:         "(SELECT %[3]s FROM (SELECT %[2]s AS %[1]s OFFSET 0) l)",

		// Plain SQL cannot raise an error, but a failed cast quotes its text. The planner would try that cast on a constant
		// even in a branch that is never taken, but it does not compute concat ahead of time.
		fail: "CAST(CAST(concat(%s) AS integer) AS text)",

		unhex:     "decode(%s, 'hex')",
		integerOf: "CASE WHEN %[1]s ~ '^(0|-?[1-9][0-9]{0,17})$' THEN CAST(%[1]s AS bigint) END",
		byteOrder: `CAST(%s AS text) COLLATE "C"`,
		round:     "(trunc(%[1]s) + CASE WHEN abs(%[1]s - trunc(%[1]s)) >= 0.5 THEN sign(%[1]s) ELSE 0 END)",
		floor:     "floor(%s)",

		extremes: map[value.Kind]string{
			value.Bool:   "CAST(%s(CAST(%s AS integer)) AS boolean)",
			value.UUID:   `CAST(%s(CAST(%s AS text) COLLATE "C") AS uuid)`,
			value.Binary: `decode(%s(encode(%s, 'hex') COLLATE "C"), 'hex')`,
		},

		countsBytes: `(SELECT getdatabaseencoding() = 'SQL_ASCII') AND %s COLLATE "C" ~ E'[^\\x01-\\x7f]'`,
		trim: `CASE WHEN (SELECT getdatabaseencoding() = 'UTF8') AND octet_length(%[1]s) = length(%[1]s) THEN btrim(%[1]s, E' \t\n\x0b\f\r') ` +
			`ELSE convert_from(decode(regexp_replace(encode(convert_to(%[1]s, 'UTF8'), 'hex'), '^` + postgresSpace + `|` + postgresSpace +
			`$', '', 'g'), 'hex'), 'UTF8') COLLATE "default" END`,
		upper:        `(upper(%s COLLATE "und-x-icu") COLLATE "default")`,
		like:         `%s COLLATE "C" LIKE %s`,
		matches:      `(%s COLLATE "C" ~ %s)`,
		replaceFirst: "regexp_replace(%s, %s, %s)",
		group:        `\%d`,
		sha256:       "encode(sha256(convert_to(%s, 'UTF8')), 'hex')",

		microseconds: map[value.Kind]string{
			value.Date: postgresEpoch, value.Timestamp: postgresEpoch, value.Instant: postgresEpoch,
		},
		interval: postgresEpoch,
		times: map[value.Kind]string{
			value.Timestamp: "(TIMESTAMP 'epoch' + " + postgresInterval + ")",
			value.Instant:   "(TIMESTAMPTZ 'epoch' + " + postgresInterval + ")",
		},
		shift:      "(%[1]s %[2]s " + strings.ReplaceAll(postgresInterval, "[1]", "[3]") + ")",
		castsInUTC: true,
		datePart:   "CAST(NULLIF(NULLIF(EXTRACT(%s FROM %s), 'Infinity'), '-Infinity') AS bigint)",
		firstDay:   "CAST(date_trunc('%s', CAST(%s AS timestamp)) AS date)",

		arrayType: regexp.MustCompile(`^_(.+)$`),
		arrayText: "CAST(%s AS text)",
		split:     "string_to_array(%s, %s)",
		fromJSON:  "ARRAY(SELECT json_array_elements_text(CAST(%s AS json)))",
		transform: "ARRAY(SELECT %[2]s FROM unnest(%[1]s) e)",
		distinct:  "ARRAY(SELECT DISTINCT unnest(%s))",
		unnest:    "unnest(%s)",
		any:       "EXISTS (SELECT 1 FROM unnest(%s) e WHERE %s)",
		items:     "json_array_elements_text(CAST(%s AS json))",
	}
}

const postgresEpoch = "CAST(EXTRACT(EPOCH FROM %s) * 1000000 AS bigint)"
