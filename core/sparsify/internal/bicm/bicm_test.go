package bicm

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func classesOf(sums []int) (classes []Class) {
	repeats := map[int]int{}
	for _, sum := range sums {
		repeats[sum]++
	}
	for _, sum := range slices.Sorted(maps.Keys(repeats)) {
		classes = append(classes, Class{Sum: sum, Repeats: repeats[sum]})
	}
	return classes
}

func margins(height, width int, cell func(i, k int) bool) (rows, columns []Class) {
	rowSums, columnSums := make([]int, height), make([]int, width)
	for i := range height {
		for k := range width {
			if cell(i, k) {
				rowSums[i]++
				columnSums[k]++
			}
		}
	}
	return classesOf(rowSums), classesOf(columnSums)
}

func checkSums(t *testing.T, rows, columns []Class) {
	t.Helper()
	chances, err := Fit(t.Context(), rows, columns)
	if err != nil {
		t.Fatalf("rows %v, columns %v: %v", rows, columns, err)
	}
	expected := make([]float64, len(rows)+len(columns))
	for i, row := range rows {
		for k, column := range columns {
			expected[i] += float64(column.Repeats) * chances[i][k]
			expected[len(rows)+k] += float64(row.Repeats) * chances[i][k]
		}
	}
	for i, class := range slices.Concat(rows, columns) {
		if !(math.Abs(expected[i]-float64(class.Sum)) <= 1e-11*float64(class.Sum)) {
			t.Fatalf("rows %v, columns %v: a sum of %d is expected to be %v", rows, columns, class.Sum, expected[i])
		}
	}
}

func TestTheFitGivesEverySmallTableItsSums(t *testing.T) {
	for table := range 1 << 12 {
		rows, columns := margins(3, 4, func(i, k int) bool { return table>>(4*i+k)&1 == 1 })
		checkSums(t, rows, columns)
	}
}

func TestTheFitConvergesOnAwkwardSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for round := range 200 {
		height, width := 1+rng.IntN(60), 1+rng.IntN(60)
		noise := math.Exp(-8 * rng.Float64())
		shapes := []func(i, k int) bool{
			func(i, k int) bool { return i*width > k*height },
			func(i, k int) bool { return i == 0 || k == 0 },
			func(i, k int) bool { return i > 0 && k > 0 },
			func(i, k int) bool { return rng.Float64() < 4/float64((i+1)*(k+1)) },
			func(i, k int) bool { return i == k || i > k+1 },
		}
		shape := shapes[round%len(shapes)]
		rows, columns := margins(height, width, func(i, k int) bool { return shape(i, k) != (rng.Float64() < noise) })
		checkSums(t, rows, columns)
	}
}

func TestTheFitConvergesOnLargeTablesThatAreAlmostForced(t *testing.T) {
	rows, columns := margins(300, 300, func(i, k int) bool { return i == k || i > k+1 })
	checkSums(t, rows, columns)
	rows, columns = margins(300, 300, func(i, k int) bool { return (i >= k) != (i+k == 299 && i*k == 0) })
	checkSums(t, rows, columns)
	const many = 10_000_000 // one row lacks one column, which holds one other row
	checkSums(t, []Class{{1, many}, {many - 1, 1}}, []Class{{1, 1}, {2, many - 1}})
}

func TestCellsWithoutAChoiceAreCertain(t *testing.T) {
	classes := []Class{{Sum: 2, Repeats: 2}, {Sum: 3, Repeats: 1}}
	chances, err := Fit(t.Context(), classes, classes)
	if err != nil || math.Abs(chances[0][0]-0.5) > 1e-12 || chances[0][1] != 1 || chances[1][0] != 1 || chances[1][1] != 1 {
		t.Errorf("got %v, %v", chances, err)
	}
}
