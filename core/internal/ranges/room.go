package ranges

import (
	"context"
	"math"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/work"
)

const findingRepeats = "finding the neighbours that ranges repeat"

// Lists that only make sums faster may have this many entries for each that the graph stores, or leastRoom if that is more.
const (
	roomPerStoredEdge = 32
	leastRoom         = 48 << 20
)

// withRoom calls fill, in parallel, for each batch of ScanGrain nodes among n, and tells it how many list entries the batch
// may keep. A batch's share of the room is its share of the nodes' costs, so that it does not depend on the threads. If the
// memory budget refuses, all batches are filled again with less room, and in the end with none.
func withRoom[W any](ctx context.Context, n int, storedEdges int64, cost func(u uint32) int64, newWorker func() W,
	fill func(w W, lo, hi uint32, room int) error,
) error {
	costs := make([]int64, work.Ranges(n, csr.ScanGrain))
	total, err := work.Total(ctx, n, csr.ScanGrain, func(lo, hi int) (sum int64) {
		for u := lo; u < hi; u++ {
			sum += cost(uint32(u))
		}
		costs[lo/csr.ScanGrain] = sum
		return sum
	})
	if err != nil {
		return err
	}
	for room := max(roomPerStoredEdge*storedEdges, leastRoom); ; room = lessRoom(room, storedEdges) {
		stage := work.Begin(ctx, findingRepeats, int64(n))
		err = work.ForWith(ctx, n, csr.ScanGrain, newWorker, func(w W, lo, hi int) error {
			defer stage.Add(hi - lo)
			share := float64(costs[lo/csr.ScanGrain]) / float64(max(total, 1))
			return fill(w, uint32(lo), uint32(hi), int(min(share*float64(room), math.MaxInt32)))
		})
		stage.End()
		if room == 0 || !fault.Is(err, fault.MemoryLimit) {
			return err
		}
	}
}

func lessRoom(room, storedEdges int64) int64 {
	if room/8 < storedEdges {
		return 0
	}
	return room / 8
}

// keep returns a copy of a list, if the memory budget allows it.
func keep(ctx context.Context, list []uint32) ([]uint32, error) {
	if len(list) == 0 {
		return nil, nil
	}
	kept, err := work.Make[uint32](ctx, len(list), findingRepeats)
	copy(kept, list)
	return kept, err
}
