package serialization

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

// A stored graph is three tables. The first holds a snapshot, which is what LoadStored reads. The others show the nodes
// and the condensed edges to SQL.
const (
	snapshotSuffix, nodesSuffix, edgesSuffix = "_graph", "_nodes", "_edges"

	longestName = 63 // of a table or a column in PostgreSQL, in bytes
	rowsAtOnce  = 1 << 16
)

// Store keeps g in tables named after name. It refuses to replace a table that it did not make, and replaces its own
// only if asked to.
func Store(ctx context.Context, g *graph.Graph, tx source.Transaction, name string, replace bool) error {
	if name == "" || len(name+snapshotSuffix) > longestName || strings.ContainsRune(name, 0) {
		return fault.New(fault.Argument, "a stored graph needs a name of 1 to %d bytes", longestName-len(snapshotSuffix))
	}
	for _, table := range []string{name + snapshotSuffix, name + nodesSuffix, name + edgesSuffix} {
		switch exists, ours, err := tx.Inspect(ctx, table); {
		case err != nil:
			return err
		case exists && !ours:
			return fault.New(fault.Source, "the database has a table %s that %s did not make; choose another name", table, fault.Store)
		case exists && !replace:
			return fault.New(fault.Source, "a graph is stored as %q already; pass %s, or choose another name", name, fault.Term("replace: true"))
		}
	}
	defer work.Begin(ctx, "storing", 0).End()
	for _, store := range []func(*tableWriter, *graph.Graph) error{storeSnapshot, storeNodes, storeEdges} {
		w := &tableWriter{ctx: ctx, tx: tx, table: name}
		if err := store(w, g); err != nil {
			return err
		}
		if err := w.flush(); err != nil {
			return err
		}
	}
	return nil
}

// tableWriter inserts rows a batch at a time.
type tableWriter struct {
	ctx   context.Context
	tx    source.Transaction
	table string
	batch source.Batch
	rows  int64
}

func (w *tableWriter) create(suffix string, columns ...source.Column) error {
	w.table += suffix
	for range columns {
		w.batch = append(w.batch, &value.Column{})
	}
	return w.tx.Create(w.ctx, w.table, columns)
}

func (w *tableWriter) add(row ...value.Value) error {
	for j, cell := range row {
		w.batch[j].Append(cell)
	}
	w.rows++
	if w.rows%rowsAtOnce != 0 {
		return nil
	}
	return w.flush()
}

func (w *tableWriter) flush() (err error) {
	if w.batch.Rows() > 0 {
		err = w.tx.Insert(w.ctx, w.table, w.batch)
	}
	for _, column := range w.batch {
		column.Reset()
	}
	return err
}

// Write makes a row of each piece of a snapshot.
func (w *tableWriter) Write(piece []byte) (int, error) {
	if err := w.add(value.IntValue(w.rows), value.Value{Kind: value.Binary, Data: string(piece)}); err != nil {
		return 0, err
	}
	return len(piece), w.flush()
}

func storeSnapshot(w *tableWriter, g *graph.Graph) error {
	if err := w.create(snapshotSuffix, source.Column{Name: "part", Kind: value.Int}, source.Column{Name: "data", Kind: value.Binary}); err != nil {
		return err
	}
	return WriteSnapshot(w.ctx, g, w)
}

// storeNodes writes a row for each node: its index, its type, its id and its properties. Values that are not booleans,
// integers or floats become text.
func storeNodes(w *tableWriter, g *graph.Graph) error {
	columns := []source.Column{{Name: "node", Kind: value.Int}, {Name: "type", Kind: value.Text}}
	shown := append([]graph.Property{{Name: "id", Values: g.Nodes.Keys}}, g.Nodes.Properties...)
	for _, p := range shown {
		c := source.Column{Name: strings.ToValidUTF8(p.Name[:min(len(p.Name), longestName-8)], ""), Kind: value.Text}
		for c.Name == "" || hasColumn(columns, c.Name) {
			c.Name += "_"
		}
		if kind := p.Values.Kind(); kind == value.Bool || kind == value.Int || kind == value.Float {
			c.Kind = kind
		}
		columns = append(columns, c)
	}
	err := w.create(nodesSuffix, columns...)
	for v := 0; v < g.Len() && err == nil; v++ {
		row := []value.Value{value.IntValue(int64(v)), {}}
		if nodeType := g.Nodes.TypeOf(uint32(v)); nodeType != "" {
			row[1] = value.TextValue(nodeType)
		}
		for k, p := range shown {
			cell := p.Values.At(v)
			if cell.Kind != value.Null && columns[2+k].Kind == value.Text {
				cell = value.TextValue(strings.ToValidUTF8(cell.String(), "\uFFFD"))
			}
			row = append(row, cell)
		}
		err = w.add(row...)
	}
	return err
}

// storeEdges writes a row for each edge of the condensed graph. A real node goes by its index, and the virtual nodes are
// numbered -1, -2, and so on.
func storeEdges(w *tableWriter, g *graph.Graph) error {
	c, err := g.Adjacency.Paths(w.ctx)
	if err != nil {
		return err
	}
	err = w.create(edgesSuffix, source.Column{Name: "source", Kind: value.Int}, source.Column{Name: "target", Kind: value.Int})
	asReal := func(v uint32) value.Value { return value.IntValue(int64(v)) }
	asVirtual := func(v uint32) value.Value { return value.IntValue(-1 - int64(v)) }
	add := func(m csr.Relation, from, to func(uint32) value.Value) {
		for i := range uint32(m.Rows()) {
			for k := 0; k < len(m.Row(i)) && err == nil; k++ {
				err = w.add(from(i), to(m.Row(i)[k]))
			}
		}
	}
	add(c.Direct, asReal, asReal)
	add(c.Up, asReal, asVirtual)
	add(c.Across, asVirtual, asVirtual)
	add(c.Down, asVirtual, asReal)
	for k := 0; k < len(g.Loops) && err == nil; k++ {
		err = w.add(asReal(g.Loops[k]), asReal(g.Loops[k]))
	}
	return err
}

// LoadStored returns the graph that [Store] kept under name.
func LoadStored(ctx context.Context, s source.Snapshot, name string) (*graph.Graph, error) {
	names, err := s.Names(ctx)
	if err != nil {
		return nil, err
	}
	var stored []string
	for _, n := range names {
		if prefix, ok := strings.CutSuffix(n.Name, snapshotSuffix); ok && n.Visible {
			stored = append(stored, prefix)
		}
	}
	if !slices.Contains(stored, name) {
		return nil, fault.New(fault.Source, "no graph is stored as %q; the database has %q", name, stored)
	}
	var whole []byte
	if err := s.Query(ctx, "SELECT data FROM "+source.Quote(name+snapshotSuffix)+" ORDER BY part", nil, func(batch source.Batch) (err error) {
		if whole, err = work.Grow(ctx, whole, int(batch[0].Bytes()), "loading the graph"); err != nil {
			return err
		}
		for i := range batch.Rows() {
			whole = append(whole, batch[0].At(i).Data...)
		}
		return nil
	}); err != nil {
		return nil, err
	}
	return ReadSnapshot(ctx, bytes.NewReader(whole), int64(len(whole)))
}
