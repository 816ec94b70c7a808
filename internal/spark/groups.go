package spark

import (
	"math"

	"graphgen/core/csr"
	"graphgen/core/export"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/weight"
)

// Groups describes an edge property that stays condensed, in the terms of the Python class Weight.
type Groups struct {
	Name     string   `msgpack:"name"`
	Measure  string   `msgpack:"measure"`
	Mirrored bool     `msgpack:"mirrored"`
	Columns  []Column `msgpack:"columns"` // the values of "down"; "up" has all but "weight", which comes last
}

// membership is one row of a property's "up" or "down".
type membership struct {
	node, group uint32
	entry       int64 // its place in the relation's targets
}

// groupColumn gives one number for each membership. NaN stands for NULL.
type groupColumn struct {
	Column
	of func(membership) float64
}

// hasOnlyGroups reports whether a property's groups give all its values, and every pair that shares one is an edge.
func hasOnlyGroups(p *graph.EdgeProperty) bool {
	w := p.Computed
	return w != nil && w.Groups != nil && w.Groups.Virtual > 0 && !w.Partial && p.Arcs.Len() == 0
}

func describeGroups(p *graph.EdgeProperty) Groups {
	w := p.Computed
	described := Groups{Name: p.Name, Measure: measureNames[w.Measure], Mirrored: w.Groups.Mirrored, Columns: []Column{}}
	switch w.Measure {
	case weight.Count, weight.Newman, weight.Dot:
		described.Measure = "sum"
	case weight.ValuedCosine:
		described.Measure = measureNames[weight.Cosine]
	default:
	}
	for _, c := range groupColumns(w, true) {
		described.Columns = append(described.Columns, c.Column)
	}
	return described
}

// groupColumns returns the columns of "down", or else those of "up".
func groupColumns(w *weight.Computed, down bool) (columns []groupColumn) {
	add := func(name string, kind value.Kind, of func(membership) float64) {
		columns = append(columns, groupColumn{Column{Name: name, Kind: kind}, of})
	}
	kind := value.Float
	if w.Kind() == value.Int {
		kind = value.Int
	}
	var valued weight.MembershipValues
	if w.Valued != nil {
		valued = *w.Valued
	}
	sizes, values, squares := w.SourceGroups, valued.Up, valued.SourceSquares
	if down {
		sizes, values, squares = w.TargetGroups, valued.Down, valued.TargetSquares
	}
	if w.Valued != nil {
		add("value", kind, func(m membership) float64 { return values[m.entry] })
	}
	if sizes != nil {
		add("size", value.Float, func(m membership) float64 { return float64(sizes[m.node]) })
	}
	if squares != nil {
		add("size", value.Float, func(m membership) float64 { return squares[m.node] })
	}
	if scaled := valued.Scale > 0 && w.Measure == weight.Dot; down && (w.Shares != nil || scaled) {
		add("weight", kind, func(m membership) float64 { return w.Share(m.group) / math.Pow10(valued.Scale) })
	}
	return columns
}

func (c groupColumn) at(m membership) value.Value {
	switch x := c.of(m); {
	case math.IsNaN(x):
		return value.Value{}
	case c.Kind == value.Int:
		return value.IntValue(int64(x))
	default:
		return value.FloatValue(x)
	}
}

// sendMemberships sends the table "up" or "down" of a layer. Shares is the name of its property, if it belongs to one.
func (s *shipment) sendMemberships(table, shares string, pairs csr.Relation, columns []groupColumn) error {
	piece := &Pairs{Table: table, Shares: shares, EdgeBatch: &export.EdgeBatch{}}
	for range columns {
		piece.Values = append(piece.Values, &value.Column{})
	}
	for from := range uint32(pairs.Rows()) {
		for i, to := range pairs.Row(from) {
			m := membership{node: from, group: to, entry: pairs.Offsets[from] + int64(i)}
			if table == "down" {
				m.node, m.group = to, from
			}
			piece.Sources, piece.Targets = append(piece.Sources, from), append(piece.Targets, to)
			for k, c := range columns {
				piece.Values[k].Append(c.at(m))
			}
			if err := s.flush(piece, s.pieceRows); err != nil {
				return err
			}
		}
	}
	return s.flush(piece, 1)
}

// sendGroups sends the memberships of a property's own groups.
func (s *shipment) sendGroups(p *graph.EdgeProperty) error {
	w := p.Computed
	if err := s.sendMemberships("down", p.Name, w.Groups.Down, groupColumns(w, true)); err != nil || w.Groups.Mirrored {
		return err
	}
	return s.sendMemberships("up", p.Name, w.Groups.Up, groupColumns(w, false))
}

// sendPaths sends the memberships of the graph's virtual nodes.
func (s *shipment) sendPaths() error {
	if err := s.sendMemberships("down", "", s.paths.Down, nil); err != nil || s.paths.Mirrored {
		return err
	}
	return s.sendMemberships("up", "", s.paths.Up, nil)
}
