package plan

import (
	"slices"
	"time"

	"graphgen/core/fault"
	"graphgen/core/value"
)

// Postpone says which joins to postpone.
type Postpone string

// The choices. The zero value means PostponeAuto.
const (
	PostponeAuto Postpone = "auto" // all but those known to be small
	PostponeAll  Postpone = "all"
	PostponeNone Postpone = "none"
)

// Combine says what value a property of an edge gets when several rules give it one, or when the two directions of an
// undirected graph's edge each do.
type Combine string

// The choices. With the zero value, different values are an error.
const (
	CombineSum  Combine = "sum"
	CombineMin  Combine = "min"
	CombineMax  Combine = "max"
	CombineMean Combine = "mean"
)

// Param is the value of a parameter: one value, or a list to follow "in".
type Param struct {
	Values []value.Value
	IsList bool
}

// Options are the inputs of planning besides the query and the catalog.
type Options struct {
	Params    map[string]Param // by name, without the $
	Directed  *bool            // nil to let the rules decide
	Postpone  Postpone
	KeysOnly  bool                     // trust only keys, not statistics, to show that a join is small
	Durations map[string]time.Duration // the parameters that are lengths of time
	Combine   Combine

	// ExpandValues leaves dot products and cosines of values to the database. It is for values that floats cannot multiply
	// as the database would.
	ExpandValues bool

	// ExpandWindows plans no [Range.EitherWay]. It is for values that do not rise together with their sums.
	ExpandWindows bool
}

// Check reports whether the options are valid.
func (o Options) Check() error {
	if !slices.Contains([]Postpone{"", PostponeAuto, PostponeAll, PostponeNone}, o.Postpone) {
		return fault.New(fault.Argument, `%s must be "auto", "all" or "none", not %q`, fault.Term("Postpone"), o.Postpone)
	}
	if !slices.Contains([]Combine{"", CombineSum, CombineMin, CombineMax, CombineMean}, o.Combine) {
		return fault.New(fault.Argument, `%s must be "sum", "min", "max" or "mean", not %q`, fault.Term("Combine"), o.Combine)
	}
	for name, param := range o.Params {
		if !param.IsList && len(param.Values) != 1 {
			return fault.New(fault.Argument, "the parameter %s must be one value or a list", name)
		}
	}
	return nil
}
