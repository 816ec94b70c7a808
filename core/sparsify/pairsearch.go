package sparsify

import (
	"context"
	"sync"
	"unsafe"

	"graphgen/core/sparsify/internal/sharing"
	"graphgen/core/work"
)

// pairSearch finds every node's k heaviest arcs where most pairs of nodes share many groups, as films share their raters.
// The shortcuts of [countSearch] then gain nothing. So each pair is counted once, from its smaller end, and is offered to
// both ends.
type pairSearch struct {
	*rows
	lists []sharedList // by rank
}

// sharedList is the best arcs that any worker has found for one node.
type sharedList struct {
	sync.Mutex
	best[candidate]
}

// suitsPairSearch reports whether the groups are mirrored, there are several paths for each pair of nodes, and lists of k
// candidates are small beside all the pairs.
func suitsPairSearch(r *rows, k int) bool {
	n := float64(r.nodes.n)
	return r.computed.Groups.Mirrored && r.ranking.Paths() >= 2*n*n && 8*k <= r.nodes.n
}

// newPairSearch does all the counting. The rows must have a ranking.
func newPairSearch(ctx context.Context, r *rows, k int) (*pairSearch, error) {
	const name = "comparing all pairs of nodes"
	n := r.nodes.n
	const listBytes, candidateBytes = int64(unsafe.Sizeof(sharedList{})), int64(unsafe.Sizeof(candidate{}))
	if err := work.Reserve(ctx, int64(n)*(listBytes+candidateBytes*int64(k+work.Threads(ctx))), name); err != nil {
		return nil, err
	}
	s := &pairSearch{rows: r, lists: make([]sharedList, n)}
	for rank := range s.lists {
		s.lists[rank].best = best[candidate]{k: k, worse: worseCandidate, items: make([]candidate, 0, k)}
	}
	return s, r.nodes.each(ctx, name, func() func(u uint32) error {
		w := &pairWorker{pairSearch: s, counter: r.ranking.NewCounter(), floors: make([]candidate, n)}
		return w.offerPairs
	})
}

// pairWorker counts for one node at a time.
type pairWorker struct {
	*pairSearch
	counter *sharing.Counter

	// By rank, the worst of the k arcs that the list held when this worker last locked it. A list only improves, so nearly
	// every offer is turned down without its lock. No score is less than the zero value.
	floors []candidate
}

func (w *pairWorker) offerPairs(u uint32) error {
	r, measure := w.ranking, w.computed.Measure
	own := r.Rank[u]
	ownSize := r.Size[r.Class[own]]
	for _, rank := range w.counter.From(own, r.Up.Row(u)) {
		v, count, size := r.Node[rank], w.counter.Count(rank), r.Size[r.Class[rank]]
		if v == u && !w.w.Graph.HasLoop(u) {
			continue
		}
		if found := scoreOf(measure, count, ownSize, size); !found.less(w.floors[own].score) {
			w.offer(own, candidate{found, v, count, size})
		}
		if found := scoreOf(measure, count, size, ownSize); v != u && !found.less(w.floors[rank].score) {
			w.offer(rank, candidate{found, u, count, ownSize})
		}
	}
	return nil
}

func (w *pairWorker) offer(rank uint32, found candidate) {
	if floor := w.floors[rank]; floor.count > 0 && worseCandidate(found, floor) {
		return
	}
	list := &w.lists[rank]
	list.Lock()
	defer list.Unlock()
	list.offer(found)
	if list.full() {
		w.floors[rank] = list.worst()
	}
}

func (s *pairSearch) newChooser() func(u uint32, kept *keptRow) {
	return func(u uint32, kept *keptRow) {
		r := s.ranking
		kept.addCandidates(s.computed.Measure, r.Size[r.ClassOf(u)], s.lists[r.Rank[u]].items)
	}
}
