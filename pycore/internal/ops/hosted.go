package ops

import (
	"context"

	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/pycore/internal/bridge"
)

// hosted is a database that lives in Python. Python opens one transaction for the job, so the source is its own
// snapshot, and each method is a question.
type hosted struct{ dialect source.Dialect }

func init() {
	reading := []string{"names", "describe", "query", "scan", "fetch"}
	bridge.Repeatable(reading...)
	bridge.Laborious(reading...)
}

func (h hosted) Dialect() source.Dialect                           { return h.dialect }
func (h hosted) Snapshot(context.Context) (source.Snapshot, error) { return h, nil }
func (hosted) Close() error                                        { return nil }

func (hosted) Names(ctx context.Context) ([]source.Name, error) {
	return bridge.Ask[[]source.Name](ctx, "names", nil)
}

func (hosted) Describe(ctx context.Context, names ...source.Name) ([]*source.Table, error) {
	return bridge.Ask[[]*source.Table](ctx, "describe", append([]source.Name{}, names...))
}

func (hosted) Query(ctx context.Context, sql string, args []any, each func(source.Batch) error) error {
	return streamRows(ctx, "query", []any{sql, append([]any{}, args...)}, each)
}

// hostedColumns is a hosted database whose tables are data frames and files, and so a [source.Scanner].
type hostedColumns struct{ hosted }

func (h hostedColumns) Snapshot(context.Context) (source.Snapshot, error) { return h, nil }

func (hostedColumns) Scan(ctx context.Context, scan source.Scan, sql string, each func(source.Batch) error) error {
	return streamRows(ctx, "scan", []any{scan, sql}, each)
}

// streamRows asks a question that starts a result, and then fetches its batches until one has no columns.
func streamRows(ctx context.Context, topic string, question any, each func(source.Batch) error) error {
	width, err := bridge.Ask[int](ctx, topic, question)
	if err != nil {
		return err
	}
	return source.Stream(ctx, width, func(ctx context.Context, w *source.Writer) error {
		for {
			var ended bool
			err := bridge.Borrow(ctx, "fetch", nil, func(columns []arrowColumn) {
				ended = len(columns) == 0
				for j, column := range columns {
					column.appendTo(w.Batch[j])
				}
			})
			if err != nil || ended {
				return err
			}
			if err := w.Flush(); err != nil {
				return err
			}
		}
	}, each)
}

// arrowColumn is a column as Arrow lays it out, in Arrow's own memory, so that Python need not touch its rows.
type arrowColumn struct {
	Kind  value.Kind         `msgpack:"kind"`
	Words bridge.Lent[int64] `msgpack:"words"` // the values; or, for a kind with bytes, where each starts and the last ends
	Data  bridge.Lent[uint8] `msgpack:"data"`
	Nulls bridge.Lent[uint8] `msgpack:"nulls"` // 1 for each row that is NULL; empty if none is
}

func (a arrowColumn) appendTo(column *value.Column) {
	switch {
	case len(a.Nulls) > 0:
		a.appendWithNulls(column)
	case a.Kind.HasBytes():
		column.AppendEach(a.Kind, a.Data, a.Words)
	default:
		column.AppendWords(a.Kind, a.Words)
	}
}

func (a arrowColumn) appendWithNulls(column *value.Column) {
	column.Grow(len(a.Nulls))
	for i, isNull := range a.Nulls {
		switch {
		case isNull != 0:
			column.AppendWord(value.Null, 0)
		case a.Kind.HasBytes():
			column.AppendBytes(a.Kind, a.Data[a.Words[i]:a.Words[i+1]])
		default:
			column.AppendWord(a.Kind, a.Words[i])
		}
	}
}
