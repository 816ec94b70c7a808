package plan

import (
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/value"
)

// Range is a postponed join that also has inequalities. It lies between two neighbouring segments, which are its source
// side and its target side. A row of the one meets a row of the other if their keys are equal and every bound holds.
//
// The rows of those two segments have more columns after their left and right sides: the values that the bounds compare.
// A value may be NULL, and then no bound on it holds. In a mirrored rule, both sides are the rows of one statement.
//
// This rule has one statement, which gives (A, G, S), and the bounds target - source <= 60 and target - source >= -60:
//
//	Edges(A, B) :- event(A, G, S), event(B, G, T), abs(S - T) <= 60.
type Range struct {
	After     int // the index of the source side among the rule's segments
	Shape     Shape
	Bounds    []Bound // the upper ones, which all compare the same two values, and then the lower ones, which do too
	Symmetric bool    // the rule is mirrored, and two rows that meet also meet with their roles exchanged
	Text      string  // the inequalities as the rule has them

	// EitherWay is set if two rows also meet where the bounds hold only with their roles exchanged, as rounding can have it
	// for T >= S - W, T <= S + W. The range is then Symmetric.
	EitherWay bool

	// CountsRows is set if the rule's weights and thresholds count the pairs of rows that meet, repeated rows included.
	// Otherwise they count the keys under which some pair does.
	CountsRows bool

	// IsMeasurable is set if no segment of the rule runs a large join. A caller may then read their rows and set Size, for
	// [Plan.Estimate]. Without that, the estimate is of the same rule without its inequalities.
	IsMeasurable bool
	Size         *RangeSize

	places []dsl.Pos // of the inequalities
}

// Orders returns the statements that give the order of the values in a rule's range, if it needs any.
func (e *EdgeRule) Orders() (orders []*Statement) {
	if e.Range == nil {
		return nil
	}
	for _, b := range e.Range.Bounds {
		if b.Order != nil && !slices.Contains(orders, b.Order) {
			orders = append(orders, b.Order)
		}
	}
	return orders
}

// RangeSize is the size of the graph of a rule that has a range.
type RangeSize struct {
	Nodes, Arcs int64
	Bytes       int64 // of its condensed form
}

// Shape is the kind of a range.
type Shape string

// The shapes. The first two compare one value of the target, so a row's partners are one run of the other side in order.
const (
	Near        Shape = "near"        // the target's value lies on either side of the source's
	Later       Shape = "later"       // it lies on one side, with or without a farthest distance
	Overlapping Shape = "overlapping" // the target starts before the source ends, and ends after it starts
)

// Bound is one inequality of a [Range]. Without a limit it is "target Op source". With one it is "target - source Op
// limit", where a difference with a float in it is rounded, and any other is exact. For dates and times, the limit counts
// what their words do.
type Bound struct {
	Source, Target int    // which of each side's values it compares
	Op             dsl.Op // <, <=, > or >=
	Limit          value.Value

	// HasNaN is set if a difference can be NaN, which is then above every limit. Otherwise one that does not exist, that of
	// two infinities, is within no limit.
	HasNaN bool

	// Backward makes it "source - target Op limit". It is only set with HasNaN, since the way round matters only to NaN.
	Backward bool

	// Order is set if only the database knows the order of the values, as with text under a collation. Its rows are all the
	// values from the least to the greatest, and the bound compares their places there.
	Order *Statement
}

// IsUpper reports whether the bound holds for the targets up to some value, and not for those from some value on.
func (b Bound) IsUpper() bool { return b.isBelow() != b.Backward }

// ExcludesNaN reports whether the bound fails for every row whose value is NaN, on either side.
func (b Bound) ExcludesNaN() bool { return b.Limit.Kind != value.Null && b.isBelow() }

// AdmitsNaNBelow reports whether the bound holds for the targets up to some value, and yet for NaN.
func (b Bound) AdmitsNaNBelow() bool { return b.Backward && b.IsUpper() }

func (b Bound) isBelow() bool { return b.Op == dsl.Less || b.Op == dsl.LessEqual }
