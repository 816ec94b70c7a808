package work

import "sync"

// Small allocations do not ask the budget, and many of them can add up. So after each collection, an operation that has the
// process to itself is charged for all that the heap has grown by, and is stopped if that is too much.

// buffersBytes is what an operation may hold without being charged, in buffers whose size does not depend on the data.
const buffersBytes = 16 << 20

// watch is what a budget needs to notice memory that it was not asked for.
type watch struct {
	alone bool  // whether nothing else has run since it was entered
	start int64 // the heap without the operation, garbage included
	stop  func(error)
}

var watching sync.Once

func (b *Budget) startWatching(stop func(error)) {
	watching.Do(func() { afterNextCollection(checkGrowth) })
	b.watch = watch{alone: true, start: occupiedHeap(), stop: stop}
	if len(ledger.entered) > 1 {
		for _, other := range ledger.entered {
			other.alone = false
		}
	}
}

// grownUnasked returns a lower bound on what the operation holds, from the size of the heap alone.
func (b *Budget) grownUnasked(live int64) int64 {
	if b.entries == 0 || !b.alone {
		return 0
	}
	return live - b.start - buffersBytes
}

func checkGrowth() {
	defer afterNextCollection(checkGrowth)
	ledger.Lock()
	defer ledger.Unlock()
	if len(ledger.entered) != 1 {
		return
	}
	b := ledger.entered[0]
	if grown := b.grownUnasked(liveHeap()); grown > b.heap {
		b.heap = grown
		if !b.fitsAlone(0) {
			b.stop(b.refuse(0, "this work"))
		}
	}
}
