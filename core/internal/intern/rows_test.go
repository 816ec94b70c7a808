package intern

import (
	"fmt"
	"math"
	"testing"

	"graphgen/core/value"
)

func allDiffer(t *testing.T, batches ...[]*value.Column) bool {
	t.Helper()
	var rows RowHashes
	for _, batch := range batches {
		if err := rows.Add(t.Context(), batch); err != nil {
			t.Fatal(err)
		}
	}
	differ, err := rows.AllDiffer(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return differ
}

func TestOneRepeatedRowIsFoundAmongMany(t *testing.T) {
	grid := []*value.Column{{}, {}, {}}
	for i := range int64(90_000) {
		grid[0].Append(value.IntValue(i / 300))
		grid[1].Append(value.IntValue(i % 300))
		grid[2].Append(value.TextValue(fmt.Sprint(i % 7)))
	}
	if !allDiffer(t, grid) || !allDiffer(t, grid[:2]) || allDiffer(t, grid[1:]) {
		t.Error("the grid's rows differ only if both of its first two columns count")
	}
	// The NULL makes this batch take another route than the grid's integers do.
	repeat := []*value.Column{value.NewColumn(value.IntValue(5), value.Value{}), value.NewColumn(value.IntValue(6), value.IntValue(-1))}
	if allDiffer(t, grid[:2], repeat) {
		t.Error("the row 5, 6 is there twice")
	}
}

func TestRowsThatADatabaseGroupsTogetherNeverDiffer(t *testing.T) {
	for _, pair := range [][2]value.Value{
		{{}, {}},
		{value.FloatValue(0), value.FloatValue(math.Copysign(0, -1))},
		{value.FloatValue(math.NaN()), value.FloatValue(-math.NaN())},
		{value.IntValue(7), {Kind: value.Decimal, Data: "7"}},
	} {
		if allDiffer(t, []*value.Column{value.NewColumn(pair[0])}, []*value.Column{value.NewColumn(pair[1])}) {
			t.Errorf("%v are taken to differ", pair)
		}
	}
}
