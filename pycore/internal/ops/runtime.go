package ops

import (
	"context"
	"runtime"
	"runtime/debug"
	"time"

	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

type reserveRequest struct {
	Bytes int64  `msgpack:"bytes"`
	What  string `msgpack:"what"`
}

// holding is memory that counts against a budget, or a stall of that budget, until its handle is released.
type holding func()

func (release holding) Close() error {
	release()
	return nil
}

// usage is what the library holds, for finding leaks.
type usage struct {
	Handles    int    `msgpack:"handles"`
	Goroutines int    `msgpack:"goroutines"`
	HeapBytes  uint64 `msgpack:"heap_bytes"`
}

func init() {
	bridge.Register("hold", func(ctx context.Context, r reserveRequest) (bridge.Ref[holding], error) {
		release, err := work.Hold(ctx, r.Bytes, r.What)
		return bridge.NewRef[holding](release), err
	})
	// Python is about to wait for a lock, whose holder may be waiting for this call's memory.
	bridge.Register("stall", func(ctx context.Context, _ bridge.Nothing) (bridge.Ref[holding], error) {
		return bridge.NewRef[holding](work.Stall(ctx, time.Second)), nil
	})
	bridge.Register("upload", func(ctx context.Context, r reserveRequest) (bridge.Upload, error) {
		return bridge.NewUpload(ctx, int(r.Bytes))
	})
	// Python asks the same budget before it makes something large of its own.
	bridge.Register("reserve", func(ctx context.Context, r reserveRequest) (bridge.Nothing, error) {
		return bridge.Nothing{}, bridge.HoldForPython(ctx, r.Bytes, r.What)
	})
	bridge.Register("usage", func(context.Context, bridge.Nothing) (usage, error) {
		debug.FreeOSMemory()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		return usage{Handles: bridge.Handles(), Goroutines: runtime.NumGoroutine(), HeapBytes: memory.HeapAlloc}, nil
	})
}
