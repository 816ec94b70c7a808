// Package decode holds what several drivers do alike with the values and rows that their databases give.
package decode

import (
	"strconv"

	"graphgen/core/value"
)

// Widen returns the number that a 32-bit float prints as: 0.1, not 0.10000000149.
func Widen(x float32) float64 {
	wide, _ := strconv.ParseFloat(strconv.FormatFloat(float64(x), 'g', -1, 32), 64)
	return wide
}

// Runs splits rows wherever their first value changes. A catalog lists an index or a foreign key as one row
// for each column, so each run is one of those.
func Runs(rows [][]value.Value) (runs [][][]value.Value) {
	for i, row := range rows {
		if i == 0 || row[0] != rows[i-1][0] {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], row)
	}
	return runs
}
