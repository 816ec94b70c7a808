package extract

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/plan"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// batchRows picks the rows of one graph out of a batch. Statements that do not depend on the loop are fetched once and
// indexed, so that an ego graph costs its own size and not that of the tables.
type batchRows struct {
	plan    *plan.Plan
	all     *rows
	indexes map[tableSide]csr.Relation
}

// tableSide is a side of a table, or its graph numbers.
type tableSide struct {
	table *table
	side  int
}

const graphNumbers = -1

// rowsWith returns the rows in which a side has one of the given values.
func (s *batchRows) rowsWith(ctx context.Context, c tableSide, values []uint32) (*table, error) {
	index, ok := s.indexes[c]
	if !ok {
		keys := c.table.graphs
		if c.side != graphNumbers {
			keys = c.table.sides[c.side]
		}
		rows, err := allRows(ctx, len(keys))
		if err == nil && len(keys) > 0 {
			index, err = csr.New(ctx, int(slices.Max(keys))+1, csr.Pairs{From: keys, To: rows})
		}
		if err != nil {
			return nil, err
		}
		s.indexes[c] = index
	}
	var rows []uint32
	for _, code := range csr.SortedSet(slices.Clone(values)) {
		if int(code) < index.Rows() {
			rows = append(rows, index.Row(code)...)
		}
	}
	return takeRows(ctx, c.table, rows)
}

func allRows(ctx context.Context, n int) ([]uint32, error) {
	rows, err := work.Make[uint32](ctx, n, holdingRows)
	for i := range rows {
		rows[i] = uint32(i)
	}
	return rows, err
}

func takeRows(ctx context.Context, t *table, rows []uint32) (*table, error) {
	if err := work.Reserve(ctx, int64(len(rows))*rowBytes(len(t.values)), holdingRows); err != nil {
		return nil, err
	}
	return t.take(rows), nil
}

// graphRows returns a graph's rows of a statement: those with its number, or all if the statement does not depend on it.
func (s *batchRows) graphRows(ctx context.Context, t *table, looped bool, number uint32) (*table, error) {
	if looped {
		return s.rowsWith(ctx, tableSide{t, graphNumbers}, []uint32{number})
	}
	rows, err := allRows(ctx, t.len())
	if err != nil {
		return nil, err
	}
	return takeRows(ctx, t, rows)
}

// ofGraph returns the rows that the graph with the given number in the batch needs.
func (s *batchRows) ofGraph(ctx context.Context, number uint32) (*rows, error) {
	r := &rows{ids: s.all.ids, layers: s.all.layers}
	for i, rule := range s.plan.Nodes {
		t, err := s.graphRows(ctx, s.all.nodes[i], rule.Looped, number)
		if err != nil {
			return nil, err
		}
		r.nodes = append(r.nodes, t)
	}
	for i, rule := range s.plan.Edges {
		segments, err := s.segments(ctx, rule, s.all.edges[i], r.nodes, number)
		if err != nil {
			return nil, err
		}
		r.edges = append(r.edges, segments)
	}
	return r, nil
}

// segments walks outwards from what is known to be small: a segment that depends on the loop, or else the graph's nodes.
func (s *batchRows) segments(ctx context.Context, rule *plan.EdgeRule, all, nodes []*table, number uint32) (_ []*table, err error) {
	statements, segments := rule.Fetched(), make([]*table, len(all))
	anchor := slices.IndexFunc(statements, func(s *plan.Segment) bool { return s.Looped })
	switch {
	case slices.Contains(rule.Measures(), weight.ValuedCosine) && !rule.Mirrored:
		// The length of a node's vector counts its groups that the other end does not reach, too.
		for i := 0; i < len(all) && err == nil; i++ {
			segments[i], err = s.graphRows(ctx, all[i], statements[i].Looped, number)
		}
		return segments, err
	case anchor >= 0 || !s.plan.DeclaresNodes:
		anchor = max(anchor, 0)
		segments[anchor], err = s.graphRows(ctx, all[anchor], statements[anchor].Looped, number)
	case len(rule.Measures()) > 0:
		return s.wholeGroups(ctx, all, nodes)
	default:
		anchor = 0
		segments[0], err = s.rowsWith(ctx, tableSide{all[0], left}, codesIn(nodes, all[0].keySets[left]))
	}
	for i := anchor + 1; i < len(all) && err == nil; i++ {
		if statements[i].Looped {
			segments[i], err = s.graphRows(ctx, all[i], true, number)
		} else {
			segments[i], err = s.rowsWith(ctx, tableSide{all[i], left}, segments[i-1].sides[right])
		}
	}
	for i := anchor - 1; i >= 0 && err == nil; i-- {
		// The middle segment of a mirrored rule has the same key set on both sides, and needs the segments before it on both.
		segments[i], err = s.rowsWith(ctx, tableSide{all[i], right}, codesIn(segments[i+1:i+2], all[i].keySets[right]))
	}
	return segments, err
}

// wholeGroups returns every member of the groups that the nodes are in, because weights depend on them all.
func (s *batchRows) wholeGroups(ctx context.Context, all, nodes []*table) ([]*table, error) {
	idSides := []int{left, right}
	var groups []uint32
	for i, t := range all {
		memberships, err := s.rowsWith(ctx, tableSide{t, idSides[i]}, codesIn(nodes, t.keySets[idSides[i]]))
		if err != nil {
			return nil, err
		}
		groups = append(groups, memberships.sides[1-idSides[i]]...)
	}
	segments := make([]*table, len(all))
	for i, t := range all {
		var err error
		if segments[i], err = s.rowsWith(ctx, tableSide{t, 1 - idSides[i]}, groups); err != nil {
			return nil, err
		}
	}
	return segments, nil
}
