package community

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/work"
)

const mergingCommunities = "merging communities"

// Aggregate returns the level whose units are the communities of the level below. The labels must be 0 to count-1, and
// must not change while the new level is in use.
//
// The links between communities can be nearly as many as the edges of the expanded graph. They are stored if there are no
// more than limit of them, and otherwise computed from the level below whenever they are needed.
func Aggregate(ctx context.Context, below Level, labels []uint32, count int, limit int64) (Level, error) {
	if err := work.Reserve(ctx, 80*int64(count), mergingCommunities); err != nil {
		return Level{}, err
	}
	above := Level{
		out:    partition.SumByLabel(below.out, labels, count),
		in:     partition.SumByLabel(below.in, labels, count),
		chance: below.chance,
	}
	computed, err := newComputedLinks(ctx, below.Links, labels, count)
	if err != nil {
		return Level{}, err
	}
	above.Links, above.storedLinks, err = computed.store(ctx, count, limit)
	if errors.Is(err, errTooManyLinks) {
		above.Links, err = computed, computed.weighInner(ctx, count)
	}
	if err != nil {
		return Level{}, err
	}
	return above, ctx.Err() // forMembers does not report that it was cancelled
}

var errTooManyLinks = errors.New("there are too many links to store")

// store returns the same links as lists, and their number, unless there are more than limit of them. A link is the
// same from both ends, so it is found from the lower one.
func (l *computedLinks) store(ctx context.Context, count int, limit int64) (Links, int64, error) {
	newAdder, err := upwardAdders(ctx, l.below, l.unitOf, l.members)
	if err != nil {
		return nil, 0, err
	}
	stored := make([]storedRow, count)
	var found atomic.Int64
	newState := func() *worker { return &worker{addLinks: newAdder(), sums: NewLabelSums(count)} }
	err = loop.Each(ctx, mergingCommunities, count, newState, func(w *worker, u uint32) (err error) {
		l.forMembers(u, w.sums, w.addLinks)
		if stored[u], err = storeRow(ctx, u, w.sums); err != nil {
			return err
		}
		if found.Add(2*int64(len(stored[u].targets))) > limit {
			return errTooManyLinks
		}
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	if err := addReverseLinks(ctx, stored); err != nil {
		return nil, 0, err
	}
	list := func(u uint32) ([]uint32, []float64) { return stored[u].targets, stored[u].weights }
	return listedLinks(func() linkLister { return list }), found.Load(), nil
}

// weighInner fills in l.inner.
func (l *computedLinks) weighInner(ctx context.Context, count int) error {
	inside, err := work.Make[float64](ctx, len(l.unitOf), mergingCommunities)
	if err != nil {
		return err
	}
	err = SumLinks(ctx, mergingCommunities, l.below, l.unitOf, func(member uint32, sums *LabelSums) {
		inside[member] = sums.Of(l.unitOf[member])
		sums.Drain(func(uint32, float64) bool { return true })
	})
	l.inner = partition.SumByLabel(inside, l.unitOf, count)
	return err
}

// storedRow is the links of one unit.
type storedRow struct {
	targets []uint32
	weights []float64
}

func (r *storedRow) add(target uint32, weight float64) {
	r.targets = append(r.targets, target)
	r.weights = append(r.weights, weight)
}

// grow makes room for n more links, if the budget allows it.
func (r *storedRow) grow(ctx context.Context, n int) error {
	if n == 0 {
		return nil
	}
	if err := work.Reserve(ctx, 12*int64(len(r.targets)+n), mergingCommunities); err != nil {
		return err
	}
	r.targets, r.weights = slices.Grow(r.targets, n), slices.Grow(r.weights, n)
	return nil
}

// storeRow drains sums, and returns a new row of the links to the units above u.
func storeRow(ctx context.Context, u uint32, sums *LabelSums) (row storedRow, err error) {
	above := 0
	for _, label := range sums.used {
		if label <= u {
			sums.weights[label] = 0
		} else {
			above++
		}
	}
	if err := row.grow(ctx, above); err != nil {
		return row, err
	}
	for label, weight := range sums.Drain {
		row.add(label, weight)
	}
	return row, nil
}

// addReverseLinks takes rows of links to higher units, and adds each link to the row of its other end.
func addReverseLinks(ctx context.Context, rows []storedRow) error {
	arriving := make([]int, len(rows))
	for _, row := range rows {
		for _, v := range row.targets {
			arriving[v]++
		}
	}
	for u := range slices.Backward(rows) { // so that a row is read before anything is added to it
		if err := rows[u].grow(ctx, arriving[u]); err != nil {
			return err
		}
		for i, v := range rows[u].targets {
			rows[v].add(uint32(u), rows[u].weights[i])
		}
	}
	return nil
}

// computedLinks are the links of a level that did not store them. The members of a unit are the units of the level below
// that it is made of, and its links are the sum of theirs.
type computedLinks struct {
	below   Links
	unitOf  []uint32     // per member, its unit
	members csr.Relation // per unit
	inner   []float64    // per unit, the links between its members
	done    <-chan struct{}
}

// newComputedLinks skips a level below that is itself computed, and takes the members of its units as members.
func newComputedLinks(ctx context.Context, below Links, unitOf []uint32, count int) (*computedLinks, error) {
	if l, ok := below.(*computedLinks); ok {
		below, unitOf = l.below, vector.Take(unitOf, l.unitOf)
	}
	members, err := csr.New(ctx, count, csr.Pairs{From: unitOf, To: vector.Sequence(len(unitOf))})
	return &computedLinks{below: below, unitOf: unitOf, members: members, done: ctx.Done()}, err
}

// forMembers calls visit with each member of u. One unit may be most of the graph, so it stops if the work is cancelled.
func (l *computedLinks) forMembers(u uint32, sums *LabelSums, visit Adder) {
	for _, member := range l.members.Row(u) {
		select {
		case <-l.done:
			return
		default:
			visit(member, sums)
		}
	}
}

func (l *computedLinks) WithLabels(ctx context.Context, labels []uint32) (LabeledLinks, error) {
	memberLabels := vector.Take(labels, l.unitOf)
	memberLinks, err := l.below.WithLabels(ctx, memberLabels)
	return &labeledComputed{computedLinks: l, labels: labels, memberLabels: memberLabels, memberLinks: memberLinks}, err
}

func (l *computedLinks) NewReader(labels []uint32) Adder {
	addMember, byUnit := l.below.NewReader(l.unitOf), NewLabelSums(len(labels))
	return func(u uint32, sums *LabelSums) {
		l.forMembers(u, byUnit, addMember)
		for v, link := range byUnit.Drain {
			if v != u {
				sums.add(labels[v], link)
			}
		}
	}
}

// labeledComputed gives every member the label of its unit.
type labeledComputed struct {
	*computedLinks
	labels, memberLabels []uint32
	memberLinks          LabeledLinks
}

func (l *labeledComputed) NewAdder() Adder {
	addMember := l.memberLinks.NewAdder()
	return func(u uint32, sums *LabelSums) {
		l.forMembers(u, sums, addMember)
		sums.add(l.labels[u], -l.inner[u]) // a unit is not linked to itself
	}
}

func (l *labeledComputed) Move(u, label uint32) {
	l.forMembers(u, nil, func(member uint32, _ *LabelSums) {
		l.memberLinks.Move(member, label)
		l.memberLabels[member] = label
	})
}

func (l *labeledComputed) MovedWeight(u uint32) (moved float64) {
	for _, member := range l.members.Row(u) {
		moved += l.memberLinks.MovedWeight(member)
	}
	return moved
}
