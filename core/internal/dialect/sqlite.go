package dialect

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/source"
	"graphgen/core/value"
)

// sqlite lets any column hold any value, whatever its declared type, and keeps times as text. It lacks many functions, so
// its source supplies those whose names start with graphgen_.
type sqlite struct{ standard }

func init() {
	dialects[source.SQLite] = sqlite{standard{
		quoteMark:   `"`,
		placeholder: "?%d",
		types:       map[value.Kind]string{value.Int: "INTEGER", value.Float: "REAL", value.Decimal: "NUMERIC", value.Text: "TEXT"},
		barrier:     "%s LIMIT -1 OFFSET 0",
		let:         "(SELECT %[3]s FROM (SELECT %[2]s AS %[1]s))",
		fail:        "graphgen_fail(%s)",

		integerOf: "CASE WHEN CAST(CAST(%[1]s AS INTEGER) AS TEXT) = %[1]s THEN CAST(%[1]s AS INTEGER) END",
		round:     "graphgen_round(%s)",
		floor:     "floor(%s)",
		trim:      "graphgen_trim(%s)",
		upper:     "graphgen_upper(%s)",

		matches:      "graphgen_matches(%s, %s)",
		replaceFirst: "graphgen_rewrite(%s, %s, %s)",
		group:        "${%d}",

		any:   "EXISTS (SELECT 1 FROM (SELECT value AS e FROM json_each(%s)) WHERE %s)",
		items: "json_each(%s)",
	}}
}

func (sqlite) DomainOf(c source.Column) Domain {
	equality := map[string]Equality{"NOCASE": Caseless, "RTRIM": Padded}[strings.ToUpper(c.Collation)]
	affinity, quirky := map[source.Quirk]Affinity{source.Unconverted: noAffinity, source.Computed: othersAffinity}[c.Quirk]
	if !quirky {
		affinity = affinityOf(c.Type)
	}
	return Domain{Kind: c.Kind, Equality: equality, Affinity: affinity}
}

// affinityOf follows section 3.1 of https://sqlite.org/datatype3.html, without telling the numeric affinities apart.
func affinityOf(declared string) Affinity {
	has := func(part string) bool { return strings.Contains(strings.ToUpper(declared), part) }
	switch {
	case has("INT"):
		return numericAffinity
	case has("CHAR") || has("CLOB") || has("TEXT"):
		return textAffinity
	case has("BLOB") || declared == "":
		return noAffinity
	default:
		return numericAffinity
	}
}

// Unify keeps the left operand's collation, and lets a numeric column convert the other's text. A time that was
// computed meets another in the one spelling that computed times have.
func (sqlite) Unify(a, b Domain) (Domain, bool) {
	if a.Kind.IsTime() && b.Kind.IsTime() && (isComputed(a) || isComputed(b)) {
		return Domain{Kind: max(a.Kind, b.Kind)}, true
	}
	if b.Affinity == numericAffinity && a.Affinity != numericAffinity || b.Affinity == textAffinity && a.Affinity == othersAffinity {
		a.Kind, a.Affinity = b.Kind, b.Affinity
	}
	if a == Texts && b.Affinity == textAffinity { // as in the other order, or mirror images would differ in their domains
		a.Affinity = textAffinity
	}
	return a, true
}

// isComputed reports whether a domain is that of an expression. Its values really have its kind, unlike a column's.
func isComputed(d Domain) bool {
	return d.Affinity == noAffinity && d.Kind != value.Null && d.Kind != value.Binary
}

func (sqlite) MayHold(Domain, ...value.Kind) bool { return true }

// Coerce spells out the affinity and the collation that SQLite would apply in a comparison.
func (s sqlite) Coerce(e Expr, to Domain) string {
	sql, from, collation := e.SQL, e.Domain, e.Domain.Equality
	switch {
	case from == to:
	case from.Kind.IsTime() && to.Kind.IsTime() && isComputed(to):
		return s.AsTime(e, to.Kind)
	case to.Affinity == numericAffinity && from.Affinity != numericAffinity && !from.IsNumber():
		sql = fmt.Sprintf("CASE WHEN %[1]s = CAST(%[1]s AS NUMERIC) THEN CAST(%[1]s AS NUMERIC) ELSE %[1]s END", sql)
		collation = Exact
	case to.Affinity == textAffinity && from.Kind == value.Int && to.Kind == value.Text:
		sql = "CAST(" + sql + " AS TEXT)"
	case to.Affinity == textAffinity && from.Affinity == othersAffinity:
		sql = fmt.Sprintf("CASE WHEN typeof(%[1]s) IN ('integer', 'real') THEN CAST(%[1]s AS TEXT) ELSE %[1]s END", sql)
	case from.Kind != to.Kind:
		sql = asStored(e)
	}
	if collation != to.Equality || from.Equality != to.Equality {
		sql += " COLLATE " + map[Equality]string{Exact: "BINARY", Caseless: "NOCASE", Padded: "RTRIM"}[to.Equality]
	}
	return sql
}

// asStored keeps the source from reading a column as the date or boolean that it is declared to be: an expression has
// no declared type.
func asStored(e Expr) string {
	if e.Domain.Kind.IsTime() || e.Domain.Kind == value.Bool {
		return "+" + e.SQL
	}
	return e.SQL
}

func (s sqlite) Text(e Expr) string {
	if e.Domain.Kind == value.Text {
		return e.SQL
	}
	return s.Cast(e.SQL, Texts)
}

func (sqlite) Canonical(e Expr) string {
	switch e.Domain.Equality {
	case Caseless:
		return fmt.Sprintf("CASE WHEN typeof(%[1]s) = 'text' THEN lower(%[1]s) ELSE %[1]s END", e.SQL)
	case Padded:
		return fmt.Sprintf("CASE WHEN typeof(%[1]s) = 'text' THEN rtrim(%[1]s, ' ') ELSE %[1]s END", e.SQL)
	default:
		return e.SQL
	}
}

func (s sqlite) JoinKey(e Expr) string { return s.Canonical(Expr{SQL: asStored(e), Domain: e.Domain}) }

func (s sqlite) SortKey(e Expr) string { return s.Canonical(e) + " COLLATE BINARY" }

// Sortable keeps a value from being read as its declared type. Text is left to SQLite, which may compare it as UTF-16.
func (sqlite) Sortable(e Expr) (string, bool) {
	return "+" + e.SQL, e.Domain.Kind != value.Text && e.Domain.Kind != value.Null && e.Domain.Equality == Exact
}

// Declare puts the type in the column's name, where the source looks for it. SQLite itself knows the declared type only of
// a column that is read straight from a table.
func (sqlite) Declare(query string, kinds []value.Kind) string {
	declared := map[value.Kind]string{value.Bool: "BOOLEAN", value.Date: "DATE", value.Timestamp: "TIMESTAMP", value.Instant: "TIMESTAMP"}
	if !slices.ContainsFunc(kinds, func(kind value.Kind) bool { return declared[kind] != "" }) {
		return query
	}
	columns := make([]string, len(kinds))
	for i, kind := range kinds {
		columns[i] = fmt.Sprintf("c%d", i)
		if declared[kind] != "" {
			columns[i] += fmt.Sprintf(` AS "c%d [%s]"`, i, declared[kind])
		}
	}
	return "SELECT " + strings.Join(columns, ", ") + " FROM (" + query + ")"
}

func (s sqlite) Typed(placeholder string, constant value.Value, to Domain) string {
	switch constant.Kind {
	case value.Binary:
		return "unhex(" + placeholder + ")"
	case value.Decimal:
		return s.Cast(placeholder, to)
	case value.Timestamp, value.Instant:
		if isComputed(to) {
			return s.AsTime(Expr{SQL: placeholder, Domain: to}, to.Kind)
		}
	}
	return placeholder
}

// Fence keeps a join from being merged into the GROUP BY around it, where it can lose its automatic indexes.
func (s sqlite) Fence(query string) string { return s.Barrier(query) }

func (sqlite) RowNumber(values []Expr) string {
	order := make([]string, len(values))
	for i, e := range values {
		order[i] = e.SQL + " COLLATE BINARY"
	}
	return "row_number() OVER (" + strings.TrimSpace(Clause("ORDER BY", ", ", order)) + ")"
}

// Once uses a name that no table has, because SQLite reserves it.
func (sqlite) Once(subquery string) string {
	return "(WITH sqlite_batch AS MATERIALIZED " + subquery + " SELECT * FROM sqlite_batch)"
}

// NoMatch avoids a correlated subquery, which scans its table once per outer row unless there is an index.
func (s sqlite) NoMatch(table string, pairs []Match) string {
	var constants []Match
	var values, columns []string
	for _, pair := range pairs {
		if pair.Constant {
			constants = append(constants, pair)
		} else {
			values, columns = append(values, pair.Value), append(columns, pair.Column)
		}
	}
	if len(values) == 0 {
		return s.standard.NoMatch(table, pairs)
	}
	return fmt.Sprintf("(%s IN (SELECT %s FROM %s%s)) IS NOT TRUE", Tuple(values), strings.Join(columns, ", "), table, whereAll(constants))
}
