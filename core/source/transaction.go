package source

import (
	"context"
	"strings"
)

// Mark is the comment that tells GraphGen's tables from the user's.
const Mark = "made by graphgen"

// Transaction writes tables, for storing a graph or a result. Nothing else in GraphGen writes to a database.
type Transaction interface {
	// Inspect reports whether the name is taken, and if so whether by a table that Create made.
	Inspect(ctx context.Context, table string) (exists, ours bool, err error)

	// Create replaces or makes a table, and marks it. Only the name and the kind of each column count.
	Create(ctx context.Context, table string, columns []Column) error

	Insert(ctx context.Context, table string, rows Batch) error
}

// Quote returns a name as standard SQL.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
