package bitmatrix

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

const building = "holding the arcs of heavy nodes as bits"

// Split returns the matrix of the given heavy nodes, and the paths among the light nodes. Those keep the numbers of all
// the nodes and groups. The paths must have one layer, and reversed must have the same groups the other way round.
// Its direct edges are not read.
//
// It takes 512 columns at a time. For those it spends one OR of eight words on each later member of each of their groups.
func Split(ctx context.Context, paths, reversed *adjacency.Condensed, heavy []uint32) (*Matrix, *adjacency.Condensed, error) {
	s := &splitter{heavy: heavy}
	var err error
	if s.position, err = work.Repeat[uint32](ctx, csr.None, paths.Real, building); err != nil {
		return nil, nil, err
	}
	for position, u := range heavy {
		s.position[u] = uint32(position)
	}
	targets, err := s.splitMembers(ctx, paths, reversed)
	if err != nil {
		return nil, nil, err
	}
	sources := targets
	if !paths.Mirrored {
		if sources, err = s.splitMembers(ctx, reversed, paths); err != nil {
			return nil, nil, err
		}
	}
	m := newMatrix(heavy)
	if m.out, err = s.buildHalf(ctx, paths, paths.Direct, sources, targets); err != nil {
		return nil, nil, err
	}
	reversedDirect, err := paths.Direct.Transpose(ctx, paths.Real)
	if err != nil {
		return nil, nil, err
	}
	m.in = m.out
	if !paths.Mirrored || !reversedDirect.Equal(paths.Direct) {
		if m.in, err = s.buildHalf(ctx, reversed, reversedDirect, targets, sources); err != nil {
			return nil, nil, err
		}
	}
	light, err := s.lightPaths(ctx, paths, targets.light)
	return m, light, err
}

type splitter struct {
	heavy    []uint32
	position []uint32 // for each node; csr.None if it is light
}

// splitRows is a relation whose entries are nodes, divided in two.
type splitRows struct {
	heavy csr.Relation // the positions of the heavy entries
	light csr.Relation // the light entries
}

// splitMembers divides the members of each group.
func (s *splitter) splitMembers(ctx context.Context, paths, reversed *adjacency.Condensed) (members splitRows, err error) {
	groupsOfHeavy, err := selectRows(ctx, reversed.Up, s.heavy)
	if err != nil {
		return members, err
	}
	if members.heavy, err = groupsOfHeavy.Transpose(ctx, paths.Virtual); err != nil {
		return members, err
	}
	if members.heavy.Len() == paths.Down.Len() {
		return members, nil
	}
	members.light, err = csr.Map(ctx, paths.Virtual, func(g uint32, buffer []uint32) []uint32 {
		return s.appendLight(buffer, paths.Down.Row(g))
	})
	return members, err
}

// selectRows returns the relation that has the given rows of m, in that order.
func selectRows(ctx context.Context, m csr.Relation, rows []uint32) (selected csr.Relation, err error) {
	pieces := make([][]uint32, len(rows))
	selected.Offsets = make([]int64, len(rows)+1)
	for i, row := range rows {
		pieces[i] = m.Row(row)
		selected.Offsets[i+1] = selected.Offsets[i] + int64(len(pieces[i]))
	}
	selected.Targets, err = work.Concat(ctx, pieces, building)
	return selected, err
}

// splitDirect divides the direct edges of each heavy node, by position.
func (s *splitter) splitDirect(ctx context.Context, edges csr.Relation) (direct splitRows, err error) {
	direct.heavy, err = csr.Map(ctx, len(s.heavy), func(position uint32, buffer []uint32) []uint32 {
		for _, v := range edges.Row(s.heavy[position]) {
			if other := s.position[v]; other != csr.None && other > position {
				buffer = append(buffer, other)
			}
		}
		slices.Sort(buffer)
		return buffer
	})
	if err != nil {
		return direct, err
	}
	direct.light, err = csr.Map(ctx, len(s.heavy), func(position uint32, buffer []uint32) []uint32 {
		return s.appendLight(buffer, edges.Row(s.heavy[position]))
	})
	return direct, err
}

// appendLight fills an empty buffer with those of the nodes that are light.
func (s *splitter) appendLight(buffer, nodes []uint32) []uint32 {
	buffer = slices.Grow(buffer, len(nodes))[:len(nodes)]
	kept := 0
	for _, v := range nodes {
		buffer[kept] = v
		if s.position[v] == csr.None {
			kept++
		}
	}
	return buffer[:kept]
}

// buildHalf builds the panels of the arcs that lead from columns to rows, through the groups of paths or by direct edges.
func (s *splitter) buildHalf(ctx context.Context, paths *adjacency.Condensed, edges csr.Relation, sources, targets splitRows) (*half, error) {
	direct, err := s.splitDirect(ctx, edges)
	if err != nil {
		return nil, err
	}
	heavy := &panelInput{rows: len(s.heavy), members: targets.heavy, direct: direct.heavy, triangular: true}
	light := &panelInput{rows: paths.Real, members: targets.light, direct: direct.light}
	columns := columnInput{nodes: s.heavy, groupsOf: paths.Up, ofGroup: sources.heavy, groups: paths.Virtual}
	if err := buildStrips(ctx, columns, heavy, light); err != nil {
		return nil, err
	}
	h := &half{}
	if h.heavy, err = newPanel(ctx, heavy.strips); err != nil {
		return nil, err
	}
	h.light, err = newPanel(ctx, light.strips)
	return h, err
}

// lightPaths returns the paths without the heavy nodes' edges, given the light members of the groups.
func (s *splitter) lightPaths(ctx context.Context, paths *adjacency.Condensed, members csr.Relation) (_ *adjacency.Condensed, err error) {
	light := &adjacency.Condensed{Real: paths.Real, Virtual: paths.Virtual, Down: members, Mirrored: paths.Mirrored}
	light.Up, err = csr.Map(ctx, paths.Real, func(u uint32, _ []uint32) []uint32 {
		if s.position[u] != csr.None {
			return nil
		}
		return paths.Up.Row(u)
	})
	if err != nil {
		return nil, err
	}
	light.Direct, err = csr.Map(ctx, paths.Real, func(u uint32, buffer []uint32) []uint32 {
		if s.position[u] != csr.None {
			return nil
		}
		return s.appendLight(buffer, paths.Direct.Row(u))
	})
	return light, err
}
