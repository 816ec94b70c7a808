package ranges

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// neighborSum sums over distinct neighbours. To make it, each node visits those of its runs that may have repeats (see
// [quietRuns]), and keeps what it finds in the form that is fastest to add up (see [method]). As a rule repeats are few.
// A sum then takes constant time for each run (see [totals]), and one subtraction for each repeat (see [terms]).
type neighborSum struct {
	runs   quietRuns
	totals *totalsPool
	terms  terms

	methods []method  // by node
	lists   nodeLists // of the nodes that do not subtract their repeats
	hasBits bool      // some node has the method addBits
}

func newNeighborSum(ctx context.Context, r *Runs) (s *neighborSum, err error) {
	n := r.nodes()
	const copiesOfRuns, bytesPerNodeAndWorker = 3, 3
	if err := work.Reserve(ctx, copiesOfRuns*r.bytes()+int64(bytesPerNodeAndWorker*n*work.Threads(ctx)), findingRepeats); err != nil {
		return nil, err
	}
	s = &neighborSum{runs: newQuietRuns(r), methods: make([]method, n)}
	s.totals = newTotalsPool(s.runs.Runs)
	visits := func(u uint32) int64 {
		_, visited := s.runs.split(u)
		return length(visited)
	}
	return s, withRoom(ctx, n, int64(len(r.order)+len(r.runs)), visits, func(roomOf roomFunc) error {
		s.terms = terms{}
		repeats, err := s.chooseMethods(ctx, roomOf)
		if err != nil {
			return err
		}
		s.hasBits = slices.Contains(s.methods, addBits)
		if s.terms, err = newTerms(ctx, s.runs.Runs, s.wholeRuns, repeats); err != nil {
			return err
		}
		// The first sum then finds its memory ready, and a budget that has none left refuses here, where less room helps.
		return s.totals.prepare(ctx, len(s.terms.all))
	})
}

// chooseMethods sets the nodes' methods and lists, and returns the repeats of those that subtract them.
func (s *neighborSum) chooseMethods(ctx context.Context, roomOf roomFunc) (repeats nodeLists, err error) {
	n := s.runs.nodes()
	if s.lists, err = newNodeLists(ctx, n); err != nil {
		return repeats, err
	}
	if repeats, err = newNodeLists(ctx, n); err != nil {
		return repeats, err
	}
	type worker struct {
		*methodChooser
		repeats, lists []uint32
	}
	stage := work.Begin(ctx, findingRepeats, int64(n))
	defer stage.End()
	newWorker := func() *worker { return &worker{methodChooser: newMethodChooser(s.runs.Runs)} }
	return repeats, work.ForWith(ctx, n, csr.ScanGrain, newWorker, func(w *worker, lo, hi int) error {
		w.repeats, w.lists = w.repeats[:0], w.lists[:0]
		room := roomOf(uint32(lo))
		for u := uint32(lo); u < uint32(hi); u++ {
			_, visited := s.runs.split(u)
			how, list := w.choose(u, visited, room)
			room -= len(list)
			if how == scanAgain && room < roomOf(u)/4 {
				room = 0 // the next nodes would most likely visit their runs in vain too
			}
			if how == subtractRepeats {
				w.repeats = append(w.repeats, list...)
			} else {
				w.lists = append(w.lists, list...)
			}
			s.methods[u], repeats.ends[u], s.lists.ends[u] = how, uint32(len(w.repeats)), uint32(len(w.lists))
		}
		stage.Add(hi - lo)
		if err := repeats.setBatch(ctx, uint32(lo), w.repeats); err != nil {
			return err
		}
		return s.lists.setBatch(ctx, uint32(lo), w.lists)
	})
}

// wholeRuns returns the runs of u that are terms.
func (s *neighborSum) wholeRuns(u uint32) []run {
	if s.methods[u] == subtractRepeats {
		return s.runs.of(u)
	}
	clean, _ := s.runs.split(u)
	return clean
}

// sum sets out[u] to the sum of x over the neighbours of u, and keeps the promises of [adjacency.Representation.Sum].
func (s *neighborSum) sum(ctx context.Context, x, out []float64) (err error) {
	var subsets subsetSums
	if s.hasBits {
		if subsets, err = newSubsetSums(ctx, x); err != nil {
			return err
		}
	}
	return s.totals.with(ctx, x, func(t *totals) error {
		if err := s.terms.sum(ctx, t, t.results); err != nil {
			return err
		}
		newState := func() *scanner { return newScanner(s.runs.Runs) }
		return work.ForWith(ctx, len(out), csr.ScanGrain, newState, func(scanner *scanner, lo, hi int) error {
			for u := uint32(lo); u < uint32(hi); u++ {
				var sum float64
				switch s.methods[u] {
				case subtractRepeats:
				case addNeighbors:
					sum = adjacency.Gather(x, s.lists.of(u))
				case addBits:
					sum = subsets.of(s.lists.of(u))
				case scanAgain:
					_, visited := s.runs.split(u)
					sum = adjacency.Gather(x, scanner.within(u, visited))
				}
				for _, term := range t.results[s.terms.offsets[u]:s.terms.offsets[u+1]] {
					sum += term
				}
				out[u] = sum
			}
			return nil
		})
	})
}
