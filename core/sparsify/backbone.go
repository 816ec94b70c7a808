package sparsify

import (
	"cmp"
	"context"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/correction"
)

// PValue is the name of the edge property that [Backbone] adds.
const PValue = "p_value"

// Model is a null model: a way in which the weights could have come about by chance.
type Model string

// The models. The first two are for a projection, and test the number of groups that two nodes share.
const (
	// SDSM is the stochastic degree sequence model (Neal 2014). Each node joins each group by chance, so that nodes and
	// groups are expected to have the sizes that they really have.
	SDSM Model = "sdsm"
	// FixedRow lets each node pick its own number of groups, all equally likely (Tumminello et al. 2011).
	FixedRow Model = "fixedrow"
	// Disparity lets each node split the sum of its weights among its edges at random (Serrano et al. 2009).
	Disparity Model = "disparity"
)

// Correction is a correction for testing many edges at once.
type Correction string

// The corrections. The zero value is none.
const (
	Bonferroni        Correction = "bonferroni"
	Holm              Correction = "holm"
	BenjaminiHochberg Correction = "bh"
)

var corrections = map[Correction]correction.Method{
	"": correction.None, Bonferroni: correction.Bonferroni, Holm: correction.Holm, BenjaminiHochberg: correction.BenjaminiHochberg,
}

// Tail is a way to compute the p-values of [SDSM].
type Tail string

// The ways.
const (
	Exact  Tail = "exact"
	Normal Tail = "normal" // the refined normal approximation, which can be off by orders of magnitude on sparse data
)

// BackboneOptions control [Backbone]. The zero value is the default.
type BackboneOptions struct {
	Model      Model      // SDSM if unset
	Alpha      float64    // above 0 and at most 1; 0.05 if unset
	Correction Correction // over the edges whose weight or count is above 0
	Tail       Tail       // Exact if unset
}

// Backbone returns the graph of the edges whose p-value, after any correction, is below alpha. Each has its properties and
// its p-value before the correction. Self-loops play no part, and are dropped.
//
// Only [Disparity] reads the weights. The other models need the groups of a projection, and are about the graph's own
// nodes: a group counts if it holds at least one of them, and its size is how many. If the graph has no property called
// "weight", they add the number of shared groups under that name.
func Backbone(ctx context.Context, w *graph.Weighted, options BackboneOptions) (*graph.Graph, error) {
	options.Model, options.Tail = cmp.Or(options.Model, SDSM), cmp.Or(options.Tail, Exact)
	options.Alpha = cmp.Or(options.Alpha, 0.05)
	if err := options.check(); err != nil {
		return nil, err
	}
	if options.Model == Disparity {
		return disparityBackbone(ctx, w, options)
	}
	return groupBackbone(ctx, w.Graph, options)
}

func (o BackboneOptions) check() error {
	_, known := corrections[o.Correction]
	switch {
	case o.Model != SDSM && o.Model != FixedRow && o.Model != Disparity:
		return fault.New(fault.Argument, "there is no model %q; use %q, %q or %q", o.Model, SDSM, FixedRow, Disparity)
	case !(o.Alpha > 0 && o.Alpha <= 1):
		return fault.New(fault.Argument, "%s must be above 0 and at most 1; it is %v", fault.Term("Alpha"), o.Alpha)
	case !known:
		return fault.New(fault.Argument, "there is no correction %q; use %q, %q or %q",
			o.Correction, Bonferroni, Holm, BenjaminiHochberg)
	case o.Tail != Exact && o.Tail != Normal:
		return fault.New(fault.Argument, "%s must be %q or %q, not %q", fault.Term("Tail"), Exact, Normal, o.Tail)
	case o.Tail == Normal && o.Model != SDSM:
		return fault.New(fault.Argument, "%s is only for the model %q; the p-values of %q are always exact",
			fault.Term(`Tail: "normal"`), SDSM, o.Model)
	}
	return nil
}

// cutoff returns the number that a p-value must be below, as one of so many tests.
func (o BackboneOptions) cutoff(ctx context.Context, tests int64, read correction.Reader) (float64, error) {
	return correction.Cutoff(ctx, corrections[o.Correction], o.Alpha, tests, read)
}
