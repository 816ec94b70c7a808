package source

import (
	"context"

	"golang.org/x/sync/errgroup"

	"graphgen/core/value"
	"graphgen/core/work"
)

const (
	batchRows  = 1 << 13
	batchBytes = 8 << 20
	batches    = 4 // in circulation between the reader and the consumer
)

// Writer collects rows into batches. A driver appends one value to each column of Batch, and then calls EndRow.
type Writer struct {
	Batch Batch

	ctx         context.Context
	rows        int
	full, empty chan Batch
}

// Stream implements the overlap that [Snapshot.Query] promises. It runs read and each on goroutines of their own, and
// returns when both are done. If each fails, the context that read got is cancelled.
func Stream(ctx context.Context, columns int, read func(context.Context, *Writer) error, each func(Batch) error) error {
	group, groupCtx := errgroup.WithContext(ctx)
	w := &Writer{ctx: groupCtx, full: make(chan Batch, batches), empty: make(chan Batch, batches)}
	for range batches {
		batch := make(Batch, columns)
		for i := range batch {
			batch[i] = &value.Column{}
		}
		w.empty <- batch
	}
	w.Batch = <-w.empty
	group.Go(func() error {
		defer close(w.full)
		err := work.Guard(func() error { return read(groupCtx, w) })
		if err == nil && w.rows > 0 {
			w.full <- w.Batch
		}
		return err
	})
	group.Go(func() error {
		for batch := range w.full {
			if err := work.Guard(func() error { return each(batch) }); err != nil {
				return err
			}
			for _, column := range batch {
				column.Reset()
			}
			w.empty <- batch
		}
		return nil
	})
	if err := group.Wait(); ctx.Err() == nil {
		return err
	}
	return ctx.Err()
}

// EndRow hands the batch on if it is full.
func (w *Writer) EndRow() error {
	w.rows++
	if w.rows%64 != 0 {
		return nil
	}
	return w.flushIfFull()
}

func (w *Writer) flushIfFull() error {
	var bytes int64
	for _, column := range w.Batch {
		bytes += column.Bytes()
	}
	if w.rows < batchRows && bytes < batchBytes {
		return nil
	}
	return w.Flush()
}

// Flush hands the batch on. A driver that appends many rows at once calls it in place of EndRow.
func (w *Writer) Flush() error {
	w.full <- w.Batch
	select {
	case w.Batch = <-w.empty:
		w.rows = 0
	case <-w.ctx.Done():
	}
	return w.ctx.Err()
}

// Collect returns all the rows of a small query, such as one on the catalog.
func Collect(ctx context.Context, s Snapshot, sql string, args ...any) (rows [][]value.Value, err error) {
	err = s.Query(ctx, sql, args, func(batch Batch) error {
		for i := range batch.Rows() {
			row := make([]value.Value, len(batch))
			for j, column := range batch {
				row[j] = column.At(i)
			}
			rows = append(rows, row)
		}
		return nil
	})
	return rows, err
}

// CollectColumns returns the whole result of a query, if the memory budget allows it. Without rows there are no columns.
func CollectColumns(ctx context.Context, s Snapshot, sql string, args ...any) (columns []*value.Column, err error) {
	err = s.Query(ctx, sql, args, func(batch Batch) error {
		for j, column := range batch {
			if err := work.Reserve(ctx, 2*column.Bytes(), "reading rows"); err != nil {
				return err
			}
			if j == len(columns) {
				columns = append(columns, &value.Column{})
			}
			columns[j].AppendColumn(column)
		}
		return nil
	})
	return columns, err
}
