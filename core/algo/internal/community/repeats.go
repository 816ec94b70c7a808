package community

import (
	"slices"

	"graphgen/core/adjacency"
)

// repeatFinder finds the paths of a class that lead to a neighbour which an earlier path has reached. It serves one goroutine.
type repeatFinder struct {
	paths *adjacency.Condensed

	// A class has been reached if its stamp is the current one. Each search takes a new stamp, so they have to be cleared
	// only when all 255 have been used.
	stamps  []uint8
	current uint8

	found []uint32
}

func newRepeatFinder(paths *adjacency.Condensed) *repeatFinder {
	return &repeatFinder{paths: paths, stamps: make([]uint8, paths.Real)}
}

// repeats returns each neighbour of u once for every path to it but the first. The slice is valid until the next call.
func (f *repeatFinder) repeats(u uint32) []uint32 {
	groups, direct := f.paths.Up.Row(u), f.paths.Direct.Row(u)
	if len(groups)+min(len(direct), 1) < 2 {
		return nil
	}
	f.current++
	if f.current == 0 {
		clear(f.stamps)
		f.current = 1
	}
	f.found = f.found[:0]
	f.reach(direct)
	for _, g := range groups {
		f.stamps[u] = 0 // a class is not its own neighbour
		f.reach(f.paths.Down.Row(g))
	}
	return f.found
}

// reach stamps the classes, and lists those that were stamped already. It does not branch on that, which is unpredictable.
func (f *repeatFinder) reach(classes []uint32) {
	end := len(f.found)
	found := slices.Grow(f.found, len(classes))[:end+len(classes)]
	stamps, current := f.stamps, f.current
	for _, v := range classes {
		found[end] = v
		end += int((uint32(stamps[v]^current) - 1) >> 31)
		stamps[v] = current
	}
	f.found = found[:end]
}
