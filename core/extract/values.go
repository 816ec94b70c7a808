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
func valuedWeights(ctx context.Context, n int, rule *plan.EdgeRule, measure weight.Measure, segments []*table) (_ *weight.Computed, err error) {
	reader := valueReader{kind: kindOfWeights(rule.Values, segments), mergesEqual: rule.Values.MergesEqual}
	if measure == weight.ValuedCosine && reader.kind == value.Float {
		if err := checkHugeValues(segments); err != nil {
			return nil, err
		}
	}
	chain := wholeChain(rule, segments)
	groupCount := chain[1].keySets[left].size
	var shares []float64
	var ofSource, ofTarget, ofGroup digits
	var up, down csr.Valued[float64]
	if rule.Values.HasShares {
		if shares, ofGroup, err = reader.shares(ctx, groupCount, chain[1]); err != nil {
			return nil, err
		}
	}
	if down, ofTarget, err = reader.memberships(ctx, groupCount, chain[1]); err != nil {
		return nil, err
	}
	*chain[1] = table{}
	if rule.Mirrored {
		*chain[0], ofSource = table{}, ofTarget
		up, err = down.Transpose(ctx, n)
	} else {
		up, ofSource, err = reader.memberships(ctx, n, chain[0])
	}
	if err != nil {
		return nil, err
	}
	groups := &adjacency.Condensed{Real: n, Virtual: groupCount, Up: up.Relation, Down: down.Relation, Mirrored: rule.Mirrored}
	w, err := weight.NewValued(ctx, measure, groups, weight.MembershipValues{
		Up: up.Values, Down: down.Values, Kind: reader.kind,
		Scale: ofSource.scale + ofTarget.scale + ofGroup.scale, Zeros: ofSource.zeros + ofTarget.zeros + ofGroup.zeros,
	}, shares)
	if err != nil {
		return nil, err
	}
	if reader.kind != value.Float && (w.Valued.Scale > weight.MaxScale || w.SharedBound() >= limits[reader.kind]) {
		return nil, errInexactValues
	}
	return w, nil
}

// checkHugeValues refuses the values whose cosine would overflow in the database too, so that the rule is not handed back to it.
func checkHugeValues(segments []*table) error {
	for _, t := range segments {
		for _, column := range t.values {
			for row := range column.Len() {
				if x := floatAt(column, row); math.Abs(x) > 1 {
					if err := weight.CheckForCosine(x); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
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

// digits says how some decimals have become whole numbers, which add and multiply exactly. With a scale of 2 and one further
// zero, 150 and 25 stand for 1.500 and 0.250.
type digits struct{ scale, zeros int }

// valueReader turns the columns of values of one rule into numbers.
type valueReader struct {
	kind        value.Kind // of the weights
	mergesEqual bool
}

// read returns a column's values, with NaN for NULL.
func (r valueReader) read(ctx context.Context, column *value.Column) (values []float64, d digits, err error) {
	if r.kind == value.Decimal && column.Kind() == value.Decimal {
		if d, err = digitsAfterPoint(column); err != nil {
			return nil, d, err
		}
	}
	if values, err = work.Make[float64](ctx, column.Len(), holdingValues); err != nil {
		return nil, d, err
	}
	unit, limit := math.Pow10(d.scale), limits[r.kind]
	return values, d, work.For(ctx, column.Len(), 32*csr.RowGrain, func(lo, hi int) error {
		for row := lo; row < hi; row++ {
			x := floatAt(column, row)
			if r.kind == value.Decimal {
				x = math.Round(x * unit)
			}
			if !(math.Abs(x) < limit) && column.KindAt(row) != value.Null {
				return errInexactValues
			}
			values[row] = x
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

// digitsAfterPoint finds how many digits some decimals need after their point, and how many more zeros they are written with.
func digitsAfterPoint(column *value.Column) (digits, error) {
	var needed, written int
	for row := range column.Len() {
		if column.KindAt(row) != value.Decimal {
			continue
		}
		text := column.BytesAt(row)
		if bytes.ContainsAny(text, "eE") {
			return digits{}, errInexactValues
		}
		_, fraction, _ := bytes.Cut(text, []byte("."))
		needed, written = max(needed, len(bytes.TrimRight(fraction, "0"))), max(written, len(fraction))
	}
	if written > weight.MaxZeros/3 { // a weight has the zeros of up to three factors
		return digits{}, errInexactValues
	}
	return digits{scale: needed, zeros: written - needed}, nil
}

// shares returns the factor of each group, from a table whose left side is the group.
func (r valueReader) shares(ctx context.Context, groups int, t *table) ([]float64, digits, error) {
	byRow, d, err := r.read(ctx, t.values[1])
	if err != nil {
		return nil, d, err
	}
	shares, err := work.Make[float64](ctx, groups, holdingValues)
	if err != nil {
		return nil, d, err
	}
	for row, g := range t.sides[left] {
		shares[g] = byRow[row]
	}
	return shares, d, nil
}

// memberships returns the pairs of a table as a relation with so many rows, and the value of each entry.
func (r valueReader) memberships(ctx context.Context, rows int, t *table) (csr.Valued[float64], digits, error) {
	values, d, err := r.read(ctx, t.values[0])
	if err != nil {
		return csr.Valued[float64]{}, d, err
	}
	m, err := csr.NewValued(ctx, rows, r.sum, csr.Triples[float64]{Pairs: t.pairs(), Values: values})
	return m, d, err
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
