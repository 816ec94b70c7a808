package serialization

import (
	"bytes"
	"slices"
	"testing"
)

func TestBlocksDoNotDependOnHowAnArrayIsCut(t *testing.T) {
	whole := make([]byte, 3*blockBytes+5)
	for i := range whole {
		whole[i] = byte(i % 251)
	}
	for _, cuts := range [][]int{{}, {0, 0}, {1, 2, blockBytes}, {blockBytes - 1, 3*blockBytes + 1}, {len(whole)}} {
		var pieces, blocks [][]byte
		start := 0
		for _, end := range append(cuts, len(whole)) {
			pieces = append(pieces, whole[start:end])
			start = end
		}
		err := newStoredArray(pieces).eachBlock(t.Context(), func(block []byte) error {
			blocks = append(blocks, bytes.Clone(block))
			return nil
		})
		if err != nil || !slices.EqualFunc(blocks, slices.Collect(slices.Chunk(whole, blockBytes)), bytes.Equal) {
			t.Errorf("cut at %v: %d blocks, %v", cuts, len(blocks), err)
		}
	}
}
