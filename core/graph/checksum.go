package graph

import (
	"hash"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"unsafe"

	"graphgen/core/internal/stored"
)

// Checksum sums up a graph's ids and the form of its edges, at the speed of reading memory. Two extractions under one plan
// have the same checksum if they read the same memberships, in whatever order. The values of properties do not count. It
// is not for storing, since it depends on the machine's byte order.
func (g *Graph) Checksum() uint32 {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli)) // the polynomial that processors have an instruction for
	_, arrays := g.FlattenInPieces()
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		_, holdsIndexes := arrays[name].([]uint32)
		if strings.HasPrefix(name, "node") || strings.HasPrefix(name, "edge") && !holdsIndexes {
			continue
		}
		switch array := arrays[name].(type) {
		case []uint8:
			addToSum(sum, array)
		case []uint32:
			addToSum(sum, array)
		case []int64:
			addToSum(sum, array)
		case stored.Pieces:
			for _, piece := range array {
				addToSum(sum, piece)
			}
		}
	}
	return sum.Sum32()
}

func addToSum[T stored.Element](sum hash.Hash, array []T) {
	var element T
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(element)))
	_, _ = sum.Write(bytes) // a hash never fails
}
