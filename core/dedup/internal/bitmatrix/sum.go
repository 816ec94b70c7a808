package bitmatrix

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// minWordsForTables is how many words a strip needs to repay the tables. With fewer, its bits are added one by one.
const minWordsForTables = 24

// byteTables has a table for each byte of a word, with an entry for each set of that byte's eight columns.
type byteTables [8][256]float64

func newByteTables() *byteTables { return new(byteTables) }

// addToRows adds to the sum of each row the values of the columns in which it has a bit. Each worker takes a range of rows.
func (p *panel) addToRows(ctx context.Context, values, sums []float64) error {
	bounds := p.divideRows(work.Threads(ctx))
	return work.ForWith(ctx, len(bounds)-1, 1, newByteTables, func(t *byteTables, part, _ int) error {
		for i := range p.strips() {
			if err := ctx.Err(); err != nil {
				return err
			}
			whole := p.strip(i)
			s, columns := whole.between(bounds[part], bounds[part+1]), (*[StripColumns]float64)(values[i*StripColumns:])
			switch {
			case len(whole.words) < minWordsForTables: // judged by the whole strip, or rounding would depend on the ranges
				s.addBitsToRows(columns, sums)
			case len(s.words) > 0:
				t.fill(columns)
				t.addToRows(s, sums)
			}
			for k, row := range s.singleRows {
				sums[row] += columns[s.singleColumns[k]%StripColumns]
			}
		}
		return nil
	})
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

func (s strip) addBitsToRows(columns *[StripColumns]float64, sums []float64) {
	for i, word := range s.words {
		var sum float64
		for ; word != 0; word &= word - 1 {
			sum += columns[bits.TrailingZeros64(word)%StripColumns]
		}
		sums[s.wordRows[i]] += sum
	}
}

// fill sets each entry to the sum of the values of its columns.
func (t *byteTables) fill(columns *[StripColumns]float64) {
	for b := range t {
		SubsetSums(&t[b], (*[8]float64)(columns[8*b:]))
	}
}

func (t *byteTables) addToRows(s strip, sums []float64) {
	rows := s.wordRows[:len(s.words)]
	for i, w := range s.words {
		sums[rows[i]] += ((t[0][byte(w)] + t[1][byte(w>>8)]) + (t[2][byte(w>>16)] + t[3][byte(w>>24)])) +
			((t[4][byte(w>>32)] + t[5][byte(w>>40)]) + (t[6][byte(w>>48)] + t[7][byte(w>>56)]))
	}
}

// SubsetSums sets table[set] to the sum of the values whose bits are in set.
func SubsetSums(table *[256]float64, values *[8]float64) {
	table[0] = 0
	for bit, value := range values {
		without, with := table[:1<<bit], table[1<<bit:][:1<<bit]
		for i, sum := range without {
			with[i] = sum + value
		}
	}
}

// addToColumns adds to the sum of each column the values of the rows in which it has a bit. Each worker takes whole strips.
func (p *panel) addToColumns(ctx context.Context, values, sums []float64) error {
	if p.all.entries() == 0 {
		return nil
	}
	return work.ForWith(ctx, p.strips(), 1, newByteTables, func(t *byteTables, i, _ int) error {
		s := p.strip(i)
		var columns [StripColumns]float64
		if len(s.words) < minWordsForTables {
			s.addBitsToColumns(values, &columns)
		} else {
			t.collect(s, values)
			t.addToColumns(&columns)
		}
		for k, row := range s.singleRows {
			columns[s.singleColumns[k]%StripColumns] += values[row]
		}
		for column, sum := range columns {
			sums[i*StripColumns+column] += sum
		}
		return nil
	})
}

func (s strip) addBitsToColumns(values []float64, columns *[StripColumns]float64) {
	for i, word := range s.words {
		for value := values[s.wordRows[i]]; word != 0; word &= word - 1 {
			columns[bits.TrailingZeros64(word)%StripColumns] += value
		}
	}
}

// collect sets each entry to the sum of the values of the rows that have exactly those columns in that byte.
func (t *byteTables) collect(s strip, values []float64) {
	*t = byteTables{}
	rows := s.wordRows[:len(s.words)]
	for i, w := range s.words {
		value := values[rows[i]]
		t[0][byte(w)] += value
		t[1][byte(w>>8)] += value
		t[2][byte(w>>16)] += value
		t[3][byte(w>>24)] += value
		t[4][byte(w>>32)] += value
		t[5][byte(w>>40)] += value
		t[6][byte(w>>48)] += value
		t[7][byte(w>>56)] += value
	}
}

// addToColumns adds each entry to the sums of its columns. The entries with a byte's last column are the upper half of its
// table. Folding them onto the lower half leaves the table of the other seven columns, and so on.
func (t *byteTables) addToColumns(columns *[StripColumns]float64) {
	for b := range t {
		for bit := 7; bit >= 0; bit-- {
			without, with := t[b][:1<<bit], t[b][1<<bit:][:1<<bit]
			var sum float64
			for i, value := range with {
				sum += value
				without[i] += value
			}
			columns[8*b+bit] += sum
		}
	}
}
