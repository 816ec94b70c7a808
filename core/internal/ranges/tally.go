package ranges

// Tally holds the counts from one source at a time, for one goroutine. Most counts are 1, so it notes a node's first
// path with a small stamp, and only the others in a wider array, which is seldom read and need not stay in the cache.
type Tally struct {
	counts *Counts
	fill   func(u uint32, t *Tally)

	met      stamps
	extra    []int64  // by node, what its count exceeds 1 by
	several  []uint32 // the nodes whose count is over 1
	listsAll bool     // whether to fill all
	all      []uint32 // the nodes that have a count
}

// NewTally returns a [Tally]. It may come to hold O(n), so keep it.
func (c *Counts) NewTally() *Tally { return &Tally{counts: c} }

// from counts all the pairs of u, with itself too.
func (t *Tally) from(u uint32, listsAll bool) {
	if t.fill == nil {
		n := t.counts.Nodes()
		t.met, t.extra, t.fill = newStamps(n), make([]int64, n), t.counts.newTallier()
	}
	for _, v := range t.several {
		t.extra[v] = 0
	}
	t.met.forget()
	t.several, t.all, t.listsAll = t.several[:0], t.all[:0], listsAll
	t.fill(u, t)
}

// add adds an amount, which is positive, to the count of each of nodes.
func (t *Tally) add(nodes []uint32, amount int64) {
	marks, current := t.met.marks, t.met.current
	if amount == 1 && !t.listsAll {
		for _, v := range nodes {
			if marks[v] == current {
				t.addExtra(v, 1)
			}
			marks[v] = current
		}
		return
	}
	for _, v := range nodes {
		if marks[v] == current {
			t.addExtra(v, amount)
			continue
		}
		marks[v] = current
		t.all = append(t.all, v)
		if amount > 1 {
			t.addExtra(v, amount-1)
		}
	}
}

func (t *Tally) addExtra(v uint32, amount int64) {
	if t.extra[v] == 0 {
		t.several = append(t.several, v)
	}
	t.extra[v] += amount
}

// appendCounts appends the count of each of nodes.
func (t *Tally) appendCounts(counts []float64, nodes []uint32) []float64 {
	for _, v := range nodes {
		count := 0.0
		if t.met.marks[v] == t.met.current {
			count = float64(1 + t.extra[v])
		}
		counts = append(counts, count)
	}
	return counts
}

// All returns every node that u matches, in no order, and appends their counts. That may include u. The nodes are valid
// until the next call.
func (t *Tally) All(counts []float64, u uint32) ([]uint32, []float64) {
	t.from(u, true)
	return t.all, t.appendCounts(counts, t.all)
}

// Append appends the counts from u to each of targets.
func (t *Tally) Append(counts []float64, u uint32, targets []uint32) []float64 {
	const pathsPerLookup = 64 // looking one pair up costs as much as following so many paths
	if pathsPerLookup*int64(len(targets)) <= t.counts.paths(u) {
		for _, v := range targets {
			counts = append(counts, float64(t.counts.Between(u, v)))
		}
		return counts
	}
	t.from(u, false)
	return t.appendCounts(counts, targets)
}
