package algo

import (
	"slices"

	"graphgen/core/graph"
)

// nodeHeap is a binary heap of nodes by key, whose keys can be lowered. It takes 16 bytes a node. Unlike
// container/heap it makes no interface call, which matters at one lowering per arc.
type nodeHeap struct {
	keys     []float64 // per node; kept after the node leaves
	position []uint32  // per node, its place in nodes, or None
	nodes    []uint32
}

func newNodeHeap(n int) *nodeHeap {
	return &nodeHeap{keys: make([]float64, n), position: slices.Repeat([]uint32{graph.None}, n)}
}

func (h *nodeHeap) has(v uint32) bool { return h.position[v] != graph.None }

// lower gives v a key no higher than it had, and adds it if it is absent.
func (h *nodeHeap) lower(v uint32, key float64) {
	h.keys[v] = key
	at := h.position[v]
	if at == graph.None {
		at, h.nodes = uint32(len(h.nodes)), append(h.nodes, v)
	}
	for ; at > 0 && h.keys[h.nodes[(at-1)/2]] > key; at = (at - 1) / 2 {
		h.place(h.nodes[(at-1)/2], at)
	}
	h.place(v, at)
}

// pop removes a node with the lowest key.
func (h *nodeHeap) pop() uint32 {
	size := len(h.nodes) - 1
	top, last, at := h.nodes[0], h.nodes[size], 0
	for child := 1; child < size; at, child = child, 2*child+1 {
		if child+1 < size && h.keys[h.nodes[child+1]] < h.keys[h.nodes[child]] {
			child++
		}
		if h.keys[h.nodes[child]] >= h.keys[last] {
			break
		}
		h.place(h.nodes[child], uint32(at))
	}
	h.place(last, uint32(at))
	h.nodes, h.position[top] = h.nodes[:size], graph.None
	return top
}

func (h *nodeHeap) place(v, at uint32) { h.nodes[at], h.position[v] = v, at }
