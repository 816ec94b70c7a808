package community

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// factoredLinks are the links between classes of twins when the weight of an arc is a sum over its paths. A path through a
// group weighs what its source brings to the group, times the share of the group, times what its target brings. A direct
// edge weighs 1, and a class that has one is a single node.
type factoredLinks struct {
	source, target pathEnd
	shares         []float64 // per group; nil if every share is 1
}

// pathEnd is what the classes bring to the groups at one end of their paths. A slice of floats that is nil stands for ones.
type pathEnd struct {
	paths    *adjacency.Condensed // as they are seen from this end
	size     []uint32             // per class, its number of nodes
	factors  []float64            // per class
	up, down []float64            // per entry of paths.Up and of paths.Down, the value of that membership
}

// scale returns what the nodes of u together bring to a group in which their membership has the value 1.
func (e *pathEnd) scale(u uint32) float64 {
	return float64(e.size[u]) * vector.OneOr(e.factors, int64(u))
}

// groups yields each group of u, with what the nodes of u together bring to it.
func (e *pathEnd) groups(u uint32) func(yield func(g uint32, amount float64) bool) {
	return func(yield func(uint32, float64) bool) {
		scale := e.scale(u)
		for i, g := range e.paths.Up.Row(u) {
			if !yield(g, scale*vector.OneOr(e.up, e.paths.Up.Offsets[u]+int64(i))) {
				return
			}
		}
	}
}

// reversed returns the links that arrive.
func (l *factoredLinks) reversed() *factoredLinks {
	return &factoredLinks{source: l.target, target: l.source, shares: l.shares}
}

func (l *factoredLinks) share(g uint32) float64 { return vector.OneOr(l.shares, int64(g)) }

// members yields each class that g leads to, with what it brings to g.
func (l *factoredLinks) members(g uint32) func(yield func(v uint32, amount float64) bool) {
	return func(yield func(uint32, float64) bool) {
		down := l.source.paths.Down
		for i, v := range down.Row(g) {
			if !yield(v, l.target.scale(v)*vector.OneOr(l.source.down, down.Offsets[g]+int64(i))) {
				return
			}
		}
	}
}

// asTarget returns what u brings to g as a target, and whether g leads to u at all. Memberships with values are looked up.
func (l *factoredLinks) asTarget(u, g uint32) (amount float64, isMember bool) {
	if l.source.paths.Mirrored && l.target.up == nil {
		return l.target.scale(u), true
	}
	at, isMember := l.target.paths.Up.Find(u, g)
	if !isMember {
		return 0, false
	}
	return l.target.scale(u) * vector.OneOr(l.target.up, at), true
}

// twinWeight returns the weight of an arc between two nodes of u, which follows from the paths from u back to itself.
func (l *factoredLinks) twinWeight(u uint32) (weight float64) {
	for g, sent := range l.source.groups(u) {
		received, _ := l.asTarget(u, g)
		weight += sent * l.share(g) * received
	}
	size := float64(l.source.size[u])
	return weight / size / size
}

func (l *factoredLinks) WithLabels(ctx context.Context, labels []uint32) (LabeledLinks, error) {
	return newLabelCounts(ctx, l, labels)
}

func (l *factoredLinks) NewReader(labels []uint32) Adder {
	return func(u uint32, sums *LabelSums) {
		for g, sent := range l.source.groups(u) {
			weight := sent * l.share(g)
			for v, amount := range l.members(g) {
				if v != u {
					sums.add(labels[v], weight*amount)
				}
			}
		}
		for _, v := range l.source.paths.Direct.Row(u) {
			sums.add(labels[v], 1)
		}
	}
}

// movedAmounts implements [LabeledLinks.MovedWeight]. It records a move at the groups of the class that moves, and not at
// each of its neighbours.
type movedAmounts struct {
	links    *factoredLinks
	inGroup  []float64 // per group, its share times what the sources that have moved bring to it
	directly []float64 // per class, the moves of the classes that have a direct edge to it
}

func newMovedAmounts(ctx context.Context, l *factoredLinks) (*movedAmounts, error) {
	paths := l.source.paths
	if err := work.Reserve(ctx, 8*int64(paths.Virtual+paths.Real), countingLabels); err != nil {
		return nil, err
	}
	return &movedAmounts{links: l, inGroup: make([]float64, paths.Virtual), directly: make([]float64, paths.Real)}, nil
}

func (m *movedAmounts) record(u uint32) {
	for g, amount := range m.links.source.groups(u) {
		m.inGroup[g] += math.Abs(amount * m.links.share(g))
	}
	for _, v := range m.links.source.paths.Direct.Row(u) {
		m.directly[v]++
	}
}

func (m *movedAmounts) MovedWeight(u uint32) float64 {
	target, moved := &m.links.target, m.directly[u]
	if target.up == nil {
		return moved + target.scale(u)*adjacency.Gather(m.inGroup, target.paths.Up.Row(u))
	}
	for g, amount := range target.groups(u) {
		moved += math.Abs(amount) * m.inGroup[g]
	}
	return moved
}
