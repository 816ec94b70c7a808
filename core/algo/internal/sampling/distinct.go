package sampling

import (
	"cmp"
	"context"
	"math"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const samplingNeighbors = "sampling neighbours"

// Distinct draws at most count different targets of each of the nodes, or takes all of them if count is negative. Each is drawn by its
// weight from among those that are left, and one that weighs 0 is never taken. Row i of the result belongs to nodes[i].
func (s *Sampler) Distinct(ctx context.Context, nodes []uint32, count int, seed uint64) (csr.Relation, error) {
	if err := s.reserveForListing(ctx, samplingNeighbors); err != nil {
		return csr.Relation{}, err
	}
	if count < 0 || count > s.w.Graph.Len() {
		count = s.w.Graph.Len()
	}
	offsets, err := work.Make[int64](ctx, len(nodes)+1, samplingNeighbors)
	if err != nil {
		return csr.Relation{}, err
	}
	stage := work.Begin(ctx, samplingNeighbors, int64(len(nodes)))
	defer stage.End()
	parts := make([][]uint32, work.Ranges(len(nodes), csr.ScanGrain))
	newPicker := func() *picker {
		return &picker{trialMaker: trialMaker{Sampler: s}, picked: indexes.NewSet(s.w.Graph.Len())}
	}
	if err := work.ForWith(ctx, len(nodes), csr.ScanGrain, newPicker, func(p *picker, lo, hi int) (err error) {
		part := &parts[lo/csr.ScanGrain]
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			p.pick(nodes[i], count, newRandom(seed, uint64(nodes[i])))
			if *part, err = work.Grow(ctx, *part, p.picked.Len(), samplingNeighbors); err != nil {
				return err
			}
			slices.Sort(p.picked.Nodes())
			*part = append(*part, p.picked.Nodes()...)
			offsets[i+1] = int64(p.picked.Len())
		}
		stage.Add(hi - lo)
		return ctx.Err()
	}); err != nil {
		return csr.Relation{}, err
	}
	for i := range nodes {
		offsets[i+1] += offsets[i]
	}
	targets, err := work.Concat(ctx, parts, samplingNeighbors)
	return csr.Relation{Offsets: offsets, Targets: targets}, err
}

// picker is one worker's scratch space for [Sampler.Distinct].
type picker struct {
	trialMaker
	picked *indexes.Set
	others []candidate

	random   random
	origin   origin
	proposal proposal
}

type candidate struct {
	node uint32
	key  float64
}

// pick leaves the sample of u in p.picked. A trial that yields a node again is as good as rejected.
func (p *picker) pick(u uint32, count int, r random) {
	const pathsPerPick = 4 // with fewer, listing is quicker
	p.picked.Clear()
	p.random = r
	if p.arcs.paths(u) > pathsPerPick*float64(count) {
		p.from(u, &p.origin)
		if p.origin.trials > 0 {
			p.origin.trials += 2 * count
		}
		for p.origin.trials > 0 && p.picked.Len() < count {
			p.choose(&p.origin, &p.random, &p.proposal)
			p.proposal.chooseMember(&p.origin, &p.random)
			if v := *p.proposal.target; p.accepts(&p.origin, &p.random, &p.proposal, v) {
				p.picked.Add(v)
			}
		}
	}
	if p.picked.Len() < count {
		p.pickFromList(u, count-p.picked.Len())
	}
}

// pickFromList adds so many more targets of u. With weights, each gets an exponential waiting time whose rate is its weight,
// and the earliest win, which is the same as drawing one after another (Efraimidis and Spirakis, 2006).
func (p *picker) pickFromList(u uint32, count int) {
	targets, weights := p.list(u)
	p.others = p.others[:0]
	for i, v := range targets {
		if weights[i] > 0 && !p.picked.Has(v) {
			p.others = append(p.others, candidate{v, weights[i]})
		}
	}
	switch others := p.others; {
	case len(others) <= count:
	case p.w.Property == nil:
		for i := range count {
			j := i + p.random.below(len(others)-i)
			others[i], others[j] = others[j], others[i]
		}
	default:
		for i := range others {
			others[i].key = math.Log(-math.Log(1-p.random.fraction())) - logarithm(others[i].key)
		}
		slices.SortFunc(others, func(a, b candidate) int { return cmp.Compare(a.key, b.key) })
	}
	for _, chosen := range p.others[:min(count, len(p.others))] {
		p.picked.Add(chosen.node)
	}
}

// logarithm is [math.Log], which on some processors gives the same result for all the numbers below 1e-308.
func logarithm(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Log(fraction) + float64(exponent)*math.Ln2
}
