// Package serialization puts a graph into files or database tables. A graph in any representation goes in, and it can
// come out in three forms:
//
//   - A graph file is for other tools, and lists every edge. [Write] makes one in any [Format]. It streams the edges, so it
//     never holds the expanded graph, and the file depends on neither the representation nor the number of threads.
//   - A snapshot is for GraphGen, and keeps the graph condensed. [Save] makes one, and [Load] returns the same graph in the
//     same representation.
//   - A stored graph is a snapshot in a database, beside tables that show its nodes and paths to SQL. [Store] makes one,
//     and [LoadStored] reads it.
//
// [WriteTable] also puts any rows in one table of a database, such as a result, or the edges that [EdgeTable] lists.
//
// Files are written atomically: if a write fails or is cancelled, any file that was there before stays as it was.
package serialization

import (
	"context"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// Format names a kind of graph file. Unless it is a variant, it is also the file's usual extension, without the dot.
// Case does not matter.
type Format = string

// The formats.
const (
	GML      Format = "gml"      // the Graph Modelling Language, in ASCII
	GraphML  Format = "graphml"  // XML with typed properties
	GEXF     Format = "gexf"     // version 1.2 of Gephi's XML format
	GraphSON Format = "graphson" // version 3 of TinkerPop's JSON format
	JSON     Format = "json"     // another name for GraphSON
	CSV      Format = "csv"      // a file of edges, and beside it a file of nodes with ".nodes" before its extension
	TSV      Format = "tsv"      // like CSV, with tabs between the cells
)

// The variants of a format, for readers that cannot open its usual form. Give one as [Options.Format], and the file the
// usual extension.
const (
	// GMLPositions is GML in which a node's id is always its position, and its own id is only its label. It is for readers
	// that cannot hold large integers.
	GMLPositions Format = "gml-positions"

	// GraphSONLines is GraphSON 3 with one line for each vertex and its edges. TinkerPop's g.io(path).read() takes only this
	// form, which is not one JSON document.
	GraphSONLines Format = "graphson-lines"
)

// Options are the choices for [Write]. The zero value is ready to use.
type Options struct {
	// Format is the kind of file to write. By default the path's extension says which.
	Format Format

	// Raw writes the text in CSV and TSV exactly as it is. By default, text that a spreadsheet would take for a formula
	// gets an apostrophe before it.
	Raw bool
}

// document describes one file, which is its head, each node, its middle, each edge, and its tail.
type document struct {
	suffix             string // goes before the path's extension
	head, middle, tail string

	// These append the text of one node or edge to out. Either is nil if the file does not list those.
	node func(out []byte, v uint32) []byte
	edge func(out []byte, e edge) []byte

	// nodeWithEdges takes the place of both in a file that lists each node with the edges that end and start at it. An
	// undirected edge starts at the end that comes first.
	nodeWithEdges func(out []byte, v uint32, incoming, outgoing edgeList) []byte
}

// edgeList is some edges of one node.
type edgeList struct {
	neighbors []uint32        // the other end of each, ascending
	columns   []*value.Column // one for each edge property, with a row for each neighbour
}

// edge is the edge from u to v, as a document gets it.
type edge struct {
	u, v    uint32
	columns []*value.Column // one for each edge property
	row     int             // where this edge is in the columns
	first   bool            // whether it is the first edge in the file
}

// formats holds, for each format, the function that describes its files.
var formats = map[Format]func(*graphFile) []document{
	GML:           func(x *graphFile) []document { return gml(x, x.integerIDs()) },
	GMLPositions:  func(x *graphFile) []document { return gml(x, false) },
	GraphML:       graphML,
	GEXF:          gexf,
	GraphSON:      graphSON,
	GraphSONLines: graphSONLines,
	JSON:          graphSON,
	CSV:           func(x *graphFile) []document { return delimited(x, ',') },
	TSV:           func(x *graphFile) []document { return delimited(x, '\t') },
}

// Write writes g to path, compressed if that ends in ".gz". It returns a warning for each way in which the format made
// it change something.
func Write(ctx context.Context, g *graph.Graph, path string, options Options) (warnings []string, err error) {
	compressed := strings.EqualFold(filepath.Ext(path), ".gz")
	plain := path
	if compressed {
		plain = path[:len(path)-len(".gz")]
	}
	extension := filepath.Ext(plain)
	if options.Format == "" {
		options.Format = strings.TrimPrefix(extension, ".")
	}
	format := formats[strings.ToLower(options.Format)]
	if format == nil {
		known := strings.Join(slices.Sorted(maps.Keys(formats)), ", ")
		return nil, fault.New(fault.Argument, "there is no format %q; end the name in, or set %s to, one of %s. "+
			"For a .ggraph snapshot use %s", options.Format, fault.Term("Format"), known, fault.Save)
	}
	x, err := newGraphFile(ctx, g, options)
	if err != nil {
		return nil, err
	}
	var outputs []output
	for _, d := range format(x) {
		s := &streamer{g: g, document: d, compressed: compressed}
		size, err := s.prepare(ctx)
		if err != nil {
			return nil, err
		}
		stem := len(plain) - len(extension)
		outputs = append(outputs, output{
			path:  path[:stem] + d.suffix + path[stem:],
			size:  size,
			write: func(w io.Writer) error { return s.write(ctx, w) },
		})
	}
	if err := writeAtomically(ctx, outputs...); err != nil {
		return nil, err
	}
	return x.warnings(), nil
}
