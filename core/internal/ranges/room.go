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

// roomPerCost is room enough for any list. A node's cost is the most entries that it needs; the rest is for rounding.
const roomPerCost = 2

// roomFunc returns how many list entries the batch of ScanGrain nodes that holds u may keep.
type roomFunc func(u uint32) int

// withRoom shares out the room among n nodes, and calls fill. A batch's share is its share of the nodes' costs, so that it
// does not depend on the threads. If the memory budget refuses, fill is called again with less room, and in the end with none.
func withRoom(ctx context.Context, n int, storedEdges int64, cost func(u uint32) int64, fill func(roomFunc) error) error {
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
	room := min(max(roomPerStoredEdge*storedEdges, leastRoom), roomPerCost*total)
	for {
		err := fill(func(u uint32) int {
			share := float64(costs[u/csr.ScanGrain]) / float64(max(total, 1))
			return int(min(share*float64(room), math.MaxInt32))
		})
		if room == 0 || !fault.Is(err, fault.MemoryLimit) {
			return err
		}
		room /= 4
		if room < storedEdges {
			room = 0
		}
	}
}
