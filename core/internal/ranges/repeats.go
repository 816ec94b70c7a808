package ranges

import (
	"context"
	"slices"
	"sort"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// summer sums over distinct neighbours.
//
// Finding a node's repeats means visiting its runs, once. Much of that can be spared. A node is quiet if it is single or
// has one position. The summer has its own copy of the runs, with the quiet nodes first in the order and each node's own
// quiet positions cut out. A node visits its runs of quiet nodes only if it may meet one twice, which it cannot if it is
// single, or if they have one position each. So where each node has one row, nothing is visited at all.
//
// What it finds in the visited runs, it keeps in the form that is fastest to add up: see [method].
type summer struct {
	runs        *Runs
	quietEnd    uint32 // the position at which the quiet nodes end
	quietRepeat bool   // some quiet node has several positions
	totals      *totalsPool

	methods  []method   // by node
	lists    [][]uint32 // for each batch of ScanGrain nodes, their lists end to end
	listEnds []uint32   // for each node, where its list ends
	hasBits  bool       // some node has the method addBits
}

// method is how a node adds up the runs that it visits, and says what its list holds.
type method uint8

const (
	subtractRepeats method = iota // the list is the positions of its repeats, ascending
	addNeighbors                  // the list is its neighbours, which are fewer than its repeats
	addBits                       // the list is a bitmap of its neighbours: see appendBits
	scanAgain                     // there was no room for a list, so each sum visits the runs
)

func newSummer(ctx context.Context, r *Runs) (s *summer, err error) {
	n := r.nodes()
	const bytesPerNode, bytesPerNodeAndWorker = 5, 2
	bytes := 4*r.bytes() + int64(n*(bytesPerNode+bytesPerNodeAndWorker*work.Threads(ctx)))
	if err := work.Reserve(ctx, bytes, findingRepeats); err != nil {
		return nil, err
	}
	s = &summer{methods: make([]method, n), lists: make([][]uint32, work.Ranges(n, csr.ScanGrain)), listEnds: make([]uint32, n)}
	s.putQuietFirst(r)
	s.totals = newTotalsPool(s.runs)
	cost := func(u uint32) int64 {
		_, visited := s.split(u)
		return length(visited)
	}
	newFinder := func() *finder { return &finder{scanner: newScanner(s.runs), stamps: make([]uint16, n)} }
	err = withRoom(ctx, n, int64(len(r.order)+len(r.runs)), cost, newFinder, func(f *finder, lo, hi uint32, room int) (err error) {
		f.list = f.list[:0]
		for u := lo; u < hi; u++ {
			_, visited := s.split(u)
			s.methods[u] = f.appendList(u, visited, room)
			s.listEnds[u] = uint32(len(f.list))
		}
		s.lists[lo/csr.ScanGrain], err = keep(ctx, f.list)
		return err
	})
	s.hasBits = slices.Contains(s.methods, addBits)
	return s, err
}

// putQuietFirst makes the summer's copy of the runs.
func (s *summer) putQuietFirst(r *Runs) {
	n, positions := r.nodes(), r.positions()
	quiet := make([]bool, n)
	for v := range uint32(n) {
		count := len(positions.Row(v))
		quiet[v] = count == 1 || r.single[v] == 1
		if quiet[v] {
			s.quietEnd += uint32(count)
			s.quietRepeat = s.quietRepeat || count > 1
		}
	}
	order, quietBefore := make([]uint32, len(r.order)), make([]uint32, len(r.order)+1)
	among := func(p uint32) uint32 { return s.quietEnd + p - quietBefore[p] } // the nodes that are not quiet
	for p, v := range r.order {
		quietBefore[p+1] = quietBefore[p]
		if quiet[v] {
			order[quietBefore[p]] = v
			quietBefore[p+1]++
		} else {
			order[among(uint32(p))] = v
		}
	}
	runs, offsets := make([]run, 0, 2*len(r.runs)), make([]int64, n+1)
	for u := range uint32(n) {
		var own []uint32
		if quiet[u] {
			own = positions.Row(u)
		}
		for _, was := range r.of(u) {
			lo := quietBefore[was.lo]
			for ; len(own) > 0 && own[0] < was.hi; own = own[1:] {
				if own[0] >= was.lo {
					runs = appendRun(runs, lo, quietBefore[own[0]])
					lo = quietBefore[own[0]] + 1
				}
			}
			runs = appendRun(runs, lo, quietBefore[was.hi])
		}
		for _, was := range r.of(u) {
			runs = appendRun(runs, among(was.lo), among(was.hi))
		}
		offsets[u+1] = int64(len(runs))
	}
	s.runs = &Runs{order: order, offsets: offsets, runs: runs, single: r.single}
}

// split returns the runs of u that are known to have no repeats, and those that it visits.
func (s *summer) split(u uint32) (clean, visited []run) {
	runs := s.runs.of(u)
	if s.quietRepeat && s.runs.single[u] == 0 {
		return nil, runs
	}
	quiet := sort.Search(len(runs), func(i int) bool { return runs[i].lo >= s.quietEnd })
	return runs[:quiet], runs[quiet:]
}

// finder makes the lists of a summer, for one goroutine.
type finder struct {
	scanner *scanner
	list    []uint32 // the lists of a batch of nodes so far

	stamps []uint16 // by node; equal to stamp if the current node has met it
	stamp  uint16
}

// appendList appends the list with which u adds up some runs fastest, unless the lists would then be longer than room.
func (f *finder) appendList(u uint32, runs []run, room int) method {
	paths, start := length(runs), len(f.list)
	if paths == 0 {
		return subtractRepeats
	}
	if start == room {
		return scanAgain
	}
	r := f.scanner.runs
	how, cost := scanAgain, paths+1  // the cost is the number of values that a sum reads
	if paths <= 2*int64(r.nodes()) { // otherwise most are repeats
		f.appendRepeats(u, runs)
		how, cost = subtractRepeats, int64(len(f.list)-start)
	}
	if 2*cost > paths || cost > int64(r.nodes()/bitsPerLookup) || len(f.list) > room {
		neighbors := f.scanner.within(u, runs)
		if int64(len(neighbors)) < cost {
			f.list = append(f.list[:start], neighbors...)
			how, cost = addNeighbors, int64(len(neighbors))
		}
		if len(neighbors) > 0 {
			least, most := slices.Min(neighbors), slices.Max(neighbors)
			if lookups := (most/32 - least/32 + 1) * (32 / bitsPerLookup); int64(lookups) < cost || len(f.list) > room {
				f.list, how = appendBits(f.list[:start], neighbors, least, most), addBits
			}
		}
	}
	if len(f.list) > room {
		f.list, how = f.list[:start], scanAgain
	}
	return how
}

// appendRepeats appends the repeats that u has in some runs. It does not branch on them, because they are unpredictable.
func (f *finder) appendRepeats(u uint32, runs []run) {
	f.stamp++
	if f.stamp == 0 {
		clear(f.stamps)
		f.stamp++
	}
	stamps, stamp, end := f.stamps, f.stamp, len(f.list)
	stamps[u] = stamp
	paths := int(length(runs))
	list := slices.Grow(f.list, paths)[:end+paths]
	for _, r := range runs {
		for i, v := range f.scanner.runs.order[r.lo:r.hi] {
			list[end] = r.lo + uint32(i)
			if stamps[v] == stamp {
				end++
			}
			stamps[v] = stamp
		}
	}
	f.list = list[:end]
}
