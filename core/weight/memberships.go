package weight

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/internal/indexes"
	"graphgen/core/value"
	"graphgen/core/work"
)

// MaxScale is the most digits that an exact weight can have after its point. Higher powers of ten are no exact floats.
const MaxScale = 22

// MaxZeros is the most zeros that can follow those digits.
const MaxZeros = math.MaxUint8

// MembershipValues holds the values of a graph's memberships. Each is finite, or NaN for NULL, and so is each group's share. As in
// SQL, a term that is NULL is left out, and a pair whose terms are all NULL weighs NULL.
//
// If the groups are mirrored, a membership has the same value in both lists.
type MembershipValues struct {
	Up, Down []float64 // one for each entry of Groups.Up, and of Groups.Down

	// Kind is that of the weights: Int, Float or Decimal. Unless it is Float, all values and shares are whole numbers, small
	// enough that shared amounts are exact. The last Scale digits of a shared amount come after the point, and a decimal is
	// written with Zeros more zeros after them.
	Kind         value.Kind
	Scale, Zeros int

	SourceSquares, TargetSquares []float64 // ValuedCosine: per node, the sum of the squares of its values at that end

	hasNulls bool
}

// NewValued returns the weights of a measure that reads values. It keeps the slices. Shares may be nil, and only [Dot] has
// any. [ValuedCosine] takes NULL as 0, and a node's vector has its values in
// all its groups, even those that lead to no other end.
func NewValued(ctx context.Context, measure Measure, groups *adjacency.Condensed, values MembershipValues, shares []float64) (*Computed, error) {
	w := &Computed{Measure: measure, Groups: groups, Shares: shares, Valued: &values}
	if measure == ValuedCosine {
		if err := values.addSquares(ctx, groups); err != nil {
			return nil, err
		}
	}
	if slices.Contains(groups.Live(), false) {
		return w.Renumber(ctx, indexes.Identity(groups.Real))
	}
	w.findNulls()
	return w, nil
}

// SharedBound returns a number that no shared amount exceeds in size, even if all its terms are taken as positive. The
// weights must have values. The bound is that of Cauchy and Schwarz, and is reached if the groups are mirrored.
func (w *Computed) SharedBound() float64 {
	up, down := w.Groups.Up, w.Groups.Down
	square := func(g uint32, x float64) float64 { return addUnlessNull(0, math.Abs(term(w.Share(g), x, x))) }
	var largestSource float64
	for u := range uint32(up.Rows()) {
		var squares float64
		for i, g := range up.Row(u) {
			squares += square(g, w.Valued.Up[up.Offsets[u]+int64(i)])
		}
		largestSource = max(largestSource, squares)
	}
	if w.Groups.Mirrored || down.Len() == 0 {
		return largestSource
	}
	targets := make([]float64, w.Groups.Real)
	for g := range uint32(down.Rows()) {
		for i, v := range down.Row(g) {
			targets[v] += square(g, w.Valued.Down[down.Offsets[g]+int64(i)])
		}
	}
	const rounding = 1 + 1e-6 // each of the two sums may itself be too large to be exact
	return rounding * math.Sqrt(largestSource*slices.Max(targets))
}

// checkSizes applies [CheckForCosine] to every node, at both ends.
func (m *MembershipValues) checkSizes(ctx context.Context, groups *adjacency.Condensed) error {
	largest, err := work.Make[float64](ctx, 2*groups.Real, weighing)
	if err != nil {
		return err
	}
	asSource, asTarget := largest[:groups.Real], largest[groups.Real:]
	for u := range groups.Up.Rows() {
		for _, x := range m.Up[groups.Up.Offsets[u]:groups.Up.Offsets[u+1]] {
			asSource[u] = max(asSource[u], math.Abs(x))
		}
	}
	for i, v := range groups.Down.Targets {
		asTarget[v] = max(asTarget[v], math.Abs(m.Down[i]))
	}
	for _, x := range largest {
		if err := CheckForCosine(x); err != nil {
			return err
		}
	}
	return nil
}

// CheckForCosine refuses a number that is so far from 1 that it cannot be the largest value of a node. The product of two
// squared lengths could overflow or vanish, which would give the cosine 0 or NaN. Infinity is left to the rules of floats.
func CheckForCosine(largest float64) error {
	const limit = 1e70
	if size := math.Abs(largest); size > limit && !math.IsInf(size, 1) || size > 0 && size < 1/limit {
		return fault.New(fault.Argument, "the largest value of some node is %g, which is too extreme for a cosine; "+
			"scale the values to lie between %g and %g", largest, 1/limit, limit)
	}
	return nil
}

func (m *MembershipValues) addSquares(ctx context.Context, groups *adjacency.Condensed) error {
	if err := work.Reserve(ctx, 16*int64(groups.Real), weighing); err != nil {
		return err
	}
	for _, values := range [][]float64{m.Up, m.Down} {
		for i, x := range values {
			if math.IsNaN(x) {
				values[i] = 0
			}
		}
	}
	if err := m.checkSizes(ctx, groups); err != nil {
		return err
	}
	m.SourceSquares, m.TargetSquares = make([]float64, groups.Real), make([]float64, groups.Real)
	for u := range uint32(groups.Up.Rows()) {
		for _, x := range m.Up[groups.Up.Offsets[u]:groups.Up.Offsets[u+1]] {
			m.SourceSquares[u] += term(1, x, x)
		}
	}
	for i, v := range groups.Down.Targets {
		m.TargetSquares[v] += term(1, m.Down[i], m.Down[i])
	}
	return nil
}

func (w *Computed) findNulls() {
	m := w.Valued
	m.hasNulls = slices.ContainsFunc(m.Up, math.IsNaN) || slices.ContainsFunc(m.Down, math.IsNaN) || slices.ContainsFunc(w.Shares, math.IsNaN)
}

// HasNulls reports whether some weights may be NULL.
func (w *Computed) HasNulls() bool { return w.Valued != nil && w.Valued.hasNulls }

// nothingShared returns the shared amount of a pair before it has any term.
func (w *Computed) nothingShared() float64 {
	if w.HasNulls() {
		return math.NaN()
	}
	return 0
}

// term returns what one group adds to a shared amount. It is the same to the last bit when the ends change places. The
// conversion keeps the compiler from fusing the product with an addition, which would round differently.
func term(share, source, target float64) float64 { return float64(share * (source * target)) }

func addUnlessNull(shared, term float64) float64 {
	switch {
	case math.IsNaN(term):
		return shared
	case math.IsNaN(shared):
		return 0 + term // which is never -0, like any other sum that starts from 0
	default:
		return shared + term
	}
}

func (m *MembershipValues) normalize(u, v uint32, shared float64) float64 {
	if m.SourceSquares == nil {
		return shared / math.Pow10(m.Scale)
	}
	if lengths := math.Sqrt(m.SourceSquares[u] * m.TargetSquares[v]); lengths > 0 {
		return shared / lengths
	}
	return 0
}

// decimal returns a weight with its exact digits. It has few enough of them to be the decimal that is nearest to the float.
func (m *MembershipValues) decimal(weight float64) value.Value {
	digits := strconv.FormatFloat(weight, 'f', m.Scale, 64)
	if m.Scale == 0 && m.Zeros > 0 {
		digits += "."
	}
	return value.Value{Kind: value.Decimal, Data: digits + strings.Repeat("0", m.Zeros)}
}

// reverse returns the values for the transpose of groups.
func (m *MembershipValues) reverse(ctx context.Context, groups *adjacency.Condensed) (_ *MembershipValues, err error) {
	if groups.Mirrored {
		return m, nil
	}
	r := *m
	r.SourceSquares, r.TargetSquares = m.TargetSquares, m.SourceSquares
	if r.Up, err = transposeValues(ctx, groups.Down, m.Down, groups.Real); err != nil {
		return nil, err
	}
	r.Down, err = transposeValues(ctx, groups.Up, m.Up, groups.Virtual)
	return &r, err
}

// transposeValues returns the values of a relation's entries in the order of its transpose, which has so many rows.
func transposeValues(ctx context.Context, m csr.Relation, values []float64, rows int) ([]float64, error) {
	transposed, err := csr.Valued[float64]{Relation: m, Values: values}.Transpose(ctx, rows)
	return transposed.Values, err
}

// renumber returns the values of the memberships whose node and group both remain.
func (m *MembershipValues) renumber(ctx context.Context, groups *adjacency.Condensed, nodes, virtual indexes.Renumbering) (*MembershipValues, error) {
	if err := work.Reserve(ctx, work.Bytes(m.Up)+work.Bytes(m.Down), weighing); err != nil {
		return nil, err
	}
	r := *m
	r.SourceSquares, r.TargetSquares = indexes.Pick(m.SourceSquares, nodes.ToOld, 0), indexes.Pick(m.TargetSquares, nodes.ToOld, 0)
	r.Up, r.Down = remainingValues(groups.Up, m.Up, nodes, virtual), remainingValues(groups.Down, m.Down, virtual, nodes)
	return &r, ctx.Err()
}

// remainingValues relies on renumberings keeping the order of what remains.
func remainingValues(m csr.Relation, values []float64, rows, entries indexes.Renumbering) []float64 {
	remaining := make([]float64, 0, len(values))
	for row := range uint32(m.Rows()) {
		if rows.ToNew[row] == csr.None {
			continue
		}
		for at := m.Offsets[row]; at < m.Offsets[row+1]; at++ {
			if entries.ToNew[m.Targets[at]] != csr.None {
				remaining = append(remaining, values[at])
			}
		}
	}
	if len(remaining) < len(values)/2 {
		return slices.Clone(remaining)
	}
	return remaining
}
