package shortest

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
)

// MaxSources is how many searches a [MultiSource] runs at once: one for each bit of a word.
const MaxSources = 64

// MultiSource runs several breadth-first searches together (Then and others, 2014). Bit i of a word belongs to search i,
// so the searches that reach a node at the same distance share one visit to its paths.
//
// A small frontier pushes its bits along the paths that leave it. Past a certain size it is quicker for every node to pull
// the bits along the paths that arrive at it (Beamer and others, 2012), since that writes in order, and a node can stop
// once every search has reached it.
type MultiSource struct {
	along, against *adjacency.Condensed
	nodes, groups  *frontier
	all            uint64 // the searches that are running
}

// MultiSourceBytes returns the memory that a [MultiSource] takes.
func MultiSourceBytes(paths *adjacency.Condensed) int { return 36 * (paths.Real + paths.Virtual) }

// NewMultiSource returns a search for one goroutine. It follows the paths of along, which has one layer. Against is the
// transpose of along.
func NewMultiSource(along, against *adjacency.Condensed) *MultiSource {
	return &MultiSource{along: along, against: against, nodes: newFrontier(along.Real), groups: newFrontier(along.Virtual)}
}

// Level is the nodes that some search has found at one distance. Its slices are valid only during the visit.
type Level struct {
	Distance float64
	Nodes    []uint32
	Searches []uint64 // for each of the nodes, the searches that it is at this distance in
}

// Search searches from up to [MaxSources] nodes, which may repeat. It calls visit for the distances 1, 2, ... in turn, until
// no node is left. Its cost does not depend on the parts of the graph that it does not reach.
func (s *MultiSource) Search(ctx context.Context, sources []uint32, visit func(Level)) error {
	s.nodes.reset()
	s.groups.reset()
	s.all = 1<<len(sources) - 1
	for i, u := range sources {
		s.nodes.add(u, 1<<i)
	}
	s.nodes.advance()
	for distance := 1.0; ctx.Err() == nil; distance++ {
		s.follow(s.nodes, s.groups, s.along.Up, s.against.Down)
		s.groups.advance()
		s.follow(s.nodes, s.nodes, s.along.Direct, s.against.Direct)
		s.follow(s.groups, s.nodes, s.along.Down, s.against.Up)
		s.nodes.advance()
		if len(s.nodes.current) == 0 {
			break
		}
		visit(Level{Distance: distance, Nodes: s.nodes.current, Searches: s.nodes.searches})
	}
	return ctx.Err()
}

// Complete returns those of the last searches that reached every node.
func (s *MultiSource) Complete() uint64 {
	complete := s.all
	for _, searches := range s.nodes.seen {
		complete &= searches
	}
	return complete
}

// follow takes the searches from one frontier to the next, along the rows of forward. Backward is its transpose.
func (s *MultiSource) follow(from, to *frontier, forward, backward csr.Relation) {
	if forward.Len() == 0 {
		return
	}
	if isWorthPulling(from.current, forward, len(to.seen)) {
		to.pull(backward, from.seen, s.all)
	} else {
		to.push(forward, from.current, from.searches)
	}
}

// isWorthPulling reports whether pushing along the given rows would cost more than for all the targets to pull.
func isWorthPulling(rows []uint32, forward csr.Relation, targets int) bool {
	const pullsPerPush = 4
	pushes := len(rows)
	for _, u := range rows {
		pushes += len(forward.Row(u))
	}
	return pullsPerPush*pushes > forward.Len()+2*targets
}

// frontier is the frontiers of all the searches, among either the real nodes or the groups.
type frontier struct {
	current  []uint32 // the nodes in the frontier of some search
	searches []uint64 // for each of those, the searches in question

	seen  []uint64 // per node, the searches that had reached it when the frontier last advanced
	fresh []uint64 // per node, those that have reached it since
	next  []uint32 // the nodes with fresh searches

	reached []uint32 // the nodes that have seen a search
}

// newFrontier gives each list one spare place, for the loops that write an entry before they know whether to keep it.
func newFrontier(n int) *frontier {
	newList := func() []uint32 { return make([]uint32, 0, n+1) }
	return &frontier{
		current: newList(), next: newList(), reached: newList(),
		searches: make([]uint64, 0, n), seen: make([]uint64, n), fresh: make([]uint64, n),
	}
}

// oneIfAny returns 1 if the word has a bit set, and otherwise 0, without a branch.
func oneIfAny(word uint64) int { return int((word | -word) >> 63) }

// reset forgets the last searches.
func (f *frontier) reset() {
	for _, v := range f.reached {
		f.seen[v] = 0
	}
	f.reached = f.reached[:0]
}

// push takes searches[k] to the entries of row sources[k], for each k. It does not branch on them, because whether a node is new
// is unpredictable.
func (f *frontier) push(rows csr.Relation, sources []uint32, searches []uint64) {
	next, count := f.next[:cap(f.next)], len(f.next)
	seen, fresh := f.seen, f.fresh
	for k, u := range sources {
		arriving := searches[k]
		for _, v := range rows.Row(u) {
			before := fresh[v]
			after := before | arriving&^seen[v]
			fresh[v] = after
			next[count] = v
			count += oneIfAny(after) - oneIfAny(before)
		}
	}
	f.next = next[:count]
}

// pull gives each node the searches that have seen any entry of its row.
func (f *frontier) pull(rows csr.Relation, seenByEntry []uint64, all uint64) {
	for v, seen := range f.seen {
		if seen == all {
			continue
		}
		searches := seen
		for _, u := range rows.Row(uint32(v)) {
			searches |= seenByEntry[u]
			if searches == all {
				break
			}
		}
		if searches != seen {
			f.add(uint32(v), searches&^seen)
		}
	}
}

// add records that some searches have newly reached v.
func (f *frontier) add(v uint32, fresh uint64) {
	if f.fresh[v] == 0 {
		f.next = append(f.next, v)
	}
	f.fresh[v] |= fresh
}

// advance makes the newly reached nodes the frontier.
func (f *frontier) advance() {
	f.current, f.next = f.next, f.current[:0]
	f.searches = f.searches[:len(f.current)]
	reached, count := f.reached[:cap(f.reached)], len(f.reached)
	searches, seen, fresh := f.searches, f.seen, f.fresh
	for k, v := range f.current {
		reached[count] = v
		count += 1 - oneIfAny(seen[v])
		searches[k] = fresh[v]
		seen[v] |= fresh[v]
		fresh[v] = 0
	}
	f.reached = reached[:count]
}
