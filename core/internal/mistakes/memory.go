package mistakes

import (
	"fmt"

	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// Memory keeps what the checks have found in columns. Queries that are checked on one snapshot can share it, so that
// each column is read once however many of them use it.
type Memory struct {
	cells    map[string][]string
	lists    map[string]listVerdict
	splits   map[string]splitVerdict
	variants map[string][][2]string
}

// listVerdict holds the results of [detectList].
type listVerdict struct {
	separator, example string
	found              bool
}

// NewMemory returns a memory of nothing.
func NewMemory() *Memory {
	return &Memory{
		cells: map[string][]string{}, lists: map[string]listVerdict{}, splits: map[string]splitVerdict{}, variants: map[string][][2]string{},
	}
}

// identify returns a text that is equal for the same columns in any query.
func identify(origins ...rule.Origin) (identity string) {
	for _, o := range origins {
		identity += fmt.Sprintf("%q %q %d %q;", o.Table.Table.Schema, o.Table.Table.Name, o.Column, o.Separator)
	}
	return identity
}

// firstCells returns the distinct texts among the first cells of a column.
func (f *finder) firstCells(o rule.Origin) []string {
	cells, known := f.memory.cells[identify(o)]
	if !known {
		cells = textsOf(f.probe.Sample(f.Query, o, listSample, longestList))
		f.memory.cells[identify(o)] = cells
	}
	return cells
}

// splitOf applies [judgeSplit] to the first cells of the column that some pieces come from.
func (f *finder) splitOf(pieces rule.Origin) splitVerdict {
	v, known := f.memory.splits[identify(pieces)]
	if !known {
		v = judgeSplit(f.firstCells(rule.Origin{Table: pieces.Table, Column: pieces.Column}), pieces.Separator)
		f.memory.splits[identify(pieces)] = v
	}
	return v
}

// listIn applies [detectList] to the first cells of a column.
func (f *finder) listIn(o rule.Origin) (separator, example string, found bool) {
	v, known := f.memory.lists[identify(o)]
	if !known {
		v.separator, v.example, v.found = detectList(f.firstCells(o))
		f.memory.lists[identify(o)] = v
	}
	return v.separator, v.example, v.found
}

// variantsIn applies [variants] to the first values of some columns.
func (f *finder) variantsIn(origins []rule.Origin) [][2]string {
	pairs, known := f.memory.variants[identify(origins...)]
	if !known {
		var columns []*value.Column
		for _, o := range origins {
			columns = append(columns, f.probe.Sample(f.Query, o, spellingSample, longestSpelling))
		}
		pairs = variants(columns)
		f.memory.variants[identify(origins...)] = pairs
	}
	return pairs
}
