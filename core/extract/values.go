package extract

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/plan"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

const holdingValues = "storing the values of the memberships"

// errInexactValues says that a weight which is computed from the values of memberships might not be what the database would
// compute. The query is then planned again with [plan.Options.ExpandValues].
var errInexactValues = errors.New("a value is not finite, or too large to be multiplied exactly")

// limits gives, by the kind of a weight, the size below which floats compute it faithfully. Integers are exact, and decimals
// get their digits back. Floats can be squared and multiplied without becoming infinite.
var limits = map[value.Kind]float64{value.Int: 1 << 53, value.Decimal: 1e15, value.Float: 1e60}

// valuedWeights returns the weights of a rule whose memberships have values, among n ids.
func valuedWeights(ctx context.Context, n int, rule *plan.EdgeRule, measure weight.Measure, segments []*table) (*weight.Computed, error) {
	reader := valueReader{kind: kindOfWeights(rule.Values, segments), mergesEqual: rule.Values.MergesEqual}
	chain := wholeChain(rule, segments)
	groupCount := chain[1].keySets[left].size
	down, targets, err := reader.memberships(ctx, groupCount, chain[1])
	if err != nil {
		return nil, err
	}
	groups := &adjacency.Condensed{Real: n, Virtual: groupCount, Down: down, Mirrored: rule.Mirrored}
	sources := numbers{scale: targets.scale, zeros: targets.zeros}
	if rule.Mirrored {
		groups.Up, err = down.Transpose(ctx, n)
	} else {
		groups.Up, sources, err = reader.memberships(ctx, n, chain[0])
	}
	if err != nil {
		return nil, err
	}
	var shares numbers
	if rule.Values.HasShares {
		if shares, err = reader.shares(ctx, groupCount, chain[1]); err != nil {
			return nil, err
		}
	}
	for _, t := range segments {
		*t = table{}
	}
	w, err := weight.NewValued(ctx, measure, groups, weight.Memberships{
		Up: sources.values, Down: targets.values, Kind: reader.kind,
		Scale: sources.scale + targets.scale + shares.scale, Zeros: sources.zeros + targets.zeros + shares.zeros,
	}, shares.values)
	if err != nil {
		return nil, err
	}
	if reader.kind != value.Float && (w.Valued.Scale > weight.MaxScale || w.SharedBound() >= limits[reader.kind]) {
		return nil, errInexactValues
	}
	return w, nil
}

// kindOfWeights looks at the values as well as at their declared kind, because a column of SQLite can hold any.
func kindOfWeights(declared *plan.Values, segments []*table) value.Kind {
	if declared.Kind == value.Float {
		return value.Float
	}
	kind := value.Int
	for _, t := range segments {
		for _, column := range t.values {
			switch column.Kind() {
			case value.Float, value.Mixed:
				return value.Float
			case value.Decimal:
				kind = value.Decimal
			}
		}
	}
	return kind
}

// numbers is some values as floats, with NaN for NULL. Decimals become whole numbers, so that they add and multiply exactly:
// 1.500 and 0.250 are 150 and 25, with a scale of 2 and one further zero.
type numbers struct {
	values       []float64
	scale, zeros int
}

// valueReader turns the columns of values of one rule into numbers.
type valueReader struct {
	kind        value.Kind // of the weights
	mergesEqual bool
}

func (r valueReader) read(ctx context.Context, column *value.Column) (n numbers, err error) {
	if r.kind == value.Decimal && column.Kind() == value.Decimal {
		if n.scale, n.zeros, err = digitsAfterPoint(column); err != nil {
			return n, err
		}
	}
	if n.values, err = work.Make[float64](ctx, column.Len(), holdingValues); err != nil {
		return n, err
	}
	unit, limit := math.Pow10(n.scale), limits[r.kind]
	return n, work.For(ctx, column.Len(), 32*csr.RowGrain, func(lo, hi int) error {
		for row := lo; row < hi; row++ {
			x, isNull := floatAt(column, row), column.KindAt(row) == value.Null
			if r.kind == value.Decimal {
				x = math.Round(x * unit)
			}
			if !isNull && !(math.Abs(x) < limit) {
				return errInexactValues
			}
			n.values[row] = x
		}
		return nil
	})
}

// floatAt is [value.Value.Float] of a row, without a copy of a decimal's digits.
func floatAt(column *value.Column, row int) float64 {
	if kind := column.KindAt(row); kind != value.Decimal {
		return value.Value{Kind: kind, Word: column.Words()[row]}.Float()
	}
	x, _ := strconv.ParseFloat(string(column.BytesAt(row)), 64) // a number out of range becomes an infinity
	return x
}

// digitsAfterPoint returns how many digits some decimals need after their point, and how many more zeros they are written with.
func digitsAfterPoint(column *value.Column) (needed, zeros int, err error) {
	var written int
	for row := range column.Len() {
		if column.KindAt(row) != value.Decimal {
			continue
		}
		digits := column.BytesAt(row)
		if bytes.ContainsAny(digits, "eE") {
			return 0, 0, errInexactValues
		}
		_, fraction, _ := bytes.Cut(digits, []byte("."))
		needed, written = max(needed, len(bytes.TrimRight(fraction, "0"))), max(written, len(fraction))
	}
	if written > weight.MaxZeros/3 { // a weight has those of up to three factors
		return 0, 0, errInexactValues
	}
	return needed, written - needed, nil
}

// shares returns the factor of each group, from a table whose left side is the group.
func (r valueReader) shares(ctx context.Context, groups int, t *table) (numbers, error) {
	byRow, err := r.read(ctx, t.values[1])
	if err != nil {
		return numbers{}, err
	}
	shares := byRow
	if shares.values, err = work.Make[float64](ctx, groups, holdingValues); err != nil {
		return numbers{}, err
	}
	for row, g := range t.sides[left] {
		shares.values[g] = byRow.values[row]
	}
	return shares, nil
}

// memberships returns the pairs of a table as a relation with so many rows, and the value of each entry.
func (r valueReader) memberships(ctx context.Context, rows int, t *table) (csr.Relation, numbers, error) {
	n, err := r.read(ctx, t.values[0])
	if err != nil {
		return csr.Relation{}, n, err
	}
	relation, err := csr.New(ctx, rows, t.pairs())
	if err != nil {
		return relation, n, err
	}
	entryOf, err := work.Make[uint32](ctx, t.len(), holdingValues)
	if err != nil {
		return relation, n, err
	}
	if err := work.For(ctx, t.len(), 32*csr.RowGrain, func(lo, hi int) error {
		for row := lo; row < hi; row++ {
			at, _ := relation.Find(t.sides[left][row], t.sides[right][row])
			entryOf[row] = uint32(at)
		}
		return nil
	}); err != nil {
		return relation, n, err
	}
	n.values, err = r.addUp(ctx, n.values, entryOf, relation.Len())
	return relation, n, err
}

// addUp returns, for each of so many entries, the sum of the values of its rows.
func (r valueReader) addUp(ctx context.Context, values []float64, entryOf []uint32, entries int) ([]float64, error) {
	totals, err := work.Make[float64](ctx, entries, holdingValues)
	if err != nil {
		return nil, err
	}
	if entries == len(values) {
		for row, entry := range entryOf {
			totals[entry] = values[row]
		}
		return totals, nil
	}
	rows, err := allRows(ctx, len(values))
	if err != nil {
		return nil, err
	}
	rowsOf, err := csr.New(ctx, entries, csr.Pairs{From: entryOf, To: rows})
	if err != nil {
		return nil, err
	}
	return totals, work.For(ctx, entries, 32*csr.RowGrain, func(lo, hi int) (err error) {
		var own []float64
		for entry := lo; entry < hi && err == nil; entry++ {
			own = own[:0]
			for _, row := range rowsOf.Row(uint32(entry)) {
				own = append(own, values[row])
			}
			totals[entry], err = r.sum(own)
		}
		return err
	})
}

// sum returns the sum of the values that are not NULL, or NULL if all are. It sorts them, so that the rounding does not depend
// on the order in which rows arrive.
func (r valueReader) sum(values []float64) (total float64, err error) {
	if values = slices.DeleteFunc(values, math.IsNaN); len(values) == 0 {
		return math.NaN(), nil
	}
	slices.Sort(values)
	if r.mergesEqual {
		values = slices.Compact(values)
	}
	var size float64
	for _, x := range values {
		total += x
		size += math.Abs(x)
	}
	if size >= limits[r.kind] {
		return 0, errInexactValues
	}
	return total, nil
}
