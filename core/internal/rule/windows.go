package rule

import (
	"math/bits"
	"slices"

	"graphgen/core/dsl"
)

// A window is two inequalities that would be each other's mirror image if nothing were rounded, such as
//
//	T >= S - W, T <= S + W
//
// With floats it can hold for S and T, and fail with the two exchanged. It is meant to be symmetric all the same, so an
// undirected graph accepts a match for which it holds either way round.
type window struct {
	tests [2]*Term
	ends  [2]*Term // S and T
}

// place identifies a window in every unfolding of its rule.
type place struct {
	source *dsl.Rule
	tests  [2]dsl.Pos
}

func (w window) placeIn(r *Rule) place {
	return place{r.Source, [2]dsl.Pos{w.tests[0].Pos, w.tests[1].Pos}}
}

// EitherWay is the condition that all of the first half of its arguments hold, or all of the second. Only the planner uses it.
const EitherWay dsl.Op = "either_way"

// ReadWindowsEitherWay looks for windows whose rounding is all that keeps some rules from being symmetric, as isSymmetric
// decides. It reports whether there are some. From then on they count as symmetric, and [Query.EitherWay] gives their meaning.
// It takes as few as will do, so a window that only filters the rows of one side keeps the meaning that it is written with.
func (q *Query) ReadWindowsEitherWay(sources []*dsl.Rule, isSymmetric func() bool) bool {
	const most = 6 // every subset is tried
	var places []place
	for _, source := range sources {
		for _, r := range q.Alternatives(source, func(*Relation) bool { return !source.Aggregates() }) {
			for _, w := range q.windowsIn(r.WithoutNamedSums(r.Body)) {
				if !slices.Contains(places, w.placeIn(r)) {
					places = append(places, w.placeIn(r))
				}
			}
		}
	}
	earlier := slices.Clip(q.eitherWay)
	for size := 1; size <= len(places) && len(places) <= most; size++ {
		for subset := range uint(1) << len(places) {
			q.eitherWay = earlier
			for i, p := range places {
				if subset>>i&1 == 1 {
					q.eitherWay = append(q.eitherWay, p)
				}
			}
			if bits.OnesCount(subset) == size && isSymmetric() {
				return true
			}
		}
	}
	q.eitherWay = earlier
	return false
}

// EitherWay returns a rule with one condition in place of its windows that are read either way round, and the places of
// the inequalities that it has replaced. A rule without any is returned as it is.
func (q *Query) EitherWay(r *Rule) (_ *Rule, replaced []dsl.Pos) {
	body := r.WithoutNamedSums(r.Body)
	var written, exchanged []*Term
	for _, w := range q.eitherWayWindowsIn(r, body) {
		for _, test := range w.tests {
			written, exchanged, replaced = append(written, test), append(exchanged, w.exchanged(test)), append(replaced, test.Pos)
		}
	}
	if len(written) == 0 {
		return r, nil
	}
	widened := *r
	widened.Body = body.Where(func(l *Literal) bool { return !slices.Contains(written, l.Test) })
	widened.Body = append(widened.Body, Condition(&Term{Pos: replaced[0], Op: EitherWay, Args: slices.Concat(written, exchanged)}))
	return &widened, replaced
}

func (q *Query) eitherWayWindowsIn(r *Rule, b Body) []window {
	if len(q.eitherWay) == 0 {
		return nil
	}
	return slices.DeleteFunc(q.windowsIn(b), func(w window) bool { return !slices.Contains(q.eitherWay, w.placeIn(r)) })
}

func (q *Query) windowsIn(b Body) (windows []window) {
	bounds := b.Where((*Literal).IsOrdering)
	for i, first := range bounds {
		for _, second := range bounds[i+1:] {
			if w, ok := q.window(first.Test, second.Test); ok {
				windows = append(windows, w)
			}
		}
	}
	return windows
}

// window reports whether two inequalities come to X - Y <= W and Y - X <= W, or to the same with <.
func (q *Query) window(first, second *Term) (window, bool) {
	a, isFirstLinear := q.unrounded(first)
	b, isSecondLinear := q.unrounded(second)
	if !isFirstLinear || !isSecondLinear || len(a.Plus) != 1 || len(b.Plus) != 1 {
		return window{}, false
	}
	w := window{tests: [2]*Term{first, second}, ends: [2]*Term{a.Plus[0], b.Plus[0]}}
	isEnd := func(t *Term) bool { return t.NormalForm() == w.ends[0].NormalForm() }
	areMirrored := w.exchanged(a.plain()).NormalForm() == b.plain().NormalForm()
	return w, areMirrored && !isEnd(w.ends[1]) && slices.ContainsFunc(b.Minus, isEnd)
}

// exchanged returns a term with each end of the window in the place of the other.
func (w window) exchanged(t *Term) *Term {
	for i, end := range w.ends {
		if t.NormalForm() == end.NormalForm() {
			return w.ends[1-i]
		}
	}
	changed := *t
	changed.Args = make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		changed.Args[i] = w.exchanged(arg)
	}
	return &changed
}
