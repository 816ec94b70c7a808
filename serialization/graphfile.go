package serialization

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync/atomic"
	"unicode/utf8"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// graphFile is what the formats share while one graph is written.
type graphFile struct {
	*graph.Graph
	Options

	// These record what the format had to change or could not serve, for the warnings.
	renamed  []string    // the properties that got another name
	collided bool        // whether two ids had the same text
	largeIDs bool        // whether GML has ids that igraph cannot tell apart
	replaced atomic.Bool // whether some character became U+FFFD
	guarded  atomic.Bool // whether some text was guarded against spreadsheets
}

func newGraphFile(ctx context.Context, g *graph.Graph, options Options) (*graphFile, error) {
	size := 4*g.Nodes.Keys.Bytes() + int64(g.Len())*int64(64+8*work.Threads(ctx))
	return &graphFile{Graph: g, Options: options}, work.Reserve(ctx, size, "writing the graph")
}

func (x *graphFile) warnings() (all []string) {
	if len(x.renamed) > 0 {
		all = append(all, fmt.Sprintf("the format does not allow some property names, so it has %v", x.renamed))
	}
	if x.collided {
		all = append(all, "some ids read the same as text, so the later ones end in #2, #3, ...")
	}
	if x.largeIDs {
		all = append(all, fmt.Sprintf("some readers round ids beyond 2^53, so igraph will number these nodes from 0 and keep their ids as "+
			"labels, while networkx.read_gml gets the ids themselves; for any other reader set %s to %q", fault.Term("Format"), GMLPositions))
	}
	if x.replaced.Load() {
		all = append(all, "the format cannot hold some characters, so they became U+FFFD; "+fault.Save.String()+" keeps them")
	}
	if x.guarded.Load() {
		all = append(all, "text that starts with =, +, - or @ got a leading ' so that spreadsheets do not run it; "+
			"pass "+fault.Term("Raw: true").String()+" to write it as it is")
	}
	return all
}

// scalar is the one type that a column has in a file.
type scalar uint8

const (
	text scalar = iota // dates and times are in ISO 8601, and binary data is in hexadecimal
	long
	double
	boolean
)

func (s scalar) String() string { return [...]string{"string", "long", "double", "boolean"}[s] }

// scalarOf returns the type for a column of the given kind. One that mixes kinds of number is a double.
func scalarOf(kind value.Kind, values *value.Column) scalar {
	switch kind {
	case value.Int:
		return long
	case value.Bool:
		return boolean
	case value.Float, value.Decimal:
		return double
	case value.Mixed:
		for i := range values.Len() {
			if kind := values.KindAt(i); kind != value.Null && !kind.IsNumber() {
				return text
			}
		}
		return double
	default:
		return text
	}
}

// field is a property as a file names and types it.
type field struct {
	name    string
	written string // the name as the format writes text, with its quotes and escapes
	scalar
}

// naming says which property names a format takes.
type naming struct {
	clean        func(string) string // turns any name into one that the format allows; nil if it allows all
	nodes, edges []string            // the names that the format uses itself
}

// fields returns a field for each property of the nodes, and of the edges. It adds underscores to a name that is taken.
// Names are compared as s writes them, since that can make two of them alike.
func (x *graphFile) fields(s *spelling, n naming) (nodes, edges []field) {
	add := func(fields []field, reserved []string, name string, as scalar) []field {
		f := field{name: name, scalar: as}
		if n.clean != nil {
			f.name = n.clean(name)
		}
		f.written = string(s.text(nil, f.name))
		hasSameName := func(other field) bool { return other.written == f.written }
		for slices.Contains(reserved, f.name) || slices.ContainsFunc(fields, hasSameName) {
			f.name += "_"
			f.written = string(s.text(nil, f.name))
		}
		if f.name != name {
			x.renamed = append(x.renamed, fmt.Sprintf("%q for %q", f.name, name))
		}
		return append(fields, f)
	}
	for _, p := range x.Nodes.Properties {
		nodes = add(nodes, n.nodes, p.Name, scalarOf(p.Values.Kind(), p.Values))
	}
	for _, p := range x.EdgeProperties {
		edges = add(edges, n.edges, p.Name, scalarOf(p.Kind(), p.Values))
	}
	return nodes, edges
}

func (x *graphFile) nodeColumns() (columns []*value.Column) {
	for _, p := range x.Nodes.Properties {
		columns = append(columns, p.Values)
	}
	return columns
}

// spelling is how a format writes values.
type spelling struct {
	text               func(out []byte, s string) []byte
	yes, no            string
	nan, inf, minusInf string

	// exactSubnormals writes every digit of a number that is nearer to zero than smallestNormal. C's strtod reports an
	// underflow if it has to round such a number, and igraph then rejects the whole file.
	exactSubnormals bool
}

const (
	smallestNormal  = 0x1p-1022 // about 2.2e-308
	subnormalDigits = 767       // the most significant digits that a float64 has
)

// append writes a value that is not NULL. A double always has a point, without which GML would not read it as one.
func (s *spelling) append(out []byte, as scalar, v value.Value) []byte {
	switch {
	case as == long:
		return strconv.AppendInt(out, v.Word, 10)
	case as == text:
		return s.text(out, v.String())
	case as == boolean && v.Word != 0:
		return append(out, s.yes...)
	case as == boolean:
		return append(out, s.no...)
	}
	x := v.Float()
	switch {
	case math.IsNaN(x):
		return append(out, s.nan...)
	case math.IsInf(x, 1):
		return append(out, s.inf...)
	case math.IsInf(x, -1):
		return append(out, s.minusInf...)
	case s.exactSubnormals && x != 0 && math.Abs(x) < smallestNormal:
		return strconv.AppendFloat(out, x, 'e', subnormalDigits-1, 64)
	}
	start := len(out)
	out = strconv.AppendFloat(out, x, 'g', -1, 64)
	if slices.Contains(out[start:], '.') {
		return out
	}
	if e := slices.Index(out[start:], 'e'); e >= 0 {
		return slices.Insert(out, start+e, '.', '0')
	}
	return append(out, ".0"...)
}

// markup is the text that a format puts around each value of a field.
type markup struct {
	before, after string
	scalar
}

// appendAll writes each value of a row that is not NULL.
func (s *spelling) appendAll(out []byte, fields []markup, columns []*value.Column, row int) []byte {
	for k, f := range fields {
		if v := columns[k].At(row); v.Kind != value.Null {
			out = append(out, f.before...)
			out = s.append(out, f.scalar, v)
			out = append(out, f.after...)
		}
	}
	return out
}

// nodeTexts holds a piece of text for each node, such as its id. That is formatted once, and copied for each of its edges.
type nodeTexts struct {
	text []byte
	ends []int // the text of node v is text[ends[v]:ends[v+1]]
}

func (t *nodeTexts) append(out []byte, v uint32) []byte {
	return append(out, t.text[t.ends[v]:t.ends[v+1]]...)
}

func newNodeTexts(n int, write func(out []byte, v uint32) []byte) *nodeTexts {
	t := &nodeTexts{ends: make([]int, n+1)}
	for v := range uint32(n) {
		t.text = write(t.text, v)
		t.ends[v+1] = len(t.text)
	}
	return t
}

// integerIDs reports whether every id is a plain integer.
func (x *graphFile) integerIDs() bool {
	return len(x.Nodes.Types) == 0 && x.Nodes.Keys.Kind() == value.Int
}

// names returns each node's id as text, "Type:id" if it has a type, as quote writes it. No two are the same.
func (x *graphFile) names(quote func(out []byte, s string) []byte) *nodeTexts {
	name := func(v uint32) string {
		if id := x.Nodes.ID(v); id.Type != "" {
			return id.Type + ":" + id.Key.String()
		}
		return x.Nodes.Keys.At(int(v)).String()
	}
	plain := newNodeTexts(x.Len(), func(out []byte, v uint32) []byte { return quote(out, name(v)) })
	if len(x.Nodes.Types) == 0 && x.Nodes.Keys.Kind() != value.Mixed && !x.replaced.Load() && !x.guarded.Load() {
		return plain
	}
	// Some ids may have the same text. The first keeps it, and the others get a number after it.
	owner := make(map[string]uint32, x.Len())
	for v := x.Len() - 1; v >= 0; v-- {
		owner[string(plain.append(nil, uint32(v)))] = uint32(v)
	}
	return newNodeTexts(x.Len(), func(out []byte, v uint32) []byte {
		candidate := plain.append(nil, v)
		for copies := 2; ; copies++ {
			if other, taken := owner[string(candidate)]; !taken || other == v {
				owner[string(candidate)] = v
				return append(out, candidate...)
			}
			candidate = quote(nil, fmt.Sprintf("%s#%d", name(v), copies))
			x.collided = true
		}
	})
}

// runes calls write for each character of s, with U+FFFD for bytes that are not UTF-8.
func (x *graphFile) runes(out []byte, s string, write func(out []byte, r rune) []byte) []byte {
	if !utf8.ValidString(s) {
		x.replaced.Store(true)
	}
	for _, r := range s {
		out = write(out, r)
	}
	return out
}

// quoted appends s between double quotes, with each character as write gives it.
func (x *graphFile) quoted(out []byte, s string, write func(out []byte, r rune) []byte) []byte {
	out = append(out, '"')
	out = x.runes(out, s, write)
	return append(out, '"')
}

// edgeID returns a number that no other edge has. It does not depend on the edges before, so workers need not count them.
func (x *graphFile) edgeID(e edge) int64 { return int64(e.u)*int64(x.Len()) + int64(e.v) }
