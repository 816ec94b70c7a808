package ops

import (
	"context"

	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

type nameColumnsRequest struct {
	Columns []string `msgpack:"columns"`
	Noun    string   `msgpack:"noun"`
}

// namesRef spares Python's NodeTable the search for the naming properties at each look-up.
type namesRef = bridge.Ref[*graph.Names]

type namesRequest struct {
	Names namesRef             `msgpack:"names"`
	Rows  bridge.Array[uint32] `msgpack:"rows"`
}

func init() {
	bridge.Register("name_columns", func(_ context.Context, r nameColumnsRequest) ([]string, error) {
		return graph.NameColumns(r.Columns, r.Noun), nil
	})
	bridge.Register("nodes.naming", func(_ context.Context, r tableRequest) (*namesRef, error) {
		names := r.Nodes.Value.Names()
		if !names.Any() {
			return nil, nil
		}
		ref := bridge.NewRef(&names)
		return &ref, nil
	})
	bridge.Register("nodes.names", func(ctx context.Context, r namesRequest) ([]string, error) {
		names, err := work.Make[string](ctx, len(r.Rows), "listing the names")
		if err != nil {
			return nil, err
		}
		return names, work.For(ctx, len(names), 1<<14, func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				names[i] = r.Names.Value.Of(r.Rows[i])
			}
			return nil
		})
	})
}
