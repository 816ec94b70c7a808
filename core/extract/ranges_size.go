package extract

import (
	"context"
	"errors"

	"graphgen/core/adjacency"
	"graphgen/core/fault"
	"graphgen/core/internal/ranges"
	"graphgen/core/plan"
)

// measureRanges gives each range of the plan its size, unless its rows do not fit in memory. No statistics tell how many
// rows lie near each other, so it reads them.
func (x *extraction) measureRanges(ctx context.Context) error {
	for _, rule := range x.plan.Edges {
		if rule.Range == nil || !rule.Range.IsMeasurable {
			continue
		}
		size, err := x.measureRange(ctx, rule)
		if err != nil && !fault.Is(err, fault.MemoryLimit) && !errors.Is(err, errIrregularWindow) {
			return err
		}
		rule.Range.Size = size
	}
	return nil
}

func (x *extraction) measureRange(ctx context.Context, rule *plan.EdgeRule) (*plan.RangeSize, error) {
	unweighted := *rule
	unweighted.Weights, unweighted.Thresholds = nil, nil
	alone := *x
	alone.plan = &plan.Plan{Edges: []*plan.EdgeRule{&unweighted}}
	r, err := alone.fetchAll(ctx)
	if err != nil {
		return nil, err
	}
	b := &builder{extraction: &alone}
	if b.ids, err = r.number(ctx, alone.plan, true); err != nil {
		return nil, err
	}
	arcs, err := b.matchRange(ctx, &unweighted, r.edges[0])
	if err != nil {
		return nil, err
	}
	var condensed adjacency.Representation = arcs.paths
	if arcs.runs != nil {
		if condensed, err = ranges.NewGraph(ctx, &adjacency.Condensed{Real: b.ids.Len()}, arcs.runs); err != nil {
			return nil, err
		}
	}
	count, err := sampleArcs(ctx, condensed, b.ids.Len())
	return &plan.RangeSize{Nodes: int64(b.ids.Len()), Arcs: count, Bytes: condensed.Stats().Bytes}, err
}

// sampleArcs estimates the number of arcs among n nodes from the neighbours of some. For a small graph it is exact.
func sampleArcs(ctx context.Context, condensed adjacency.Representation, n int) (int64, error) {
	const mostNodes, enoughArcs, fewestNodes = 1 << 14, 1 << 25, 1 << 8
	const stride = 2654435761 // a prime above any n, so that its multiples visit each node once, in no particular order
	scanner := condensed.NewScanner()
	var nodes, arcs int64
	for ; nodes < int64(min(n, mostNodes)) && (arcs < enoughArcs || nodes < fewestNodes) && ctx.Err() == nil; nodes++ {
		arcs += int64(len(scanner.Neighbors(uint32(nodes * stride % int64(n)))))
	}
	return int64(float64(arcs) * float64(n) / float64(max(nodes, 1))), ctx.Err()
}
