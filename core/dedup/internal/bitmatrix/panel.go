package bitmatrix

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/work"
)

const (
	// StripColumns is how many columns make a strip.
	StripColumns = 64

	// minBitsForWord is how many bits a word must have to be stored whole. Fewer are quicker to add one by one.
	minBitsForWord = 3
)

func stripsFor(columns int) int { return work.Ranges(columns, StripColumns) }

// strip is the set bits of 64 columns. Both of its lists are in ascending order of row, and no row is in both.
type strip struct {
	wordRows []uint32
	words    []uint64

	singleRows    []uint32
	singleColumns []uint8
}

func (s strip) entries() int { return len(s.wordRows) + len(s.singleRows) }

// add appends a row's word, in whichever form suits it.
func (s *strip) add(row uint32, word uint64) {
	if bits.OnesCount64(word) >= minBitsForWord {
		s.wordRows = append(s.wordRows, row)
		s.words = append(s.words, word)
		return
	}
	for ; word != 0; word &= word - 1 {
		s.singleRows = append(s.singleRows, row)
		s.singleColumns = append(s.singleColumns, uint8(bits.TrailingZeros64(word)))
	}
}

// slice returns some of the words and some of the single bits.
func (s strip) slice(firstWord, endWord, firstSingle, endSingle int) strip {
	return strip{
		wordRows: s.wordRows[firstWord:endWord], words: s.words[firstWord:endWord],
		singleRows: s.singleRows[firstSingle:endSingle], singleColumns: s.singleColumns[firstSingle:endSingle],
	}
}

// between returns the rows from lo up to hi.
func (s strip) between(lo, hi uint32) strip {
	firstWord, _ := slices.BinarySearch(s.wordRows, lo)
	endWord, _ := slices.BinarySearch(s.wordRows, hi)
	firstSingle, _ := slices.BinarySearch(s.singleRows, lo)
	endSingle, _ := slices.BinarySearch(s.singleRows, hi)
	return s.slice(firstWord, endWord, firstSingle, endSingle)
}

// panel is a row of strips.
type panel struct {
	all                        strip   // the lists of one strip after another
	wordOffsets, singleOffsets []int64 // where each strip starts in those lists; one more entry holds their ends
}

// newPanel copies strips into a panel.
func newPanel(ctx context.Context, strips []strip) (_ *panel, err error) {
	p := &panel{wordOffsets: make([]int64, len(strips)+1), singleOffsets: make([]int64, len(strips)+1)}
	for i, s := range strips {
		p.wordOffsets[i+1] = p.wordOffsets[i] + int64(len(s.wordRows))
		p.singleOffsets[i+1] = p.singleOffsets[i] + int64(len(s.singleRows))
	}
	if p.all.wordRows, err = concat(ctx, strips, func(s *strip) *[]uint32 { return &s.wordRows }); err != nil {
		return nil, err
	}
	if p.all.singleRows, err = concat(ctx, strips, func(s *strip) *[]uint32 { return &s.singleRows }); err != nil {
		return nil, err
	}
	if p.all.singleColumns, err = concat(ctx, strips, func(s *strip) *[]uint8 { return &s.singleColumns }); err != nil {
		return nil, err
	}
	p.all.words, err = concat(ctx, strips, func(s *strip) *[]uint64 { return &s.words })
	return p, err
}

// concat joins one list of every strip. It takes the lists away from the strips, so that they can be collected.
func concat[T any](ctx context.Context, strips []strip, list func(*strip) *[]T) ([]T, error) {
	pieces := make([][]T, len(strips))
	for i := range strips {
		pieces[i] = *list(&strips[i])
		*list(&strips[i]) = nil
	}
	return work.Concat(ctx, pieces, building)
}

func (p *panel) strips() int { return len(p.wordOffsets) - 1 }

func (p *panel) strip(i int) strip {
	return p.all.slice(int(p.wordOffsets[i]), int(p.wordOffsets[i+1]), int(p.singleOffsets[i]), int(p.singleOffsets[i+1]))
}

func (p *panel) bytes() int64 {
	return work.Bytes(p.wordOffsets) + work.Bytes(p.singleOffsets) + work.Bytes(p.all.wordRows) + work.Bytes(p.all.words) +
		work.Bytes(p.all.singleRows) + work.Bytes(p.all.singleColumns)
}

// appendColumn appends the rows that have a bit in a column.
func (p *panel) appendColumn(rows []uint32, column uint32) []uint32 {
	s, bit := p.strip(int(column/StripColumns)), column%StripColumns

	// A row without the bit is overwritten by the next, which saves a branch.
	end := len(rows)
	rows = slices.Grow(rows, len(s.words))[:end+len(s.words)]
	for i, word := range s.words {
		rows[end] = s.wordRows[i]
		end += int(word >> bit & 1)
	}
	rows = rows[:end]
	for i, other := range s.singleColumns {
		if uint32(other) == bit {
			rows = append(rows, s.singleRows[i])
		}
	}
	return rows
}

// appendRow appends the columns that have a bit in a heavy row.
func (p *panel) appendRow(columns []uint32, row uint32) []uint32 {
	for first := uint32(0); first < row; first += StripColumns {
		s := p.strip(int(first/StripColumns)).between(row, row+1)
		for _, word := range s.words {
			for ; word != 0; word &= word - 1 {
				columns = append(columns, first+uint32(bits.TrailingZeros64(word)))
			}
		}
		for _, column := range s.singleColumns {
			columns = append(columns, first+uint32(column))
		}
	}
	return columns
}
