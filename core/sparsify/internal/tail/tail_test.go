package tail

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func agree(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*want+1e-300 }

// someCounts returns an ascending sample of the counts from 0 to one more than most.
func someCounts(rng *rand.Rand, most int) []uint32 {
	var counts []uint32
	for w := rng.IntN(most + 1); w <= most+1; w += 1 + rng.IntN(2)*rng.IntN(1+most/4) {
		counts = append(counts, uint32(w))
	}
	return counts
}

func TestHypergeometricTailsAreThoseOfExactFractions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	choose := func(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }
	var h Hypergeometric
	for range 150 {
		n := 1 + rng.IntN([]int{6, 300, 1e9}[rng.IntN(3)])
		a, b := rng.IntN(min(n, 200)+1), rng.IntN(min(n, 200)+1)
		want := make([]float64, min(a, b)+2)
		ways := new(big.Int)
		for w := min(a, b); w >= 0; w-- {
			ways.Add(ways, new(big.Int).Mul(choose(a, w), choose(n-a, b-w)))
			want[w], _ = new(big.Rat).SetFrac(ways, choose(n, b)).Float64()
		}
		counts := someCounts(rng, min(a, b))
		got := make([]float64, len(counts))
		h.Tails(n, a, b, counts, got)
		for i, w := range counts {
			if !agree(got[i], want[w], 1e-13) || int(w) <= a+b-n && got[i] != 1 {
				t.Fatalf("%d and %d of %d share %d: got %g, want %g", a, b, n, w, got[i], want[w])
			}
		}
	}
}

// plainTails adds one trial at a time. It only adds and multiplies positive numbers, so its tails are accurate.
func plainTails(chances []float64) []float64 {
	tails := make([]float64, len(chances)+2)
	tails[0] = 1
	for i, chance := range chances {
		for w := i + 1; w > 0; w-- {
			tails[w] = tails[w]*(1-chance) + tails[w-1]*chance
		}
	}
	return tails
}

func TestTailsOfTrialsAreAccurateHoweverSmall(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	draws := []func() float64{
		rng.Float64,
		func() float64 { return math.Exp(-40 * rng.Float64()) },
		func() float64 { return 1e-6 * rng.Float64() },
		func() float64 { return 1 - math.Exp(-30*rng.Float64()) },
		func() float64 { return float64(rng.IntN(3)) / 2 },
		func() float64 { return 0.1 * rng.Float64() },
	}
	var trials Trials
	for round := range 600 {
		trials.Reset()
		var chances []float64
		first, second, longest := rng.IntN(len(draws)), rng.IntN(len(draws)), 1+rng.IntN(2)*rng.IntN(100)
		for range 1 + rng.IntN(1+rng.IntN(60)) {
			chance, repeats := draws[[]int{first, second}[rng.IntN(2)]](), 1+rng.IntN(longest)
			trials.Add(chance, repeats)
			for range repeats {
				chances = append(chances, chance)
			}
		}
		want := plainTails(chances)
		counts := someCounts(rng, len(chances))
		got := make([]float64, len(counts))
		trials.Tails(counts, got)
		for i, w := range counts {
			if !agree(got[i], want[w], 1e-9) {
				t.Fatalf("round %d, %d of %d trials: got %g, want %g", round, w, len(chances), got[i], want[w])
			}
		}
	}
}

func TestTheNormalApproximationIsFarOffForRareEvents(t *testing.T) {
	var trials Trials
	trials.Add(1e-6, 10_000)
	exact, normal := make([]float64, 1), make([]float64, 1)
	trials.Tails([]uint32{2}, exact)
	trials.NormalTails([]uint32{2}, normal)
	if !agree(exact[0], 5.0e-5, 0.01) || !agree(normal[0], 9e-47, 0.06) {
		t.Errorf("got %g exactly and %g by approximation", exact[0], normal[0])
	}
}
