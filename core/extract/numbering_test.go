package extract

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
)

// Each way of drawing ids takes another route to their ranks: a bitmap, a dictionary, or first one and then the other.
func TestIDsAreNumberedInSortedOrder(t *testing.T) {
	const batches, batchRows = 3, 5000
	random := rand.New(rand.NewPCG(1, 2))
	text := func(format string, args ...any) value.Value { return value.TextValue(fmt.Sprintf(format, args...)) }
	switching := func(late value.Value) func(int) value.Value {
		return func(row int) value.Value {
			if row == 2*batchRows+7 {
				return late
			}
			return value.IntValue(random.Int64N(900))
		}
	}
	for _, c := range []struct {
		name string
		draw func(row int) value.Value
	}{
		{"no gaps", func(row int) value.Value { return value.IntValue(int64(1000 + row%700)) }},
		{"gaps", func(int) value.Value { return value.IntValue(math.MaxUint32 - 1 - random.Int64N(40_000)) }},
		{"far apart", func(int) value.Value { return value.IntValue(random.Int64N(math.MaxUint32)) }},
		{"any word", func(int) value.Value { return value.IntValue(int64(random.Uint64())) }},
		{"one negative", switching(value.IntValue(-1))},
		{"one of 32 ones", switching(value.IntValue(math.MaxUint32))},
		{"one text", switching(text("7"))},
		{"one NULL", switching(value.Value{})},
		{"addresses", func(int) value.Value {
			return text("https://%d.example.org/people/%d", random.IntN(4), random.IntN(999))
		}},
		{"zero bytes", func(int) value.Value { return text("a%s", strings.Repeat("\x00", random.IntN(1500))) }},
	} {
		ids := &keySet{}
		edges := &table{keySets: [2]*keySet{ids, ids}, bare: [2]bareSide{emptyBareSide, emptyBareSide}}
		var want [][2]value.Value
		for b := range batches {
			batch := source.Batch{{}, {}}
			for i := range batchRows {
				row := [2]value.Value{c.draw(b*batchRows + i), c.draw(i)}
				batch[left].Append(row[left])
				batch[right].Append(row[right])
				if row[left].Kind != value.Null {
					want = append(want, row)
				}
			}
			if err := (fetch{table: edges, widths: [2]int{1, 1}}).add(t.Context(), batch); err != nil {
				t.Fatal(err)
			}
		}
		r := &rows{ids: []*keySet{ids}, edges: [][]*table{{edges}}}
		nodes, err := r.number(t.Context(), &plan.Plan{}, true)
		if err != nil {
			t.Fatal(err)
		}
		for v := 1; v < nodes.Len(); v++ {
			if value.Compare(nodes.Keys.At(v-1), nodes.Keys.At(v)) >= 0 {
				t.Fatalf("%s: %v comes before %v", c.name, nodes.Keys.At(v-1), nodes.Keys.At(v))
			}
		}
		var got [][2]value.Value
		for row, u := range edges.sides[left] {
			got = append(got, [2]value.Value{nodes.Keys.At(int(u)), nodes.Keys.At(int(edges.sides[right][row]))})
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: the ranks do not lead back to the ids", c.name)
		}
	}
}
