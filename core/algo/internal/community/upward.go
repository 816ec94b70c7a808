package community

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// upwardAdders returns a maker of adders that are right for the labels above the unit's own, and may add anything to
// the others. That is all that [Aggregate] needs. The labels must not change while they are in use.
func upwardAdders(ctx context.Context, links Links, labels []uint32, members csr.Relation) (func() Adder, error) {
	switch l := links.(type) {
	case bothWays:
		out, err := upwardAdders(ctx, l.out, labels, members)
		if err != nil {
			return nil, err
		}
		in, err := upwardAdders(ctx, l.in, labels, members)
		return func() Adder { return addBoth(out(), in()) }, err
	case *unweightedLinks:
		if l.countsLabels() {
			sorted, err := newSortedGroups(ctx, l.paths, labels, members)
			return sorted.newAdder, err
		}
	}
	labeled, err := links.WithLabels(ctx, labels)
	if err != nil {
		return nil, err
	}
	return labeled.NewAdder, nil
}

// sortedGroups lists the members of each group community by community. A class can then step over the earlier
// communities and its own, where most of its paths lead. A class's place is its position in the list of all classes in that order.
type sortedGroups struct {
	links  *factoredLinks
	labels []uint32

	starts  []int64        // per label, the first place of its community
	placeOf []uint32       // per class
	classAt []labeledClass // per place
	places  csr.Relation   // per group, those of its members
}

type labeledClass struct{ label, size uint32 }

func newSortedGroups(ctx context.Context, l *factoredLinks, labels []uint32, members csr.Relation) (*sortedGroups, error) {
	if err := work.Reserve(ctx, 12*int64(len(labels)), mergingCommunities); err != nil {
		return nil, err
	}
	order, in := members.Targets, l.target.paths
	s := &sortedGroups{
		links:   l,
		labels:  labels,
		starts:  members.Offsets,
		placeOf: make([]uint32, len(labels)),
		classAt: make([]labeledClass, len(labels)),
	}
	for place, u := range order {
		s.placeOf[u] = uint32(place)
		s.classAt[place] = labeledClass{label: labels[u], size: l.target.size[u]}
	}
	groupsAt, err := csr.Map(ctx, len(order), func(place uint32, _ []uint32) []uint32 { return in.Up.Row(order[place]) })
	if err != nil {
		return nil, err
	}
	s.places, err = groupsAt.Transpose(ctx, in.Virtual)
	return s, err
}

func (s *sortedGroups) newAdder() Adder {
	paths, seen := s.links.source.paths, indexes.NewSet(len(s.labels))
	return func(u uint32, sums *LabelSums) {
		own := s.labels[u]
		seen.Clear()
		for _, v := range paths.Direct.Row(u) {
			seen.Add(s.placeOf[v])
		}
		for _, g := range paths.Up.Row(u) {
			places := s.places.Row(g)
			first, _ := slices.BinarySearch(places, uint32(s.starts[own+1]))
			seen.Add(places[first:]...)
		}
		s.addRuns(seen.Nodes(), float64(s.links.source.size[u]), sums)
	}
}

// addRuns adds a weight to the label of each node at the given places. Most places have the label of the one before, so it
// counts the nodes of such a run first.
func (s *sortedGroups) addRuns(places []uint32, weight float64, sums *LabelSums) {
	var label, nodes uint32
	for _, place := range places {
		at := s.classAt[place]
		if at.label != label {
			sums.add(label, weight*float64(nodes))
			label, nodes = at.label, 0
		}
		nodes += at.size
	}
	sums.add(label, weight*float64(nodes))
}
