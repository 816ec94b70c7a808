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
	costOfWord   = 130 // a stored word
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
	ends  []*end // the sources and the members of the groups, or only one if they are the same
	taken bitSet // the nodes of the batches that have been taken

	classes []uint32     // for each group, at most how many classes it has; nil until it is needed
	words   []uint64     // for each node, the columns of one strip that reach it; all zero between uses
	reached *indexes.Set // the nodes whose word is not zero
}

// end is one side of every group.
type end struct {
	groupsOf, nodesOf csr.Relation
	other             *end

	load    []uint32 // for each node, how many large groups it has at this end
	tallies []tally  // for each group
	touched []uint32 // the groups of the current batch
}

// tally describes the nodes at one end of a group.
type tally struct {
	size, inBatch   uint32  // how many have not been taken, and how many of those are in the current batch
	load, batchLoad float32 // the sums of the loads of the same nodes
}

// newCostModel is for the given paths and for reversed, which has the same groups the other way round.
func newCostModel(ctx context.Context, paths, reversed *adjacency.Condensed) (*costModel, error) {
	sources := &end{groupsOf: paths.Up, nodesOf: reversed.Down}
	sources.other = sources
	m := &costModel{ends: []*end{sources}, taken: make(bitSet, wordsFor(uint32(paths.Real)))}
	if !paths.Mirrored {
		sources.other = &end{groupsOf: reversed.Up, nodesOf: paths.Down, other: sources}
		m.ends = append(m.ends, sources.other)
	}
	if err := work.Reserve(ctx, int64(len(m.ends))*(24*int64(paths.Virtual)+32*int64(paths.Real)), building); err != nil {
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
	}
	return m, nil
}

// takeIfCheaper takes the batch if it costs less as bits, and reports whether it did.
func (m *costModel) takeIfCheaper(batch []uint32) bool {
	for _, e := range m.ends {
		m.tallyBatch(e, batch)
	}
	// Each estimate is dearer to make than the one before, and most batches are settled by the first or the second.
	cheaper := m.isCheaper(batch, m.boundBits, noClasses) ||
		m.isCheaper(batch, m.sampleBits, mostClasses) && m.isCheaper(batch, m.sampleBits, m.countedClasses)
	for _, e := range m.ends {
		for _, g := range e.touched {
			t := &e.tallies[g]
			if cheaper {
				t.size -= t.inBatch
				t.load = max(t.load-t.batchLoad, 0)
			}
			t.inBatch, t.batchLoad = 0, 0
		}
	}
	for i := 0; cheaper && i < len(batch); i++ {
		m.taken.add(batch[i])
	}
	return cheaper
}

// tallyBatch counts the batch's nodes in each of their groups.
func (m *costModel) tallyBatch(e *end, batch []uint32) {
	e.touched = e.touched[:0]
	for _, u := range batch {
		load := float32(e.load[u])
		for _, g := range e.groupsOf.Row(u) {
			t := &e.tallies[g]
			if t.inBatch == 0 {
				e.touched = append(e.touched, g)
			}
			t.inBatch++
			t.batchLoad += load
		}
	}
	for _, g := range e.touched {
		m.startTally(e, g)
		m.startTally(e.other, g)
	}
}

// startTally fills in a group's tally when a batch first meets it.
func (m *costModel) startTally(e *end, g uint32) {
	t := &e.tallies[g]
	if t.size > 0 {
		return
	}
	var size, load uint64
	for _, u := range e.nodesOf.Row(g) {
		left := 1 - m.taken.bit(u)
		size += left
		load += left * uint64(e.load[u])
	}
	t.size, t.load = uint32(size), float32(load)
}

// bitsEstimate is about what the stored bits of a batch cost at one end, and what share of its paths are duplicates.
type bitsEstimate struct{ storage, duplicates float64 }

// isCheaper compares the two costs of a batch, given a way to estimate its bits and one to estimate a group's classes.
func (m *costModel) isCheaper(batch []uint32, estimate func(*end, []uint32) bitsEstimate, classes func(g, size uint32) uint32) bool {
	var asBits, asSteps float64
	for _, e := range m.ends {
		estimated := estimate(e, batch)
		asBits += estimated.storage
		for _, g := range e.touched {
			near, far := e.tallies[g], e.other.tallies[g]
			asBits += costOfBlock + costOfOr*float64(far.size)
			share := float64(near.batchLoad / max(near.load, near.batchLoad, 1))
			asSteps += share * groupCost(near, far, classes(g, max(near.size, far.size)), estimated.duplicates)
		}
	}
	return asBits < bitsDiscount*asSteps
}

// groupCost returns what a whole group costs in the cover.
func groupCost(near, far tally, classes uint32, duplicates float64) float64 {
	size, paths := float64(near.size), float64(near.size)*float64(far.size)
	reads := float64(near.load) / 2 // on average, half of a node's groups are earlier ones
	if !isLarge(int(near.size), int(far.size), minArcsPerEdge) || 2*reads > maxReadsPerArc*paths {
		return paths * (costOfPath + costOfArc*(1-duplicates))
	}
	words := float64(classes) * float64(wordsFor(classes))
	overlapping := min(duplicates*size, 1)               // the share of the earlier groups that are relevant
	stored := min(16*duplicates, 16*(1-duplicates), 1.0) // a list takes 16 bits for a class, where a bitmap takes one
	return costOfMember*size + costOfRead*reads + words*(costOfOverlap*overlapping*reads/size+costOfStepWord*stored)
}

// boundBits returns the most that the bits can cost, and the fewest duplicates that there can be.
func (m *costModel) boundBits(e *end, batch []uint32) bitsEstimate {
	var rows, paths float64
	for _, g := range e.touched {
		size := float64(e.other.tallies[g].size)
		rows += size
		paths += size * float64(e.tallies[g].inBatch)
	}
	rows = min(rows, float64(len(e.load)))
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
		paths += bits.OnesCount64(mask) * int(e.other.tallies[g].size)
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
