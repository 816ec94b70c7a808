package spark

import (
	"slices"

	"graphgen/core/plan"
	"graphgen/core/value"
	"graphgen/core/weight"
)

// Weight is an edge property that is computed from a rule's groups.
type Weight struct {
	Name    string `msgpack:"name"`
	Measure string `msgpack:"measure"`
}

// Threshold keeps the edges whose weight compares so with a value.
type Threshold struct {
	Op         string  `msgpack:"op"`
	Value      float64 `msgpack:"value"`
	Resolution float64 `msgpack:"resolution"` // the least difference that it sees, or 0 for any
}

// Values says how the rows of one membership make its value.
type Values struct {
	Type        string `msgpack:"type"` // in which they are added up; empty for their own
	MergesEqual bool   `msgpack:"merges_equal"`
	NullIsZero  bool   `msgpack:"null_is_zero"`
}

var measureNames = map[weight.Measure]string{
	weight.Count: "count", weight.Newman: "newman", weight.Jaccard: "jaccard", weight.Cosine: "cosine",
	weight.Association: "association", weight.Overlap: "overlap", weight.Dot: "dot", weight.ValuedCosine: "valued_cosine",
}

// measureName also tells apart the two things that a count over a range can count.
func measureName(e *plan.EdgeRule, m weight.Measure) string {
	switch {
	case e.Range == nil:
		return measureNames[m]
	case e.Range.CountsRows:
		return "rows"
	default:
		return "keys"
	}
}

func (packed *Edges) addWeights(e *plan.EdgeRule) {
	packed.Measures, packed.Weights, packed.Thresholds = []string{}, []Weight{}, []Threshold{}
	for _, m := range e.Measures() {
		packed.Measures = append(packed.Measures, measureName(e, m))
	}
	for _, w := range e.Weights {
		packed.Weights = append(packed.Weights, Weight{Name: w.Name, Measure: measureName(e, w.Measure)})
		if packed.ListsEdges {
			packed.Properties = append(packed.Properties, w.Name)
		}
	}
	for _, t := range e.Thresholds {
		threshold := Threshold{Op: string(t.Op), Value: t.Value}
		if t.Measure == weight.Newman {
			threshold.Resolution = plan.WeightResolution
		}
		packed.Thresholds = append(packed.Thresholds, threshold)
	}
}

func newValues(e *plan.EdgeRule) *Values {
	if e.Values == nil {
		return nil
	}
	types := map[value.Kind]string{value.Int: "bigint", value.Float: "double"}
	return &Values{
		Type: types[e.Values.Kind], MergesEqual: e.Values.MergesEqual, NullIsZero: slices.Contains(e.Measures(), weight.ValuedCosine),
	}
}
