package algo

import (
	"context"

	"graphgen/core/fault"
	"graphgen/core/internal/lanes"
	"graphgen/core/work"
)

// Array is a two-dimensional array whose rows lie end to end. The algorithms for machine learning write their results to
// one, because those are often larger than the graph, and should be made only once, where the caller wants them.
type Array[T int64 | float64] struct {
	Rows, Columns int

	// Lend calls use with the values, and returns its error. An algorithm touches them at no other time, and returns from
	// use as soon as it has copied a part. So the values may be in memory that another language owns.
	Lend func(use func(values []T) error) error
}

// ArrayOf returns the array of so many columns that a slice holds.
func ArrayOf[T int64 | float64](values []T, columns int) Array[T] {
	return Array[T]{
		Rows: len(values) / max(columns, 1), Columns: columns,
		Lend: func(use func([]T) error) error { return use(values) },
	}
}

// checkRows refuses an array that does not have so many rows. The name says what the array is.
func (a Array[T]) checkRows(name string, rows int) error {
	if a.Rows != rows && a.Columns > 0 {
		return fault.New(fault.Argument, "%s must have %s rows, but has %s", name, work.FormatCount(int64(rows)), work.FormatCount(int64(a.Rows)))
	}
	return nil
}

// forRows borrows the values, and calls body for ranges of the rows, in parallel.
func (a Array[T]) forRows(ctx context.Context, body func(values []T, lo, hi int)) error {
	return a.Lend(func(values []T) error {
		return work.For(ctx, a.Rows, lanes.RowGrain, func(lo, hi int) error {
			body(values, lo, hi)
			return nil
		})
	})
}

// panelOf returns the part of a row that starts at the column first, and is as wide as a [lanes.Row] or ends with the row.
func (a Array[T]) panelOf(values []T, row, first int) []T {
	return values[row*a.Columns+first:][:min(lanes.Width, a.Columns-first)]
}
