package ops

import (
	"context"

	"graphgen/core/describe"
	"graphgen/core/extract"
	"graphgen/core/graph"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/pycore/internal/bridge"
)

// groupsRef is what a Python Origin holds once it has read the groups.
type groupsRef = bridge.Ref[*graph.Groups]

// groupsArg is part of the arguments of each operation that uses a graph's groups.
type groupsArg struct {
	Groups *groupsRef `msgpack:"groups"` // nil if they are not known
}

func (a groupsArg) groups() *graph.Groups {
	if a.Groups == nil {
		return nil
	}
	return a.Groups.Value
}

type readGroupsArgs struct {
	extractArgs `msgpack:",inline"`
	Key         []bridge.Value `msgpack:"key"`
	Checksum    *uint32        `msgpack:"checksum"`
}

type readGroupsResult struct {
	Groups  groupsRef `msgpack:"groups"`
	Changed bool      `msgpack:"changed"`
}

type communitiesArgs struct {
	groupsArg  `msgpack:",inline"`
	Labels     givenValues  `msgpack:"labels"`
	Centrality *givenValues `msgpack:"centrality"`
	Top        int          `msgpack:"top"`
}

// descriptions holds the communities by column. The members and the groups of one follow those of the one before.
type descriptions struct {
	Nodes        nodesRef             `msgpack:"nodes"`
	Labels       bridge.Column        `msgpack:"labels"`
	Sizes        []int                `msgpack:"sizes"`
	Members      bridge.Array[uint32] `msgpack:"members"`
	MemberCounts []int                `msgpack:"member_counts"`
	Groups       bridge.Column        `msgpack:"groups"`
	GroupCounts  []int                `msgpack:"group_counts"`
}

func init() {
	onSource("read_groups", func(ctx context.Context, src source.Source, a readGroupsArgs) (readGroupsResult, error) {
		earlier := extract.Extracted{Key: convertValues[value.Value](a.Key), Checksum: a.Checksum}
		groups, changed, err := extract.Groups(ctx, src, a.Query, a.extraction(ctx), earlier)
		return readGroupsResult{Groups: bridge.NewRef(groups), Changed: changed}, err
	})
	onGraph("stored_groups", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (*groupsRef, error) {
		if g.Groups == nil {
			return nil, nil
		}
		ref := bridge.NewRef(g.Groups)
		return &ref, nil
	})
	onGraph("describe_communities", describeCommunities)
}

func describeCommunities(ctx context.Context, g *graph.Graph, a communitiesArgs) (d descriptions, err error) {
	labels, err := a.Labels.column(ctx, g.Nodes)
	if err != nil {
		return d, err
	}
	options := describe.Options{Top: a.Top, Groups: a.groups()}
	if a.Centrality != nil {
		if options.Centrality, err = a.Centrality.column(ctx, g.Nodes); err != nil {
			return d, err
		}
	}
	communities, err := describe.Communities(ctx, g, labels, options)
	d.Nodes = bridge.NewRef(g.Nodes)
	d.Labels.Values, d.Groups.Values = &value.Column{}, &value.Column{}
	for _, c := range communities {
		d.Labels.Values.Append(c.Label)
		d.Sizes = append(d.Sizes, c.Size)
		d.Members = append(d.Members, c.Members...)
		d.MemberCounts = append(d.MemberCounts, len(c.Members))
		for _, group := range c.Groups {
			d.Groups.Values.Append(group)
		}
		d.GroupCounts = append(d.GroupCounts, len(c.Groups))
	}
	return d, err
}
