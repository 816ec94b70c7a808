package ops

import (
	"context"
	"slices"

	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

type shipArgs struct {
	PieceRows int `msgpack:"piece_rows"`
	SlabBits  int `msgpack:"slab_bits"`
}

// shipHeader describes the graph whose tables follow it.
type shipHeader struct {
	Nodes          nodesRef       `msgpack:"nodes"`
	Representation string         `msgpack:"representation"`
	Mirrored       bool           `msgpack:"mirrored"` // the table "up" is left out
	Stored         []shipProperty `msgpack:"stored"`   // the properties in the table "arcs"
	Shares         []shipProperty `msgpack:"shares"`   // those that have an "up" and a "down" of their own
}

type shipProperty struct {
	Name     string     `msgpack:"name"`
	Kind     graph.Kind `msgpack:"kind"`
	Mirrored bool       `msgpack:"mirrored"`
}

// pairPiece is some rows of one table of a condensed graph.
type pairPiece struct {
	Table   string               `msgpack:"table"` // "arcs", "up" or "down"
	Shares  string               `msgpack:"shares"`
	Sources bridge.Array[uint32] `msgpack:"sources"`
	Targets bridge.Array[uint32] `msgpack:"targets"`
	Covered bridge.Array[uint8]  `msgpack:"covered"` // of arcs: whether the virtual nodes supply it too
	Values  []bridge.Column      `msgpack:"values"`  // of arcs, the stored properties; of a share's down, the share
}

// slabPiece is some slabs, with their lists and their bits end to end. A slab without bits has a length of 0.
type slabPiece struct {
	Table   string               `msgpack:"table"` // "bitmaps"
	Sources bridge.Array[uint32] `msgpack:"sources"`
	Targets bridge.Array[uint32] `msgpack:"targets"`
	Bits    bridge.Array[uint8]  `msgpack:"bits"`
	Lengths bridge.Array[int64]  `msgpack:"lengths"` // of those three, for each slab in turn
}

// shipment sends one graph, holding one piece at a time.
type shipment struct {
	g         *graph.Graph
	paths     *graph.Condensed // of one layer
	bitmaps   dedup.Bitmaps    // nil unless the graph is BITMAP
	direct    graph.CSR        // the arcs that no virtual node supplies; BITMAP has fewer than its collapsed paths
	pieceRows int
	stored    []*graph.EdgeProperty
	shares    []*graph.EdgeProperty
}

func init() { onGraph("spark.ship", ship) }

// ship yields a [shipHeader], and then the tables of the graph in its own representation, in pieces.
func ship(ctx context.Context, g *graph.Graph, a shipArgs) (none bridge.Nothing, err error) {
	if a.PieceRows < 1 {
		return none, fault.New(fault.Argument, "a piece needs at least one row")
	}
	defer work.Begin(ctx, "sending the graph to Spark", 0).End()
	s := &shipment{g: g, pieceRows: a.PieceRows}
	representation, err := s.choosePaths(ctx)
	if err != nil {
		return none, err
	}
	if err := bridge.Yield(ctx, s.header(representation)); err != nil {
		return none, err
	}
	if err := s.sendArcs(ctx); err != nil {
		return none, err
	}
	if err := s.sendLayer(ctx, s.paths, nil); err != nil {
		return none, err
	}
	if representation == "bitmap" {
		if err := s.sendBitmaps(ctx, a.SlabBits); err != nil {
			return none, err
		}
	}
	for _, p := range s.shares {
		if err := s.sendLayer(ctx, p.Computed.Groups, p); err != nil {
			return none, err
		}
	}
	return none, nil
}

// choosePaths returns the name of the representation that the graph has on Spark.
func (s *shipment) choosePaths(ctx context.Context) (_ string, err error) {
	adjacency := s.g.Adjacency
	if s.bitmaps, err = dedup.BitmapsOf(ctx, adjacency); err != nil {
		return "", err
	} else if s.bitmaps != nil {
		adjacency = s.bitmaps
	}
	paths, err := adjacency.Paths(ctx)
	if err != nil {
		return "", err
	}
	if s.paths, err = paths.Collapse(ctx); err != nil {
		return "", err
	}
	switch s.direct = s.paths.Direct; {
	case s.paths.Virtual == 0:
		return "exp", nil
	case s.bitmaps != nil:
		s.direct = paths.Direct
		return "bitmap", nil
	case paths.Distinct:
		return "dedup1", nil
	default:
		return "cdup", nil
	}
}

// header also decides which properties are sent as shares.
func (s *shipment) header(representation string) shipHeader {
	h := shipHeader{
		Nodes: bridge.NewRef(s.g.Nodes), Representation: representation, Mirrored: s.paths.Mirrored,
		Stored: []shipProperty{}, Shares: []shipProperty{},
	}
	for _, p := range s.g.EdgeProperties {
		described := shipProperty{Name: p.Name, Kind: p.Kind()}
		w, err := s.g.Weighted(p.Name)
		if err == nil && w.Groups() != nil && s.paths.Virtual > 0 {
			described.Mirrored = p.Computed.Groups.Mirrored
			s.shares, h.Shares = append(s.shares, p), append(h.Shares, described)
			continue
		}
		if err == nil && described.Kind == graph.Mixed {
			described.Kind = graph.Float
		}
		s.stored, h.Stored = append(s.stored, p), append(h.Stored, described)
	}
	return h
}

// sendArcs sends the direct edges, the self-loops, and every other arc that has a value of a stored property.
func (s *shipment) sendArcs(ctx context.Context) error {
	piece := newPairPiece("arcs", len(s.stored))
	var readers []*graph.EdgeReader
	for _, p := range s.stored {
		readers = append(readers, p.NewReader())
	}
	scanner := s.g.NewScanner()
	var targets []uint32
	for u := range uint32(s.g.Len()) {
		targets = s.appendListed(targets[:0], scanner, u)
		for _, v := range targets {
			covered := graph.BoolValue(u != v && !s.direct.Has(u, v))
			piece.Sources, piece.Covered = append(piece.Sources, u), append(piece.Covered, uint8(covered.Word))
		}
		piece.Targets = append(piece.Targets, targets...)
		for k, reader := range readers {
			values := reader.Read(u, targets)
			for i := range targets {
				piece.Values[k].Values.AppendFrom(values, i)
			}
		}
		if err := piece.flush(ctx, s.pieceRows); err != nil {
			return err
		}
	}
	return piece.flush(ctx, 1)
}

func (s *shipment) appendListed(targets []uint32, scanner graph.Scanner, u uint32) []uint32 {
	if slices.ContainsFunc(s.stored, func(p *graph.EdgeProperty) bool { return p.Computed != nil }) {
		return graph.SortedSet(append(targets, scanner.Neighbors(u)...))
	}
	targets = append(targets, s.paths.Direct.Row(u)...)
	if s.g.HasLoop(u) {
		targets = append(targets, u)
	}
	for _, p := range s.stored {
		for _, v := range p.Arcs.Row(u) {
			if !s.paths.Direct.Has(u, v) && scanner.HasArc(u, v) {
				targets = append(targets, v)
			}
		}
	}
	return graph.SortedSet(targets)
}

// sendLayer sends the memberships of the graph's virtual nodes, or those of a property's groups with their shares.
func (s *shipment) sendLayer(ctx context.Context, layer *graph.Condensed, p *graph.EdgeProperty) error {
	up, down := newPairPiece("up", 0), newPairPiece("down", 0)
	var share func(uint32) float64
	if p != nil {
		down, share = newPairPiece("down", 1), p.Computed.Share
		up.Shares, down.Shares = p.Name, p.Name
	}
	if err := s.sendPairs(ctx, down, layer.Down, share); err != nil || layer.Mirrored {
		return err
	}
	return s.sendPairs(ctx, up, layer.Up, nil)
}

func (s *shipment) sendPairs(ctx context.Context, piece *pairPiece, pairs graph.CSR, value func(uint32) float64) error {
	for from := range uint32(pairs.Rows()) {
		for _, to := range pairs.Row(from) {
			piece.Sources, piece.Targets = append(piece.Sources, from), append(piece.Targets, to)
			if value != nil {
				piece.Values[0].Values.Append(graph.FloatValue(value(from)))
			}
			if err := piece.flush(ctx, s.pieceRows); err != nil {
				return err
			}
		}
	}
	return piece.flush(ctx, 1)
}

func (s *shipment) sendBitmaps(ctx context.Context, slabBits int) error {
	const bytesPerRow = 16
	p := slabPiece{Table: "bitmaps"}
	err := s.bitmaps.EachSlab(ctx, slabBits, func(slab dedup.Slab) (err error) {
		if len(p.Sources)+len(p.Targets)+len(p.Bits)/bytesPerRow >= s.pieceRows {
			err, p = bridge.Yield(ctx, p), slabPiece{Table: p.Table}
		}
		p.Sources, p.Targets = append(p.Sources, slab.Sources...), append(p.Targets, slab.Targets...)
		p.Bits = append(p.Bits, slab.Bits...)
		p.Lengths = append(p.Lengths, int64(len(slab.Sources)), int64(len(slab.Targets)), int64(len(slab.Bits)))
		return err
	})
	if err != nil {
		return err
	}
	return bridge.Yield(ctx, p)
}

func newPairPiece(table string, values int) *pairPiece {
	piece := &pairPiece{Table: table, Values: make([]bridge.Column, values)}
	for k := range piece.Values {
		piece.Values[k].Values = &graph.Column{}
	}
	return piece
}

// flush sends the piece and empties it, if it has at least so many rows.
func (p *pairPiece) flush(ctx context.Context, rows int) error {
	if len(p.Sources) < rows {
		return nil
	}
	err := bridge.Yield(ctx, p)
	p.Sources, p.Targets, p.Covered = p.Sources[:0], p.Targets[:0], p.Covered[:0]
	for _, column := range p.Values {
		column.Values.Reset()
	}
	return err
}
