package ops

import (
	"context"

	"graphgen/core/source"
	"graphgen/pycore/internal/bridge"
	"graphgen/serialization"
)

// writeTableRequest has a graph, whose edges are the rows, or else the columns of the rows that Python will be asked for.
type writeTableRequest struct {
	Server  *serverRef      `msgpack:"server"` // nil if Python holds the transaction
	Name    string          `msgpack:"name"`
	Replace bool            `msgpack:"replace"`
	Dialect source.Dialect  `msgpack:"dialect"`
	Graph   *graphRef       `msgpack:"graph"`
	Columns []source.Column `msgpack:"columns"`
}

func init() {
	bridge.Register("write_table", func(ctx context.Context, r writeTableRequest) (nothing bridge.Nothing, err error) {
		table := serialization.Table{Columns: r.Columns, Rows: func(insert func(source.Batch) error) error { return askForRows(ctx, insert) }}
		if r.Graph != nil {
			g, err := r.Graph.Value.Graph(ctx)
			if err != nil {
				return nothing, err
			}
			table = serialization.EdgeTable(ctx, g)
		}
		options := serialization.TableOptions{Replace: r.Replace, Dialect: r.Dialect}
		return nothing, writeTo(ctx, r.Server, func(tx source.Transaction) error {
			return serialization.WriteTable(ctx, tx, r.Name, table, options)
		})
	})
}

// askForRows inserts the batches that Python gives, until it gives one without columns.
func askForRows(ctx context.Context, insert func(source.Batch) error) error {
	for {
		columns, err := bridge.Ask[[]bridge.Column](ctx, "rows", nil)
		if err != nil || len(columns) == 0 {
			return err
		}
		batch := make(source.Batch, len(columns))
		for j, column := range columns {
			batch[j] = column.Values
		}
		if err := insert(batch); err != nil {
			return err
		}
	}
}
