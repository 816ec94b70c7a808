package sampling

import (
	"context"
	"math"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// trialMaker makes trials for one goroutine.
type trialMaker struct {
	*Sampler
	scanner *graph.WeightScanner // nil until a node is listed
}

// reserveForListing asks the memory budget for what each worker may need in order to list neighbours.
func (s *Sampler) reserveForListing(ctx context.Context, what string) error {
	bytesPerNode := 1
	if s.w.Property != nil && s.w.Property.Computed != nil {
		bytesPerNode += 8
	}
	return work.Reserve(ctx, int64(bytesPerNode*work.Threads(ctx))*int64(s.w.Graph.Len()), what)
}

// list returns the targets of u and their weights, in slices that are valid until the next call.
func (m *trialMaker) list(u uint32) ([]uint32, []float64) {
	if m.scanner == nil {
		m.scanner = m.w.NewScanner()
	}
	return m.scanner.Neighbors(u)
}

// origin says how trials from one node are made. Its mass is divided among four kinds of proposal.
type origin struct {
	node  uint32
	table *table

	throughGroups, direct, anyNode, loop float64

	// ceiling is the weight that each proposal of another node stands for, if it has to be accepted by its weight. Otherwise it is 0.
	ceiling float64

	trials int // how many more are worth making before the neighbours are listed
}

func (o *origin) mass() float64 { return o.throughGroups + o.direct + o.anyNode + o.loop }

// from prepares trials from u.
func (m *trialMaker) from(u uint32, o *origin) {
	const leastTrials, pathsPerTrial = 8, 32
	*o = origin{node: u, table: m.arcs.table, throughGroups: m.arcs.up.total(u), direct: m.arcs.direct.total(u)}
	paths := o.mass()
	o.trials = leastTrials + int(paths)/pathsPerTrial
	if m.loops != nil {
		o.loop = m.loops[u]
	}
	if m.byWeight != nil && len(m.edited.Row(u)) == 0 {
		o.table, o.throughGroups, o.direct = m.byWeight, m.byWeight.up.total(u), m.byWeight.direct.total(u)
	} else {
		if n := float64(m.w.Graph.Len()); paths > n {
			o.throughGroups, o.direct, o.anyNode = 0, 0, n
		}
		if m.heaviest != nil {
			o.ceiling = m.heaviestOf(u)
			o.throughGroups *= o.ceiling
			o.direct *= o.ceiling
			o.anyNode *= o.ceiling
		}
	}
	if !isUsable(o.mass()) {
		o.trials = 0
	}
}

// isUsable reports whether a mass is so far from both ends of the range of floats that its parts keep their digits.
func isUsable(mass float64) bool { return mass > 1e-280 && mass < math.MaxFloat64 }

// heaviestOf returns the greatest weight among the arcs of u. Two workers may both work it out, and find the same.
func (m *trialMaker) heaviestOf(u uint32) float64 {
	if known := m.heaviest[u].Load(); known != 0 {
		return math.Float64frombits(known)
	}
	var most float64
	if _, weights := m.list(u); len(weights) > 0 {
		most = slices.Max(weights)
	}
	m.heaviest[u].Store(math.Float64bits(most))
	return most
}

// proposal is a trial that is under way. It is made in three steps, each of which reads memory that the one before has
// chosen. A caller with many trials takes them all through one step first, so that their waits overlap.
type proposal struct {
	kind   proposalKind
	entry  int64   // of the table's up, for a path through a group
	target *uint32 // where the proposed node is written
	node   uint32
}

type proposalKind uint8

const (
	throughGroup proposalKind = iota
	directEdge
	anyNode
	certain // the node needs no test
)

// choose is the first step of a trial. It chooses a group, or else the node itself.
func (m *trialMaker) choose(o *origin, r *random, p *proposal) {
	o.trials--
	switch point := r.fraction() * o.mass(); {
	case point < o.throughGroups:
		p.kind, p.entry = throughGroup, o.table.up.draw(o.node, r)
	case point < o.throughGroups+o.direct:
		p.kind, p.target = directEdge, &o.table.direct.Targets[o.table.direct.draw(o.node, r)]
	case point < o.throughGroups+o.direct+o.anyNode:
		p.kind, p.node = anyNode, uint32(r.below(m.w.Graph.Len()))
	case o.loop > 0:
		p.kind, p.node = certain, o.node
	default: // rounding has put the point at the very end
		p.kind, p.node = certain, csr.None
	}
	if p.kind >= anyNode {
		p.target = &p.node
	}
}

// chooseMember is the second step of a trial. It does not yet read the member.
func (p *proposal) chooseMember(o *origin, r *random) {
	if p.kind == throughGroup {
		p.target = &o.table.down.Targets[o.table.down.draw(o.table.up.Targets[p.entry], r)]
	}
}

// accepts is the last step of a trial, which has proposed v.
func (m *trialMaker) accepts(o *origin, r *random, p *proposal, v uint32) bool {
	u := o.node
	switch {
	case p.kind == certain:
		return v != csr.None
	case v == u:
		return false
	case o.table == m.byWeight:
		return true
	case p.kind == throughGroup && !m.arcs.isFirstPath(u, v, p.entry), p.kind == anyNode && !m.arcs.has(u, v):
		return false
	}
	return o.ceiling == 0 || r.fraction()*o.ceiling < m.weight(u, v)
}
