package plan

import (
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
	Bounds    []Bound
	Symmetric bool   // the rule is mirrored, and two rows that meet also meet with their roles exchanged
	Text      string // the inequalities as the rule has them

	// CountsRows is set if the rule's weights and thresholds count the pairs of rows that meet, repeated rows included.
	// Otherwise they count the keys under which some pair does.
	CountsRows bool

	// Order is set if only the database knows the order of the values, as with text under a collation. Its rows are each
	// value and its rank, and the bounds compare the ranks.
	Order *Statement
}

// Shape is the kind of a range.
type Shape string

// The shapes. The first two compare one value of each side, so a row's partners are one run of the other side in order.
const (
	Near        Shape = "near"        // the target's value lies on either side of the source's
	Later       Shape = "later"       // it lies on one side, with or without a farthest distance
	Overlapping Shape = "overlapping" // two bounds: the target starts before the source ends, and ends after it starts
)

// Bound is one inequality of a [Range]. Without a limit it is "target Op source". With one it is "target - source Op
// limit", where the difference of two floats is rounded, any other is exact, and times count as microseconds.
type Bound struct {
	Source, Target int    // which of each side's values it compares
	Op             dsl.Op // <, <=, > or >=
	Limit          value.Value

	// Backward makes it "source - target Op limit". Only floats need that, because NaN is above every other float
	// whichever way round they are subtracted.
	Backward bool
}
