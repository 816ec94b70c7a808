package extract

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// The two sides of a table.
const (
	left = iota
	right
)

// table holds the rows of one statement. A row of a Nodes statement has only a left side.
type table struct {
	keySets [2]*keySet
	sides   [2][]uint32
	bare    [2]bareSide
	values  []*value.Column // the properties, then a node's spelling
	graphs  []uint32        // in a statement that depends on the loop: the graph of each row, within the batch
}

func (t *table) len() int { return len(t.sides[left]) }

// reversed returns the same rows with their sides exchanged.
func (t *table) reversed() *table {
	return &table{keySets: [2]*keySet{t.keySets[right], t.keySets[left]}, sides: [2][]uint32{t.sides[right], t.sides[left]}, values: t.values}
}

func (t *table) pairs() csr.Pairs { return csr.Pairs{From: t.sides[left], To: t.sides[right]} }

// takeGroups returns the left sides that go with each right side, and empties the table so that its memory is free.
func (t *table) takeGroups(ctx context.Context) (csr.Relation, error) {
	groups, pairs := t.keySets[right].size, t.reversed().pairs()
	*t = table{}
	return csr.New(ctx, groups, pairs)
}

// take returns a copy of some rows.
func (t *table) take(rows []uint32) *table {
	taken := &table{keySets: t.keySets}
	for side, s := range t.keySets {
		if s != nil {
			taken.sides[side] = make([]uint32, len(rows))
			for i, row := range rows {
				taken.sides[side][i] = t.sides[side][row]
			}
		}
	}
	for _, column := range t.values {
		taken.values = append(taken.values, column.Take(rows))
	}
	return taken
}

// sidesIn returns the sides of the tables that hold values of a key set.
func sidesIn(tables []*table, s *keySet) (sides []tableSide) {
	for _, t := range tables {
		for side := range t.keySets {
			if t.keySets[side] == s {
				sides = append(sides, tableSide{t, side})
			}
		}
	}
	return sides
}

// codesIn returns the distinct codes that the tables have in a key set, ascending. The result is not nil.
func codesIn(tables []*table, s *keySet) []uint32 {
	codes := []uint32{}
	for _, c := range sidesIn(tables, s) {
		codes = append(codes, c.table.sides[c.side]...)
	}
	return slices.Clip(csr.SortedSet(codes))
}

// translate replaces each of values by its entry in a table, in parallel.
func translate(ctx context.Context, values, table []uint32) error {
	return work.For(ctx, len(values), 1<<18, func(lo, hi int) error {
		for i, v := range values[lo:hi] {
			values[lo+i] = table[v]
		}
		return nil
	})
}

// dropNulls removes the rows from start on that lack a side, and returns where after start the others were.
func (t *table) dropNulls(start int) (kept []uint32) {
	for row := start; row < t.len(); row++ {
		if t.sides[left][row] != graph.None && (t.keySets[right] == nil || t.sides[right][row] != graph.None) {
			kept = append(kept, uint32(row-start))
		}
	}
	for side, codes := range t.sides {
		if t.keySets[side] != nil {
			for i, row := range kept {
				codes[start+i] = codes[start+int(row)]
			}
			t.sides[side] = codes[:start+len(kept)]
		}
	}
	return kept
}
