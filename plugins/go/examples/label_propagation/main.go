//go:build wasip1

// Label propagation as a vertex program that walks: each node takes the commonest label among its neighbours, the
// lowest in a tie. A node whose neighbours have not changed sleeps. Its parameter is max_iter.
package main

import gg "graphgen/plugins/go/graphgen"

var (
	labels   gg.Array
	maxIter  float64
	sides    = []gg.Flags{0}
	votes    []uint32 // by label; all zero between nodes
	votedFor []int    // the labels whose votes are not zero
	walker   gg.Walker
)

//go:wasmexport graphgen_setup
func setup() {
	labels = gg.DeclareColumn("community", true)
	maxIter = gg.Param("max_iter", 100)
	votes = make([]uint32, gg.NodeCount())
	if gg.Directed() {
		sides = append(sides, gg.Incoming)
	}
}

//go:wasmexport graphgen_compute
func compute(superstep, first, count uint32) {
	b := gg.Batch{Superstep: superstep, First: first, Count: count}
	mine := b.Read(labels)
	for i, halted := range b.Read(gg.Halted) {
		if u := first + uint32(i); superstep == 0 {
			mine[i] = float64(u)
		} else if halted == 0 && float64(superstep) <= maxIter {
			mine[i] = commonest(u, b.Previous())
		}
	}
	b.Write(labels, mine)
	if superstep > 0 {
		b.Halt()
	}
}

func commonest(u uint32, previous []float64) float64 {
	best, most := int(previous[u]), uint32(0)
	for _, side := range sides {
		for _, v := range walker.Neighbors(u, side) {
			if v == u {
				continue
			}
			label := int(previous[v])
			votes[label]++
			votedFor = append(votedFor, label)
			if votes[label] > most || votes[label] == most && label < best {
				best, most = label, votes[label]
			}
		}
	}
	for _, label := range votedFor {
		votes[label] = 0
	}
	votedFor = votedFor[:0]
	return float64(best)
}

func main() {}
