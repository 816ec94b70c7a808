// Package bicm fits the bipartite configuration model (Saracco et al. 2015), which the stochastic degree sequence model
// takes its chances from.
//
// A table has a row for each node and a column for each group, and a 1 where the node is in the group. The model gives
// each cell the chance x × y / (1 + x × y), with an x for each row and a y for each column, so that every row and
// every column is expected to have the sum that it really has. Rows with the same sum get the same x, so they are
// handled as one class, and columns likewise.
//
// Some sums leave a cell no choice. No finite x and y then fit, and an iteration would never converge:
//
//	1 1 1      The first row is full, and so is the first column. Those five chances are 1.
//	1 1 0      What remains is a block of four cells, with sums of 1 and chances of 1/2.
//	1 0 1
//
// So the table is first cut into blocks in which every cell is open, and each block is fitted by itself. A cut falls
// wherever the inequality of Gale and Ryser holds with equality: where the k fullest rows have all the ones that any k
// rows could have, which is min(k, its sum) from each column.
package bicm

import (
	"context"

	"graphgen/core/work"
)

const fitting = "fitting the null model"

// Class is the rows, or the columns, that have one sum.
type Class struct {
	Sum     int
	Repeats int // how many rows or columns
}

// Fit returns the chance of a cell for each class of rows and each class of columns. Both lists must ascend by sum, and
// come from one table.
func Fit(ctx context.Context, rows, columns []Class) ([][]float64, error) {
	defer work.Begin(ctx, fitting, 0).End()
	cells, err := work.Make[float64](ctx, len(rows)*len(columns), fitting)
	if err != nil {
		return nil, err
	}
	chances := make([][]float64, len(rows))
	for i := range chances {
		chances[i] = cells[i*len(columns):][:len(columns)]
	}
	var taken, ones int // how many of the fullest rows have been passed, and their sum
	end, above := len(rows), 0
	for start := len(rows) - 1; start >= 0; start-- {
		taken += rows[start].Repeats
		ones += rows[start].Repeats * rows[start].Sum
		if ones < mostOnes(columns, taken) {
			continue
		}
		if err := fitBand(ctx, rows[start:end], columns, above, taken, chances[start:end]); err != nil {
			return nil, err
		}
		end, above = start, taken
	}
	return chances, nil
}

// mostOnes returns how many ones so many rows can have between them.
func mostOnes(columns []Class, rows int) (ones int) {
	for _, column := range columns {
		ones += column.Repeats * min(column.Sum, rows)
	}
	return ones
}

// fitBand fills in the chances of the rows between two cuts, which fall after the given numbers of rows. A column that
// ends by the upper cut is empty in this band, and one that reaches the lower cut is full.
func fitBand(ctx context.Context, rows, columns []Class, upper, lower int, chances [][]float64) error {
	var openRows, openColumns []Class
	empty, full := 0, 0
	for k, column := range columns {
		switch {
		case column.Sum <= upper:
			empty++
		case column.Sum < lower:
			openColumns = append(openColumns, Class{Sum: column.Sum - upper, Repeats: column.Repeats})
		default:
			full += column.Repeats
			for i := range rows {
				chances[i][k] = 1
			}
		}
	}
	if len(openColumns) == 0 {
		return nil
	}
	open := make([][]float64, len(rows))
	for i, row := range rows {
		openRows = append(openRows, Class{Sum: row.Sum - full, Repeats: row.Repeats})
		open[i] = chances[i][empty:][:len(openColumns)]
	}
	return newBlock(openRows, openColumns, open).fit(ctx)
}
