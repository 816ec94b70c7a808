package simd

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomWords(random *rand.Rand, n int) []uint64 {
	words := make([]uint64, n)
	for i := range words {
		words[i] = random.Uint64() & random.Uint64()
	}
	return words
}

func TestWordKernelsAgreeWithTheirTwinsAtAnyLengthAndAlignment(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for set := range instructionSets {
		for n := range 70 {
			for start := range 8 {
				a, b := randomWords(random, n+16), randomWords(random, n+7)[7-start:][:n]
				common := 0
				for i, word := range b {
					common += bits.OnesCount64(word & a[start+i])
				}
				if got, twin := CountAnd(b, a[start:]), countAndPortable(b, a[start:]); got != common || twin != common {
					t.Fatalf("%s: CountAnd of %d words gives %d and its twin %d, want %d", set, n, got, twin, common)
				}
				want := slices.Clone(a)
				orPortable(want[start:], b)
				Or(a[start:], b)
				if !slices.Equal(a, want) {
					t.Fatalf("%s: Or of %d words at %d gives %x, want %x", set, n, start, a, want)
				}
			}
		}
	}
}

func TestCountDoesNotOverflowOnFullWords(t *testing.T) {
	full := slices.Repeat([]uint64{^uint64(0)}, 100_003)
	for set := range instructionSets {
		if got := Count(full); got != 64*len(full) {
			t.Errorf("%s: got %d, want %d", set, got, 64*len(full))
		}
	}
}

func TestOrBlocksAgreesWithOr(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	table := make([]Block, 50)
	for i := range table {
		table[i] = Block(randomWords(random, len(Block{})))
	}
	for set := range instructionSets {
		var indexes []uint32
		for range 12 {
			got, twin, want := table[0], table[0], table[0]
			for _, i := range indexes {
				orPortable(want[:], table[i][:])
			}
			OrBlocks(&got, table, indexes)
			if !orBlocksPortable(&twin, table, indexes) || got != want || twin != want {
				t.Fatalf("%s: the blocks %v give %x and with the twin %x, want %x", set, indexes, got, twin, want)
			}
			indexes = append(indexes, random.Uint32N(50))
		}
	}
}

func TestKernelsPanicRatherThanLeaveTheirSlices(t *testing.T) {
	words := make([]uint64, 16)
	for set := range instructionSets {
		for name, call := range map[string]func(){
			"Or":                     func() { Or(words[:3], words[8:]) },
			"CountAnd":               func() { CountAnd(words, words[:3]) },
			"OrBlocks":               func() { OrBlocks(new(Block), make([]Block, 2), []uint32{1, 2}) },
			"OrBlocks, a huge index": func() { OrBlocks(new(Block), make([]Block, 2), []uint32{1 << 31}) },
		} {
			if !panics(call) {
				t.Errorf("%s: %s did not panic", set, name)
			}
		}
	}
}

func panics(call func()) (panicked bool) {
	defer func() { panicked = recover() != nil }()
	call()
	return false
}

func BenchmarkBits(b *testing.B) {
	random := rand.New(rand.NewPCG(5, 6))
	x, y := randomWords(random, 256), randomWords(random, 256)
	table, indexes := make([]Block, 4096), make([]uint32, 256)
	for i := range indexes {
		indexes[i] = random.Uint32N(4096)
	}
	for set := range instructionSets {
		for name, call := range map[string]func(){
			"Or":       func() { Or(x, y) },
			"CountAnd": func() { CountAnd(x, y) },
			"OrBlocks": func() { OrBlocks((*Block)(x), table, indexes) },
		} {
			b.Run(name+"/"+set, func(b *testing.B) {
				for b.Loop() {
					call()
				}
			})
		}
	}
}
