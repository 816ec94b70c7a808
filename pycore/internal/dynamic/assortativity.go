package dynamic

import (
	"context"
	"fmt"
	"math"
	"strings"

	"graphgen/core/algo"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// AttributeAssortativity returns [algo.AttributeAssortativity] for the given labels, or if they are nil for the values of the
// named node property. Values that are [value.Equal] have one label, and NULL and NaN share another.
func AttributeAssortativity(ctx context.Context, g *graph.Graph, name string, labels, sources []uint32) (_ float64, err error) {
	if labels == nil && g.Len() > 0 {
		if labels, err = labelsOfProperty(ctx, g.Nodes, name); err != nil {
			return 0, err
		}
	}
	return algo.AttributeAssortativity(ctx, g, labels, sources)
}

// labelsOfProperty labels each node with the first node that has the same value.
func labelsOfProperty(ctx context.Context, nodes *graph.Nodes, name string) ([]uint32, error) {
	const what, bytesPerValue, valuesPerCheck = "numbering the values of a property", 128, 1024
	values := nodes.Property(name)
	if values == nil {
		return nil, noSuchProperty(nodes, name)
	}
	if err := work.Reserve(ctx, 4*int64(nodes.Len())+values.Bytes(), what); err != nil {
		return nil, err
	}
	labels, firstWith := make([]uint32, nodes.Len()), map[value.Value]uint32{}
	for u := range labels {
		held := values.At(u).Canonical()
		if held.Kind == value.Float && math.IsNaN(held.Float()) {
			held = value.Value{}
		}
		first, seen := firstWith[held]
		if !seen {
			first = uint32(u)
			firstWith[held] = first
		}
		labels[u] = first
		if !seen && len(firstWith)%valuesPerCheck == 0 {
			if err := work.Reserve(ctx, bytesPerValue*valuesPerCheck, what); err != nil {
				return nil, err
			}
		}
	}
	return labels, ctx.Err()
}

func noSuchProperty(nodes *graph.Nodes, name string) error {
	var names []string
	for _, p := range nodes.Properties {
		names = append(names, p.Name)
	}
	advice := "They have none; list some in the rule for Nodes, after the id."
	if meant, found := fault.Closest(name, names); found {
		advice = fmt.Sprintf("Did you mean %q?", meant)
	} else if len(names) > 0 {
		advice = fmt.Sprintf("Their properties are %s.", strings.Join(names, ", "))
	}
	return fault.New(fault.Argument, "the nodes have no property %q. %s", name, advice)
}
