package intern

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/value"
)

func TestADictionaryAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draws := map[string]func() value.Value{
		"dense": func() value.Value { return value.IntValue(random.Int64N(20_000) - 5) },
		// At first most of these are hashed. The array grows over them as the dictionary fills.
		"spread": func() value.Value { return value.IntValue(random.Int64N(30_000) * 13) },
		"huge":   func() value.Value { return value.IntValue((random.Int64N(1<<14) - 1<<13) << 50) },
		"text": func() value.Value {
			return value.TextValue(fmt.Sprintf("id-%d-same-%d", random.IntN(9), random.IntN(9999)))
		},
		"mixed": func() value.Value {
			n := random.Int64N(500)
			return []value.Value{{}, value.IntValue(n), {Kind: value.Date, Word: n}, value.TextValue(fmt.Sprint(n)), {Kind: value.Binary, Data: fmt.Sprint(n)}}[random.IntN(5)]
		},
	}
	for _, name := range []string{"dense", "spread", "huge", "text", "mixed"} {
		var d Dictionary
		want, codes := map[value.Value]uint32{{}: NoCode}, make([]uint32, 1000)
		for range 40 {
			batch := &value.Column{}
			for range codes {
				batch.Append(draws[name]())
			}
			if err := d.Encode(t.Context(), batch, codes); err != nil {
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
	}
}

func TestEqualNumbersShareACode(t *testing.T) {
	decimal := func(digits string) value.Value { return value.Value{Kind: value.Decimal, Data: digits} }
	column := value.NewColumn(
		value.IntValue(100), value.FloatValue(100), decimal("100"), decimal("100.00"),
		value.IntValue(0), value.FloatValue(math.Copysign(0, -1)), decimal("-0.0"),
		decimal("1.50"), decimal("1.5"),
		value.IntValue(math.MaxInt64), value.FloatValue(math.MaxInt64), // the float is 2^63
	)
	var d Dictionary
	codes := make([]uint32, column.Len())
	if err := d.Encode(t.Context(), column, codes); err != nil || !slices.Equal(codes, []uint32{0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4}) {
		t.Errorf("got %v, %v", codes, err)
	}
}
