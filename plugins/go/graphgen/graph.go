//go:build wasip1

// Package graphgen is the Go SDK for GraphGen plugins. A plugin is a main package that exports either graphgen_run, or
// graphgen_setup and graphgen_compute, with //go:wasmexport. Build it with
//
//	GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o plugin.wasm .
//
// Nodes are numbered from 0, in the order of their ids.
package graphgen

import "unsafe"

//go:wasmexport graphgen_abi
func abi() int32 { return 1 }

// NodeCount returns the number of nodes.
//
//go:wasmimport graphgen node_count
func NodeCount() uint32

// Directed reports whether edges have a direction.
//
//go:wasmimport graphgen directed
func Directed() bool

// Param returns a numeric parameter, or fallback.
//
//go:wasmimport graphgen param
func Param(name string, fallback float64) float64

// ParamNode returns the node whose id a parameter holds, or -1.
//
//go:wasmimport graphgen param_node
func ParamNode(name string) int32

// ExistsEdge reports whether an edge leads from u to v.
//
//go:wasmimport graphgen exists_edge
func ExistsEdge(u, v uint32) bool

// EdgeProperty returns a numeric property of an edge, or NaN.
//
//go:wasmimport graphgen edge_property
func EdgeProperty(name string, u, v uint32) float64

// NodeProperty returns a numeric property of a node, or NaN.
//
//go:wasmimport graphgen node_property
func NodeProperty(name string, v uint32) float64

// OutputScalar returns a number from graphgen_run.
//
//go:wasmimport graphgen output_scalar
func OutputScalar(name string, value float64)

// Fail ends the run with a message.
//
//go:wasmimport graphgen fail
func Fail(message string)

//go:wasmimport graphgen param_text
func paramText(name string, buffer unsafe.Pointer, capacity uint32) int32

//go:wasmimport graphgen node_text
func nodeText(name string, v uint32, buffer unsafe.Pointer, capacity uint32) int32

//go:wasmimport graphgen neighbors
func neighbors(v uint32, flags Flags, targets, weights unsafe.Pointer, capacity uint32) uint32

//go:wasmimport graphgen read_array
func read(array Array, first, count uint32, into unsafe.Pointer)

//go:wasmimport graphgen output_column
func outputColumn(name string, values unsafe.Pointer, integers bool)

func start[T any](s []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(s)) }

func text(get func(unsafe.Pointer, uint32) int32) (string, bool) {
	length := get(nil, 0)
	buffer := make([]byte, max(length, 0))
	get(start(buffer), uint32(len(buffer)))
	return string(buffer), length >= 0
}

// ParamText returns a parameter as text.
func ParamText(name string) (string, bool) {
	return text(func(p unsafe.Pointer, n uint32) int32 { return paramText(name, p, n) })
}

// NodeText returns a property of a node as text.
func NodeText(name string, v uint32) (string, bool) {
	return text(func(p unsafe.Pointer, n uint32) int32 { return nodeText(name, v, p, n) })
}

// OutputColumn returns a value per node from graphgen_run.
func OutputColumn(name string, values []float64, integers bool) {
	outputColumn(name, start(values[:NodeCount()]), integers)
}

// Degrees returns each node's number of successors, or their total weight.
func Degrees(weighted bool) []float64 {
	array, degrees := Degree, make([]float64, NodeCount())
	if weighted {
		array = WeightedDegree
	}
	read(array, 0, NodeCount(), start(degrees))
	return degrees
}

// Flags say which neighbours to list, and how.
type Flags uint32

// The flags. Without Sorted, the order depends on the representation.
const (
	Incoming Flags = 1 << iota
	Sorted
)

// Walker lists neighbours into buffers that it reuses. The zero value is ready to use.
type Walker struct {
	targets []uint32
	weights []float64
}

// Neighbors returns the neighbours of v, which are valid until the next call.
func (w *Walker) Neighbors(v uint32, flags Flags) []uint32 { return w.list(v, flags, false) }

// WeightedNeighbors is Neighbors with the edge property "weight".
func (w *Walker) WeightedNeighbors(v uint32, flags Flags) ([]uint32, []float64) {
	targets := w.list(v, flags, true)
	return targets, w.weights[:len(targets)]
}

func (w *Walker) list(v uint32, flags Flags, weighted bool) []uint32 {
	for {
		var weights unsafe.Pointer
		if weighted {
			weights = start(w.weights)
		}
		count := int(neighbors(v, flags, start(w.targets), weights, uint32(len(w.targets))))
		if count <= len(w.targets) {
			return w.targets[:count]
		}
		w.targets, w.weights = make([]uint32, 2*count), make([]float64, 2*count)
	}
}
