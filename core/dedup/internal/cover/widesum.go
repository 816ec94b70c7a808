package cover

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/internal/simd"
)

// bitmapBatch is how many recipes have their bitmaps worked out together.
const bitmapBatch = 512

// stepSummer is one worker's scratch space for the sums of steps.
type stepSummer struct {
	adder simd.SubsetAdder

	// The rest is for wide groups.
	book     recipeBook
	overlaps []overlapSum                               // for each earlier group
	pending  []uint32                                   // the recipes that need their bitmaps
	sums     []float64                                  // for each of those
	held     []simd.Block                               // for each earlier group, which of 512 classes it holds; all zero between uses
	bitmaps  [len(simd.Block{})][bitmapBatch + 8]uint64 // padded, or the rows would compete for the same place in the cache
}

// overlapSum adds up the classes that one earlier group holds.
type overlapSum struct{ sum, magnitude float64 }

// sumRecipes works out the sums of a wide group's recipes, given the sums of its classes and their total. The classes are
// followed by padding. Where subtracting loses too much precision, it uses the recipe's bitmap instead.
func (s *stepSummer) sumRecipes(ctx context.Context, g *group, packed []uint16, classes []float64, total float64, sums []float64) error {
	s.book.read(packed, g.classes)
	s.overlaps = resize(s.overlaps, int(s.book.earlierGroups))
	clear(s.overlaps)
	addToOverlaps(s.overlaps, s.book.signatures, classes)
	s.pending = s.pending[:0]
	for i := range s.book.recipes {
		r := &s.book.recipes[i]
		var reached overlapSum
		if r.hasRepeats {
			for _, earlier := range r.signature {
				reached.sum += s.overlaps[earlier].sum
				reached.magnitude += s.overlaps[earlier].magnitude
			}
			sums[i] = total - reached.sum + adjacency.Gather(classes, r.repeats)
		}
		if !r.hasRepeats || adjacency.Cancelled(sums[i], reached.magnitude) {
			s.pending = append(s.pending, uint32(i))
		}
	}
	return s.sumPending(ctx, classes, sums)
}

func addToOverlaps(overlaps []overlapSum, signatures [][]uint32, classes []float64) {
	for class, signature := range signatures {
		sum, magnitude := classes[class], math.Abs(classes[class])
		for _, earlier := range signature {
			overlap := &overlaps[earlier]
			overlap.sum += sum
			overlap.magnitude += magnitude
		}
	}
}

// sumPending adds up the pending steps without subtracting, 512 classes at a time.
func (s *stepSummer) sumPending(ctx context.Context, classes, sums []float64) error {
	s.sums = resize(s.sums, len(s.pending))
	clear(s.sums)
	if int(s.book.earlierGroups) > len(s.held) {
		s.held = make([]simd.Block, s.book.earlierGroups)
	}
	for first := 0; first < len(s.book.signatures) && len(s.pending) > 0; first += simd.BlockBits {
		if err := ctx.Err(); err != nil {
			return err
		}
		signatures := s.book.signatures[first:min(first+simd.BlockBits, len(s.book.signatures))]
		markHeld(s.held, signatures)
		for lo := 0; lo < len(s.pending); lo += bitmapBatch {
			hi := min(lo+bitmapBatch, len(s.pending))
			s.addBlock(s.pending[lo:hi], classes[first:], len(signatures), s.sums[lo:hi])
		}
		clear(s.held[:s.book.earlierGroups])
	}
	for i, number := range s.pending {
		sums[number] = s.sums[i]
	}
	return nil
}

// markHeld sets the bit of each class, of at most 512, in the block of each group of its signature.
func markHeld(held []simd.Block, signatures [][]uint32) {
	for class, signature := range signatures {
		word, bit := uint(class)%simd.BlockBits/64, uint64(1)<<(class%64)
		for _, earlier := range signature {
			held[earlier][word] |= bit
		}
	}
}

// addBlock adds to the sums of some recipes those of the first count classes that no group of their signatures holds.
func (s *stepSummer) addBlock(numbers []uint32, classes []float64, count int, sums []float64) {
	var beyond simd.Block
	for class := count; class < simd.BlockBits; class++ {
		bitSet(beyond[:]).add(uint32(class))
	}
	b := &s.bitmaps
	for i, number := range numbers[:min(len(numbers), bitmapBatch)] {
		out := beyond
		simd.OrBlocks(&out, s.held, s.book.recipes[number].signature)
		b[0][i], b[1][i], b[2][i], b[3][i] = ^out[0], ^out[1], ^out[2], ^out[3]
		b[4][i], b[5][i], b[6][i], b[7][i] = ^out[4], ^out[5], ^out[6], ^out[7]
	}
	padded := (count + padding) &^ padding
	for first := 0; first < padded; first += 64 {
		s.adder.Add(sums, b[first/64][:], classes[first:min(first+64, padded)])
	}
}
