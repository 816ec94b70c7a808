package cover

import (
	"context"
	"slices"
	"sort"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup/internal/bitmatrix"
	"graphgen/core/fault"
	"graphgen/core/internal/tiled"
	"graphgen/core/work"
)

const building = "building the cover"

// Build returns the cover of a condensed graph. It works on the groups in parallel. A light node that is in k groups takes
// time in proportion to k², and the rest of the time is in proportion to the size of the result.
func Build(ctx context.Context, paths *adjacency.Condensed) (*Cover, error) {
	return usual.build(ctx, paths)
}

// settings are what the tests change, so as to reach every form with small graphs.
type settings struct {
	arcsPerEdge int
	bitmapBytes int64
	chooseHeavy func(ctx context.Context, paths, reversed *adjacency.Condensed) ([]uint32, error)
}

var usual = settings{arcsPerEdge: minArcsPerEdge, bitmapBytes: maxBitmapBytes, chooseHeavy: chooseHeavy}

func (s settings) build(ctx context.Context, paths *adjacency.Condensed) (*Cover, error) {
	paths, err := paths.Collapse(ctx)
	if err != nil {
		return nil, err
	}
	defer work.Begin(ctx, building, 0).End()
	c := &Cover{paths: paths}
	r, err := c.splitAndRank(ctx, s)
	if err != nil {
		return nil, err
	}
	recipes, err := c.buildFrom(ctx, r)
	if err != nil {
		return nil, err
	}
	// The recipes may be the largest part, and are held twice for a moment. By now the ranking can be collected.
	c.recipes, err = work.Concat(ctx, recipes, building)
	return c, err
}

// buildFrom fills the rest of the cover, but for its recipes, which it returns in pieces.
func (c *Cover) buildFrom(ctx context.Context, r *ranking) (recipes [][]uint16, err error) {
	if err := r.listRanks(ctx); err != nil {
		return nil, err
	}
	if c.direct, err = r.directEdges(ctx); err != nil {
		return nil, err
	}
	assigned, recipes, err := c.encodeGroups(ctx, r)
	if err != nil {
		return nil, err
	}
	entries := 0
	for _, piece := range recipes {
		entries += len(piece)
	}
	if !c.locate(entries) {
		return nil, fault.New(fault.MemoryLimit, "the cover would have over 4 billion steps; narrow the query")
	}
	classOf, stepOf := assigned.classOf, assigned.stepOf // so that each is collected once it has been used
	if err := c.buildMembers(ctx, r, classOf); err != nil {
		return nil, err
	}
	return recipes, c.buildSteps(ctx, r, stepOf)
}

// splitAndRank fills c.heavy, and ranks the groups of the light nodes.
func (c *Cover) splitAndRank(ctx context.Context, s settings) (r *ranking, err error) {
	reversed, err := reverseGroups(ctx, c.paths)
	if err != nil {
		return nil, err
	}
	// Each of these two takes one thread. Most graphs have no heavy node, and the ranking of all the nodes then stands.
	var heavy []uint32
	if err := work.For(ctx, 2, 1, func(task, _ int) (err error) {
		if task == 0 {
			heavy, err = s.chooseHeavy(ctx, c.paths, reversed)
		} else {
			r, err = rankGroups(ctx, c.paths, reversed, s)
		}
		return err
	}); err != nil || len(heavy) == 0 {
		return r, err
	}
	var light *adjacency.Condensed
	if c.heavy, light, err = bitmatrix.Split(ctx, c.paths, reversed, heavy); err != nil {
		return nil, err
	}
	if reversed, err = reverseGroups(ctx, light); err != nil {
		return nil, err
	}
	return rankGroups(ctx, light, reversed, s)
}

// reverseGroups returns a graph whose groups lead from the members of those of paths to their sources.
func reverseGroups(ctx context.Context, paths *adjacency.Condensed) (*adjacency.Condensed, error) {
	groups := *paths
	groups.Direct = csr.Relation{}
	return groups.Transpose(ctx)
}

// encodeGroups fills c.groups, c.words and c.lists, and returns the recipes in pieces.
func (c *Cover) encodeGroups(ctx context.Context, r *ranking) (_ *assignments, recipes [][]uint16, err error) {
	members := r.firstMember[len(r.virtualNode)]
	if err := work.Reserve(ctx, 4*int64(r.sourceOf.Len()+members), building); err != nil {
		return nil, nil, err
	}
	assigned := &assignments{stepOf: make([]stepRef, r.sourceOf.Len()), classOf: make([]uint32, members)}
	if c.groups, err = work.Make[group](ctx, len(r.virtualNode), building); err != nil {
		return nil, nil, err
	}
	stage := work.Begin(ctx, building, int64(members))
	defer stage.End()
	grain := c.grain()
	pieces := work.Ranges(len(c.groups), grain)
	words, lists := make([][]uint64, pieces), make([][]uint16, pieces)
	recipes = make([][]uint16, pieces)
	newWorker := func() *encoder { return newEncoder(r, assigned) }
	if err := work.ForWith(ctx, len(c.groups), grain, newWorker, func(e *encoder, lo, hi int) (err error) {
		e.words, e.lists, e.recipes = e.words[:0], e.lists[:0], e.recipes[:0]
		for rank := lo; rank < hi; rank++ {
			if c.groups[rank], err = e.encode(ctx, uint32(rank)); err != nil {
				return err
			}
		}
		stage.Add(r.firstMember[hi] - r.firstMember[lo])
		if err := work.Reserve(ctx, work.Bytes(e.words)+work.Bytes(e.lists)+work.Bytes(e.recipes), building); err != nil {
			return err
		}
		words[lo/grain] = slices.Clone(e.words)
		lists[lo/grain] = slices.Clone(e.lists)
		recipes[lo/grain] = slices.Clone(e.recipes)
		return nil
	}); err != nil {
		return nil, nil, err
	}
	if c.words, err = work.Concat(ctx, words, building); err != nil {
		return nil, nil, err
	}
	c.lists, err = work.Concat(ctx, lists, building)
	return assigned, recipes, err
}

// buildMembers fills c.members, from the class that each member has within its group.
func (c *Cover) buildMembers(ctx context.Context, r *ranking, classOf []uint32) (err error) {
	fill := func(b *tiled.Block) {
		// A block of classes may start and end in the middle of a group.
		rank := sort.Search(len(c.groups), func(i int) bool { return c.groups[i].firstClass > b.First }) - 1
		for ; rank < len(c.groups) && c.groups[rank].firstClass < b.End; rank++ {
			first, classes := c.groups[rank].firstClass, classOf[r.firstMember[rank]:]
			for i, v := range r.members(uint32(rank)) {
				if class := first + classes[i]; b.First <= class && class < b.End {
					b.Add(class, v)
				}
			}
		}
	}
	c.members, err = tiled.Build(ctx, c.classCount, c.paths.Real, func() func(*tiled.Block) { return fill })
	return err
}

// buildSteps fills c.steps and c.own, from the step that each source takes within its group.
func (c *Cover) buildSteps(ctx context.Context, r *ranking, stepOf []stepRef) (err error) {
	if c.own, err = work.Make[uint32](ctx, c.paths.Real, building); err != nil {
		return err
	}
	firstSteps := make([]uint32, len(c.groups)) // a compact copy, of which more stays in the cache
	for rank, g := range c.groups {
		firstSteps[rank] = g.firstStep
	}
	fill := func(b *tiled.Block) {
		for u := b.First; u < b.End; u++ {
			for i, rank := range r.sourceOf.Row(u) {
				step := stepOf[r.sourceOf.Offsets[u]+int64(i)]
				if step == noStep {
					continue
				}
				b.Add(u, firstSteps[rank]+uint32(step&^holdsSelf))
				c.own[u] += uint32(step / holdsSelf) // 1 if that bit is set, and otherwise 0
			}
		}
	}
	c.steps, err = tiled.Build(ctx, c.paths.Real, c.stepCount, func() func(*tiled.Block) { return fill })
	return err
}
