package bitmatrix

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// rowAdder is one worker's scratch space for addToRows.
type rowAdder struct {
	simd.SubsetAdder
	wordSums [4096]float64
}

// addToRows adds to the sum of each row the values of the columns in which it has a bit. Each worker takes a range of rows.
func (p *panel) addToRows(ctx context.Context, values, sums []float64) error {
	bounds := p.divideRows(work.Threads(ctx))
	return work.ForWith(ctx, len(bounds)-1, 1, func() *rowAdder { return new(rowAdder) }, func(a *rowAdder, part, _ int) error {
		for i := 0; i < p.strips() && ctx.Err() == nil; i++ {
			a.addStrip(p.strip(i).between(bounds[part], bounds[part+1]), (*[StripColumns]float64)(values[i*StripColumns:]), sums)
		}
		return ctx.Err()
	})
}

func (a *rowAdder) addStrip(s strip, columns *[StripColumns]float64, sums []float64) {
	for first := 0; first < len(s.words); first += len(a.wordSums) {
		wordSums := a.wordSums[:min(len(a.wordSums), len(s.words)-first)]
		clear(wordSums)
		a.Add(wordSums, s.words[first:], columns[:])
		for i, row := range s.wordRows[first:][:len(wordSums)] {
			sums[row] += wordSums[i]
		}
	}
	for i, row := range s.singleRows {
		sums[row] += columns[s.singleColumns[i]%StripColumns]
	}
}

// divideRows returns the bounds of at most so many ranges of rows, which have about equally many entries.
func (p *panel) divideRows(parts int) []uint32 {
	const samplesPerPart, minEntriesPerPart = 128, 1 << 14
	entries := p.all.entries()
	if entries == 0 {
		return nil
	}
	parts = min(parts, work.Ranges(entries, minEntriesPerPart))

	// The strips may all be of one length, so an even stride could meet the same rows in each. The golden ratio's does not.
	sample := make([]uint32, samplesPerPart*parts)
	for i := range sample {
		at, _ := bits.Mul64(uint64(i)*0x9e3779b97f4a7c15, uint64(entries))
		if words := uint64(len(p.all.wordRows)); at < words {
			sample[i] = p.all.wordRows[at]
		} else {
			sample[i] = p.all.singleRows[at-words]
		}
	}
	slices.Sort(sample)
	bounds := []uint32{0}
	for part := 1; part < parts; part++ {
		bounds = append(bounds, sample[part*samplesPerPart])
	}
	return append(bounds, csr.None)
}
