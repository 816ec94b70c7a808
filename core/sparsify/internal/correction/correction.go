// Package correction finds which of very many p-values stay significant after a correction for multiple tests, without
// holding them.
//
// Every correction keeps the p-values below some cutoff. Those of Holm and of Benjamini and Hochberg find it by sorting:
// the i-th least of m p-values passes if it is below alpha / (m - i + 1), or below alpha × i / m. Holm stops at the first
// that fails, and Benjamini and Hochberg keep everything up to the last that passes.
//
// Here the p-values are read into a histogram instead, whose bins know their least and greatest values. The counts give
// each bin its range of i. That settles nearly every bin as a whole, and the few that are in doubt are cut finer and read
// again. With m = 1,000 and alpha = 0.05:
//
//	Bin               i            alpha × i / m       Benjamini and Hochberg
//	0.0001 to 0.004   1 to 100     up to 0.005         its last value passes, so all are kept
//	0.005 to 0.009    101 to 150   up to 0.0075        in doubt, and read again
//	0.02 to 0.04      151 to 160   up to 0.008         none passes
//
// A bin of one value is never in doubt, so this ends, usually after two readings.
package correction

import (
	"context"
	"math"
	"slices"
)

// Method is a correction.
type Method uint8

// The corrections.
const (
	None Method = iota
	Bonferroni
	Holm
	BenjaminiHochberg
)

// Reader passes every p-value that is below alpha to a histogram, and may pass the others too. Each of its goroutines
// calls newHistogram for one of its own. It must give the same values each time that it is called.
type Reader func(newHistogram func() *Histogram) error

// roundingError is how far below a limit a p-value must be to pass. A p-value of 1/20 is not below an alpha of 0.05, on
// whichever side of it the arithmetic has left it.
const roundingError = 1e-12

// Cutoff returns the number that a p-value must be below to be significant, as one of so many tests.
func Cutoff(ctx context.Context, method Method, alpha float64, tests int64, read Reader) (float64, error) {
	if alpha == 1 && method == None {
		return 1, nil
	}
	alpha *= 1 - roundingError
	m := float64(max(tests, 1))
	switch method {
	case Bonferroni:
		return alpha / m, nil
	case Holm:
		return search(ctx, alpha, read, func(bins []bin) ([]bin, float64) { return holm(bins, alpha, m) })
	case BenjaminiHochberg:
		return search(ctx, alpha, read, func(bins []bin) ([]bin, float64) { return benjaminiHochberg(bins, alpha, m) })
	default:
		return alpha, nil
	}
}

// search cuts bins finer until judge has none in doubt. Judge returns the bins that still matter, which are those in
// doubt and the one that decides if none of those does, and the cutoff that would then hold.
func search(ctx context.Context, alpha float64, read Reader, judge func([]bin) ([]bin, float64)) (float64, error) {
	bins := []bin{{greatest: alpha, inDoubt: true}}
	for {
		finer, err := refine(ctx, bins, read)
		if err != nil {
			return 0, err
		}
		var cutoff float64
		bins, cutoff = judge(finer)
		if !slices.ContainsFunc(bins, func(b bin) bool { return b.inDoubt }) {
			return cutoff, nil
		}
	}
}

func holm(bins []bin, alpha, m float64) (open []bin, cutoff float64) {
	for _, b := range bins {
		limit := alpha / (m - float64(b.before)) // for the bin's first value; those of the others are higher
		if b.least >= limit {
			b.inDoubt = false
			return append(open, b), b.least
		}
		if b.greatest >= limit {
			b.inDoubt = true
			open = append(open, b)
		}
	}
	return open, alpha
}

func benjaminiHochberg(bins []bin, alpha, m float64) (open []bin, cutoff float64) {
	for _, b := range bins {
		limit := alpha * float64(b.before+b.count) / m // for the bin's last value; those of the others are lower
		b.inDoubt = b.greatest >= limit
		if !b.inDoubt {
			open, cutoff = open[:0], math.Nextafter(b.greatest, 1)
		}
		if b.least < limit {
			open = append(open, b)
		}
	}
	return open, cutoff
}
