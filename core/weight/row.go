package weight

import (
	"slices"

	"graphgen/core/internal/ranges"
)

// rowBytes is the most that a [Row] holds for each node of the graph.
const rowBytes = 21

// Row computes the weights of one source at a time, for one goroutine. It reuses one number per node.
type Row struct {
	w       *Computed
	shared  []float64 // by target; between calls, each is that of a pair which shares nothing
	weights []float64
	reached []uint8 // by target; all 0 between calls
	targets []uint32
	tally   *ranges.Tally // nil unless the weights are those of a range join
}

// NewRow returns a [Row]. It may come to hold O(n), so keep it.
func (w *Computed) NewRow() *Row {
	if w.Ranges != nil {
		return &Row{w: w, tally: w.Ranges.NewTally()}
	}
	return &Row{w: w}
}

// Weights returns the weights from u to each of targets, in a slice that is valid until the next call.
func (r *Row) Weights(u uint32, targets []uint32) []float64 {
	if r.tally != nil {
		r.weights = r.tally.Append(r.weights[:0], u, targets)
		return r.weights
	}
	groups := r.w.Groups
	r.weights = slices.Grow(r.weights[:0], len(targets))[:len(targets)]
	if paths := r.w.pathsFrom(u); 16*len(targets)*len(groups.Up.Row(u)) <= paths || len(targets) == 1 {
		for i, v := range targets {
			r.weights[i] = r.w.Weight(u, v)
		}
		return r.weights
	}
	shared := r.count(u)
	for i, v := range targets {
		r.weights[i] = r.w.Normalize(u, v, shared[v])
	}
	r.forget(u)
	return r.weights
}

// All returns every node that shares a group with u, in no order, and the weights from u to them. That may include u, and
// nodes whose weight is 0. The slices are valid until the next call.
func (r *Row) All(u uint32) (targets []uint32, weights []float64) {
	if r.tally != nil {
		targets, r.weights = r.tally.All(r.weights[:0], u)
		return targets, r.weights
	}
	return r.Below(u, uint32(r.w.Groups.Real))
}

// Below is [Row.All] for only the nodes below end, and follows no path to the others. The weights must have Groups. The
// caller may reorder the slices.
func (r *Row) Below(u, end uint32) (targets []uint32, weights []float64) {
	r.allocate()
	up, down := r.w.Groups.Up, r.w.Groups.Down
	if r.reached == nil {
		r.reached, r.targets = make([]uint8, len(r.shared)), make([]uint32, len(r.shared)+1)
	}
	reached, found := r.reached, 0
	dense := r.w.pathsFrom(u) > 2*len(reached) // so that it is quicker to list the marks afterwards
	for i, g := range up.Row(u) {
		members := down.Row(g)
		if int(end) < len(reached) {
			below, _ := slices.BinarySearch(members, end)
			members = members[:below]
		}
		r.w.addTerms(r.shared, up.Offsets[u]+int64(i), members)
		if dense {
			mark(reached, members)
			continue
		}
		for _, v := range members { // without a branch: a node that was reached before is overwritten by the next
			r.targets[found] = v
			found += int(1 - reached[v])
			reached[v] = 1
		}
	}
	if dense {
		for v, marked := range reached[:end] {
			r.targets[found] = uint32(v)
			found += int(marked)
		}
	}
	r.weights = slices.Grow(r.weights[:0], found)[:found]
	nothing := r.w.nothingShared()
	for i, v := range r.targets[:found] {
		r.weights[i] = r.w.Normalize(u, v, r.shared[v])
		r.shared[v] = nothing
		reached[v] = 0
	}
	return r.targets[:found], r.weights
}

func mark(reached []uint8, members []uint32) {
	for _, v := range members {
		reached[v] = 1
	}
}

func (r *Row) allocate() {
	if r.shared == nil {
		r.shared = slices.Repeat([]float64{r.w.nothingShared()}, r.w.Groups.Real)
	}
}

// count returns the shared amounts of u and every node. The caller must call [Row.forget] when it has read them.
func (r *Row) count(u uint32) []float64 {
	r.allocate()
	up, down := r.w.Groups.Up, r.w.Groups.Down
	for i, g := range up.Row(u) {
		r.w.addTerms(r.shared, up.Offsets[u]+int64(i), down.Row(g))
	}
	return r.shared
}

// addTerms adds the terms of one of the source's memberships, which is given as its place in Groups.Up, to the shared amounts
// of some members of that group. Those are its first members, or all.
func (w *Computed) addTerms(shared []float64, membership int64, members []uint32) {
	g := w.Groups.Up.Targets[membership]
	share := w.Share(g)
	if w.Valued == nil {
		for _, v := range members {
			shared[v] += share
		}
		return
	}
	source, values := w.Valued.Up[membership], w.Valued.Down[w.Groups.Down.Offsets[g]:][:len(members)]
	if w.HasNulls() {
		for i, v := range members {
			shared[v] = addUnlessNull(shared[v], term(share, source, values[i]))
		}
		return
	}
	for i, v := range members {
		shared[v] += term(share, source, values[i])
	}
}

// forget undoes [Row.count].
func (r *Row) forget(u uint32) {
	nothing := r.w.nothingShared()
	if r.w.pathsFrom(u) > len(r.shared) {
		for v := range r.shared {
			r.shared[v] = nothing
		}
		return
	}
	for _, g := range r.w.Groups.Up.Row(u) {
		for _, v := range r.w.Groups.Down.Row(g) {
			r.shared[v] = nothing
		}
	}
}

func (w *Computed) pathsFrom(u uint32) (paths int) {
	for _, g := range w.Groups.Up.Row(u) {
		paths += len(w.Groups.Down.Row(g))
	}
	return paths
}
