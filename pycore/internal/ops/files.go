package ops

import (
	"bytes"
	"context"

	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
	"graphgen/serialization"
)

type fileArgs struct {
	Path   string `msgpack:"path"`
	Format string `msgpack:"format"`
	Raw    bool   `msgpack:"raw"`
}

type unpickleRequest struct {
	Pieces [][]byte `msgpack:"pieces"`
}

// yielder hands what is written to Python, piece by piece.
type yielder struct{ ctx context.Context }

func (y yielder) Write(piece []byte) (int, error) { return len(piece), bridge.Yield(y.ctx, piece) }

func init() {
	onGraph("write", func(ctx context.Context, g *graph.Graph, a fileArgs) ([]string, error) {
		return serialization.Write(ctx, g, a.Path, serialization.Options{Format: a.Format, Raw: a.Raw})
	})
	onGraph("save", func(ctx context.Context, g *graph.Graph, a fileArgs) (bridge.Nothing, error) {
		return bridge.Nothing{}, serialization.Save(ctx, g, a.Path)
	})
	bridge.Register("load", func(ctx context.Context, a fileArgs) (graphResult, error) {
		return graphOrError(serialization.Load(ctx, a.Path))
	})
	onGraph("pickle", func(ctx context.Context, g *graph.Graph, _ bridge.Nothing) (bridge.Nothing, error) {
		if err := work.Reserve(ctx, 2*g.Adjacency.Stats().Bytes, "pickling the graph"); err != nil {
			return bridge.Nothing{}, err
		}
		return bridge.Nothing{}, serialization.WriteSnapshot(ctx, g, yielder{ctx})
	})
	bridge.Register("unpickle", func(ctx context.Context, r unpickleRequest) (graphResult, error) {
		whole, err := work.Concat(ctx, r.Pieces, "unpickling the graph")
		if err != nil {
			return graphResult{}, err
		}
		return graphOrError(serialization.ReadSnapshot(ctx, bytes.NewReader(whole), int64(len(whole))))
	})
}
