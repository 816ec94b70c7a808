package source

import "context"

// Scan describes a statement that only reads some columns of one table, in the table's order.
type Scan struct {
	Schema  string   `msgpack:"schema"`
	Table   string   `msgpack:"table"`
	Columns []string `msgpack:"columns"`  // one for each column of the result
	NotNull []string `msgpack:"not_null"` // rows in which any of these is NULL are left out
	Limit   int64    `msgpack:"limit"`    // how many rows to stop after; 0 for all
}

// Scanner is a snapshot whose tables are held as columns, so that it can answer a [Scan] without running SQL.
type Scanner interface {
	// Scan is [Snapshot.Query] for a statement without arguments, which is given both as a scan and as SQL. The two mean
	// the same, and the snapshot may use either.
	Scan(ctx context.Context, scan Scan, sql string, each func(Batch) error) error
}
