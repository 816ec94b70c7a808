package edit

import (
	"context"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// SetProperties replaces whole properties of the nodes, all or none, in time linear in the nodes. It calls compute with
// the nodes as they are, and no other edit comes in between. Each property that it returns has a row for each of them. One
// that is NULL for every node is removed.
func (e *Editor) SetProperties(ctx context.Context, compute func(*graph.Nodes) ([]graph.Property, error)) error {
	return e.lock.Do(ctx, func() error {
		if err := e.foldPending(ctx); err != nil {
			return err
		}
		old := e.graph.Nodes
		given, err := compute(old)
		if err != nil {
			return err
		}
		properties := slices.Clone(old.Properties)
		for _, p := range given {
			if p.Values.Len() != old.Len() {
				return fault.New(fault.Argument, "%s has %d values, but the graph has %d nodes", p.Name, p.Values.Len(), old.Len())
			}
			properties = withProperty(properties, p)
		}
		e.reset(e.graph.WithNodeProperties(properties))
		return nil
	})
}

func withProperty(properties []graph.Property, p graph.Property) []graph.Property {
	hasName := func(other graph.Property) bool { return other.Name == p.Name }
	if p.Values.Kind() == value.Null {
		return slices.DeleteFunc(properties, hasName)
	}
	if i := slices.IndexFunc(properties, hasName); i >= 0 {
		properties[i] = p
		return properties
	}
	return append(properties, p)
}
