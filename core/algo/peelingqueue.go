package algo

import "graphgen/core/algo/internal/minheap"

// peelingQueue holds the classes that a round of peeling has not yet removed. The lowest key leaves first.
type peelingQueue interface {
	add(u uint32, key float64)
	pop() (u uint32, key float64)

	// lower takes an amount off the key of each of the classes that is still in the queue.
	lower(classes []uint32, amount float64)
}

// newPeelingQueue returns the quicker queue for classes with the given degrees. A heap costs several steps for each
// neighbour of the class that leaves, and a scan costs one step for each class.
func newPeelingQueue(degrees []int64, nodes int) peelingQueue {
	const stepsInHeap = 8
	var total float64
	for _, degree := range degrees {
		total += float64(degree)
	}
	if stepsInHeap*total > float64(len(degrees))*float64(nodes) {
		return &scannedQueue{keys: make([]float64, len(degrees))}
	}
	return heapQueue{minheap.New(len(degrees))}
}

type heapQueue struct{ heap *minheap.Heap }

func (q heapQueue) add(u uint32, key float64) { q.heap.Lower(u, key) }

func (q heapQueue) pop() (uint32, float64) {
	u := q.heap.Pop()
	return u, q.heap.Keys[u]
}

func (q heapQueue) lower(classes []uint32, amount float64) {
	for _, v := range classes {
		if q.heap.Has(v) {
			q.heap.Lower(v, q.heap.Keys[v]-amount)
		}
	}
}

// scannedQueue keeps its classes in no order, and reads them all to find the lowest.
type scannedQueue struct {
	keys    []float64 // per class; that of a class that has left means nothing
	classes []uint32
}

func (q *scannedQueue) add(u uint32, key float64) {
	q.keys[u] = key
	q.classes = append(q.classes, u)
}

func (q *scannedQueue) pop() (uint32, float64) {
	keys := q.keys
	at, lowest := 0, keys[q.classes[0]]
	for i, v := range q.classes {
		if keys[v] < lowest {
			at, lowest = i, keys[v]
		}
	}
	u, last := q.classes[at], len(q.classes)-1
	q.classes[at] = q.classes[last]
	q.classes = q.classes[:last]
	return u, lowest
}

func (q *scannedQueue) lower(classes []uint32, amount float64) {
	keys := q.keys
	for _, v := range classes {
		keys[v] -= amount
	}
}
