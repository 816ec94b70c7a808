package serialization

import (
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"
)

const xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// appendCharacterReference appends a character by its number, as in "&#60;".
func appendCharacterReference(out []byte, r rune) []byte {
	out = append(out, "&#"...)
	out = strconv.AppendInt(out, int64(r), 10)
	return append(out, ';')
}

// xmlSpelling writes text that is safe in both content and attributes, and that no parser normalises.
func (x *graphFile) xmlSpelling() *spelling {
	escape := func(out []byte, r rune) []byte {
		switch {
		case r == '<' || r == '>' || r == '&' || r == '"' || r == '\t' || r == '\n' || r == '\r':
			return appendCharacterReference(out, r)
		case r < ' ' || r == 0xFFFE || r == 0xFFFF: // XML 1.0 has no way to write these
			x.replaced.Store(true)
			r = utf8.RuneError
		}
		return utf8.AppendRune(out, r)
	}
	return &spelling{
		text: func(out []byte, text string) []byte { return x.runes(out, text, escape) },
		yes:  "true", no: "false", nan: "NaN", inf: "INF", minusInf: "-INF",
	}
}

func (x *graphFile) direction() string {
	if x.Directed {
		return "directed"
	}
	return "undirected"
}

// graphML describes a GraphML file. Its head declares a key for each property.
func graphML(x *graphFile) []document {
	s := x.xmlSpelling()
	s.inf, s.minusInf = "Infinity", "-Infinity" // TinkerPop rejects XML Schema's INF, while Java, Python and C all read these
	s.exactSubnormals = true
	head := xmlDeclaration + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n"
	declare := func(owner string, fields []field) (all []markup) {
		for i, f := range fields {
			key := fmt.Sprint(owner[:1], i)
			head += fmt.Sprintf(`<key id="%s" for="%s" attr.name="%s" attr.type="%s"/>`+"\n", key, owner, f.written, f.scalar)
			all = append(all, markup{`<data key="` + key + `">`, "</data>", f.scalar})
		}
		return all
	}
	nodeFields, edgeFields := x.fields(s, naming{nodes: []string{"id"}, edges: []string{"id"}})
	nodes := declare("node", nodeFields)
	edges := declare("edge", edgeFields)
	columns, ids := x.nodeColumns(), x.names(s.text)
	return []document{{
		head: head + `<graph edgedefault="` + x.direction() + "\">\n",
		node: func(out []byte, v uint32) []byte {
			out = append(out, `<node id="`...)
			out = ids.append(out, v)
			out = append(out, `">`...)
			out = s.appendAll(out, nodes, columns, int(v))
			return append(out, "</node>\n"...)
		},
		edge: func(out []byte, e edge) []byte {
			out = append(out, `<edge source="`...)
			out = ids.append(out, e.u)
			out = append(out, `" target="`...)
			out = ids.append(out, e.v)
			if len(edges) == 0 {
				return append(out, "\"/>\n"...)
			}
			out = append(out, `">`...)
			out = s.appendAll(out, edges, e.columns, e.row)
			return append(out, "</edge>\n"...)
		},
		tail: "</graph>\n</graphml>\n",
	}}
}

// gexf describes a GEXF file of version 1.2, which Gephi and NetworkX both read. A numeric property "weight" becomes an
// attribute of the edge element itself, and is not declared with the other properties. A node's label is its name, or else
// its id.
func gexf(x *graphFile) []document {
	s := x.xmlSpelling()
	head := xmlDeclaration + `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">` + "\n" +
		`<graph mode="static" defaultedgetype="` + x.direction() + "\">\n"
	// NetworkX cannot read a file in which an edge has a property named "key".
	nodeFields, edgeFields := x.fields(s, naming{nodes: []string{"id", "label"}, edges: []string{"id", "label", "key"}})
	weight := slices.IndexFunc(edgeFields, func(f field) bool { return f.name == "weight" && (f.scalar == long || f.scalar == double) })
	declare := func(owner string, fields []field, except int) (all []markup) {
		head += `<attributes class="` + owner + "\">\n"
		for i, f := range fields {
			all = append(all, markup{fmt.Sprintf(`<attvalue for="%d" value="`, i), `"/>`, f.scalar})
			if i != except {
				head += fmt.Sprintf(`<attribute id="%d" title="%s" type="%s"/>`+"\n", i, f.written, f.scalar)
			}
		}
		head += "</attributes>\n"
		return all
	}
	nodes := declare("node", nodeFields, -1)
	edges := declare("edge", edgeFields, weight)
	columns, ids := x.nodeColumns(), x.names(s.text)
	beforeWeight, afterWeight := edges[:max(weight, 0)], edges[weight+1:] // without a weight, all come after
	names := x.Nodes.Names()
	weights := []markup{{` weight="`, `"`, double}}
	return []document{{
		head: head + "<nodes>\n",
		node: func(out []byte, v uint32) []byte {
			out = append(out, `<node id="`...)
			out = ids.append(out, v)
			out = append(out, `" label="`...)
			if name := names.Of(v); name != "" {
				out = s.text(out, name)
			} else {
				out = ids.append(out, v)
			}
			out = append(out, `"><attvalues>`...)
			out = s.appendAll(out, nodes, columns, int(v))
			return append(out, "</attvalues></node>\n"...)
		},
		middle: "</nodes>\n<edges>\n",
		edge: func(out []byte, e edge) []byte {
			out = append(out, `<edge id="`...)
			out = strconv.AppendInt(out, x.edgeID(e), 10)
			out = append(out, `" source="`...)
			out = ids.append(out, e.u)
			out = append(out, `" target="`...)
			out = ids.append(out, e.v)
			out = append(out, '"')
			if weight >= 0 {
				out = s.appendAll(out, weights, e.columns[weight:], e.row)
			}
			if len(beforeWeight)+len(afterWeight) == 0 {
				return append(out, "/>\n"...)
			}
			out = append(out, "><attvalues>"...)
			out = s.appendAll(out, beforeWeight, e.columns, e.row)
			out = s.appendAll(out, afterWeight, e.columns[weight+1:], e.row)
			return append(out, "</attvalues></edge>\n"...)
		},
		tail: "</edges>\n</graph>\n</gexf>\n",
	}}
}
