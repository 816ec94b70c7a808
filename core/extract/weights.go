package extract

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/weight"
)

// addWeighted adds a rule whose weights are counted over the groups of its postponed join. Alone and without a
// threshold it stays condensed, and no weight is stored. Otherwise its edges are listed a node at a time, so that only
// those that pass the threshold ever take memory.
func (b *builder) addWeighted(ctx context.Context, rule *plan.EdgeRule, segments []*table) error {
	b.countOutsiders(rule, segments)
	weights, err := b.groupWeights(ctx, rule, segments)
	if err != nil {
		return err
	}
	if len(rule.Thresholds) == 0 && len(b.plan.Edges) == 1 && !b.plan.AddReverse {
		for _, w := range rule.Weights {
			b.properties = append(b.properties, &graph.EdgeProperty{Name: w.Name, Computed: weights[w.Measure]})
		}
		return b.addPaths(ctx, rule, weights[rule.Weights[0].Measure].Groups)
	}
	if b.plan.SumsGroups(b.options.SelfLoops) {
		return b.addSummands(ctx, rule, weights)
	}
	return b.listWeighted(ctx, rule, weights)
}

// addSummands adds a rule whose weights will be added to those of the other rules, and stay condensed.
func (b *builder) addSummands(ctx context.Context, rule *plan.EdgeRule, weights map[weight.Measure]*weight.Computed) error {
	for _, w := range rule.Weights {
		b.summands[w.Name] = append(b.summands[w.Name], weights[w.Measure])
		if rule.ReversesValues {
			reversed, err := weights[w.Measure].Reverse(ctx)
			if err != nil {
				return err
			}
			b.summands[w.Name] = append(b.summands[w.Name], reversed)
		}
	}
	return b.addPaths(ctx, rule, weights[rule.Weights[0].Measure].Groups)
}

func (b *builder) sumGroups(ctx context.Context) error {
	if len(b.summands) == 0 {
		return nil
	}
	for _, w := range b.plan.Edges[0].Weights {
		sum, err := weight.Add(ctx, b.summands[w.Name]...)
		if err != nil {
			return err
		}
		b.properties = append(b.properties, &graph.EdgeProperty{Name: w.Name, Computed: sum})
	}
	return nil
}

// listWeighted adds the edges that pass a rule's thresholds as direct ones, with stored weights.
func (b *builder) listWeighted(ctx context.Context, rule *plan.EdgeRule, weights map[weight.Measure]*weight.Computed) (err error) {
	keep := func(amount float64) bool {
		for i := range rule.Thresholds {
			if !rule.Thresholds[i].Accepts(amount) {
				return false
			}
		}
		return true
	}
	var arcs csr.Relation
	var counted *weight.CountFilter
	if filter := weights[rule.Measures()[0]]; filter.Measure != weight.Count {
		arcs, err = filter.Select(ctx, keep)
	} else if counted, err = weight.NewCountFilter(ctx, filter.Groups, keep); err == nil {
		arcs, err = counted.Select(ctx)
	}
	if err != nil {
		return err
	}
	if arcs, err = b.addArcs(ctx, rule, arcs); err != nil {
		return err
	}
	for _, w := range rule.Weights {
		weigh := weights[w.Measure].Values
		if w.Measure == weight.Count && counted != nil {
			weigh = counted.Values
		}
		values, err := weigh(ctx, arcs)
		if err != nil {
			return err
		}
		b.listed = append(b.listed, listedProperty{rule: rule, name: w.Name, arcs: arcs, values: values})
	}
	return nil
}

// groupWeights measures the groups with all their members, and only then leaves out those that are not nodes.
func (b *builder) groupWeights(ctx context.Context, rule *plan.EdgeRule, segments []*table) (map[weight.Measure]*weight.Computed, error) {
	groups, err := condense(ctx, b.ids.Len(), rule, segments)
	if err != nil {
		return nil, err
	}
	weights := map[weight.Measure]*weight.Computed{}
	for _, measure := range rule.Measures() {
		w, err := weight.New(ctx, measure, groups)
		if err == nil && b.nodeOf != nil {
			w, err = w.Keep(ctx, b.kept)
		}
		if err != nil {
			return nil, err
		}
		weights[measure] = w
	}
	return weights, nil
}
