// Package source is what extraction needs of a database: a catalog, and the rows of queries, all from one snapshot.
//
// The catalog is what a database knows about its tables: their columns, keys and statistics. A snapshot is the database
// as it was at one moment, which is only read. Rows come in batches of a few thousand, as a column per result column.
//
// The packages below this one hold the drivers. Their failures are [fault.Source] errors that show no password.
package source

import (
	"context"

	"graphgen/core/value"
)

// Dialect names a database's SQL.
type Dialect string

// The dialects.
const (
	Postgres Dialect = "postgresql"
	MySQL    Dialect = "mysql" // MariaDB too
	SQLite   Dialect = "sqlite"
	DuckDB   Dialect = "duckdb"
	Spark    Dialect = "spark"
)

// Source is a database. It is safe for concurrent use, and may have several snapshots open.
type Source interface {
	Dialect() Dialect
	Snapshot(ctx context.Context) (Snapshot, error)

	// Close lets go of the connections. Snapshots that are open stay usable.
	Close() error
}

// Snapshot is a database at one moment, for one goroutine.
type Snapshot interface {
	Catalog

	// Query runs a statement and calls each with its rows, a batch at a time, while the next batch is being read.
	// The batch is valid only until each returns. Placeholders are numbered, and each argument is an int64, a float64,
	// a bool or a string. After an error the snapshot is only good for closing.
	Query(ctx context.Context, sql string, args []any, each func(Batch) error) error

	Close() error
}

// Holder is a snapshot that some changes to a table's definition would spoil, unless it is told of the table first.
type Holder interface {
	// Hold keeps the tables as they are until the snapshot is closed. It may move the snapshot to a later moment, so it must
	// come before they are described or read. Only the first call does anything.
	Hold(ctx context.Context, names ...Name) error
}

// Batch is one or more rows, as a column per result column. Decimals have the database's own digits ("1.50").
type Batch []*value.Column

// Rows returns the number of rows.
func (b Batch) Rows() int { return b[0].Len() }

// Catalog describes tables and views.
type Catalog interface {
	// Names lists them all, by schema and name.
	Names(ctx context.Context) ([]Name, error)

	// Describe returns a table for each of the names, which come from Names.
	Describe(ctx context.Context, names ...Name) ([]*Table, error)
}

// Name names a table or view.
type Name struct {
	Schema  string `msgpack:"schema"` // empty where there are no schemas
	Name    string `msgpack:"name"`
	Visible bool   `msgpack:"visible"` // whether the name finds it without the schema
}

// Unknown stands for a count that the catalog does not have.
const Unknown = -1

// Table is a table or view. Its statistics are estimates, and may be stale.
type Table struct {
	Schema      string       `msgpack:"schema"`
	Name        string       `msgpack:"name"`
	View        bool         `msgpack:"view"`
	Columns     []Column     `msgpack:"columns"`
	Keys        [][]int      `msgpack:"keys"` // sets of columns that are enforced to be unique; the primary key first
	ForeignKeys []ForeignKey `msgpack:"foreign_keys"`
	Rows        int64        `msgpack:"rows"` // or Unknown

	// Marked is set if the table carries the [Mark], so that GraphGen made it.
	Marked bool `msgpack:"marked,omitempty"`

	// Parent is the table whose rows include this one's, if this is a partition of it or inherits from it.
	Parent *Name `msgpack:"parent,omitempty"`

	// Unreadable says why the table has no columns here, if the database cannot read it.
	Unreadable string `msgpack:"unreadable,omitempty"`
}

// ForeignKey says that some columns refer to the named columns of another table.
type ForeignKey struct {
	Columns    []int    `msgpack:"columns"`
	Schema     string   `msgpack:"schema"`
	Table      string   `msgpack:"table"`
	References []string `msgpack:"references"`
}

// Column is a column of a table.
type Column struct {
	Name string `msgpack:"name"`

	// Kind is what its values arrive as. A type with no kind of its own (an enum, JSON, an array) arrives as Text.
	// In SQLite it follows the declared type, is Null if there is none, and any row may hold another kind.
	Kind value.Kind `msgpack:"kind"`

	// Type is the database's name for the type. PostgreSQL: pg_type's, under any domains ("int4", "bpchar", "varchar",
	// "citext", "_int4"), or "enum". SQLite: as declared. DuckDB: as DESCRIBE prints it ("VARCHAR", "DECIMAL(9,2)").
	// MySQL: in full ("varchar(40)", "bigint(20) unsigned").
	Type string `msgpack:"type"`

	// Collation is empty if texts are equal only when their bytes are. Otherwise it is "NOCASE" or "RTRIM" in SQLite,
	// or the name of a collation that is not deterministic, or in MySQL the name of any other.
	// In DuckDB it is also "nanoseconds" for times that have any.
	Collation string `msgpack:"collation"`

	NotNull  bool      `msgpack:"not_null"`
	Distinct int64     `msgpack:"distinct"` // how many values it has, or Unknown
	Common   []float64 `msgpack:"common"`   // the shares of the rows that its commonest values hold, falling; nil if unknown

	Quirk Quirk `msgpack:"-"`
}

// Quirk is a way in which a column compares that its type does not show.
type Quirk uint8

// The quirks.
const (
	NoQuirk     Quirk = iota
	UnderDomain       // PostgreSQL finds no operators for a domain over an enum
	Unconverted       // SQLite converts nothing for a column of the type ANY in a STRICT table
	Computed          // an expression in a SQLite view has no affinity, and takes that of what it meets
)
