package extract

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"strconv"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/intern"
	"graphgen/core/internal/ranges"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

const orderingValues = "ordering the values of a range"

// nanKey is the key of NaN on a scale that has it.
const nanKey = math.MaxInt64

// scale gives values integer keys, which are in the order that the database gives the values.
type scale interface {
	// keys returns a key for each value of a column. That of NULL means nothing.
	keys(ctx context.Context, values *value.Column) ([]int64, error)

	// within returns the test "second - first Op Limit" of a bound on two keys, as the database would compute it.
	within(b plan.Bound) func(first, second int64) bool

	// hasNaN reports whether some value is NaN. Its keys are then a copy, which the caller may change.
	hasNaN() bool
}

// scalesOf returns the scale of each bound. Those that the database does not have to order share one.
func (x *extraction) scalesOf(ctx context.Context, bounds []plan.Bound, sources, targets *table) (_ []scale, err error) {
	var columns []*value.Column
	for _, b := range bounds {
		for _, column := range []*value.Column{sources.values[b.Source], targets.values[b.Target]} {
			if b.Order == nil && !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
		}
	}
	shared, err := cheapestScale(ctx, columns, bounds)
	scales := make([]scale, len(bounds))
	for i := 0; i < len(bounds) && err == nil; i++ {
		scales[i] = shared
		if order := bounds[i].Order; order != nil {
			scales[i], err = x.fetchOrder(ctx, order)
		}
	}
	return scales, err
}

func cheapestScale(ctx context.Context, columns []*value.Column, bounds []plan.Bound) (scale, error) {
	if s, ok := newIntegerScale(columns, bounds); ok {
		return s, nil
	}
	if s, ok := newFloatScale(columns); ok {
		return s, nil
	}
	return newRankScale(ctx, columns)
}

// passes reports whether the result of a comparison, as from [cmp.Compare], is what an operator asks for.
func passes(order int, op dsl.Op) bool {
	switch op {
	case dsl.Less:
		return order < 0
	case dsl.LessEqual:
		return order <= 0
	case dsl.Greater:
		return order > 0
	default:
		return order >= 0
	}
}

// integerScale serves integers and times, which are their own keys, and decimals that are integers once the point is moved.
type integerScale struct {
	digits int // by which the point is moved
}

func newIntegerScale(columns []*value.Column, bounds []plan.Bound) (integerScale, bool) {
	var s integerScale
	var hasDecimals bool
	for _, column := range columns {
		rows := column.Len()
		if column.Uniform() && column.Kind() != value.Decimal {
			rows = min(rows, 1)
		}
		for row := range rows {
			switch kind := column.KindAt(row); {
			case kind == value.Decimal:
				_, fraction, _ := bytes.Cut(column.BytesAt(row), []byte("."))
				s.digits, hasDecimals = max(s.digits, len(bytes.TrimRight(fraction, "0"))), true
			case kind == value.Float || kind.HasBytes():
				return s, false
			}
		}
	}
	var buffer []byte
	for _, column := range columns {
		for row := 0; hasDecimals && row < column.Len(); row++ {
			if _, ok := s.key(column, row, &buffer); !ok {
				return s, false
			}
		}
	}
	return s, !slices.ContainsFunc(bounds, func(b plan.Bound) bool { return !s.farthest(b).IsInt64() })
}

// key reports false for a number that does not fit.
func (s integerScale) key(column *value.Column, row int, buffer *[]byte) (int64, bool) {
	digits, missing := (*buffer)[:0], s.digits
	switch column.KindAt(row) {
	case value.Null:
		return 0, true
	case value.Decimal:
		whole, fraction, _ := bytes.Cut(column.BytesAt(row), []byte("."))
		fraction = bytes.TrimRight(fraction, "0")
		digits, missing = append(append(digits, whole...), fraction...), missing-len(fraction)
	default:
		digits = strconv.AppendInt(digits, column.Words()[row], 10)
	}
	for range missing {
		digits = append(digits, '0')
	}
	*buffer = digits
	key, err := strconv.ParseInt(string(digits), 10, 64)
	return key, err == nil
}

func (s integerScale) keys(ctx context.Context, values *value.Column) ([]int64, error) {
	isDecimal := values.Kind() == value.Decimal || values.Kind() == value.Mixed
	if s.digits == 0 && !isDecimal {
		return values.Words(), nil
	}
	keys, err := work.Make[int64](ctx, values.Len(), orderingValues)
	var buffer []byte
	for row := range keys {
		keys[row], _ = s.key(values, row, &buffer)
	}
	return keys, err
}

// farthest returns the greatest difference of keys that is below a bound's limit. For <= and >, that includes the limit.
func (s integerScale) farthest(b plan.Bound) *big.Int {
	limit, _ := b.Limit.Rat()
	shift := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(s.digits)), nil)
	limit.Mul(limit, new(big.Rat).SetInt(shift))
	floor := new(big.Int).Div(limit.Num(), limit.Denom())
	if limit.IsInt() && (b.Op == dsl.Less || b.Op == dsl.GreaterEqual) {
		floor.Sub(floor, big.NewInt(1))
	}
	return floor
}

func (s integerScale) within(b plan.Bound) func(first, second int64) bool {
	farthest, wantsBelow := s.farthest(b).Int64(), passes(-1, b.Op)
	return func(first, second int64) bool {
		difference := second - first
		if overflows := (second^first)&(second^difference) < 0; overflows {
			return (second < first) == wantsBelow
		}
		return (difference <= farthest) == wantsBelow
	}
}

func (integerScale) hasNaN() bool { return false }

// floatScale serves floats, and with them integers that are small enough to be subtracted as floats without rounding.
type floatScale struct{ withNaN bool }

func newFloatScale(columns []*value.Column) (floatScale, bool) {
	const small = 1 << 52
	var s floatScale
	for _, column := range columns {
		for row, word := range column.Words() {
			switch kind := column.KindAt(row); {
			case kind == value.Float:
				s.withNaN = s.withNaN || math.IsNaN(math.Float64frombits(uint64(word)))
			case kind != value.Null && (kind != value.Int || word > small || word < -small):
				return s, false
			}
		}
	}
	return s, true
}

func (floatScale) keys(ctx context.Context, values *value.Column) ([]int64, error) {
	keys, err := work.Make[int64](ctx, values.Len(), orderingValues)
	for row := range keys {
		keys[row] = ranges.FloatKey(values.At(row).Float())
	}
	return keys, err
}

func (floatScale) within(b plan.Bound) func(first, second int64) bool {
	test := floatTest(b)
	return func(first, second int64) bool { return test(ranges.KeyFloat(second) - ranges.KeyFloat(first)) }
}

func (s floatScale) hasNaN() bool { return s.withNaN }

// floatTest returns the test of a difference of floats against a bound's limit.
func floatTest(b plan.Bound) func(difference float64) bool {
	limit, passesNaN := b.Limit.Float(), b.HasNaN && passes(1, b.Op)
	return func(difference float64) bool {
		if math.IsNaN(difference) {
			return passesNaN
		}
		return passes(cmp.Compare(difference, limit), b.Op)
	}
}

// rankScale serves any values. A key is a value's place among the distinct ones.
type rankScale struct {
	distinct intern.Dictionary
	order    []uint32 // the code of each key; nil if the codes are the keys
	keyOf    []int64  // by code
	withNaN  bool
}

func newRankScale(ctx context.Context, columns []*value.Column) (_ *rankScale, err error) {
	s := &rankScale{}
	for _, column := range columns {
		if _, err := s.codes(ctx, column); err != nil {
			return nil, err
		}
	}
	if s.order, err = sortedRows(ctx, &s.distinct.Values); err != nil {
		return nil, err
	}
	if s.keyOf, err = work.Make[int64](ctx, len(s.order), orderingValues); err != nil {
		return nil, err
	}
	for key, code := range s.order {
		s.keyOf[code] = int64(key)
		if v := s.distinct.Values.At(int(code)); v.Kind.IsNumber() && math.IsNaN(v.Float()) {
			s.keyOf[code], s.withNaN = nanKey, true
		}
	}
	return s, nil
}

// fetchOrder returns the scale on which values are in the order of a statement's rows. It runs each statement once.
func (x *extraction) fetchOrder(ctx context.Context, order *plan.Statement) (*rankScale, error) {
	if s := x.orders[order]; s != nil {
		return s, nil
	}
	stage := work.Begin(ctx, orderingValues, 0)
	defer stage.End()
	s := &rankScale{}
	err := x.snapshot.Query(ctx, order.SQL, order.Args, func(batch source.Batch) error {
		stage.Add(batch.Rows())
		_, err := s.codes(ctx, batch[0])
		return err
	})
	if x.orders == nil {
		x.orders = map[*plan.Statement]*rankScale{}
	}
	x.orders[order] = s
	return s, err
}

// codes interns a column a part at a time, since the dictionary makes room as if all of a part's values were new.
func (s *rankScale) codes(ctx context.Context, values *value.Column) ([]uint32, error) {
	const partRows = 1 << 16
	codes, err := allRows(ctx, values.Len())
	for part := range slices.Chunk(codes, partRows) {
		if err = cmp.Or(ctx.Err(), s.distinct.Encode(ctx, values.Take(part), part)); err != nil {
			break
		}
	}
	return codes, err
}

func (s *rankScale) keys(ctx context.Context, values *value.Column) ([]int64, error) {
	known := s.distinct.Len()
	codes, err := s.codes(ctx, values)
	if err != nil {
		return nil, err
	}
	if s.distinct.Len() > known {
		return nil, fault.New(fault.Source, "the values of a range changed while they were read, as they can in a view or in a table "+
			"without transactions. Try again, or pass %s.", fault.Term(`Postpone: "none"`))
	}
	keys, err := work.Make[int64](ctx, len(codes), orderingValues)
	for row := range keys {
		keys[row] = int64(codes[row])
		if s.order != nil && codes[row] != graph.None {
			keys[row] = s.keyOf[codes[row]]
		}
	}
	return keys, err
}

func (s *rankScale) within(b plan.Bound) func(first, second int64) bool {
	test, inFloats := floatTest(b), b.HasNaN && b.Limit.Kind == value.Float
	limit, _ := b.Limit.Rat()
	valueOf := func(key int64) value.Value {
		if key == nanKey {
			return value.FloatValue(math.NaN())
		}
		return s.distinct.Values.At(int(s.order[key]))
	}
	return func(first, second int64) bool {
		x, y := valueOf(first), valueOf(second)
		exactX, isXFinite := x.Rat()
		exactY, isYFinite := y.Rat()
		if inFloats || !isXFinite || !isYFinite || x.Kind == value.Float || y.Kind == value.Float {
			return test(y.Float() - x.Float())
		}
		return passes(exactY.Sub(exactY, exactX).Cmp(limit), b.Op)
	}
}

func (s *rankScale) hasNaN() bool { return s.withNaN }
