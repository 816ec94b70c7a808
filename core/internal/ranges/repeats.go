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

// finder visits runs, for one goroutine, and chooses the method of each node.
type finder struct {
	scanner *scanner
	met     stamps
	list    []uint32
}

func newFinder(r *Runs) *finder { return &finder{scanner: newScanner(r), met: newStamps(r.nodes())} }

// choose returns the method by which u adds up some runs fastest, among those whose lists fit in room. The list is valid
// until the next call.
func (f *finder) choose(u uint32, runs []run, room int) (method, []uint32) {
	paths, nodes := length(runs), int64(f.scanner.runs.nodes())
	if paths == 0 {
		return subtractRepeats, nil
	}
	if room == 0 {
		return scanAgain, nil
	}
	how, cost := scanAgain, paths+1 // the cost is the number of values that a sum reads
	if paths <= 2*nodes {           // otherwise most are repeats
		f.findRepeats(u, runs)
		if len(f.list) <= room {
			how, cost = subtractRepeats, int64(len(f.list))
		}
	}
	if 2*cost <= paths && cost <= nodes/bitsPerLookup {
		return how, f.list
	}
	neighbors := f.scanner.within(u, runs)
	if len(neighbors) == 0 {
		return addNeighbors, nil
	}
	if len(neighbors) <= room && int64(len(neighbors)) < cost {
		how, cost = addNeighbors, int64(len(neighbors))
	}
	least, most := slices.Min(neighbors), slices.Max(neighbors)
	if words := int(most/32-least/32) + 1; words < room && int64(words*32/bitsPerLookup) < cost {
		f.list = appendBits(f.list[:0], neighbors, least, most)
		return addBits, f.list
	}
	switch how {
	case subtractRepeats:
		return how, f.list
	case addNeighbors:
		return how, neighbors
	default:
		return how, nil
	}
}

// findRepeats sets f.list to the repeats that u has in some runs.
func (f *finder) findRepeats(u uint32, runs []run) {
	f.met.forget()
	f.met.marks[u] = f.met.current
	f.list = f.list[:0]
	for _, r := range runs {
		f.list = f.met.appendRepeats(f.list, f.scanner.runs.order, r)
	}
}
