package ops

import (
	"context"
	"io"

	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
	"graphgen/serialization"
)

type fileArgs struct {
	Path   string `msgpack:"path"`
	Format string `msgpack:"format"`
	Raw    bool   `msgpack:"raw"`
}

type saveArgs struct {
	groupsArg `msgpack:",inline"`
	Path      string `msgpack:"path"`
}

type unpickleRequest struct {
	Bytes int64 `msgpack:"bytes"` // of all the pieces
}

// yielder hands what is written to Python, piece by piece.
type yielder struct{ ctx context.Context }

func (y yielder) Write(piece []byte) (int, error) { return len(piece), bridge.Yield(y.ctx, piece) }

// pieceReader reads what a [yielder] wrote, and asks Python for one piece at a time. An empty piece is the end.
type pieceReader struct {
	ctx           context.Context
	piece, unread []byte
}

func (r *pieceReader) Read(into []byte) (int, error) {
	if len(r.unread) == 0 {
		err := bridge.Borrow(r.ctx, "piece", nil, func(lent bridge.Lent[uint8]) { r.piece = append(r.piece[:0], lent...) })
		if err != nil {
			return 0, err
		}
		if len(r.piece) == 0 {
			return 0, io.EOF
		}
		r.unread = r.piece
	}
	n := copy(into, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func init() {
	onGraph("write", func(ctx context.Context, g *graph.Graph, a fileArgs) ([]string, error) {
		return serialization.Write(ctx, g, a.Path, serialization.Options{Format: a.Format, Raw: a.Raw})
	})
	onGraph("save", func(ctx context.Context, g *graph.Graph, a saveArgs) (bridge.Nothing, error) {
		g, err := g.WithGroups(ctx, a.groups())
		if err != nil {
			return bridge.Nothing{}, err
		}
		return bridge.Nothing{}, serialization.Save(ctx, g, a.Path)
	})
	bridge.Register("load", func(ctx context.Context, a fileArgs) (graphResult, error) {
		return graphOrError(serialization.Load(ctx, a.Path))
	})
	onGraph("pickle", pickle)
	bridge.Repeatable("rewind", "piece")
	bridge.Register("unpickle", func(ctx context.Context, r unpickleRequest) (graphResult, error) {
		if _, err := bridge.Ask[bridge.Nothing](ctx, "rewind", nil); err != nil {
			return graphResult{}, err
		}
		pieces := &pieceReader{ctx: ctx}
		return graphOrError(serialization.ReadSnapshot(ctx, pieces, r.Bytes))
	})
}

// pickle yields the pieces of a snapshot. Python keeps them all, and its pickler copies them into a buffer that it grows.
func pickle(ctx context.Context, g *graph.Graph, a groupsArg) (bridge.Nothing, error) {
	g, err := g.WithGroups(ctx, a.groups())
	if err != nil {
		return bridge.Nothing{}, err
	}
	if err := bridge.HoldForPython(ctx, 5*serialization.SnapshotBytes(g)/2, "pickling the graph"); err != nil {
		return bridge.Nothing{}, err
	}
	return bridge.Nothing{}, serialization.WriteSnapshot(ctx, g, yielder{ctx})
}
