package community

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/work"
)

// labelCounts serves links that factor. It keeps, for each group, what its members with each label bring to it. A class
// then reads one entry for each label in its groups, and not one for each member, which is far less once communities form.
type labelCounts struct {
	*movedAmounts
	labels  []uint32
	entries []labelCount // a group's entries begin at its offset in Down, so there is room for one a member
	lengths []uint32     // per group, its number of entries, which are in ascending order of label
}

// labelCount is the members of one group that have one label.
type labelCount struct {
	label, classes uint32
	amount         float64
}

func newLabelCounts(ctx context.Context, l *factoredLinks, labels []uint32) (*labelCounts, error) {
	moved, err := newMovedAmounts(ctx, l)
	if err != nil {
		return nil, err
	}
	down := l.source.paths.Down
	c := &labelCounts{movedAmounts: moved, labels: labels}
	if c.entries, err = work.Make[labelCount](ctx, down.Len(), countingLabels); err != nil {
		return nil, err
	}
	if c.lengths, err = work.Make[uint32](ctx, down.Rows(), countingLabels); err != nil {
		return nil, err
	}
	newPlaces := func() []uint32 { return make([]uint32, len(labels)) }
	return c, loop.Each(ctx, countingLabels, down.Rows(), newPlaces, func(places []uint32, g uint32) error {
		c.count(g, places)
		return nil
	})
}

// count fills in the entries of g. Places is scratch space with a zero for each label, and is left so.
func (c *labelCounts) count(g uint32, places []uint32) {
	entries := c.entriesOf(g)
	for v, amount := range c.links.members(g) {
		label := c.labels[v]
		if places[label] == 0 {
			entries = append(entries, labelCount{label: label})
			places[label] = uint32(len(entries))
		}
		entry := &entries[places[label]-1]
		entry.classes++
		entry.amount += amount
	}
	for _, entry := range entries {
		places[entry.label] = 0
	}
	slices.SortFunc(entries, func(a, b labelCount) int { return int(a.label) - int(b.label) })
	c.lengths[g] = uint32(len(entries))
}

// entriesOf returns the entries of g, with the rest of its room as spare capacity.
func (c *labelCounts) entriesOf(g uint32) []labelCount {
	offsets := c.links.source.paths.Down.Offsets
	if offsets == nil {
		return nil
	}
	return c.entries[offsets[g] : offsets[g]+int64(c.lengths[g]) : offsets[g+1]]
}

// findLabel returns where a label's entry is, or where it would go.
func findLabel(entries []labelCount, label uint32) int {
	lo, hi := 0, len(entries)
	for lo < hi {
		if middle := (lo + hi) / 2; entries[middle].label < label {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

func (c *labelCounts) NewAdder() Adder { return c.addLinks }

func (c *labelCounts) addLinks(u uint32, sums *LabelSums) {
	for g, sent := range c.links.source.groups(u) {
		c.addGroup(u, g, sent*c.links.share(g), sums)
	}
	for _, v := range c.links.source.paths.Direct.Row(u) {
		sums.add(c.labels[v], 1)
	}
}

// addGroup adds the amounts of the members of g other than u, times a weight. It avoids the branch of LabelSums.add in the
// same way as LabelSums.addEach.
func (c *labelCounts) addGroup(u, g uint32, weight float64, sums *LabelSums) {
	entries, end := c.entriesOf(g), len(sums.used)
	used, weights := slices.Grow(sums.used, len(entries))[:end+len(entries)], sums.weights
	own, ownEntry := c.labels[u], labelCount{}
	for i := range entries {
		label := entries[i].label
		if label == own {
			ownEntry = entries[i]
			continue
		}
		before := weights[label]
		weights[label] = before + weight*entries[i].amount
		used[end] = label
		end += oneIfZero(before)
	}
	sums.used = used[:end]
	if part, isMember := c.links.asTarget(u, g); isMember {
		ownEntry.amount = c.without(u, g, ownEntry, part)
	}
	sums.add(own, weight*ownEntry.amount)
}

// without returns the amount of an entry of g, less the part of its member u. If that is nearly all of it, subtraction
// would lose the rest, which is then added up afresh.
func (c *labelCounts) without(u, g uint32, entry labelCount, part float64) (rest float64) {
	if entry.classes == 1 {
		return 0
	}
	if !adjacency.Cancelled(entry.amount-part, part) {
		return entry.amount - part
	}
	for v, amount := range c.links.members(g) {
		if v != u && c.labels[v] == entry.label {
			rest += amount
		}
	}
	return rest
}

func (c *labelCounts) Move(u, label uint32) {
	c.record(u)
	for g, amount := range c.links.target.groups(u) {
		entries := c.entriesOf(g)
		from := findLabel(entries, c.labels[u])
		entries[from].amount = c.without(u, g, entries[from], amount)
		entries[from].classes--
		if entries[from].classes == 0 {
			entries = slices.Delete(entries, from, from+1)
		}
		to := findLabel(entries, label)
		if to == len(entries) || entries[to].label != label {
			entries = slices.Insert(entries, to, labelCount{label: label})
		}
		entries[to].classes++
		entries[to].amount += amount
		c.lengths[g] = uint32(len(entries))
	}
}
