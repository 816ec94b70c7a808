package extract

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/graph"
)

func TestADictionaryAgreesWithAMapAndSortsItsValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draws := map[string]func() graph.Value{
		"dense": func() graph.Value { return graph.IntValue(random.Int64N(20_000) - 5) },
		// At first most of these are hashed. The array grows over them as the dictionary fills.
		"spread": func() graph.Value { return graph.IntValue(random.Int64N(30_000) * 13) },
		"huge":   func() graph.Value { return graph.IntValue((random.Int64N(1<<14) - 1<<13) << 50) },
		"text": func() graph.Value {
			return graph.TextValue(fmt.Sprintf("id-%d-same-%d", random.IntN(9), random.IntN(999)))
		},
		"mixed": func() graph.Value {
			n := random.Int64N(500)
			return []graph.Value{{}, graph.IntValue(n), {Kind: graph.Date, Word: n}, graph.TextValue(fmt.Sprint(n)), {Kind: graph.Binary, Data: fmt.Sprint(n)}}[random.IntN(5)]
		},
	}
	for _, name := range []string{"dense", "spread", "huge", "text", "mixed"} {
		var d dictionary
		want, codes := map[graph.Value]uint32{{}: graph.None}, make([]uint32, 1000)
		for range 40 {
			batch := &graph.Column{}
			for range codes {
				batch.Append(draws[name]())
			}
			if err := d.encode(t.Context(), batch, codes); err != nil {
				t.Fatal(err)
			}
			for i, code := range codes {
				if _, ok := want[batch.At(i)]; !ok {
					want[batch.At(i)] = uint32(len(want) - 1)
				}
				if code != want[batch.At(i)] {
					t.Fatalf("%s: %v has the code %d, want %d", name, batch.At(i), code, want[batch.At(i)])
				}
			}
		}
		order, err := sortedRows(t.Context(), &d.values)
		ascending := func(a, b uint32) int { return graph.Compare(d.values.At(int(a)), d.values.At(int(b))) }
		if err != nil || !slices.IsSortedFunc(order, ascending) || len(graph.SortedSet(order)) != len(want)-1 {
			t.Errorf("%s: the values are not sorted: %v", name, err)
		}
	}
}

func TestEqualNumbersShareACode(t *testing.T) {
	decimal := func(digits string) graph.Value { return graph.Value{Kind: graph.Decimal, Data: digits} }
	column := graph.NewColumn(
		graph.IntValue(100), graph.FloatValue(100), decimal("100"), decimal("100.00"),
		graph.IntValue(0), graph.FloatValue(math.Copysign(0, -1)), decimal("-0.0"),
		decimal("1.50"), decimal("1.5"),
		graph.IntValue(math.MaxInt64), graph.FloatValue(math.MaxInt64), // the float is 2^63
	)
	var d dictionary
	codes := make([]uint32, column.Len())
	if err := d.encode(t.Context(), column, codes); err != nil || !slices.Equal(codes, []uint32{0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4}) {
		t.Errorf("got %v, %v", codes, err)
	}
}
