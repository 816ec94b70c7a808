package community

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const refiningCommunities = "refining communities"

// Refine divides each community into parts, as Leiden does, and returns a label for the part of each unit. The labels of
// the communities must be 0 to count-1.
//
// Every unit starts as a part by itself. In a random order, each unit that is still alone joins the part of its community for
// which it scores highest. It must be linked to that part and must not lose by joining it, and both must be well linked: linked
// to the rest of the community at least as strongly as chance would link them. No unit leaves a part, so every part is
// connected.
//
// It reads the links of each unit at most once, or twice if another has considered joining it. Communities are refined in
// parallel.
func Refine(ctx context.Context, level Level, labels []uint32, count int, seed uint64) ([]uint32, error) {
	return divideEach(ctx, level, labels, count, func(d *divider) error { return d.refine(ctx, seed) })
}

// ConnectedParts divides each community into the sets of units that its own links connect, and returns a label for the set
// of each unit. That never lowers the modularity. The labels of the communities must be 0 to count-1.
func ConnectedParts(ctx context.Context, level Level, labels []uint32, count int) ([]uint32, error) {
	return divideEach(ctx, level, labels, count, func(d *divider) error { return d.connect(ctx) })
}

// divideEach calls divide for each community of several units, and returns for each unit some unit of its part.
func divideEach(ctx context.Context, level Level, labels []uint32, count int, divide func(*divider) error) ([]uint32, error) {
	n := len(labels)
	if err := work.Reserve(ctx, 20*int64(n), refiningCommunities); err != nil {
		return nil, err
	}
	parts := vector.Sequence(n)
	members, err := csr.New(ctx, count, csr.Pairs{From: labels, To: vector.Sequence(n)})
	if err != nil {
		return nil, err
	}
	largest := 0
	for c := range uint32(count) {
		largest = max(largest, len(members.Row(c)))
	}
	if err := loop.ReservePerWorker(ctx, 20*n+80*largest, refiningCommunities); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, refiningCommunities, int64(n))
	defer stage.End()
	newState := func() *divider { return newDivider(level, n, largest) }
	return parts, work.ForWith(ctx, count, 1+count/4096, newState, func(d *divider, lo, hi int) error {
		for c := lo; c < hi; c++ {
			units := members.Row(uint32(c))
			if len(units) > 1 {
				d.enter(units)
				if err := divide(d); err != nil {
					return err
				}
				d.leave(parts)
			}
			stage.Add(len(units))
		}
		return nil
	})
}

// divider is what one goroutine needs in order to divide one community after another. A part is numbered by the place,
// among the units of the community, of the unit that it began as.
type divider struct {
	level    Level
	units    []uint32 // of the community
	partOf   []uint32 // per unit of the level
	outside  uint32   // what partOf holds for the units of other communities
	addLinks Adder    // by partOf
	sums     *LabelSums

	whole      communityTotal
	parts      []part
	candidates []candidate
}

// part is the totals of a part, and its link to the rest of its community. That is NaN until it has been read.
type part struct {
	communityTotal
	outward float64
}

// candidate is a part that a unit could join.
type candidate struct {
	part        uint32
	link, score float64
}

func newDivider(level Level, units, largest int) *divider {
	d := &divider{level: level, outside: uint32(largest), sums: NewLabelSums(largest + 1)}
	d.partOf = slices.Repeat([]uint32{d.outside}, units)
	d.addLinks = level.Links.NewReader(d.partOf)
	return d
}

// enter makes each unit of a community a part by itself.
func (d *divider) enter(units []uint32) {
	d.units = units
	for place, u := range units {
		d.partOf[u] = uint32(place)
	}
}

// leave writes the parts of the community into labels.
func (d *divider) leave(labels []uint32) {
	for _, u := range d.units {
		labels[u] = d.units[d.partOf[u]]
		d.partOf[u] = d.outside
	}
}

// connect merges all the parts that are linked.
func (d *divider) connect(ctx context.Context) error {
	sets, err := indexes.NewUnionFind(ctx, len(d.units), refiningCommunities)
	if err != nil {
		return err
	}
	for place, u := range d.units {
		if err := ctx.Err(); err != nil {
			return err
		}
		d.addLinks(u, d.sums)
		for p, link := range d.sums.Drain {
			if p != d.outside && link > 0 {
				sets.Union(uint32(place), p)
			}
		}
	}
	for place, u := range d.units {
		d.partOf[u] = sets.Find(uint32(place))
	}
	return nil
}

// refine offers each unit one merge. The order depends only on the seed and the community, and not on the goroutine.
func (d *divider) refine(ctx context.Context, seed uint64) error {
	d.whole, d.parts = communityTotal{}, d.parts[:0]
	for _, u := range d.units {
		alone := communityTotal{out: d.level.out[u], in: d.level.in[u], units: 1}
		d.parts = append(d.parts, part{communityTotal: alone, outward: math.NaN()})
		d.whole.out += alone.out
		d.whole.in += alone.in
	}
	random := seeded.New(seed + uint64(d.units[0]))
	order := vector.Sequence(len(d.units))
	seeded.Shuffle(order, random)
	for _, p := range order {
		if err := ctx.Err(); err != nil {
			return err
		}
		if d.parts[p].units == 1 {
			d.offerMerge(p, random.Uint64())
		}
	}
	return nil
}

// offerMerge lets a part of one unit join the best part that it may.
func (d *divider) offerMerge(p uint32, tieSeed uint64) {
	d.listCandidates(p)
	if !d.isWellLinked(p) {
		return
	}
	for len(d.candidates) > 0 {
		i := bestCandidate(d.candidates, tieSeed)
		if c := d.candidates[i]; d.isWellLinked(c.part) {
			d.merge(p, c)
			return
		}
		d.candidates = slices.Delete(d.candidates, i, i+1)
	}
}

// listCandidates reads the links of a part of one unit, and lists the parts that it would not lose by joining.
func (d *divider) listCandidates(p uint32) {
	alone, outward := d.parts[p].communityTotal, 0.0
	d.candidates = d.candidates[:0]
	d.addLinks(d.units[p], d.sums)
	for other, link := range d.sums.Drain {
		if other == d.outside {
			continue
		}
		outward += link
		if score := link - d.byChance(alone, d.parts[other].communityTotal); score >= 0 {
			d.candidates = append(d.candidates, candidate{part: other, link: link, score: score})
		}
	}
	d.parts[p].outward = outward
}

// byChance returns the link that chance would give two sets of units.
func (d *divider) byChance(a, b communityTotal) float64 {
	return d.level.chance * (a.out*b.in + a.in*b.out)
}

// isWellLinked reports whether a part is linked to the rest of its community at least as strongly as by chance.
func (d *divider) isWellLinked(p uint32) bool {
	this := &d.parts[p]
	if math.IsNaN(this.outward) { // so it is still one unit
		this.outward = 0
		d.addLinks(d.units[p], d.sums)
		for other, link := range d.sums.Drain {
			if other != d.outside {
				this.outward += link
			}
		}
	}
	rest := communityTotal{out: d.whole.out - this.out, in: d.whole.in - this.in}
	return this.outward >= d.byChance(this.communityTotal, rest)
}

// bestCandidate returns the index of the candidate with the highest score. A tie is broken at random.
func bestCandidate(candidates []candidate, tieSeed uint64) (best int) {
	tieRank := func(c candidate) uint64 { return seeded.Hash(tieSeed + uint64(c.part)) }
	for i, c := range candidates {
		if leader := candidates[best]; c.score > leader.score || c.score == leader.score && tieRank(c) > tieRank(leader) {
			best = i
		}
	}
	return best
}

// merge moves the one unit of a part into another part.
func (d *divider) merge(p uint32, into candidate) {
	from, to := &d.parts[p], &d.parts[into.part]
	to.out += from.out
	to.in += from.in
	to.units++
	to.outward += from.outward - 2*into.link
	*from = part{}
	d.partOf[d.units[p]] = into.part
}

// LabelsOfParts returns the label of each part, given the label and the part of each unit. The parts must be 0 to count-1,
// and the labels that it returns are below count.
func LabelsOfParts(labels, parts []uint32, count int) []uint32 {
	ofParts := make([]uint32, count)
	for u, p := range parts {
		ofParts[p] = labels[u]
	}
	partition.Compact(ofParts, len(labels))
	return ofParts
}
