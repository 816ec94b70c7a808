package bitmatrix

import (
	"context"
	"math/bits"

	"graphgen/core/work"
)

// minWordsForTables is how many words a strip needs to repay the tables. With fewer, its bits are added one by one.
const minWordsForTables = 24

// byteTables has a table for each byte of a word, with an entry for each set of that byte's eight columns.
type byteTables [8][256]float64

func newByteTables() *byteTables { return new(byteTables) }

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
