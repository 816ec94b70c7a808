package graph_test

import (
	"cmp"
	"math"
	"testing"

	"graphgen/core/graph"
)

var ascendingValues = []graph.Value{
	graph.FloatValue(math.Inf(-1)), graph.IntValue(-5), {Kind: graph.Decimal, Data: "-0.5"}, graph.BoolValue(true),
	graph.IntValue(1), graph.FloatValue(1), {Kind: graph.Decimal, Data: "9.5"}, {Kind: graph.Decimal, Data: "10.5"},
	graph.FloatValue(1 << 53), graph.IntValue(1<<53 + 1), {}, {Kind: graph.Date, Word: -1},
	graph.TextValue(""), graph.TextValue("1"), graph.TextValue("é"), {Kind: graph.Binary, Data: "\x00"},
}

func TestValuesHaveATotalOrder(t *testing.T) {
	for i, a := range ascendingValues {
		for j, b := range ascendingValues {
			if got := graph.Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%#v, %#v) = %d", a, b, got)
			}
		}
	}
}

func TestColumnsKeepTheirValuesWhenStored(t *testing.T) {
	for kind, values := range map[graph.Kind][]graph.Value{
		graph.Mixed: ascendingValues,
		graph.Null:  {{}, {}},
		graph.Text:  {{}, graph.TextValue("a"), {}, graph.TextValue("")},
		graph.Int:   {graph.IntValue(3)},
	} {
		arrays := graph.Arrays{}
		arrays.PutColumn("c", graph.NewColumn(values...))
		column, err := arrays.Column("c", len(values))
		if err != nil || column.Kind() != kind {
			t.Fatalf("%s: %v", kind, err)
		}
		for i, want := range values {
			if got := column.At(i); got != want {
				t.Errorf("%s: row %d is %#v, want %#v", kind, i, got, want)
			}
		}
	}
}
