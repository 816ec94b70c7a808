package community

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/work"
)

const countingLabels = "counting labels"

// Links are the links between the units of a level.
type Links interface {
	// WithLabels pairs the links with a label for each unit. The labels must be below their number. They are not copied,
	// and the caller may change one after it has reported the move.
	WithLabels(ctx context.Context, labels []uint32) (LabeledLinks, error)

	// NewReader returns an adder for one goroutine, which reads the label at the other end of every link. It keeps nothing
	// about the labels, so the caller may change them freely between calls, and they need only be below the size of the sums.
	NewReader(labels []uint32) Adder
}

// LabeledLinks tells how strongly a unit is linked to each label.
type LabeledLinks interface {
	// NewAdder returns an adder for one goroutine.
	NewAdder() Adder

	// Move reports that u is about to take another label. No adder may be running.
	Move(u, label uint32)

	// MovedWeight returns a running total of the change around u. It never falls. When another unit moves, it rises by at
	// least the weight of the link from that unit to u.
	MovedWeight(u uint32) float64
}

// overestimator is labelled links that can also be summed roughly, at a fraction of the cost.
type overestimator interface {
	// Excess returns the most by which Overestimate exceeds the links of u, over all the labels together. If that is
	// infinite, Overestimate must not be called.
	Excess(u uint32) float64

	// Overestimate is an [Adder] that gives each label at least its due. Any goroutine may call it.
	Overestimate(u uint32, sums *LabelSums)
}

// Adder adds each link of u to sums, under the label of the unit at its other end.
type Adder func(u uint32, sums *LabelSums)

// LabelSums is a total weight for each label. It lists the labels in use, so that reading and clearing it costs only
// their number.
type LabelSums struct {
	weights []float64 // per label
	used    []uint32  // a label is listed whenever it is added to at zero, so it may be here twice
}

// NewLabelSums returns sums of zero for the labels below count.
func NewLabelSums(count int) *LabelSums { return &LabelSums{weights: make([]float64, count)} }

// Of returns the sum for a label.
func (s *LabelSums) Of(label uint32) float64 { return s.weights[label] }

func (s *LabelSums) add(label uint32, weight float64) {
	if s.weights[label] == 0 {
		s.used = append(s.used, label)
	}
	s.weights[label] += weight
}

// addEach adds a weight to the label of each node of the given classes. The labels and the sizes are per class.
//
// It is add without its branch, which is unpredictable while there are many labels. Every label is written after the end of
// the list, and the end moves past it only if the label is new.
func (s *LabelSums) addEach(classes, labels, sizes []uint32, weight float64) {
	end := len(s.used)
	used, weights := slices.Grow(s.used, len(classes))[:end+len(classes)], s.weights
	for _, v := range classes {
		label := labels[v]
		before := weights[label]
		weights[label] = before + weight*float64(sizes[v])
		used[end] = label
		end += oneIfZero(before)
	}
	s.used = used[:end]
}

// oneIfZero compiles to code without a branch. It reads the bits, because a comparison of floats has to allow for NaN.
func oneIfZero(x float64) int {
	if math.Float64bits(x)<<1 == 0 {
		return 1
	}
	return 0
}

// Drain yields each label whose sum is not zero, once, and clears the sums. A loop over it must not stop early.
func (s *LabelSums) Drain(yield func(label uint32, weight float64) bool) {
	for _, label := range s.used {
		if weight := s.weights[label]; weight != 0 {
			s.weights[label] = 0
			yield(label, weight)
		}
	}
	s.used = s.used[:0]
}

// worker is what one goroutine needs in order to sum links by label.
type worker struct {
	addLinks Adder
	sums     *LabelSums
}

func newWorker(links LabeledLinks, labelCount int) *worker {
	return &worker{addLinks: links.NewAdder(), sums: NewLabelSums(labelCount)}
}

// SumLinks calls read for each unit, in parallel, with its links summed by label. Read must drain the sums.
func SumLinks(ctx context.Context, stage string, links Links, labels []uint32, read func(u uint32, sums *LabelSums)) error {
	labeled, err := links.WithLabels(ctx, labels)
	if err != nil {
		return err
	}
	newState := func() *worker { return newWorker(labeled, len(labels)) }
	return loop.Each(ctx, stage, len(labels), newState, func(w *worker, u uint32) error {
		w.addLinks(u, w.sums)
		read(u, w.sums)
		return nil
	})
}

// linkLister lists the units that u is linked to, with the weights. It may list u itself, which is then skipped.
type linkLister func(u uint32) (targets []uint32, weights []float64)

// listedLinks are links that are read one by one. Each goroutine calls the function to get a lister of its own.
type listedLinks func() linkLister

func (l listedLinks) WithLabels(ctx context.Context, labels []uint32) (LabeledLinks, error) {
	moved, err := work.Make[float64](ctx, len(labels), countingLabels)
	return &labeledList{newLister: l, listForMove: l(), labels: labels, moved: moved}, err
}

func (l listedLinks) NewReader(labels []uint32) Adder {
	list := l()
	return func(u uint32, sums *LabelSums) {
		targets, weights := list(u)
		for i, v := range targets {
			if v != u {
				sums.add(labels[v], weights[i])
			}
		}
	}
}

type labeledList struct {
	newLister   listedLinks
	listForMove linkLister
	labels      []uint32
	moved       []float64 // per unit, its MovedWeight
}

func (l *labeledList) NewAdder() Adder { return l.newLister.NewReader(l.labels) }

func (l *labeledList) Move(u, _ uint32) {
	targets, weights := l.listForMove(u)
	for i, v := range targets {
		l.moved[v] += weights[i]
	}
}

func (l *labeledList) MovedWeight(u uint32) float64 { return l.moved[u] }

// bothWays are the links of a directed graph: the arcs that leave a unit and those that arrive, added together.
type bothWays struct{ out, in Links }

func (l bothWays) WithLabels(ctx context.Context, labels []uint32) (LabeledLinks, error) {
	out, err := l.out.WithLabels(ctx, labels)
	if err != nil {
		return nil, err
	}
	in, err := l.in.WithLabels(ctx, labels)
	return labeledBothWays{out: out, in: in}, err
}

func (l bothWays) NewReader(labels []uint32) Adder {
	return addBoth(l.out.NewReader(labels), l.in.NewReader(labels))
}

type labeledBothWays struct{ out, in LabeledLinks }

func (l labeledBothWays) NewAdder() Adder { return addBoth(l.out.NewAdder(), l.in.NewAdder()) }

func addBoth(addOut, addIn Adder) Adder {
	return func(u uint32, sums *LabelSums) {
		addOut(u, sums)
		addIn(u, sums)
	}
}

func (l labeledBothWays) Move(u, label uint32) {
	l.out.Move(u, label)
	l.in.Move(u, label)
}

func (l labeledBothWays) MovedWeight(u uint32) float64 {
	return l.out.MovedWeight(u) + l.in.MovedWeight(u)
}

// Excess implements [overestimator].
func (l labeledBothWays) Excess(u uint32) float64 {
	out, ok := l.out.(overestimator)
	if !ok {
		return math.Inf(1)
	}
	return out.Excess(u) + l.in.(overestimator).Excess(u)
}

// Overestimate implements [overestimator].
func (l labeledBothWays) Overestimate(u uint32, sums *LabelSums) {
	l.out.(overestimator).Overestimate(u, sums)
	l.in.(overestimator).Overestimate(u, sums)
}
