package serialization

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"graphgen/core/value"
)

// asciiJSONRune escapes all but ASCII, because TinkerPop decodes the lines in the default encoding of its machine.
func asciiJSONRune(out []byte, r rune) []byte {
	switch {
	case r < utf8.RuneSelf:
		return jsonRune(out, r)
	case utf16.RuneLen(r) == 2:
		high, low := utf16.EncodeRune(r)
		return fmt.Appendf(out, `\u%04x\u%04x`, high, low)
	default:
		return fmt.Appendf(out, `\u%04x`, r)
	}
}

// tinkerPopName turns a name into a key or label that TinkerPop allows: one that is not empty and does not start with "~".
func tinkerPopName(name string) string {
	if name == "" || strings.HasPrefix(name, "~") {
		return "_" + name
	}
	return name
}

// graphSONLines describes GraphSON 3 as an adjacency list: each line is a vertex with its incoming and outgoing edges, so
// each edge is on the lines of both its ends. The ids, labels and values are those that [graphSON] writes.
func graphSONLines(x *graphFile) []document {
	typeKeys := []string{"@type", "@value"} // an object with these keys would be read as a typed value
	w := newGraphSONWriter(x, asciiJSONRune, naming{clean: tinkerPopName, nodes: typeKeys, edges: typeKeys})
	for _, nodeType := range x.Nodes.Types {
		if name := nodeType.Name; name != "" && tinkerPopName(name) != name {
			x.renamed = append(x.renamed, fmt.Sprintf("%q for the type %q", tinkerPopName(name), name))
		}
	}
	return []document{{nodeWithEdges: w.line}}
}

func (w *graphSONWriter) line(out []byte, v uint32, incoming, outgoing edgeList) []byte {
	out = append(out, `{"id":`...)
	out = w.ids.append(out, v)
	out = append(out, `,"label":`...)
	out = w.s.text(out, tinkerPopName(cmp.Or(w.x.Nodes.TypeOf(v), "vertex")))
	out = w.adjacentEdges(out, "inE", "outV", incoming, func(source uint32) edge { return edge{u: source, v: v} })
	out = w.adjacentEdges(out, "outE", "inV", outgoing, func(target uint32) edge { return edge{u: v, v: target} })
	out = w.properties(out, w.nodeFields, w.nodeColumns, int(v), func(out []byte, k int, property value.Value) []byte {
		out = append(out, `[{"id":`...)
		out = appendInt64(out, w.vertexPropertyID(v, k))
		out = append(out, `,"value":`...)
		out = w.typedValue(out, w.nodeFields[k].scalar, property)
		return append(out, "}]"...)
	})
	return append(out, "}\n"...)
}

// adjacentEdges appends a vertex's edges in one direction under listKey, if it has any. Each names its other end under endKey.
func (w *graphSONWriter) adjacentEdges(out []byte, listKey, endKey string, edges edgeList, edgeWith func(neighbor uint32) edge) []byte {
	if len(edges.neighbors) == 0 {
		return out
	}
	out = append(out, `,"`+listKey+`":{"edge":[`...)
	beforeEnd := `,"` + endKey + `":`
	for row, neighbor := range edges.neighbors {
		out = appendComma(out, row == 0)
		out = append(out, `{"id":`...)
		out = appendInt64(out, w.x.edgeID(edgeWith(neighbor)))
		out = append(out, beforeEnd...)
		out = w.ids.append(out, neighbor)
		if len(w.edgeFields) > 0 {
			out = w.properties(out, w.edgeFields, edges.columns, row, func(out []byte, k int, v value.Value) []byte {
				return w.typedValue(out, w.edgeFields[k].scalar, v)
			})
		}
		out = append(out, '}')
	}
	return append(out, "]}"...)
}
