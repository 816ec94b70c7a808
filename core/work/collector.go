package work

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// A graph's heap is a few large arrays without pointers. Collecting it takes about a millisecond whatever its size, and what
// users notice is the peak of the process. So memory is worth more here than Go's defaults assume.

// largeBytes is the size from which filling an array costs more than a collection does.
const largeBytes = 8 << 20

// allocate makes a slice. Before a large one it runs the collector, so that the slice can take the place of arrays that
// are no longer needed; left to itself, the collector would run just afterwards, when the process has already grown. If the
// slice fits in none of the gaps, those go back to the system.
func allocate[T any](n int) []T {
	bytes := sizeOf[T](n)
	if bytes < largeBytes || bytes < liveHeap()/32 || bytes < heapWithPointers() {
		return make([]T, n)
	}
	runtime.GC()
	gaps := freeHeap()
	s := make([]T, n)
	if left := freeHeap(); left > gaps-bytes/2 && left > 2*largeBytes {
		debug.FreeOSMemory()
	}
	return s
}

// PaceCollector lets the heap grow by a thirtieth between collections, where Go would let it double. It allows more while the
// heap is small or full of pointers, when so many collections would show in the time. The setting is the whole process's,
// so this is for a program in which nothing else runs on Go. Call it once.
func PaceCollector() {
	const (
		leastGrowth = 12 << 20
		mostPercent = 300 // Go's smallest heap is 4 MB for each 100, so this also allows leastGrowth
	)
	live := max(liveHeap(), 1)
	growth := max(leastGrowth, live/30, heapWithPointers()/2)
	debug.SetGCPercent(int(min(100*growth/live, mostPercent)))
	afterNextCollection(PaceCollector)
}

func afterNextCollection(f func()) {
	// The next collection finds this object unused. Holding a pointer keeps it from sharing its place with a living one.
	runtime.AddCleanup(new(*byte), func(struct{}) { f() }, struct{}{})
}

// occupiedHeap returns what objects take at this moment, whether they are alive or not.
func occupiedHeap() int64 { return metric("/memory/classes/heap/objects:bytes") }

// liveHeap returns what the last collection found alive.
func liveHeap() int64 { return metric("/gc/heap/live:bytes") }

// heapWithPointers returns the part of the heap that a collection has to read.
func heapWithPointers() int64 { return metric("/gc/scan/heap:bytes") }

// freeHeap returns the memory that holds nothing, but has not been given back to the system.
func freeHeap() int64 { return metric("/memory/classes/heap/free:bytes") }

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
