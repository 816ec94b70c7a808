package algo

import (
	"context"
	"math/bits"
	"slices"
)

// windowBits is how many nodes are counted at a time: one cache line of bits.
const windowBits = 512

type window [windowBits / 64]uint64

// portion is some of the nodes of a class.
type portion struct{ class, nodes uint32 }

// neighborhood counts the arcs between small sets of nodes without listing anyone's neighbours. It takes the targets a
// window at a time and notes which of them each group holds; a source's arcs are then the union over its groups.
type neighborhood struct {
	c       *classes
	columns []uint32 // the class of each target in the window
	column  []uint16 // per class, one more than its last place in columns, or 0
	slot    []uint32 // per group, its place in held; 0, whose window stays empty, if it holds no target
	held    []window
	groups  []uint32 // those with a slot
	counts  []int64
}

func neighborhoodBytes(c *classes) int { return 24*c.len() + 72*c.paths.Virtual }

func newNeighborhood(c *classes) *neighborhood {
	return &neighborhood{c: c, column: make([]uint16, c.len()), slot: make([]uint32, c.paths.Virtual), held: make([]window, 1)}
}

// arcsWithin returns for a node of each portion how many arcs lead from it to the other nodes of the portions.
func (h *neighborhood) arcsWithin(ctx context.Context, nodes []portion) ([]int64, error) {
	counts, err := h.arcsBetween(ctx, nodes, nodes)
	for i, v := range nodes {
		if h.c.reflexive(v.class) {
			counts[i]--
		}
	}
	return counts, err
}

// arcsBetween returns for a node of each source how many of the targets its paths reach. The slice is valid until the
// next call.
func (h *neighborhood) arcsBetween(ctx context.Context, sources, targets []portion) ([]int64, error) {
	h.counts = slices.Grow(h.counts[:0], len(sources))[:len(sources)]
	clear(h.counts)
	for _, target := range targets {
		for range target.nodes {
			if h.admit(target.class); len(h.columns) == windowBits {
				if h.count(sources); ctx.Err() != nil {
					return h.counts, ctx.Err()
				}
			}
		}
	}
	if len(h.columns) > 0 {
		h.count(sources)
	}
	return h.counts, nil
}

// admit adds one node of a class to the window.
func (h *neighborhood) admit(class uint32) {
	at := uint(len(h.columns)) % windowBits
	h.columns, h.column[class] = append(h.columns, class), uint16(at+1)
	for _, g := range h.c.back.Up.Row(class) {
		if h.slot[g] == 0 {
			h.slot[g], h.held, h.groups = uint32(len(h.held)), append(h.held, window{}), append(h.groups, g)
		}
		h.held[h.slot[g]][at/64] |= 1 << (at % 64)
	}
}

// count adds the arcs from each source into the window, and empties it.
func (h *neighborhood) count(sources []portion) {
	paths := h.c.paths
	for i, source := range sources {
		reached := h.union(paths.Up.Row(source.class))
		h.addDirect(&reached, paths.Direct.Row(source.class))
		total := 0
		for _, word := range &reached {
			total += bits.OnesCount64(word)
		}
		h.counts[i] += int64(total)
	}
	for _, g := range h.groups {
		h.slot[g] = 0
	}
	for _, class := range h.columns {
		h.column[class] = 0
	}
	h.columns, h.held, h.groups = h.columns[:0], h.held[:1], h.groups[:0]
}

// union keeps its words in variables, because the compiler would leave an array in memory.
func (h *neighborhood) union(groups []uint32) window {
	var a, b, c, d, e, f, g, k uint64
	for _, group := range groups {
		w := &h.held[h.slot[group]]
		a, b, c, d, e, f, g, k = a|w[0], b|w[1], c|w[2], d|w[3], e|w[4], f|w[5], g|w[6], k|w[7]
	}
	return window{a, b, c, d, e, f, g, k}
}

// addDirect adds the targets of direct arcs. A hub's are searched, so that it does not cost its degree every time.
func (h *neighborhood) addDirect(reached *window, targets []uint32) {
	if len(targets) > 16*len(h.columns) {
		for at, class := range h.columns {
			if _, found := slices.BinarySearch(targets, class); found {
				reached[at/64] |= 1 << (at % 64)
			}
		}
		return
	}
	for _, class := range targets {
		if at := h.column[class]; at > 0 {
			reached[(at-1)/64] |= 1 << ((at - 1) % 64)
		}
	}
}
