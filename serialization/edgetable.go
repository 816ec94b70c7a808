package serialization

import (
	"context"

	"graphgen/core/export"
	"graphgen/core/graph"
	"graphgen/core/source"
	"graphgen/core/value"
)

// EdgeTable returns a graph's edges, each once, for [WriteTable]. The columns are source and target, each after its type
// if the nodes have types, and then the properties. A property whose name is taken gets an underscore after it.
func EdgeTable(ctx context.Context, g *graph.Graph) Table {
	var t Table
	add := func(name string, kind value.Kind) {
		for hasColumn(t.Columns, name) {
			name += "_"
		}
		if kind == value.Null || kind == value.Mixed {
			kind = value.Text
		}
		t.Columns = append(t.Columns, source.Column{Name: name, Kind: kind})
	}
	isTyped := len(g.Nodes.Types) > 0
	for _, end := range []string{"source", "target"} {
		if isTyped {
			add(end+"_type", value.Text)
		}
		add(end, g.Nodes.Keys.Kind())
	}
	for _, p := range g.EdgeProperties {
		kind := p.Kind()
		if kind == value.Mixed && scalarOf(kind, p.Values) == double {
			kind = value.Float
		}
		add(p.Name, kind)
	}
	t.Rows = func(insert func(source.Batch) error) error {
		return export.Edges(ctx, g, g.EdgeProperties, func(b *export.EdgeBatch) error {
			var batch source.Batch
			for _, ends := range [][]uint32{b.Sources, b.Targets} {
				if isTyped {
					batch = append(batch, typesOf(g.Nodes, ends))
				}
				batch = append(batch, g.Nodes.Keys.Take(ends))
			}
			return insert(append(batch, b.Values...))
		})
	}
	return t
}

// typesOf gives NULL for a node without a type.
func typesOf(nodes *graph.Nodes, rows []uint32) *value.Column {
	types := &value.Column{}
	for _, v := range rows {
		var cell value.Value
		if name := nodes.TypeOf(v); name != "" {
			cell = value.TextValue(name)
		}
		types.Append(cell)
	}
	return types
}
