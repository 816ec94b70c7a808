package weight

import (
	"graphgen/core/adjacency"
	"graphgen/core/internal/ranges"
	"graphgen/core/internal/stored"
	"graphgen/core/value"
)

// Store adds the weights' arrays to a, under names that start with name.
func (w *Computed) Store(a stored.Arrays, name string) {
	if w.Ranges != nil {
		w.Ranges.Store(a, name+".ranges")
		return
	}
	a[name+".measure"], a[name+".shares"] = []uint8{uint8(w.Measure)}, w.Shares
	a[name+".sources"], a[name+".targets"] = w.SourceGroups, w.TargetGroups
	w.Groups.StoreAs(a, name+".groups")
	w.storeThinned(a, name)
	if m := w.Valued; m != nil {
		a[name+".format"] = []uint8{uint8(m.Kind), uint8(m.Scale), uint8(m.Zeros)}
		a[name+".up_values"], a[name+".down_values"] = m.Up, m.Down
		a[name+".source_squares"], a[name+".target_squares"] = m.SourceSquares, m.TargetSquares
	}
}

// Restore is the inverse of [Computed.Store], for a graph of n nodes. It returns nil if no weights were stored.
func Restore(a stored.Arrays, name string, n int) (*Computed, error) {
	if counts, err := ranges.RestoreCounts(a, name+".ranges", n); counts != nil || err != nil {
		return ofRangesOrError(counts, err)
	}
	measure := stored.Array[uint8](a, name+".measure")
	if measure == nil {
		return nil, nil
	}
	groups, err := adjacency.RestoreCondensed(a, name+".groups", n)
	if err != nil {
		return nil, err
	}
	w := &Computed{
		Measure: Measure(measure[0]), Groups: groups, Shares: stored.Array[float64](a, name+".shares"),
		SourceGroups: stored.Array[uint32](a, name+".sources"), TargetGroups: stored.Array[uint32](a, name+".targets"),
	}
	if format := stored.Array[uint8](a, name+".format"); len(format) == 3 {
		w.Valued = &MembershipValues{
			Kind: value.Kind(format[0]), Scale: int(format[1]), Zeros: int(format[2]),
			Up: stored.Array[float64](a, name+".up_values"), Down: stored.Array[float64](a, name+".down_values"),
			SourceSquares: stored.Array[float64](a, name+".source_squares"),
			TargetSquares: stored.Array[float64](a, name+".target_squares"),
		}
		w.findNulls()
	}
	if !w.valid() {
		return nil, stored.Damaged(name)
	}
	return w, w.restoreThinned(a, name)
}

// valid reports whether the weights have the arrays that their measure reads, each of the right length.
func (w *Computed) valid() bool {
	groups, measure := w.Groups, w.Measure
	hasSizes := measure.readsSizes() || len(w.SourceGroups)+len(w.TargetGroups) > 0
	switch {
	case measure > lastMeasure && measure != Tabulated || groups.Across.Len()+groups.Direct.Len() > 0 || measure.Valued() != (w.Valued != nil):
		return false
	case w.Shares != nil && measure != Newman && measure != Dot:
		return false
	case (w.Shares != nil || measure == Newman) && len(w.Shares) < groups.Virtual:
		return false
	case hasSizes && (len(w.SourceGroups) != groups.Real || len(w.TargetGroups) != groups.Real):
		return false
	default:
		return w.Valued == nil || w.Valued.valid(measure, groups)
	}
}

func (m *MembershipValues) valid(measure Measure, groups *adjacency.Condensed) bool {
	squares := 0
	if measure == ValuedCosine {
		squares = groups.Real
	}
	hasFormat := m.Kind == value.Decimal && m.Scale <= MaxScale || (m.Kind == value.Int || m.Kind == value.Float) && m.Scale == 0
	return hasFormat && len(m.Up) == groups.Up.Len() && len(m.Down) == groups.Down.Len() &&
		len(m.SourceSquares) == squares && len(m.TargetSquares) == squares
}
