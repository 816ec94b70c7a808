package ranges

import "sort"

// quietRuns is runs that are arranged so that few of their positions have to be visited to find the repeats.
//
// A node is quiet if it is single or has one position. The quiet nodes come first in the order, and their paths to
// themselves are cut out. A node need not visit its runs of quiet nodes unless it may meet one twice, which it cannot if
// it is single, or if they have one position each. So where each node has one row, nothing is visited at all.
type quietRuns struct {
	*Runs
	quietEnd    uint32 // the position at which the quiet nodes end
	quietRepeat bool   // some quiet node has several positions
}

// newQuietRuns arranges a copy of the runs. That cuts most runs in two, so unless it spares half of the visits,
// the runs stay as they are and no node counts as quiet.
func newQuietRuns(r *Runs) quietRuns {
	n, positions := r.nodes(), r.positions()
	quiet, quietRepeat := make([]bool, n), false
	for v := range uint32(n) {
		count := len(positions.Row(v))
		quiet[v] = count == 1 || r.single[v] == 1
		quietRepeat = quietRepeat || quiet[v] && count > 1
	}
	quietBefore := make([]uint32, len(r.order)+1)
	for p, v := range r.order {
		quietBefore[p+1] = quietBefore[p]
		if quiet[v] {
			quietBefore[p+1]++
		}
	}
	var spared int64
	for u := range uint32(n) {
		if !quietRepeat || r.single[u] == 1 {
			for _, run := range r.of(u) {
				spared += int64(quietBefore[run.hi] - quietBefore[run.lo])
			}
		}
	}
	if 2*spared < length(r.runs) {
		return quietRuns{Runs: r}
	}
	return quietRuns{r.withQuietFirst(quiet, quietBefore), quietBefore[len(r.order)], quietRepeat}
}

// withQuietFirst returns the same arcs with the quiet nodes first in the order, and no path from a quiet node to itself.
// It is given how many quiet positions there are before each position.
func (r *Runs) withQuietFirst(quiet []bool, quietBefore []uint32) *Runs {
	n, positions, quietEnd := r.nodes(), r.positions(), quietBefore[len(r.order)]
	among := func(p uint32) uint32 { return quietEnd + p - quietBefore[p] } // the nodes that are not quiet
	order := make([]uint32, len(r.order))
	for p, v := range r.order {
		if quiet[v] {
			order[quietBefore[p]] = v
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
	return &Runs{order: order, offsets: offsets, runs: runs, single: r.single}
}

// split returns the runs of u that are known to have no repeats, and those that it visits.
func (q quietRuns) split(u uint32) (clean, visited []run) {
	runs := q.of(u)
	if q.quietRepeat && q.single[u] == 0 {
		return nil, runs
	}
	quiet := sort.Search(len(runs), func(i int) bool { return runs[i].lo >= q.quietEnd })
	return runs[:quiet], runs[quiet:]
}
