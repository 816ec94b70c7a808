package ranges

import "slices"

// method is how a node adds up the runs that it has to visit, and says what its list holds.
type method uint8

const (
	subtractRepeats method = iota // the list is the positions of its repeats, ascending
	addNeighbors                  // the list is its neighbours, which are fewer than its repeats
	addBits                       // the list is a bitmap of its neighbours: see appendBits
	scanAgain                     // there was no room for a list, so each sum visits the runs
)

// methodChooser visits runs, for one goroutine, and chooses the method of each node.
type methodChooser struct {
	scanner *scanner
	met     stamps
	list    []uint32
}

func newMethodChooser(r *Runs) *methodChooser {
	return &methodChooser{scanner: newScanner(r), met: newStamps(r.nodes())}
}

// choose returns the method by which u adds up some runs fastest, among those whose lists fit in room. The list is valid
// until the next call.
func (c *methodChooser) choose(u uint32, runs []run, room int) (method, []uint32) {
	paths, nodes := length(runs), int64(c.scanner.runs.nodes())
	if paths == 0 {
		return subtractRepeats, nil
	}
	if room == 0 {
		return scanAgain, nil
	}
	how, cost := scanAgain, paths+1 // the cost is the number of values that a sum reads
	if paths <= 2*nodes {           // otherwise most are repeats
		c.findRepeats(u, runs)
		if len(c.list) <= room {
			how, cost = subtractRepeats, int64(len(c.list))
		}
	}
	if 2*cost <= paths && cost <= nodes/bitsPerLookup {
		return how, c.list
	}
	neighbors := c.scanner.within(u, runs)
	if len(neighbors) == 0 {
		return addNeighbors, nil
	}
	if len(neighbors) <= room && int64(len(neighbors)) < cost {
		how, cost = addNeighbors, int64(len(neighbors))
	}
	least, most := slices.Min(neighbors), slices.Max(neighbors)
	if words := int(most/32-least/32) + 1; words < room && int64(words*32/bitsPerLookup) < cost {
		c.list = appendBits(c.list[:0], neighbors, least, most)
		return addBits, c.list
	}
	switch how {
	case subtractRepeats:
		return how, c.list
	case addNeighbors:
		return how, neighbors
	default:
		return how, nil
	}
}

// findRepeats sets c.list to the repeats that u has in some runs.
func (c *methodChooser) findRepeats(u uint32, runs []run) {
	c.met.forget()
	c.met.marks[u] = c.met.current
	c.list = c.list[:0]
	for _, r := range runs {
		c.list = c.met.appendRepeats(c.list, c.scanner.runs.order, r)
	}
}
