package sql

import (
	"context"
	"fmt"
	"strings"

	"graphgen/core/source"
)

// A statement that only reads columns of one table is also described as a [source.Scan], so that a data frame can hand
// over those columns as they are. The description is derived from the finished SQL: a column that is converted in any way,
// or any test but IS NOT NULL, makes the statement an ordinary one.

// tableColumn is a column of one of the source's own tables.
type tableColumn struct {
	table *source.Table
	name  string
}

// scanSQL is a scan, and the SQL that means the same.
type scanSQL struct {
	source.Scan
	sql string
}

// noteScan records a SELECT without DISTINCT, if it is a scan.
func (w *writer) noteScan(sql string, j *joined, columns []string) {
	if len(j.tables) != 1 || len(columns) == 0 {
		return
	}
	scan := scanSQL{sql: sql}
	for _, column := range columns {
		stored, ok := w.tableColumns[column]
		if !ok {
			return
		}
		scan.Schema, scan.Table = stored.table.Schema, stored.table.Name
		scan.Columns = append(scan.Columns, stored.name)
	}
	for _, test := range j.tests {
		column, testsForNull := strings.CutSuffix(test, " IS NOT NULL")
		stored, ok := w.tableColumns[column]
		if !testsForNull || !ok {
			return
		}
		scan.NotNull = append(scan.NotNull, stored.name)
	}
	w.scan = scan
}

// limited returns a SELECT that stops after some rows. If it was a scan, it still is one.
func (w *writer) limited(sql string, rows int) string {
	limited := fmt.Sprintf("%s LIMIT %d", sql, rows)
	if w.scan.sql == sql {
		w.scan.sql, w.scan.Limit = limited, int64(rows)
	}
	return limited
}

// scannerIn returns a snapshot as a scanner, if it is one and the statement is a scan.
func (s Statement) scannerIn(snapshot source.Snapshot) (source.Scanner, bool) {
	scanner, ok := snapshot.(source.Scanner)
	return scanner, ok && s.scan.sql == s.SQL
}

// Run calls each with the statement's rows, as [source.Snapshot.Query] does.
func (s Statement) Run(ctx context.Context, snapshot source.Snapshot, each func(source.Batch) error) error {
	if scanner, ok := s.scannerIn(snapshot); ok {
		return scanner.Scan(ctx, s.scan.Scan, s.SQL, each)
	}
	return snapshot.Query(ctx, s.SQL, s.Args, each)
}
