package serialization

import (
	"strconv"
	"unicode/utf8"

	"graphgen/core/value"
	"graphgen/internal/spreadsheet"
)

func csvRune(out []byte, r rune) []byte {
	if r == '"' {
		out = append(out, '"')
	}
	return utf8.AppendRune(out, r)
}

// delimited describes CSV or TSV: a file of edges, and a file of nodes beside it. Text is always quoted, numbers never, and NULL is an
// empty cell.
func delimited(x *graphFile, separator byte) []document {
	s := &spelling{yes: "true", no: "false", nan: "NaN", inf: "inf", minusInf: "-inf"}
	s.text = func(out []byte, text string) []byte {
		if safe, changed := spreadsheet.Guard(text); changed && !x.Raw {
			x.guarded.Store(true)
			text = safe
		}
		return x.quoted(out, text, csvRune)
	}
	nodes, edges := x.fields(s, naming{nodes: []string{"id"}, edges: []string{"source", "target"}})
	header := func(first string, fields []field) string {
		out := []byte(first)
		for _, f := range fields {
			out = append(out, separator)
			out = append(out, f.written...)
		}
		return string(out) + "\n"
	}
	cells := func(out []byte, fields []field, columns []*value.Column, row int) []byte {
		for k, f := range fields {
			out = append(out, separator)
			if columns[k].KindAt(row) != value.Null {
				out = s.append(out, f.scalar, columns[k].At(row))
			}
		}
		return append(out, '\n')
	}
	var ids *nodeTexts
	if x.integerIDs() {
		ids = newNodeTexts(x.Len(), func(out []byte, v uint32) []byte { return strconv.AppendInt(out, x.Nodes.Keys.Words()[v], 10) })
	} else {
		ids = x.names(s.text)
	}
	columns := x.nodeColumns()
	return []document{{
		head: header("source"+string(separator)+"target", edges),
		edge: func(out []byte, e edge) []byte {
			out = ids.append(out, e.u)
			out = append(out, separator)
			out = ids.append(out, e.v)
			return cells(out, edges, e.columns, e.row)
		},
	}, {
		suffix: ".nodes", head: header("id", nodes),
		node: func(out []byte, v uint32) []byte { return cells(ids.append(out, v), nodes, columns, int(v)) },
	}}
}
