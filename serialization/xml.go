package serialization

import (
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"
)

const xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// xmlSpelling writes text that is safe in both content and attributes, and that no parser normalises.
func (x *export) xmlSpelling() *spelling {
	escape := func(out []byte, r rune) []byte {
		switch {
		case r == '<' || r == '>' || r == '&' || r == '"' || r == '\t' || r == '\n' || r == '\r':
			return append(strconv.AppendInt(append(out, "&#"...), int64(r), 10), ';')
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

func (x *export) direction() string {
	if x.Directed {
		return "directed"
	}
	return "undirected"
}

func graphML(x *export) []document {
	s := x.xmlSpelling()
	head := xmlDeclaration + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n"
	declare := func(owner string, fields []field) (all []wrapped) {
		for i, f := range fields {
			key := fmt.Sprint(owner[:1], i)
			head += fmt.Sprintf(`<key id="%s" for="%s" attr.name="%s" attr.type="%s"/>`+"\n", key, owner, s.text(nil, f.name), f.scalar)
			all = append(all, wrapped{`<data key="` + key + `">`, "</data>", f.scalar})
		}
		return all
	}
	nodeFields, edgeFields := x.fields(naming{nodes: []string{"id"}, edges: []string{"id"}})
	nodes, edges, columns, ids := declare("node", nodeFields), declare("edge", edgeFields), x.nodeColumns(), x.names(s.text)
	return []document{{
		head: head + `<graph edgedefault="` + x.direction() + "\">\n",
		node: func(out []byte, v uint32) []byte {
			out = append(ids.append(append(out, `<node id="`...), v), `">`...)
			return append(s.appendAll(out, nodes, columns, int(v)), "</node>\n"...)
		},
		edge: func(out []byte, e edge) []byte {
			out = ids.append(append(ids.append(append(out, `<edge source="`...), e.u), `" target="`...), e.v)
			if len(edges) == 0 {
				return append(out, "\"/>\n"...)
			}
			return append(s.appendAll(append(out, `">`...), edges, e.columns, e.row), "</edge>\n"...)
		},
		tail: "</graph>\n</graphml>\n",
	}}
}

// gexf is version 1.2, which Gephi and NetworkX both read. A numeric "weight" is the edge's own attribute.
func gexf(x *export) []document {
	s := x.xmlSpelling()
	head := xmlDeclaration + `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">` + "\n" +
		`<graph mode="static" defaultedgetype="` + x.direction() + "\">\n"
	nodeFields, edgeFields := x.fields(naming{nodes: []string{"id", "label"}, edges: []string{"id", "label"}})
	weight := slices.IndexFunc(edgeFields, func(f field) bool { return f.name == "weight" && (f.scalar == long || f.scalar == double) })
	declare := func(owner string, fields []field, except int) (all []wrapped) {
		head += `<attributes class="` + owner + "\">\n"
		for i, f := range fields {
			if all = append(all, wrapped{fmt.Sprintf(`<attvalue for="%d" value="`, i), `"/>`, f.scalar}); i != except {
				head += fmt.Sprintf(`<attribute id="%d" title="%s" type="%s"/>`+"\n", i, s.text(nil, f.name), f.scalar)
			}
		}
		head += "</attributes>\n"
		return all
	}
	nodes, edges, columns, ids := declare("node", nodeFields, -1), declare("edge", edgeFields, weight), x.nodeColumns(), x.names(s.text)
	weights := []wrapped{{` weight="`, `"`, double}}
	return []document{{
		head: head + "<nodes>\n",
		node: func(out []byte, v uint32) []byte {
			out = append(ids.append(append(ids.append(append(out, `<node id="`...), v), `" label="`...), v), `"><attvalues>`...)
			return append(s.appendAll(out, nodes, columns, int(v)), "</attvalues></node>\n"...)
		},
		middle: "</nodes>\n<edges>\n",
		edge: func(out []byte, e edge) []byte {
			out = strconv.AppendInt(append(out, `<edge id="`...), x.edgeID(e), 10)
			out = append(ids.append(append(ids.append(append(out, `" source="`...), e.u), `" target="`...), e.v), '"')
			if weight >= 0 {
				out = s.appendAll(out, weights, e.columns[weight:], e.row)
			}
			if len(edges) == min(weight+1, 1) {
				return append(out, "/>\n"...)
			}
			out = s.appendAll(append(out, "><attvalues>"...), edges[:max(weight, 0)], e.columns, e.row)
			return append(s.appendAll(out, edges[weight+1:], e.columns[weight+1:], e.row), "</attvalues></edge>\n"...)
		},
		tail: "</edges>\n</graph>\n</gexf>\n",
	}}
}

// edgeID is unique, and needs no count of the edges before it.
func (x *export) edgeID(e edge) int64 { return int64(e.u)*int64(x.Len()) + int64(e.v) }
