package bitmatrix

import (
	"context"

	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// SumLanes is [Matrix.AddSum] for sixteen vectors at once, except that it overwrites out.
func (m *Matrix) SumLanes(ctx context.Context, x, out []lanes.Row) error {
	columns := stripsFor(len(m.heavy)) * StripColumns
	buffer, err := lanes.Make(ctx, 2*columns)
	if err != nil {
		return err
	}
	values, sums := buffer[:columns], buffer[columns:] // by position
	for position, u := range m.heavy {
		values[position] = x[u]
	}
	clear(out)
	for _, step := range []func() error{
		func() error { return m.out.heavy.addLanesToColumns(ctx, values, sums) },
		func() error { return m.out.light.addLanesToColumns(ctx, x, sums) },
		func() error { return m.in.heavy.addLanesToRows(ctx, values, sums) },
		func() error { return m.in.light.addLanesToRows(ctx, values, out) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	for position, u := range m.heavy {
		simd.Combine(out[u:u+1], 1, sums[position:], 1)
	}
	return nil
}

// laneAdder is one worker's scratch space.
type laneAdder struct {
	simd.LaneSubsets
	rows [512]lanes.Row // a copy of scattered rows
}

func newLaneAdder() *laneAdder { return new(laneAdder) }

// addLanesToRows is [panel.addToRows] for sixteen vectors.
func (p *panel) addLanesToRows(ctx context.Context, values, sums []lanes.Row) error {
	bounds := p.divideRows(work.Threads(ctx))
	return work.ForWith(ctx, len(bounds)-1, 1, newLaneAdder, func(a *laneAdder, part, _ int) error {
		for i := 0; i < p.strips() && ctx.Err() == nil; i++ {
			a.addToRows(p.strip(i).between(bounds[part], bounds[part+1]), values[i*StripColumns:][:StripColumns], sums)
		}
		return ctx.Err()
	})
}

func (a *laneAdder) addToRows(s strip, columns, sums []lanes.Row) {
	for first := 0; first < len(s.words); first += len(a.rows) {
		rows := s.wordRows[first:min(first+len(a.rows), len(s.words))]
		if areConsecutive(rows) {
			a.Add(sums[rows[0]:][:len(rows)], s.words[first:], columns)
			continue
		}
		a.Add(a.copyRows(sums, rows), s.words[first:], columns)
		for i, row := range rows {
			sums[row] = a.rows[i]
		}
	}
	for i, row := range s.singleRows {
		simd.Combine(sums[row:row+1], 1, columns[s.singleColumns[i]%StripColumns:], 1)
	}
}

// areConsecutive reports whether some ascending rows leave none out, as is usual where the graph is dense.
func areConsecutive(rows []uint32) bool { return int(rows[len(rows)-1]-rows[0]) == len(rows)-1 }

// copyRows returns the given rows of values, in the scratch space.
func (a *laneAdder) copyRows(values []lanes.Row, rows []uint32) []lanes.Row {
	simd.PrefetchAt(values, rows)
	for i, row := range rows {
		a.rows[i] = values[row]
	}
	return a.rows[:len(rows)]
}

// addLanesToColumns is [panel.addToColumns] for sixteen vectors. It transposes 64 words at a time, which gives each column
// a word with a bit for each of those rows.
func (p *panel) addLanesToColumns(ctx context.Context, values, sums []lanes.Row) error {
	if p.all.entries() == 0 {
		return nil
	}
	return work.ForWith(ctx, p.strips(), 1, newLaneAdder, func(a *laneAdder, i, _ int) error {
		s, columns := p.strip(i), sums[i*StripColumns:][:StripColumns]
		for first := 0; first < len(s.words); first += 64 {
			var square [64]uint64
			rows := s.wordRows[first:][:copy(square[:], s.words[first:])]
			transpose(&square)
			if len(rows) == len(square) && areConsecutive(rows) {
				a.Add(columns, square[:], values[rows[0]:][:len(square)])
				continue
			}
			a.copyRows(values, rows)
			a.Add(columns, square[:], a.rows[:len(square)])
		}
		for k, row := range s.singleRows {
			simd.Combine(columns[s.singleColumns[k]%StripColumns:][:1], 1, values[row:], 1)
		}
		return nil
	})
}

// transpose exchanges bit j of word i with bit i of word j. It swaps the two quarters that lie off the diagonal, and then
// does the same within each quarter.
func transpose(square *[64]uint64) {
	lowHalves := uint64(1)<<32 - 1
	for side := uint(32); side > 0; side /= 2 {
		for i := uint(0); i < 64; i = (i + side + 1) &^ side {
			upper, lower := &square[i], &square[(i+side)%64]
			differing := (*upper>>(side%64) ^ *lower) & lowHalves
			*upper ^= differing << (side % 64)
			*lower ^= differing
		}
		lowHalves ^= lowHalves << (side / 2)
	}
}
