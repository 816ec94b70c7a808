package spark

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/export"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Header describes the graph whose tables follow it.
type Header struct {
	Representation string   `msgpack:"representation"`
	Mirrored       bool     `msgpack:"mirrored"` // the table "up" is left out
	Stored         []Column `msgpack:"stored"`   // the properties in the table "arcs"
	Shares         []Groups `msgpack:"shares"`   // those that have an "up" and a "down" of their own
}

// Column describes the values of an edge property, or of some memberships.
type Column struct {
	Name string     `msgpack:"name"`
	Kind value.Kind `msgpack:"kind"`
}

// Pairs is some rows of one table of a condensed graph.
type Pairs struct {
	Table   string  // "arcs", "up" or "down"
	Shares  string  // the property whose groups these are; empty for the graph's own virtual nodes
	Covered []uint8 // of arcs: 1 if the virtual nodes supply the arc too

	// The values of arcs are their stored properties. Those of a property's memberships are in [Groups].
	*export.EdgeBatch
}

// Slabs is some slabs of a BITMAP graph, with their lists and their bits end to end.
type Slabs struct {
	Sources, Targets []uint32
	Bits             []uint8
	Lengths          []int64 // of those three, for each slab in turn; a slab may have no bits
}

// Receiver takes a graph piece by piece. The memory of a piece is used again for the next.
type Receiver interface {
	Header(Header) error
	Pairs(*Pairs) error
	Slabs(Slabs) error
}

// shipment sends one graph, holding one piece at a time.
type shipment struct {
	to        Receiver
	g         *graph.Graph
	paths     *adjacency.Condensed // of one layer
	bitmaps   dedup.Bitmaps        // nil unless the graph is BITMAP
	direct    csr.Relation         // the arcs that no virtual node supplies; BITMAP has fewer than its collapsed paths
	pieceRows int
	stored    []*graph.EdgeProperty
	shares    []*graph.EdgeProperty
}

// Ship sends a header, and then the tables of the graph in its own representation. A piece has about pieceRows rows, and
// a slab at most slabBits bits.
func Ship(ctx context.Context, g *graph.Graph, to Receiver, pieceRows, slabBits int) error {
	if pieceRows < 1 {
		return fault.New(fault.Argument, "a piece needs at least one row")
	}
	defer work.Begin(ctx, "sending the graph to Spark", 0).End()
	s := &shipment{to: to, g: g, pieceRows: pieceRows}
	representation, err := s.choosePaths(ctx)
	if err != nil {
		return err
	}
	if err := to.Header(s.header(representation)); err != nil {
		return err
	}
	if err := s.sendArcs(); err != nil {
		return err
	}
	if err := s.sendPaths(); err != nil {
		return err
	}
	if representation == "bitmap" {
		if err := s.sendBitmaps(ctx, slabBits); err != nil {
			return err
		}
	}
	for _, p := range s.shares {
		if err := s.sendGroups(p); err != nil {
			return err
		}
	}
	return nil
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
func (s *shipment) header(representation string) Header {
	h := Header{
		Representation: representation, Mirrored: s.paths.Mirrored,
		Stored: []Column{}, Shares: []Groups{},
	}
	for _, p := range s.g.EdgeProperties {
		if hasOnlyGroups(p) && s.paths.Virtual > 0 {
			s.shares, h.Shares = append(s.shares, p), append(h.Shares, describeGroups(p))
			continue
		}
		described := Column{Name: p.Name, Kind: p.Kind()}
		if _, err := s.g.Weighted(p.Name); err == nil && described.Kind == value.Mixed {
			described.Kind = value.Float
		}
		s.stored, h.Stored = append(s.stored, p), append(h.Stored, described)
	}
	return h
}

// sendArcs sends the direct edges, the self-loops, and every other arc that has a value of a stored property.
func (s *shipment) sendArcs() error {
	piece := &Pairs{Table: "arcs", EdgeBatch: export.NewEdgeBatch(s.stored)}
	scanner := s.g.NewScanner()
	var targets []uint32
	for u := range uint32(s.g.Len()) {
		targets = s.appendListed(targets[:0], scanner, u)
		for _, v := range targets {
			covered := value.BoolValue(u != v && !s.direct.Has(u, v))
			piece.Covered = append(piece.Covered, uint8(covered.Word))
		}
		piece.Add(u, targets)
		if err := s.flush(piece, s.pieceRows); err != nil {
			return err
		}
	}
	return s.flush(piece, 1)
}

func (s *shipment) appendListed(targets []uint32, scanner adjacency.Scanner, u uint32) []uint32 {
	if slices.ContainsFunc(s.stored, func(p *graph.EdgeProperty) bool { return p.Computed != nil }) {
		return csr.SortedSet(append(targets, scanner.Neighbors(u)...))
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
	return csr.SortedSet(targets)
}

func (s *shipment) sendBitmaps(ctx context.Context, slabBits int) error {
	const bytesPerRow = 16
	var p Slabs
	err := s.bitmaps.EachSlab(ctx, slabBits, func(slab dedup.Slab) (err error) {
		if len(p.Sources)+len(p.Targets)+len(p.Bits)/bytesPerRow >= s.pieceRows {
			err = s.to.Slabs(p)
			p = Slabs{}
		}
		p.Sources, p.Targets = append(p.Sources, slab.Sources...), append(p.Targets, slab.Targets...)
		p.Bits = append(p.Bits, slab.Bits...)
		p.Lengths = append(p.Lengths, int64(len(slab.Sources)), int64(len(slab.Targets)), int64(len(slab.Bits)))
		return err
	})
	if err != nil {
		return err
	}
	return s.to.Slabs(p)
}

// flush sends a piece and empties it, if it has at least so many rows.
func (s *shipment) flush(piece *Pairs, rows int) error {
	if len(piece.Sources) < rows {
		return nil
	}
	err := s.to.Pairs(piece)
	piece.Reset()
	piece.Covered = piece.Covered[:0]
	return err
}
