package ops

import (
	"context"

	"graphgen/core/source"
	"graphgen/pycore/internal/bridge"
	"graphgen/serialization"
)

type storeRequest struct {
	groupsArg `msgpack:",inline"`
	Server    *serverRef `msgpack:"server"` // nil if Python holds the transaction
	Graph     graphRef   `msgpack:"graph"`
	Name      string     `msgpack:"name"`
	Replace   bool       `msgpack:"replace"`
}

type storedArgs struct {
	Name string `msgpack:"name"`
}

func init() {
	bridge.Register("store", func(ctx context.Context, r storeRequest) (nothing bridge.Nothing, err error) {
		g, err := r.Graph.Value.Graph(ctx)
		if err == nil {
			g, err = g.WithGroups(ctx, r.groups())
		}
		if err != nil {
			return nothing, err
		}
		return nothing, writeTo(ctx, r.Server, func(tx source.Transaction) error { return serialization.Store(ctx, g, tx, r.Name, r.Replace) })
	})
	onSnapshot("load_stored", func(ctx context.Context, s snapshot, a storedArgs) (graphResult, error) {
		return graphOrError(serialization.LoadStored(ctx, s, a.Name))
	})
}

// writeTo calls write in a transaction of the server, or without one in the transaction that Python holds.
func writeTo(ctx context.Context, server *serverRef, write func(source.Transaction) error) error {
	if server == nil {
		return write(hostedTransaction{})
	}
	return server.Value.Write(ctx, write)
}

// hostedTransaction writes through Python's SQLite, whose locks are the ones that the user's own connections heed.
type hostedTransaction struct{}

func (hostedTransaction) Inspect(ctx context.Context, table string) (exists, ours bool, err error) {
	found, err := bridge.Ask[[2]bool](ctx, "inspect", []any{table, source.Mark})
	return found[0], found[1], err
}

func (hostedTransaction) Create(ctx context.Context, table string, columns []source.Column) error {
	_, err := bridge.Ask[bridge.Nothing](ctx, "create", []any{table, source.Mark, columns})
	return err
}

func (hostedTransaction) Insert(ctx context.Context, table string, rows source.Batch) error {
	_, err := bridge.Ask[bridge.Nothing](ctx, "insert", []any{table, packColumns(rows)})
	return err
}
