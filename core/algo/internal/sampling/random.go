package sampling

import (
	"math/bits"

	"graphgen/core/algo/internal/seeded"
)

// random is the generator SplitMix64. Each walk, and each node of a sample, has its own, so that its numbers do not depend
// on which worker takes it.
type random uint64

func newRandom(seed, item uint64) random { return random(seeded.Hash(seeded.Hash(seed) + item)) }

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	return seeded.Hash(uint64(*r))
}

// fraction returns a number from 0 up to 1.
func (r *random) fraction() float64 { return float64(int64(r.next()>>11)) * 0x1p-53 }

// below returns a whole number from 0 up to n.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}
