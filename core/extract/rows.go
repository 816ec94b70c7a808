package extract

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/internal/intern"
	"graphgen/core/plan"
	"graphgen/core/value"
	"graphgen/core/work"
)

// rows holds a table for each statement of a plan that is fetched.
type rows struct {
	ids    []*keySet // one per node type, in order
	layers []*keySet
	nodes  []*table
	edges  [][]*table // per rule; only the first half of a mirrored one
}

// newRows returns empty tables for a plan, in which the two sides of each postponed join share a key set.
func newRows(p *plan.Plan) *rows {
	r := &rows{}
	for _, rule := range p.Nodes {
		r.nodes = append(r.nodes, &table{keySets: [2]*keySet{r.idSet(rule.Type)}})
	}
	for _, rule := range p.Edges {
		last := len(rule.Segments)
		keySets := make([]*keySet, last+1)
		keySets[0], keySets[last] = r.idSet(rule.SourceType), r.idSet(rule.TargetType)
		for i := 1; i < last; i++ {
			if rule.Mirrored && last-i < i {
				keySets[i] = keySets[last-i]
			} else {
				keySets[i] = &keySet{}
				r.layers = append(r.layers, keySets[i])
			}
		}
		var segments []*table
		for i := range rule.Fetched() {
			segments = append(segments, &table{keySets: [2]*keySet{keySets[i], keySets[i+1]}})
		}
		r.edges = append(r.edges, segments)
	}
	slices.SortFunc(r.ids, func(a, b *keySet) int { return cmp.Compare(a.nodeType, b.nodeType) })
	return r
}

func (r *rows) idSet(nodeType string) *keySet {
	if at := slices.IndexFunc(r.ids, func(s *keySet) bool { return s.nodeType == nodeType }); at >= 0 {
		return r.ids[at]
	}
	r.ids = append(r.ids, &keySet{nodeType: nodeType})
	return r.ids[len(r.ids)-1]
}

func (r *rows) tables() []*table { return append(slices.Concat(r.edges...), r.nodes...) }

// fetches pairs each table with the statement that fills it.
func (r *rows) fetches(p *plan.Plan) []fetch {
	var all []fetch
	for i, rule := range p.Nodes {
		all = append(all, fetch{table: r.nodes[i], statement: rule.Statement, widths: [2]int{max(rule.KeyColumns, 1), 0}, stage: "reading nodes"})
	}
	for i, rule := range p.Edges {
		for j, s := range rule.Fetched() {
			widths := [2]int{len(s.Left), len(s.Right)}
			all = append(all, fetch{table: r.edges[i][j], statement: s.Statement, widths: widths, stage: "reading edges"})
		}
	}
	return all
}

// number replaces codes by ranks, so that nothing that follows depends on the order in which rows arrived. It returns
// every id in the tables, whose index there is its rank. isWhole says that the tables are all that was fetched, and not
// one graph of a batch. The dictionaries are then let go of.
func (r *rows) number(ctx context.Context, p *plan.Plan, isWhole bool) (*graph.Nodes, error) {
	defer work.Begin(ctx, "numbering nodes", 0).End()
	n := &numbering{rows: r, plan: p, isWhole: isWhole}
	ids := &graph.Nodes{Keys: &value.Column{}}
	for _, s := range r.ids {
		sorted, err := n.rank(ctx, s, ids.Len(), true)
		if err == nil {
			err = appendIDs(ctx, ids, s.nodeType, sorted)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, s := range r.layers {
		if _, err := n.rank(ctx, s, 0, false); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// numbering is one call of [rows.number].
type numbering struct {
	*rows
	plan    *plan.Plan
	isWhole bool
}

// rank replaces the values of one key set by their ranks, counted from first. For a set of ids, it returns them in order.
func (n *numbering) rank(ctx context.Context, s *keySet, first int, isIDs bool) (*value.Column, error) {
	sides := sidesIn(n.tables(), s)
	integers, err := integersIn(ctx, sides)
	if err != nil {
		return nil, err
	}
	if integers == nil {
		return n.rankCodes(ctx, s, sides, first, isIDs)
	}
	s.size = integers.size
	for _, c := range sides {
		if err := integers.rank(ctx, c.table.sides[c.side], uint32(first)); err != nil {
			return nil, err
		}
	}
	if !isIDs {
		return nil, nil
	}
	return integers.values(ctx)
}

// rankCodes is rank for a key set that needs its dictionary.
func (n *numbering) rankCodes(ctx context.Context, s *keySet, sides []tableSide, first int, isIDs bool) (sorted *value.Column, err error) {
	for _, c := range sides {
		if err := c.table.giveCodes(ctx, c.side, c.table.len()); err != nil {
			return nil, err
		}
	}
	var codes []uint32
	if n.isWhole {
		s.Freeze()
	} else {
		codes = codesIn(n.tables(), s)
	}
	values, order, err := s.rank(ctx, codes, n.spellings(n.plan, s), first)
	if err != nil {
		return nil, err
	}
	if isIDs {
		if err := work.Reserve(ctx, values.Bytes(), storingNodes); err != nil {
			return nil, err
		}
		sorted = values.Take(order)
	}
	for _, c := range sides {
		if err := translate(ctx, c.table.sides[c.side], s.ranks); err != nil {
			return nil, err
		}
	}
	if n.isWhole {
		s.Dictionary, s.ranks = intern.Dictionary{}, nil
	}
	return sorted, nil
}

// appendIDs adds the ids of one type. If they are the first, it takes over their column.
func appendIDs(ctx context.Context, ids *graph.Nodes, nodeType string, sorted *value.Column) error {
	if sorted.Len() == 0 {
		return nil
	}
	known := ids.Len()
	ids.Append(graph.ID{Type: nodeType, Key: sorted.At(0)}) // which starts the type
	if known == 0 {
		ids.Keys = sorted
	} else {
		if err := work.Reserve(ctx, ids.Keys.Bytes()+sorted.Bytes(), storingNodes); err != nil {
			return err
		}
		ids.Keys.Grow(sorted.Len())
		for row := 1; row < sorted.Len(); row++ {
			ids.Keys.AppendFrom(sorted, row)
		}
	}
	if len(ids.Types) > 0 {
		ids.Types[len(ids.Types)-1].End = ids.Len()
	}
	return nil
}

// spellings returns, for ids that are compared without regard to case, the least of the ways in which each is written.
func (r *rows) spellings(p *plan.Plan, s *keySet) map[uint32]value.Value {
	spellings := map[uint32]value.Value{}
	for i, t := range r.nodes {
		if !p.Nodes[i].Spelled || t.keySets[left] != s {
			continue
		}
		for row, code := range t.sides[left] {
			spelling := t.values[len(t.values)-1].At(row)
			if known, ok := spellings[code]; spelling.Kind == value.Text && (!ok || value.Compare(spelling, known) < 0) {
				spellings[code] = spelling
			}
		}
	}
	return spellings
}
