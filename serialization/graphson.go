package serialization

import (
	"cmp"
	"fmt"
	"strconv"
	"unicode/utf8"

	"graphgen/core/value"
)

func jsonRune(out []byte, r rune) []byte {
	if r < ' ' || r == '"' || r == '\\' {
		return fmt.Appendf(out, `\u%04x`, r)
	}
	return utf8.AppendRune(out, r)
}

// appendInt64 appends an integer with its GraphSON type.
func appendInt64(out []byte, n int64) []byte {
	out = append(out, `{"@type":"g:Int64","@value":`...)
	out = strconv.AppendInt(out, n, 10)
	return append(out, '}')
}

// appendComma appends the comma that goes before each item of a list but the first.
func appendComma(out []byte, first bool) []byte {
	if first {
		return out
	}
	return append(out, ',')
}

// graphSON describes a GraphSON 3 file: one tinker:graph of typed vertices and edges. A vertex's label is its node's type.
// TinkerPop has no undirected edges, so each is written once, from the end that comes first.
func graphSON(x *graphFile) []document {
	w := newGraphSONWriter(x, jsonRune, naming{})
	return []document{{
		head:   `{"@type":"tinker:graph","@value":{"vertices":[` + "\n",
		node:   w.vertex,
		middle: `],"edges":[` + "\n",
		edge:   w.edge,
		tail:   "]}}\n",
	}}
}

// graphSONWriter formats the vertices and edges of one graph. Each of its methods appends to out.
type graphSONWriter struct {
	x                      *graphFile
	s                      *spelling
	ids                    *nodeTexts
	nodeFields, edgeFields []field
	nodeColumns            []*value.Column
}

func newGraphSONWriter(x *graphFile, escape func(out []byte, r rune) []byte, n naming) *graphSONWriter {
	s := &spelling{yes: "true", no: "false", nan: `"NaN"`, inf: `"Infinity"`, minusInf: `"-Infinity"`}
	s.text = func(out []byte, text string) []byte { return x.quoted(out, text, escape) }
	w := &graphSONWriter{x: x, s: s, nodeColumns: x.nodeColumns()}
	w.nodeFields, w.edgeFields = x.fields(s, n)
	if x.integerIDs() {
		w.ids = newNodeTexts(x.Len(), func(out []byte, v uint32) []byte { return appendInt64(out, x.Nodes.Keys.Words()[v]) })
	} else {
		w.ids = x.names(s.text)
	}
	return w
}

func (w *graphSONWriter) vertex(out []byte, u uint32) []byte {
	out = appendComma(out, u == 0)
	out = append(out, `{"@type":"g:Vertex","@value":{"id":`...)
	out = w.ids.append(out, u)
	out = append(out, `,"label":`...)
	out = w.label(out, u)
	out = w.properties(out, w.nodeFields, w.nodeColumns, int(u), func(out []byte, k int, v value.Value) []byte {
		out = append(out, `[{"@type":"g:VertexProperty","@value":{"id":`...)
		out = appendInt64(out, w.vertexPropertyID(u, k))
		out = append(out, `,"value":`...)
		out = w.typedValue(out, w.nodeFields[k].scalar, v)
		out = append(out, `,"label":`...)
		out = append(out, w.nodeFields[k].written...)
		return append(out, "}}]"...)
	})
	return append(out, "}}\n"...)
}

func (w *graphSONWriter) edge(out []byte, e edge) []byte {
	out = appendComma(out, e.first)
	out = append(out, `{"@type":"g:Edge","@value":{"id":`...)
	out = appendInt64(out, w.x.edgeID(e))
	out = append(out, `,"label":"edge","inVLabel":`...)
	out = w.label(out, e.v)
	out = append(out, `,"outVLabel":`...)
	out = w.label(out, e.u)
	out = append(out, `,"inV":`...)
	out = w.ids.append(out, e.v)
	out = append(out, `,"outV":`...)
	out = w.ids.append(out, e.u)
	out = w.properties(out, w.edgeFields, e.columns, e.row, func(out []byte, k int, v value.Value) []byte {
		out = append(out, `{"@type":"g:Property","@value":{"key":`...)
		out = append(out, w.edgeFields[k].written...)
		out = append(out, `,"value":`...)
		out = w.typedValue(out, w.edgeFields[k].scalar, v)
		return append(out, "}}"...)
	})
	return append(out, "}}\n"...)
}

// vertexPropertyID returns a number for field k of node u that no other vertex property has.
func (w *graphSONWriter) vertexPropertyID(u uint32, k int) int64 {
	return int64(u)*int64(len(w.nodeFields)) + int64(k)
}

func (w *graphSONWriter) label(out []byte, v uint32) []byte {
	return w.s.text(out, cmp.Or(w.x.Nodes.TypeOf(v), "vertex"))
}

func (w *graphSONWriter) typedValue(out []byte, as scalar, v value.Value) []byte {
	switch as {
	case long:
		return appendInt64(out, v.Word)
	case double:
		out = append(out, `{"@type":"g:Double","@value":`...)
		out = w.s.append(out, as, v)
		return append(out, '}')
	default:
		return w.s.append(out, as, v)
	}
}

// properties appends the properties of a vertex or an edge, as one object. For each field k whose value in the given row is
// not NULL, it writes the name and calls entry to write the rest.
func (w *graphSONWriter) properties(
	out []byte, fields []field, columns []*value.Column, row int, entry func(out []byte, k int, v value.Value) []byte,
) []byte {
	out = append(out, `,"properties":{`...)
	start := len(out)
	for k, f := range fields {
		if v := columns[k].At(row); v.Kind != value.Null {
			out = appendComma(out, len(out) == start)
			out = append(out, f.written...)
			out = append(out, ':')
			out = entry(out, k, v)
		}
	}
	return append(out, '}')
}
