package cover

import (
	"context"

	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// laneSum is [Cover.Sum] for sixteen vectors at once. The sums of a group's classes never leave the cache: the worker that
// adds them up makes the group's steps from them at once.
type laneSum struct {
	*Cover
	memberLists, stepLists, directLists simd.Lists

	ownRows  lanes.Own
	stepSums []lanes.Row
}

// NewLaneSum implements [lanes.Summer].
func (c *Cover) NewLaneSum(ctx context.Context) (_ lanes.Sum, err error) {
	s := &laneSum{Cover: c}
	if s.memberLists, err = c.members.Lists(ctx); err != nil {
		return nil, err
	}
	if s.stepLists, err = c.steps.Lists(ctx); err != nil {
		return nil, err
	}
	if s.directLists, err = c.direct.Lists(ctx); err != nil {
		return nil, err
	}
	counts, err := work.Make[float64](ctx, len(c.own), "summing over neighbours")
	if err != nil {
		return nil, err
	}
	for u, count := range c.own {
		counts[u] = float64(count)
	}
	s.ownRows = lanes.Own{Paths: lanes.Paths{Condensed: c.paths}, Counts: counts, Sizes: counts}
	s.stepSums, err = lanes.Make(ctx, c.stepCount)
	return s.sum, err
}

func (s *laneSum) sum(ctx context.Context, x, out []lanes.Row) error {
	newWorker := func() *laneWorker { return &laneWorker{subsets: new(simd.LaneSubsets)} }
	if err := work.ForWith(ctx, len(s.groups), s.grain(), newWorker, func(w *laneWorker, lo, hi int) error {
		return s.sumGroups(ctx, w, s.groups[lo:hi], x)
	}); err != nil {
		return err
	}
	sumSteps := simd.SumLists
	if s.heavy != nil {
		if err := s.heavy.SumLanes(ctx, x, out); err != nil {
			return err
		}
		sumSteps = simd.AddLists
	}
	newScanner := func() *lanes.Rescanner { return &lanes.Rescanner{Of: s.Cover} }
	return work.ForWith(ctx, len(out), lanes.RowGrain, newScanner, func(exact *lanes.Rescanner, lo, hi int) error {
		sumSteps(out[lo:hi], s.stepSums, s.stepLists.From(lo))
		simd.AddLists(out[lo:hi], x, s.directLists.From(lo))
		return s.ownRows.Subtract(ctx, x, out, lo, hi, exact.Sum)
	})
}

// laneWorker is one worker's scratch space for the steps of a group.
type laneWorker struct {
	subsets  *simd.LaneSubsets
	classes  []lanes.Row
	steps    []lanes.Row
	sequence []uint32 // 0, 1, 2 and so on
	chosen   []uint32

	// These are for wide groups, which are summed a lane at a time.
	wide                  *stepSummer
	classValues, stepSums []float64
}

// sumGroups works out the sums of the steps of some groups that follow one another. If all the steps together are too many
// for the cache, it makes these in its own space, and writes them past the cache.
func (s *laneSum) sumGroups(ctx context.Context, w *laneWorker, groups []group, x []lanes.Row) error {
	const cachedRows = 1 << 17
	first, last := groups[0].firstStep, &groups[len(groups)-1]
	target := s.stepSums[first : last.firstStep+last.steps()]
	sums, isCopied := target, len(s.stepSums) > cachedRows && len(target) <= 4*lanes.RowGrain
	if isCopied {
		w.steps = resize(w.steps, len(target))
		sums = w.steps
	}
	for i := range groups {
		g := &groups[i]
		if err := s.sumGroup(ctx, w, g, x, sums[g.firstStep-first:][:g.steps()]); err != nil {
			return err
		}
	}
	if isCopied {
		simd.CopyRows(simd.Flat(target), lanes.Width, simd.Flat(sums), lanes.Width, len(sums))
	}
	return nil
}

func (g *group) steps() uint32 { return 1 + g.bitmaps + g.lists }

// sumGroup works out the sums of g's steps.
func (s *laneSum) sumGroup(ctx context.Context, w *laneWorker, g *group, x, sums []lanes.Row) error {
	const rowsPerTable = 4
	count := int(g.classes)
	padded := work.Ranges(count, rowsPerTable) * rowsPerTable
	w.classes = resize(w.classes, padded)
	for len(w.sequence) < count {
		w.sequence = append(w.sequence, uint32(len(w.sequence)))
	}
	classes := w.classes[:count]
	simd.SumLists(classes, x, s.memberLists.From(int(g.firstClass)))

	clear(sums)
	total, bitmapSums := &sums[0], sums[1:][:g.bitmaps]
	simd.AddList(total, classes, w.sequence[:count], nil)
	w.sumLists(s.lists[g.firstList:], classes, total, sums[1+g.bitmaps:])
	if g.recipeLength > 0 {
		return w.sumRecipes(ctx, g, s.recipes[g.firstRecipe:][:g.recipeLength], total, bitmapSums)
	}
	words := s.words[g.firstWord:]
	upcoming := s.upcomingMembers(g)
	for first := 0; first < padded && g.bitmaps > 0; first += 64 {
		w.subsets.AddAndPrefetch(bitmapSums, words, w.classes[first:min(first+64, padded)], x, upcoming)
		words = words[g.bitmaps:]
		upcoming = upcoming[min(64+len(bitmapSums), len(upcoming)):]
	}
	return nil
}

// upcomingMembers returns members of the groups after g, from the first that summing g's classes has not asked for. They are
// no more than will stay in the cache.
func (s *laneSum) upcomingMembers(g *group) []uint32 {
	members := s.memberLists.Indexes
	if len(members) == 0 {
		return nil
	}
	first := min(int(s.memberLists.Offsets[g.firstClass+g.classes])+simd.ListsAhead, len(members))
	return members[first:min(first+lanes.RowGrain, len(members))]
}

// sumLists is the function of that name for rows. The sums start as zeros.
func (w *laneWorker) sumLists(lists []uint16, classes []lanes.Row, total *lanes.Row, sums []lanes.Row) {
	for i := range sums {
		list, subtracts, rest := nextList(lists)
		lists = rest
		w.chosen = w.chosen[:0]
		if subtracts {
			sums[i] = *total
			if simd.SubtractList(&sums[i], classes, list) {
				continue
			}
			sums[i] = lanes.Row{}
			next := 0
			for _, class := range list {
				w.chosen = append(w.chosen, w.sequence[next:max(next, int(class))]...)
				next = int(class) + 1
			}
			w.chosen = append(w.chosen, w.sequence[next:len(classes)]...)
		} else {
			for _, class := range list {
				w.chosen = append(w.chosen, uint32(class))
			}
		}
		simd.AddList(&sums[i], classes, w.chosen, nil)
	}
}

// sumRecipes hands each lane of a wide group to [stepSummer.sumRecipes]. Such a group's time goes to arithmetic within the
// cache, which has vector instructions already.
func (w *laneWorker) sumRecipes(ctx context.Context, g *group, packed []uint16, total *lanes.Row, sums []lanes.Row) error {
	if w.wide == nil {
		w.wide = new(stepSummer)
	}
	w.classValues = resize(w.classValues, int(g.classes)+padding)
	w.stepSums = resize(w.stepSums, len(sums))
	for lane := range lanes.Width {
		for class := range g.classes {
			w.classValues[class] = w.classes[class][lane]
		}
		if err := w.wide.sumRecipes(ctx, g, packed, w.classValues, total[lane], w.stepSums); err != nil {
			return err
		}
		for step, sum := range w.stepSums {
			sums[step][lane] = sum
		}
	}
	return nil
}
