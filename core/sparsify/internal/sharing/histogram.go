package sharing

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"graphgen/core/csr"
	"graphgen/core/weight"
	"graphgen/core/work"
)

const countingPairs = "counting the groups that nodes share"

// Histogram says how many pairs of distinct nodes there are of each kind. A kind is the two nodes' classes, and the
// number of groups that they share, which is at least 1. There are usually far fewer kinds than pairs.
type Histogram struct {
	Kinds csr.Relation // from two classes, numbered by [weight.PairOfClasses], to the counts that occur
	Pairs []int64      // for each entry of Kinds
}

// kindCount is the number of pairs of one kind, in a list that belongs to the higher of the two classes.
type kindCount struct {
	class, shared uint32
	pairs         int64
}

// NewHistogram visits each pair once, from the end with the higher rank. The groups must be mirrored, and the sizes
// their own.
func (r *Ranking) NewHistogram(ctx context.Context) (*Histogram, error) {
	b := &histogramBuilder{ranking: r, firstSlot: make([]int, len(r.Size)+1), byClass: make([][]kindCount, len(r.Size))}
	for class, size := range r.Size {
		b.firstSlot[class+1] = b.firstSlot[class] + int(size) + 1
	}
	if err := work.Reserve(ctx, 8*int64(b.firstSlot[len(r.Size)]*work.Threads(ctx)), countingPairs); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, countingPairs, int64(r.Len()))
	defer stage.End()
	const grain = 16 // the nodes with the most paths are all at the end
	err := work.ForWith(ctx, int(r.Len()), grain, b.newWorker, func(w *kindCounter, lo, hi int) error {
		for rank := uint32(lo); rank < uint32(hi); rank++ {
			if r.Class[rank] != w.class {
				if err := b.flush(ctx, w); err != nil {
					return err
				}
				w.class = r.Class[rank]
			}
			b.add(w, rank)
		}
		stage.Add(hi - lo)
		return nil
	})
	for i := 0; err == nil && i < len(b.workers); i++ {
		err = b.flush(ctx, b.workers[i])
	}
	if err != nil {
		return nil, err
	}
	return b.finish(ctx)
}

type histogramBuilder struct {
	ranking   *Ranking
	firstSlot []int // by class; a node cannot share more groups than it has, so that is how many slots follow

	mu      sync.Mutex
	workers []*kindCounter
	byClass [][]kindCount
}

// kindCounter counts the pairs whose higher end is in one class.
type kindCounter struct {
	counter *Counter
	class   uint32
	slots   []int64     // by the lower class and the count
	used    []kindCount // the slots that are not 0
}

func (b *histogramBuilder) newWorker() *kindCounter {
	w := &kindCounter{counter: b.ranking.NewCounter(), slots: make([]int64, b.firstSlot[len(b.byClass)])}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.workers = append(b.workers, w)
	return w
}

func (b *histogramBuilder) add(w *kindCounter, rank uint32) {
	r := b.ranking
	for _, v := range w.counter.AtLeast(1, r.Up.Row(r.Node[rank]), rank) {
		class, shared := r.Class[v], w.counter.Count(v)
		slot := b.firstSlot[class] + int(shared)
		if w.slots[slot] == 0 {
			w.used = append(w.used, kindCount{class: class, shared: shared})
		}
		w.slots[slot]++
	}
}

// flush moves what a worker has counted into the list of its class, which stays sorted and without repeats.
func (b *histogramBuilder) flush(ctx context.Context, w *kindCounter) error {
	if len(w.used) == 0 {
		return nil
	}
	for i, kind := range w.used {
		slot := b.firstSlot[kind.class] + int(kind.shared)
		w.used[i].pairs, w.slots[slot] = w.slots[slot], 0
	}
	slices.SortFunc(w.used, compareKinds)
	b.mu.Lock()
	defer b.mu.Unlock()
	earlier := b.byClass[w.class]
	merged, err := work.Make[kindCount](ctx, len(earlier)+len(w.used), countingPairs)
	if err != nil {
		return err
	}
	b.byClass[w.class] = mergeKinds(merged[:0], earlier, w.used)
	w.used = w.used[:0]
	return nil
}

func compareKinds(x, y kindCount) int {
	return cmp.Compare(uint64(x.class)<<32|uint64(x.shared), uint64(y.class)<<32|uint64(y.shared))
}

func mergeKinds(merged, x, y []kindCount) []kindCount {
	for len(x) > 0 && len(y) > 0 {
		switch compareKinds(x[0], y[0]) {
		case -1:
			merged = append(merged, x[0])
			x = x[1:]
		case 1:
			merged = append(merged, y[0])
			y = y[1:]
		default:
			y[0].pairs += x[0].pairs
			x = x[1:]
		}
	}
	return append(append(merged, x...), y...)
}

func (b *histogramBuilder) finish(ctx context.Context) (*Histogram, error) {
	var kinds int
	for _, list := range b.byClass {
		kinds += len(list)
	}
	rows := int(weight.PairOfClasses(uint32(len(b.byClass)), 0))
	if err := work.Reserve(ctx, 12*int64(kinds)+8*int64(rows), countingPairs); err != nil {
		return nil, err
	}
	h := &Histogram{
		Kinds: csr.Relation{Offsets: make([]int64, 1, rows+1), Targets: make([]uint32, 0, kinds)},
		Pairs: make([]int64, 0, kinds),
	}
	for higher, list := range b.byClass {
		for lower := range uint32(higher + 1) {
			for ; len(list) > 0 && list[0].class == lower; list = list[1:] {
				h.Kinds.Targets = append(h.Kinds.Targets, list[0].shared)
				h.Pairs = append(h.Pairs, list[0].pairs)
			}
			h.Kinds.Offsets = append(h.Kinds.Offsets, int64(h.Kinds.Len()))
		}
	}
	return h, nil
}
