package spark

import (
	"graphgen/core/plan"
	"graphgen/core/value"
)

// Bound is a [plan.Bound].
type Bound struct {
	Source   int    `msgpack:"source"`
	Target   int    `msgpack:"target"`
	Op       string `msgpack:"op"`
	Limit    any    `msgpack:"limit"` // nil, an integer, a float, or the digits of a decimal
	Backward bool   `msgpack:"backward"`
}

// newBounds returns the bounds of a range, which on Spark lies between a rule's only two segments.
func newBounds(r *plan.Range) (packed []Bound) {
	for _, b := range r.Bounds {
		packed = append(packed, Bound{
			Source: b.Source, Target: b.Target, Op: string(b.Op), Limit: limit(b.Limit), Backward: b.Backward,
		})
	}
	return packed
}

func limit(v value.Value) any {
	switch v.Kind {
	case value.Null:
		return nil
	case value.Int:
		return v.Word
	case value.Float:
		return v.Float()
	default:
		return v.Data
	}
}
