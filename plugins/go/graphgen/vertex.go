//go:build wasip1

package graphgen

import "unsafe"

// Op is a way to combine numbers.
type Op uint32

// The operations.
const (
	Sum Op = 1 + iota
	Min
	Max
)

// GatherFlags vary a gather.
type GatherFlags uint32

// The flags of a gather.
const (
	Weighted GatherFlags = 1 << iota // a sum is of weight × value; a minimum or maximum, of weight + value
	BothWays                         // take successors as well as predecessors
)

// Array is a value per node: a declared column, or one of the constants.
type Array int32

// The arrays that the engine keeps.
const (
	Gathered Array = -1 - iota
	previous
	Halted // not 0 for a node that has voted to halt
	Degree
	WeightedDegree
)

// Aggregator is a number that nodes add to in one superstep, and can all read in the next.
type Aggregator uint32

// DeclareColumn adds a column, in graphgen_setup. Neighbours see the first. One whose name starts with _ is not returned.
//
//go:wasmimport graphgen declare_column
func DeclareColumn(name string, integers bool) Array

// DeclareAggregator adds an aggregator, in graphgen_setup.
//
//go:wasmimport graphgen declare_aggregator
func DeclareAggregator(name string, op Op) Aggregator

// DeclareGather asks the engine to combine the first column over each node's predecessors, in graphgen_setup.
//
//go:wasmimport graphgen declare_gather
func DeclareGather(op Op, flags GatherFlags)

// Aggregated returns an aggregator's value from the superstep before.
//
//go:wasmimport graphgen aggregated
func Aggregated(a Aggregator) float64

// Aggregate adds to an aggregator.
//
//go:wasmimport graphgen aggregate
func Aggregate(a Aggregator, value float64)

//go:wasmimport graphgen write_array
func write(array Array, values unsafe.Pointer, count uint32)

// Batch is the arguments of graphgen_compute.
type Batch struct{ Superstep, First, Count uint32 }

var (
	buffers    = map[Array][]float64{}
	previousAt = -1
)

func fetch(array Array, first, count uint32) []float64 {
	if len(buffers[array]) < int(count) {
		buffers[array] = make([]float64, count)
	}
	values := buffers[array][:count]
	read(array, first, count, start(values))
	return values
}

// Read returns the batch's values of an array. They are valid until that array is read again.
func (b Batch) Read(array Array) []float64 { return fetch(array, b.First, b.Count) }

// Write sets the batch's values of a column, or of Halted.
func (b Batch) Write(array Array, values []float64) { write(array, start(values), uint32(len(values))) }

// Halt votes to halt for the whole batch.
func (b Batch) Halt() {
	votes := b.Read(Halted)
	for i := range votes {
		votes[i] = 1
	}
	b.Write(Halted, votes)
}

// Previous returns the first column for every node, as it was when the superstep began.
func (b Batch) Previous() []float64 {
	if previousAt != int(b.Superstep) {
		previousAt = int(b.Superstep)
		fetch(previous, 0, NodeCount())
	}
	return buffers[previous]
}
