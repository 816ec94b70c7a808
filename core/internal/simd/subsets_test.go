package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSubsetsAreAddedAlikeByEveryVersion(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	adder := &SubsetAdder{}
	for set := range instructionSets {
		for _, n := range []int{0, 1, 7, 8, 9, 33, minWordsForBytes, 70_001} {
			for _, count := range []int{64, 8, 40} {
				values, words := make([]float64, count), randomWords(random, n+1)
				for i := range values {
					values[i] = random.NormFloat64()
				}
				values[5] = math.Inf(1)
				for i := range words {
					words[i] >>= 64 - count
				}
				got := slices.Repeat([]float64{0.1}, n+1)
				adder.Add(got[:n], words, values)
				for i, sum := range got[:n] {
					if want := addOneSubset(0.1, words[i], values); sum != want {
						t.Fatalf("%s: word %d of %d, with %d values, gives %v, want %v", set, i, n, count, sum, want)
					}
				}
				if got[n] != 0.1 {
					t.Fatalf("%s: the sum after the last of %d was changed", set, n)
				}
			}
		}
	}
}

// addOneSubset adds in the order that the kernels keep to: pairs, then nibbles, then bytes, and those one after another.
func addOneSubset(sum float64, word uint64, values []float64) float64 {
	for first := 0; first < len(values); first += 8 {
		var v [8]float64
		for i := range v {
			if word>>(first+i)&1 == 1 {
				v[i] = values[first+i]
			}
		}
		sum += ((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]))
	}
	return sum
}
