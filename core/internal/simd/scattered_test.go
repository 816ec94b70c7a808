package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddPairsAgreesWithItsTwinAndWithAPlainLoop(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	fractions, whole := make([]float64, 1000), make([]float64, 1000)
	for i := range whole {
		fractions[i], whole[i] = random.Float64(), float64(random.IntN(100))
	}
	for _, n := range []int{0, 1, 3, 4, 7, 32, 36, 37, 1001, 70_003} {
		pairs, want := make([]uint32, n), make([]float64, 50)
		for i := range pairs {
			row, column := random.Uint32N(50), random.Uint32N(1000)
			pairs[i] = row<<PairColumnBits | column
			want[row] += whole[column]
		}
		got := make([]float64, 50)
		if AddPairs(got, whole, pairs); !slices.Equal(got, want) {
			t.Errorf("%d pairs give %v, want %v", n, got, want)
		}

		// Fractions round, so this shows that both add in the same order.
		got, want = make([]float64, 50), make([]float64, 50)
		AddPairs(got, fractions, pairs[:n/4*4])
		addQuartersPortable(want, fractions, pairs, n/4, n/4)
		if !slices.Equal(got, want) {
			t.Errorf("%d pairs give %v, and the twin %v", n, got, want)
		}
	}
}

func TestAddPairsPanicsBeyondItsVectors(t *testing.T) {
	for _, wrong := range []uint32{3, 2 << PairColumnBits} {
		for at := range 5 {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("the pair %#x at %d was accepted", wrong, at)
					}
				}()
				pairs := make([]uint32, 5)
				pairs[at] = wrong
				AddPairs(make([]float64, 2), make([]float64, 3), pairs)
			}()
		}
	}
}
