package extract

import (
	"context"
	"slices"
	"sort"
	"strings"

	"graphgen/core/csr"
	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Extracted tells which graph an earlier extraction gave.
type Extracted struct {
	Key      []value.Value // its key, if it is one of a collection
	Checksum *uint32       // its [graph.Graph.Checksum], or nil to take it on trust that the source has not changed since
}

// Groups returns the groups behind the edges of a query, such as each actor's films, by name where a table has one. A query
// without groups, such as a list of edges, gives an empty result. The time is linear in the memberships.
//
// It reads the source as it is now. Given a checksum and the options of the earlier extraction, it first repeats that
// extraction in the same snapshot, and reports whether the graph has changed.
func Groups(ctx context.Context, src source.Source, query string, options Options, earlier Extracted) (groups *graph.Groups, changed bool, err error) {
	warn := options.Warn
	options.Warn = nil // the extraction has given its warnings already
	err = withPlan(ctx, src, query, options, func(x *extraction) error {
		if earlier.Checksum != nil {
			g, err := x.again(ctx, earlier.Key)
			if err != nil {
				return err
			}
			changed = g == nil || g.Checksum() != *earlier.Checksum
		}
		x.options = Options{Options: options.Options, SkipPreprocessing: true}
		x.options.KeysOnly = true
		if err := x.replan(ctx); err != nil {
			return err
		}
		memberships, err := x.plan.Memberships(earlier.Key)
		if err != nil {
			return err
		}
		if len(memberships.Sets) == 0 {
			groups = &graph.Groups{Nodes: graph.NumberedNodes(0), Labels: &value.Column{}}
			return nil
		}
		x.plan = memberships.Plan
		both, err := x.whole(ctx)
		if err != nil {
			return err
		}
		names, err := x.readNames(ctx, memberships.Sets)
		if fault.Is(err, fault.Source) || fault.Is(err, fault.Query) { // as when the user may not read that table
			if warn != nil {
				warn("some groups are shown by their keys, because their names cannot be read: " + err.Error())
			}
		} else if err != nil {
			return err
		}
		groups, err = splitOffGroups(ctx, both, memberships, names)
		return err
	})
	return groups, changed, err
}

// again returns the query's graph, or that of its collection which has the key. It is nil if the key is gone.
func (x *extraction) again(ctx context.Context, key []value.Value) (g *graph.Graph, err error) {
	err = x.withReplanning(ctx, func() (err error) {
		if x.plan.Loop == nil {
			g, err = x.whole(ctx)
		} else {
			g, err = x.graphOfKey(ctx, key)
		}
		return err
	})
	return g, err
}

// namedKeys holds the values of a key as nodes, with their names.
type namedKeys struct {
	keys  *graph.Nodes
	names graph.Names
}

// readNames runs each of the sets' queries for names. On an error it also returns the results that it has so far.
func (x *extraction) readNames(ctx context.Context, sets []plan.GroupSet) (_ map[string]namedKeys, err error) {
	byQuery := map[string]namedKeys{}
	for _, set := range sets {
		for _, part := range set.Parts {
			if _, known := byQuery[part.Names]; known || part.Names == "" {
				continue
			}
			names := &extraction{dialect: x.dialect, snapshot: x.snapshot}
			if names.program, err = dsl.Parse(part.Names); err != nil {
				return byQuery, err
			}
			if err := names.replan(ctx); err != nil {
				return byQuery, err
			}
			g, err := names.whole(ctx)
			if err != nil {
				return byQuery, err
			}
			byQuery[part.Names] = namedKeys{keys: g.Nodes, names: g.Nodes.Names()}
		}
	}
	return byQuery, nil
}

// splitOffGroups turns the graph of a [plan.Memberships], whose last nodes are the groups, into those groups.
func splitOffGroups(ctx context.Context, both *graph.Graph, m *plan.Memberships, names map[string]namedKeys) (*graph.Groups, error) {
	const what = "naming the groups"
	nodes := both.Nodes
	first := uint32(sort.Search(nodes.Len(), func(v int) bool { return nodes.TypeOf(uint32(v)) >= m.Sets[0].Type }))
	size := nodes.Keys.Bytes()
	for _, p := range nodes.Properties {
		size += p.Values.Bytes()
	}
	if err := work.Reserve(ctx, 2*size, what); err != nil {
		return nil, err
	}
	members := make([]uint32, first)
	for v := range members {
		members[v] = uint32(v)
	}
	groups := &graph.Groups{Nodes: nodes.IDs(members), Labels: &value.Column{}, LinkAll: m.LinkAll}
	ownNames := nodes.Names()
	start := first
	for _, typ := range nodes.Types {
		at := slices.IndexFunc(m.Sets, func(set plan.GroupSet) bool { return set.Type == typ.Name })
		for ; at >= 0 && int(start) < typ.End && ctx.Err() == nil; start++ {
			if name := ownNames.Of(start); name != "" {
				groups.Labels.Append(value.TextValue(name))
			} else {
				groups.Labels.Append(labelOfKey(nodes, start, m.Sets[at].Parts, names))
			}
		}
	}
	paths, err := both.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	groups.Of, err = csr.Map(ctx, int(first), func(v uint32, row []uint32) []uint32 {
		for _, group := range paths.Direct.Row(v) {
			row = append(row, group-first)
		}
		return row
	})
	return groups, err
}

// labelOfKey returns a group's key, with a name in place of each value that has one. Several values make one text.
func labelOfKey(nodes *graph.Nodes, group uint32, parts []plan.KeyPart, names map[string]namedKeys) (label value.Value) {
	var texts []string
	for _, part := range parts {
		label = nodes.Property(part.Property).At(int(group))
		if table, ok := names[part.Names]; ok {
			if row, found := table.keys.Index(graph.ID{Key: label}); found && table.names.Of(row) != "" && plan.HasOneName(table.keys, row) {
				label = value.TextValue(table.names.Of(row))
			}
		}
		if len(parts) == 1 {
			return label
		}
		texts = append(texts, label.String())
	}
	return value.TextValue(strings.Join(texts, ", "))
}
