package cover

import (
	"context"
	"math/bits"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup/internal/bitmatrix"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// These are rough costs in nanoseconds, of building and then of twenty sums. They only choose between two exact methods.
const (
	// In a bit matrix:
	costOfBlock  = 40  // finding the mask of one group for one batch
	costOfOr     = 3   // ORing that mask into one row
	costOfWord   = 180 // a stored word
	costOfSingle = 55  // a bit that is stored by itself

	// In a ranked group:
	costOfMember   = 60 // a member, in its class and with its step
	costOfRead     = 7  // an earlier group of a member
	costOfOverlap  = 1  // ORing one word of an earlier group's classes
	costOfStepWord = 70 // a word of a step

	// In an expanded group:
	costOfPath = 2
	costOfArc  = 18

	// bitsDiscount favours bits, because each batch that is taken leaves fewer rows for the next.
	bitsDiscount = 1.5
)

// costModel compares what a batch of nodes would cost as columns of a bit matrix with their share of the cost of their
// groups in the cover. Both leave out the nodes that have been taken already.
type costModel struct {
	ends       []*end // the sources and the members of the groups, or only one if they are the same
	taken      bitSet // the nodes of the batches that have been taken
	takenCount int

	reads int // how many memberships the estimates have read

	groups  *indexes.Set // scratch space
	classes []uint32     // for each group, at most how many classes it has; nil until it is needed
	words   []uint64     // for each node, the columns of one strip that reach it; all zero between uses
	reached *indexes.Set // the nodes whose word is not zero
}

// end is one side of every group.
type end struct {
	groupsOf, nodesOf csr.Relation
	other             *end

	load    []uint32 // for each node, how many large groups it has at this end
	untried loads    // of the nodes that have not been in a batch
	tallies []tally  // for each group
	touched []uint32 // the groups of the current batch
}

// tally describes the nodes at one end of a group.
type tally struct {
	taken, inBatch uint32  // how many have been taken, and how many are in the current batch
	batchLoad      float32 // the sum of the loads of the latter
}

// size returns how many nodes that have not been taken a group has at this end.
func (e *end) size(g uint32) uint32 { return uint32(len(e.nodesOf.Row(g))) - e.tallies[g].taken }

// loads sums up the loads of some nodes.
type loads struct{ sum, squares float64 }

func (l *loads) add(load uint32, nodes float64) {
	l.sum += nodes * float64(load)
	l.squares += nodes * float64(load) * float64(load)
}

// typical returns the mean load of a group's member. A node is met once in each of its groups, so it counts that often.
func (l *loads) typical() float64 { return l.squares / max(l.sum, 1) }

// newCostModel is for the given paths and for reversed, which has the same groups the other way round.
func newCostModel(ctx context.Context, paths, reversed *adjacency.Condensed) (*costModel, error) {
	sources := &end{groupsOf: paths.Up, nodesOf: reversed.Down}
	sources.other = sources
	m := &costModel{ends: []*end{sources}, taken: make(bitSet, wordsFor(uint32(paths.Real)))}
	if !paths.Mirrored {
		sources.other = &end{groupsOf: reversed.Up, nodesOf: paths.Down, other: sources}
		m.ends = append(m.ends, sources.other)
	}
	if err := work.Reserve(ctx, int64(len(m.ends))*(16*int64(paths.Virtual)+24*int64(paths.Real)), building); err != nil {
		return nil, err
	}
	large := make(bitSet, wordsFor(uint32(paths.Virtual)))
	for g := range uint32(paths.Virtual) {
		if isLarge(len(reversed.Down.Row(g)), len(paths.Down.Row(g)), minArcsPerEdge) {
			large.add(g)
		}
	}
	for _, e := range m.ends {
		e.load = make([]uint32, paths.Real)
		e.tallies = make([]tally, paths.Virtual)
		if err := work.For(ctx, paths.Real, csr.RowGrain, func(lo, hi int) error {
			for u := lo; u < hi; u++ {
				e.load[u] = large.count(e.groupsOf.Row(uint32(u)))
			}
			return nil
		}); err != nil {
			return nil, err
		}
		for _, load := range e.load {
			e.untried.add(load, 1)
		}
	}
	m.groups = indexes.NewSet(paths.Virtual)
	return m, nil
}

// takeIfCheaper takes the batch if it costs less as bits, and reports whether it did.
func (m *costModel) takeIfCheaper(batch []uint32) bool {
	for _, e := range m.ends {
		m.tallyBatch(e, batch)
	}
	// Most batches that pay are settled by the bounds, and most that do not, before the classes are counted.
	isCheaper := func(estimates []bitsEstimate) bool {
		return m.isCheaper(estimates, noClasses) || m.isCheaper(estimates, mostClasses) && m.isCheaper(estimates, m.countedClasses)
	}
	cheaper := isCheaper(m.estimate(batch, m.boundBits)) || isCheaper(m.estimate(batch, m.sampleBits))
	for _, e := range m.ends {
		for _, g := range e.touched {
			t := &e.tallies[g]
			if cheaper {
				t.taken += t.inBatch
			}
			t.inBatch, t.batchLoad = 0, 0
		}
	}
	if cheaper {
		m.takenCount += len(batch)
		for _, u := range batch {
			m.taken.add(u)
		}
	}
	return cheaper
}

// tallyBatch counts the batch's nodes in each of their groups.
func (m *costModel) tallyBatch(e *end, batch []uint32) {
	m.groups.Clear()
	for _, u := range batch {
		load, groups := e.load[u], e.groupsOf.Row(u)
		for _, g := range groups {
			t := &e.tallies[g]
			t.inBatch++
			t.batchLoad += float32(load)
		}
		m.groups.Add(groups...)
		m.reads += len(groups)
		e.untried.add(load, -1)
	}
	e.touched = append(e.touched[:0], m.groups.Sorted()...)
}

// bitsEstimate is about what the stored bits of a batch cost at one end, and what share of its paths are duplicates.
type bitsEstimate struct{ storage, duplicates float64 }

func (m *costModel) estimate(batch []uint32, atOneEnd func(*end, []uint32) bitsEstimate) (estimates []bitsEstimate) {
	for _, e := range m.ends {
		estimates = append(estimates, atOneEnd(e, batch))
	}
	return estimates
}

// isCheaper compares the two costs of the batch, given an estimate for each end and a way to estimate a group's classes.
func (m *costModel) isCheaper(estimates []bitsEstimate, classes func(g, size uint32) uint32) bool {
	var asBits, asSteps float64
	for i, e := range m.ends {
		asBits += estimates[i].storage
		for _, g := range e.touched {
			near, far := e.size(g), e.other.size(g)
			asBits += costOfBlock + costOfOr*float64(far)
			asSteps += e.shareOfGroup(e.tallies[g], near, far, classes(g, max(near, far)), estimates[i].duplicates)
		}
	}
	return asBits < bitsDiscount*asSteps
}

// shareOfGroup returns the batch's share of what a group costs in the cover. The group has near nodes at this end, and far
// nodes at the other.
func (e *end) shareOfGroup(t tally, near, far, classes uint32, duplicates float64) float64 {
	inBatch, batchLoad, size := float64(t.inBatch), float64(t.batchLoad), float64(near)
	paths, load := size*float64(far), batchLoad+(size-inBatch)*e.untried.typical()
	if !isLarge(int(near), int(far), minArcsPerEdge) {
		return inBatch * float64(far) * (costOfPath + costOfArc*(1-duplicates))
	}
	if load > maxReadsPerArc*paths { // the group would be expanded, and its heaviest nodes are to blame
		return batchLoad / load * paths * (costOfPath + costOfArc*(1-duplicates))
	}
	reads := batchLoad / 2                             // on average, half of a node's groups are earlier ones
	relevant := min(duplicates*size, 1)                // the share of those that hold another member
	stored := min(16*duplicates, 16*(1-duplicates), 1) // a list takes 16 bits for a class, where a bitmap takes one
	wordsPerMember := float64(classes) / size * float64(wordsFor(classes))
	return costOfMember*inBatch + costOfRead*reads + wordsPerMember*(costOfOverlap*relevant*reads+costOfStepWord*stored*inBatch)
}

// boundBits returns the most that the bits can cost, and the fewest duplicates that there can be.
func (m *costModel) boundBits(e *end, batch []uint32) bitsEstimate {
	var rows, paths float64
	for _, g := range e.touched {
		size := float64(e.other.size(g))
		rows += size
		paths += size * float64(e.tallies[g].inBatch)
	}
	rows = min(rows, float64(len(e.load)-m.takenCount))
	arcs := min(paths, rows*float64(len(batch)))
	words := rows * float64(work.Ranges(len(batch), bitmatrix.StripColumns))
	return bitsEstimate{storage: min(costOfWord*words, costOfSingle*arcs), duplicates: 1 - arcs/max(paths, 1)}
}

// sampleBits works out the batch's middle strip, and takes the others to be like it.
func (m *costModel) sampleBits(e *end, batch []uint32) bitsEstimate {
	if m.words == nil {
		m.words, m.reached = make([]uint64, len(e.load)), indexes.NewSet(len(e.load))
	}
	columns := min(len(batch), bitmatrix.StripColumns)
	masks := map[uint32]uint64{}
	for column, u := range batch[(len(batch)-columns)/2:][:columns] {
		for _, g := range e.groupsOf.Row(u) {
			masks[g] |= 1 << column
		}
	}
	var paths, arcs, storage int
	for g, mask := range masks {
		rows := e.other.nodesOf.Row(g)
		for _, v := range rows {
			m.words[v] |= mask
		}
		m.reached.Add(rows...)
		paths += bits.OnesCount64(mask) * int(e.other.size(g))
		m.reads += len(rows)
	}
	for _, v := range m.reached.Nodes() {
		if m.taken.bit(v) == 0 {
			count := bits.OnesCount64(m.words[v])
			arcs += count
			storage += min(costOfWord, costOfSingle*count)
		}
		m.words[v] = 0
	}
	m.reached.Clear()
	return bitsEstimate{
		storage:    float64(storage) * float64(len(batch)) / float64(columns),
		duplicates: 1 - float64(arcs)/float64(max(paths, 1)),
	}
}

func noClasses(_, _ uint32) uint32      { return 0 }
func mostClasses(_, size uint32) uint32 { return size }

// countedClasses knows that a huge group has few classes if many of its members are in the same earlier groups.
func (m *costModel) countedClasses(g, size uint32) uint32 {
	if size <= smallestCounted {
		return size
	}
	if m.classes == nil {
		m.classes = countClasses(m.ends[0].other.nodesOf, len(m.ends[0].load))
	}
	return min(max(m.classes[g], smallestCounted), size)
}
