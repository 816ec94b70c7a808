package triangle

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/internal/simd"
)

// windowBits is how many nodes a window holds. A set of them is one [simd.Block], with a bit for each position.
const windowBits = simd.BlockBits

// subclass is some of the nodes of a class. They are twins, so it does not matter which.
type subclass struct{ class, nodes uint32 }

// arcCounter counts the arcs from some nodes, the sources, to others, the targets, without listing anyone's neighbours.
// It takes the targets a window at a time, and notes which of them each group holds. The targets that a source reaches
// are then the union of those sets over its groups.
type arcCounter struct {
	c        *twins.Classes
	window   []uint32     // the class of the target at each position
	position []uint16     // per class, one more than its last position in the window, or 0 if it is not there
	setOf    []uint32     // per group, its place in sets, or 0 if it holds no target
	sets     []simd.Block // the targets that a group holds; the first is always empty, and so is all the spare capacity
	groups   []uint32     // per set, its group
	places   []uint32     // the sets of one source's groups
	counts   []int64      // per source
}

func arcCounterBytes(c *twins.Classes) int { return 24*c.Len() + 76*c.Out.Virtual }

func newArcCounter(c *twins.Classes) *arcCounter {
	return &arcCounter{
		c:        c,
		position: make([]uint16, c.Len()),
		setOf:    make([]uint32, c.Out.Virtual),
		sets:     make([]simd.Block, 1),
		groups:   make([]uint32, 1),
	}
}

// arcsWithin returns, for one node of each subclass, how many arcs lead from it to the other nodes of the subclasses.
func (a *arcCounter) arcsWithin(ctx context.Context, nodes []subclass) ([]int64, error) {
	counts, err := a.arcsBetween(ctx, nodes, nodes)
	for i, v := range nodes {
		if a.c.ReachesItself(v.class) {
			counts[i]-- // a path from a node to itself is not an arc
		}
	}
	return counts, err
}

// arcsBetween returns, for one node of each source, how many of the targets its paths reach. The slice is valid until the
// next call.
func (a *arcCounter) arcsBetween(ctx context.Context, sources, targets []subclass) ([]int64, error) {
	a.counts = slices.Grow(a.counts[:0], len(sources))[:len(sources)]
	clear(a.counts)
	for _, target := range targets {
		for range target.nodes {
			a.addTarget(target.class)
			if len(a.window) < windowBits {
				continue
			}
			a.countWindow(sources)
			if err := ctx.Err(); err != nil {
				return a.counts, err
			}
		}
	}
	if len(a.window) > 0 {
		a.countWindow(sources)
	}
	return a.counts, nil
}

// addTarget puts one node of a class in the window. It does not branch on whether a group has a set already, which is
// unpredictable: every group is written after the end of the list, and the end moves past it only if it is new.
func (a *arcCounter) addTarget(class uint32) {
	at := uint(len(a.window)) % windowBits // the remainder spares a bounds check
	a.window = append(a.window, class)
	a.position[class] = uint16(at + 1)
	own, end := a.c.In.Up.Row(class), uint32(len(a.sets))
	room := len(a.sets) + len(own)
	sets, groups, setOf := slices.Grow(a.sets, len(own))[:room], slices.Grow(a.groups, len(own))[:room], a.setOf
	word, bit := at/64, uint64(1)<<(at%64)
	for _, g := range own {
		place := setOf[g]
		isNew := uint32((uint64(place) - 1) >> 63)
		place += end & -isNew
		groups[end] = g
		end += isNew
		setOf[g] = place
		sets[place][word] |= bit
	}
	a.sets, a.groups = sets[:end], groups[:end]
}

// countWindow adds the arcs from each source into the window to its count, and then empties the window.
func (a *arcCounter) countWindow(sources []subclass) {
	paths := a.c.Out
	for i, source := range sources {
		var reached simd.Block
		simd.OrBlocks(&reached, a.sets, a.placesOf(paths.Up.Row(source.class)))
		a.addDirect(&reached, paths.Direct.Row(source.class))
		a.counts[i] += int64(simd.Count(reached[:]))
	}
	for _, g := range a.groups[1:] {
		a.setOf[g] = 0
	}
	for _, class := range a.window {
		a.position[class] = 0
	}
	clear(a.sets)
	a.window, a.sets, a.groups = a.window[:0], a.sets[:1], a.groups[:1]
}

// placesOf returns the place in sets of each of the groups. The slice is valid until the next call.
func (a *arcCounter) placesOf(groups []uint32) []uint32 {
	a.places = slices.Grow(a.places[:0], len(groups))
	places, setOf := a.places[:len(groups)], a.setOf
	for i, g := range groups {
		places[i] = setOf[g]
	}
	return places
}

// addDirect adds to reached those ends of a source's direct edges that are in the window. If there are many more edges
// than targets it looks each target up among them, so that a node of high degree does not cost that degree every time.
// The end of a direct edge has no twin, and so only one position.
func (a *arcCounter) addDirect(reached *simd.Block, ends []uint32) {
	if len(ends) > 16*len(a.window) {
		for at, class := range a.window {
			if _, found := slices.BinarySearch(ends, class); found {
				bitrows.Add(reached[:], uint32(at))
			}
		}
		return
	}
	for _, class := range ends {
		if at := a.position[class]; at > 0 {
			bitrows.Add(reached[:], uint32(at-1))
		}
	}
}
