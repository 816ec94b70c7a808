package correction

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// plainCount returns how many of the sorted p-values are significant, by the textbook's procedure.
func plainCount(method Method, alpha float64, sorted []float64) (kept int) {
	m := float64(len(sorted))
	for i, p := range sorted {
		factor := map[Method]float64{None: 1, Bonferroni: m, Holm: m - float64(i), BenjaminiHochberg: m / float64(i+1)}[method]
		if p*factor < alpha {
			kept = i + 1
		} else if method == Holm {
			break
		}
	}
	return kept
}

func countKept(t *testing.T, method Method, alpha float64, sorted []float64) (kept, readings int) {
	t.Helper()
	cutoff, err := Cutoff(t.Context(), method, alpha, int64(len(sorted)), func(newHistogram func() *Histogram) error {
		readings++
		histograms := []*Histogram{newHistogram(), newHistogram()}
		for i, p := range sorted {
			histograms[i%2].Add(p, 1)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	kept, _ = slices.BinarySearch(sorted, cutoff)
	return kept, readings
}

func TestCutoffsKeepWhatSortingKeeps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	const alpha = 0.0501
	for round := range 40 {
		sorted := make([]float64, rng.IntN(3000))
		m := float64(len(sorted))
		for i := range sorted {
			sorted[i] = []float64{
				math.Pow(rng.Float64(), 8),
				float64(rng.IntN(20)) / 1009,
				alpha * float64(i+1) / m * (1.0001 - 0.000101*rng.Float64()), // along the limits of each method
				alpha / (m - float64(i)) * (0.9999 + 0.0001002*rng.Float64()),
			}[round%4]
		}
		slices.Sort(sorted)
		for method := range BenjaminiHochberg + 1 {
			got, readings := countKept(t, method, alpha, sorted)
			if want := plainCount(method, alpha, sorted); got != want || readings > 4 {
				t.Fatalf("round %d, method %d: kept %d after %d readings, want %d", round, method, got, readings, want)
			}
		}
	}
}

func TestAValueThatEqualsItsLimitFails(t *testing.T) {
	for method := range BenjaminiHochberg + 1 {
		if kept, _ := countKept(t, method, 0.05, []float64{math.Nextafter(0.05, 0)}); kept != 0 {
			t.Errorf("method %d kept a p-value that differs from alpha by rounding", method)
		}
	}
}
