package dialect

import (
	"fmt"

	"graphgen/core/source"
	"graphgen/core/value"
)

// DuckDB has two types whose values are wider than those of their kinds. Each gets a domain of its own.
const (
	// nanosecondType is a time with digits beyond the microsecond. They count where two times are compared, and are cut off
	// everywhere else. It is also the collation by which the catalog marks a column that has such digits.
	nanosecondType = "nanoseconds"

	// unsignedType has 128 bits and no sign. DuckDB would compare it with a signed integer of that size as a float.
	unsignedType = "UHUGEINT"
)

// HasNanoseconds reports whether the domain's values are times that arrive without their last digits.
func (d Domain) HasNanoseconds() bool { return d.Name == nanosecondType }

func (d duckDB) DomainOf(c source.Column) Domain {
	switch {
	case c.Collation == nanosecondType:
		return Domain{Kind: c.Kind, Name: nanosecondType}
	case c.Type == unsignedType:
		return Domain{Kind: c.Kind, Name: unsignedType}
	default:
		return d.guessed.DomainOf(c)
	}
}

// Unify prefers a wide domain to the others of its kind.
func (d duckDB) Unify(a, b Domain) (Domain, bool) {
	for _, wide := range []Domain{a, b} {
		if a.Kind == b.Kind && (wide.HasNanoseconds() || wide.Name == unsignedType) {
			return wide, true
		}
	}
	return d.guessed.Unify(a, b)
}

// widen is Coerce where the result has a wide domain.
func (d duckDB) widen(e Expr, to Domain) string {
	switch {
	case e.Domain == to || to.HasNanoseconds():
		return e.SQL
	case e.Domain.Kind == value.Text:
		return fmt.Sprintf(duckDBDigits, d.Text(e), unsignedType)
	default:
		return "CAST(" + e.SQL + " AS " + unsignedType + ")"
	}
}

func (d duckDB) Typed(placeholder string, constant value.Value, to Domain) string {
	if to.Name == unsignedType {
		return d.widen(Expr{SQL: placeholder}, to)
	}
	return d.guessed.Typed(placeholder, constant, to)
}

func (d duckDB) JoinKey(e Expr) string {
	if e.Domain.HasNanoseconds() {
		return "epoch_ns(" + e.SQL + ")"
	}
	return d.guessed.JoinKey(e)
}

func (d duckDB) Sortable(e Expr) (string, bool) {
	if e.Domain.HasNanoseconds() {
		return d.JoinKey(e), true
	}
	sql, ok := d.guessed.Sortable(e)
	return sql, ok && e.Domain.Name != unsignedType
}

func (d duckDB) AsTime(e Expr, kind value.Kind) string { return d.guessed.AsTime(d.narrow(e), kind) }

func (d duckDB) DatePart(part string, e Expr) string { return d.guessed.DatePart(part, d.narrow(e)) }

// narrow returns a time in microseconds, which few of DuckDB's functions do without, and any other value as it is. A cast
// would round the last nanosecond of a year into the next.
func (d duckDB) narrow(e Expr) Expr {
	switch {
	case e.Domain.HasNanoseconds():
		floor := fmt.Sprintf("(epoch_ns(%[1]s) // 1000 - CAST(epoch_ns(%[1]s) %% 1000 < 0 AS BIGINT))", e.SQL)
		e.SQL, e.Domain = d.Time(floor, e.Domain.Kind), Domain{Kind: e.Domain.Kind}
	case e.Domain.Kind == value.Instant:
		e.SQL = d.Cast(e.SQL, e.Domain)
	}
	return e
}
