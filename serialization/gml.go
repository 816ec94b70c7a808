package serialization

import (
	"fmt"
	"regexp"

	"graphgen/core/value"
)

var notInGMLKey = regexp.MustCompile(`[^A-Za-z0-9_]`)

// gmlKey turns a name into a GML key, which starts with a letter and has only letters, digits and underscores.
func gmlKey(name string) string {
	key := notInGMLKey.ReplaceAllString(name, "_")
	if key == "" || key[0] <= '9' || key[0] == '_' {
		return "p" + key
	}
	return key
}

func gmlRune(out []byte, r rune) []byte {
	switch {
	case r == '"':
		return append(out, "&quot;"...)
	case r == '&':
		return append(out, "&amp;"...)
	case r < ' ' || r > '~':
		return appendCharacterReference(out, r)
	default:
		return append(out, byte(r))
	}
}

// gml describes a GML file, which is ASCII. A node's label is its own id as text. Its id in the file must be an integer:
// that is its own with ownIDs, which needs [graphFile.integerIDs], and otherwise its position.
func gml(x *graphFile, ownIDs bool) []document {
	x.largeIDs = ownIDs && !distinctAsDoubles(x.Nodes.Keys.Words())
	s := &spelling{yes: "1", no: "0", nan: "NAN", inf: "+INF", minusInf: "-INF", exactSubnormals: true}
	s.text = func(out []byte, text string) []byte { return x.quoted(out, text, gmlRune) }
	wrap := func(fields []field) (all []markup) {
		for _, f := range fields {
			all = append(all, markup{before: " " + f.name + " ", scalar: f.scalar})
		}
		return all
	}
	names := naming{clean: gmlKey, nodes: []string{"id", "label"}, edges: []string{"source", "target"}}
	if x.largeIDs {
		names.nodes, names.edges = append(names.nodes, exactIDs), append(names.edges, exactIDs)
	}
	nodeFields, edgeFields := x.fields(s, names)
	nodes, edges := wrap(nodeFields), wrap(edgeFields)
	columns, labels := x.nodeColumns(), x.names(s.text)
	ids := newGMLIDs(x, ownIDs)
	return []document{{
		head: fmt.Sprintf("graph [\n  directed %d\n", value.BoolValue(x.Directed).Word),
		node: func(out []byte, v uint32) []byte {
			out = ids.append(append(out, "  node ["...), gmlEnd{" id ", v})
			out = append(out, " label "...)
			out = labels.append(out, v)
			out = s.appendAll(out, nodes, columns, int(v))
			return append(out, " ]\n"...)
		},
		edge: func(out []byte, e edge) []byte {
			out = ids.append(append(out, "  edge ["...), gmlEnd{" source ", e.u}, gmlEnd{" target ", e.v})
			out = s.appendAll(out, edges, e.columns, e.row)
			return append(out, " ]\n"...)
		},
		tail: "]\n",
	}}
}
