package extract

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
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
func (b *builder) listWeighted(ctx context.Context, rule *plan.EdgeRule, weights map[weight.Measure]*weight.Computed) error {
	filter := weight.Filter{Loops: b.keepsLoops(rule)}
	if len(rule.Thresholds) > 0 {
		filter.Keep = func(amount float64) bool {
			for i := range rule.Thresholds {
				if !rule.Thresholds[i].Accepts(amount) {
					return false
				}
			}
			return true
		}
	}
	kept, err := weights[rule.Measures()[0]].List(ctx, filter)
	if err != nil {
		return err
	}
	arcs, err := b.addArcs(ctx, rule, kept.Arcs)
	if err != nil {
		return err
	}
	for _, w := range rule.Weights {
		values, err := kept.Values(ctx, weights[w.Measure])
		if err != nil {
			return err
		}
		b.listed = append(b.listed, listedProperty{rule: rule, name: w.Name, arcs: arcs, values: values})
	}
	return nil
}

// groupWeights measures the groups with all their members, and only then leaves out those that are not nodes.
func (b *builder) groupWeights(ctx context.Context, rule *plan.EdgeRule, segments []*table) (map[weight.Measure]*weight.Computed, error) {
	var valued *weight.Computed
	var groups *adjacency.Condensed
	var err error
	measures := rule.Measures()
	if at := slices.IndexFunc(measures, weight.Measure.Valued); at < 0 {
		groups, err = condense(ctx, b.ids.Len(), rule, segments)
	} else if valued, err = valuedWeights(ctx, b.ids.Len(), rule, measures[at], segments); err == nil {
		groups = valued.Groups
	}
	if err != nil {
		return nil, err
	}
	weights := map[weight.Measure]*weight.Computed{}
	for _, measure := range measures {
		w := valued
		if !measure.Valued() {
			w, err = weight.New(ctx, measure, groups)
		}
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
