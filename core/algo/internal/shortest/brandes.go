package shortest

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
)

// Brandes computes dependencies without weights, on classes of twins.
//
// It makes two passes. The forward pass counts the shortest paths to each class, which is the sum of the counts of its
// neighbours one arc nearer to the source. The backward pass computes each dependency from the neighbours one arc
// farther away. In both, the amount that a class passes to each such neighbour is called its flow.
//
// The distance of a group is that of the first class to enter it. A shortest path can only enter the group from that
// distance, and leave it for the next. So a class sends its flow to a group once, and the group keeps the total.
//
// Take the groups P = {0, 1, 2}, Q = {1, 2, 3}, R = {2, 3} and S = {3, 4}, and the source 0:
//
//	node   distance   receives through         shortest paths   dependency
//	1      1          P from 0                 1                1
//	2      1          P from 0                 1                1
//	3      2          Q from 1, 2; R from 2    2                1
//	4      3          S from 3                 2                0
//
// Node 4 takes the total of its one group. The totals of Q and R would give node 3 three paths, since node 2 has sent to both.
// So it collects the senders in a set, and adds up the flows of 1 and 2.
type Brandes struct {
	c             *twins.Classes
	distance      []int32  // per class; -1 until it is reached
	groupDistance []int32  // per group; -1 until it is reached
	reached       []uint32 // the classes that have a distance, nearest first
	reachedGroups []uint32

	pathCounts        []float64 // per class, the shortest paths from the source to one of its nodes
	flow              []float64 // per class, what all its nodes together pass on
	forward, backward groupFlows
	senders           *indexes.Set // scratch space for receive
}

// BrandesBytes returns the memory that a [Brandes] takes, with one vector of scores.
func BrandesBytes(c *twins.Classes) int {
	return 44*c.Len() + 32*c.Out.Virtual + 4*(c.Out.Up.Len()+c.Out.Down.Len())
}

// NewBrandes returns a search for one goroutine.
func NewBrandes(c *twins.Classes) *Brandes {
	n, groups := c.Len(), c.Out.Virtual
	return &Brandes{
		c:             c,
		distance:      slices.Repeat([]int32{-1}, n),
		groupDistance: slices.Repeat([]int32{-1}, groups),
		pathCounts:    make([]float64, n),
		flow:          make([]float64, n),
		forward:       newGroupFlows(c.In.Down, groups),
		backward:      newGroupFlows(c.Out.Down, groups),
		senders:       indexes.NewSet(n),
	}
}

// Reached returns the classes that the last search reached, beginning with its source.
func (b *Brandes) Reached() []uint32 { return b.reached }

// CountPaths is the forward pass from one node of the class source. That node's twins lie on no shortest path from it,
// so the class sends a flow of 1 whatever its size.
func (b *Brandes) CountPaths(ctx context.Context, source uint32) error {
	b.reset()
	b.reach([]uint32{source}, 0)
	b.flow[source] = 1
	for i := 0; i < len(b.reached); i++ {
		if i%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		u := b.reached[i]
		distance := b.distance[u]
		if u != source {
			b.pathCounts[u] = b.receive(b.c.In, &b.forward, u, distance-1, distance-1)
			b.flow[u] = b.pathCounts[u] * float64(b.c.Size[u])
		}
		b.reach(b.c.Out.Direct.Row(u), distance+1)
		for _, g := range b.c.Out.Up.Row(u) {
			if b.groupDistance[g] < 0 {
				b.groupDistance[g] = distance
				b.reachedGroups = append(b.reachedGroups, g)
				b.reach(b.c.Out.Down.Row(g), distance+1)
			}
			if b.groupDistance[g] == distance {
				b.forward.send(g, u, b.flow[u])
			}
		}
	}
	return nil
}

// AddDependencies is the backward pass. To the score of each class it adds factor times the dependency of the source on
// one node of that class.
func (b *Brandes) AddDependencies(ctx context.Context, scores []float64, factor float64) error {
	for i, u := range slices.Backward(b.reached[1:]) {
		if i%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		distance := b.distance[u]
		perPath := b.receive(b.c.Out, &b.backward, u, distance+1, distance) // the dependency, per shortest path to u
		scores[u] += factor * b.pathCounts[u] * perPath
		b.flow[u] = float64(b.c.Size[u]) * (1/b.pathCounts[u] + perPath)
		for _, g := range b.c.In.Up.Row(u) {
			if b.groupDistance[g] == distance-1 {
				b.backward.send(g, u, b.flow[u])
			}
		}
	}
	return nil
}

func (b *Brandes) reset() {
	for _, u := range b.reached {
		b.distance[u] = -1
	}
	for _, g := range b.reachedGroups {
		b.groupDistance[g] = -1
		b.forward.groups[g] = groupFlow{}
		b.backward.groups[g] = groupFlow{}
	}
	b.reached = b.reached[:0]
	b.reachedGroups = b.reachedGroups[:0]
}

// reach gives a distance to those of the classes that have none.
func (b *Brandes) reach(classes []uint32, distance int32) {
	for _, v := range classes {
		if b.distance[v] < 0 {
			b.distance[v] = distance
			b.reached = append(b.reached, v)
		}
	}
}

// receive returns the total flow of the neighbours of u that lie at the given distance. They are joined to u directly, or
// through groups at groupDistance. If they all come through one group, its total is the answer. Otherwise one of them may
// come in several ways and must count once, so they are collected in a set.
func (b *Brandes) receive(paths *adjacency.Condensed, flows *groupFlows, u uint32, distance, groupDistance int32) float64 {
	b.senders.Clear()
	for _, v := range paths.Direct.Row(u) {
		if b.distance[v] == distance {
			b.senders.Add(v)
		}
	}
	first := uint32(graph.None) // the first group with senders, which are listed only if there are others
	for _, g := range paths.Up.Row(u) {
		if b.groupDistance[g] != groupDistance || flows.groups[g].senders == 0 {
			continue
		}
		if first == graph.None {
			first = g
		} else {
			b.senders.Add(flows.sendersTo(g)...)
		}
	}
	if first != graph.None {
		if b.senders.Len() == 0 {
			return flows.groups[first].total
		}
		b.senders.Add(flows.sendersTo(first)...)
	}
	return adjacency.Gather(b.flow, b.senders.Nodes())
}

// groupFlows records, for one of the two passes, which classes have sent their flow to each group.
type groupFlows struct {
	groups  []groupFlow
	offsets []int64  // per group, where its list begins in lists
	lists   []uint32 // the senders; each group has room for all that could send to it
}

// groupFlow is how many classes have sent to a group, and the sum of their flows.
type groupFlow struct {
	senders uint32
	total   float64
}

func newGroupFlows(possibleSenders csr.Relation, groups int) groupFlows {
	return groupFlows{
		groups:  make([]groupFlow, groups),
		offsets: possibleSenders.Offsets,
		lists:   make([]uint32, possibleSenders.Len()),
	}
}

func (f *groupFlows) send(g, u uint32, flow float64) {
	group := &f.groups[g]
	f.lists[f.offsets[g]+int64(group.senders)] = u
	group.senders++
	group.total += flow
}

func (f *groupFlows) sendersTo(g uint32) []uint32 {
	return f.lists[f.offsets[g]:][:f.groups[g].senders]
}
