package ops

import (
	"context"

	"graphgen/core/edit"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

// givenValues is a value for some nodes, as Python's node_column sends it. They belong to the rows of a table, or to a list
// of ids, or else to the graph's own nodes in order. Without any, no node has a value.
type givenValues struct {
	Name   string         `msgpack:"name"`
	Table  *nodesRef      `msgpack:"table"`
	IDs    []bridge.ID    `msgpack:"ids"`
	Values *bridge.Column `msgpack:"values"`

	Property *string `msgpack:"property"` // set if the values are instead those of a property of the nodes
}

// column returns the value of each of the nodes. It ignores ids that are not among them, unless that is all of the ids.
func (given givenValues) column(ctx context.Context, nodes *graph.Nodes) (*value.Column, error) {
	const what = "matching values to nodes"
	if given.Property != nil {
		return propertyNamed(nodes, given.Name, *given.Property)
	}
	values := &value.Column{}
	if given.Values != nil {
		values = given.Values.Values
	}
	if err := work.Reserve(ctx, 2*values.Bytes()+13*int64(nodes.Len()), what); err != nil {
		return nil, err
	}
	id := func(row uint32) graph.ID { return graph.ID(given.IDs[row]) }
	switch {
	case given.Table != nil && given.Table.Value.Keys == nodes.Keys:
		return values, nil
	case given.Table != nil:
		id = given.Table.Value.ID
	case given.Values != nil && len(given.IDs) == 0:
		if values.Len() != nodes.Len() {
			return nil, fault.New(fault.Argument, "%s has %d values, but the graph has %d nodes; give one for each node, "+
				"or a mapping from ids", given.Name, values.Len(), nodes.Len())
		}
		return values, nil
	}
	found, err := nodes.IndexAll(ctx, values.Len(), id)
	if err != nil {
		return nil, err
	}
	rows, err := work.Repeat[uint32](ctx, graph.None, nodes.Len(), what)
	if err != nil {
		return nil, err
	}
	isForeign := len(found) > 0 && nodes.Len() > 0
	for row, v := range found {
		if v != graph.None {
			rows[v] = uint32(row)
			isForeign = false
		}
	}
	// A result may lack every node of a subgraph, but a mapping that does so has the wrong kind of keys.
	if isForeign && given.Table == nil {
		return nil, nodes.NotFound(id(0))
	}
	return values.Take(rows), nil
}

func propertyNamed(nodes *graph.Nodes, argument, name string) (*value.Column, error) {
	if values := nodes.Property(name); values != nil {
		return values, nil
	}
	var known []string
	for _, p := range nodes.Properties {
		known = append(known, p.Name)
	}
	return nil, fault.New(fault.Argument, "%s names the property %q, but the nodes have only %q", argument, name, known)
}

type setPropertiesArgs struct {
	Properties []givenValues `msgpack:"properties"`
}

func init() {
	onEdit("set_properties", func(ctx context.Context, e *edit.Editor, a setPropertiesArgs) error {
		return e.SetProperties(ctx, func(nodes *graph.Nodes) (properties []graph.Property, err error) {
			for _, given := range a.Properties {
				values, err := given.column(ctx, nodes)
				if err != nil {
					return nil, err
				}
				properties = append(properties, graph.Property{Name: given.Name, Values: values})
			}
			return properties, nil
		})
	})
}
