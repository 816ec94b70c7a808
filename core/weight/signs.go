package weight

import "slices"

// The signs that some numbers have, as bits.
const (
	somePositive = 1 << iota
	someNegative
)

func signsOf(numbers ...float64) (signs uint8) {
	for _, x := range numbers {
		if x > 0 {
			signs |= somePositive
		} else if x < 0 {
			signs |= someNegative
		}
	}
	return signs
}

// NegativeSources returns the nodes that have a negative term in some group. Only an arc from one of those can have a negative
// weight, although none needs to.
func (w *Computed) NegativeSources() (sources []uint32) {
	m, up, down := w.Valued, w.Groups.Up, w.Groups.Down
	if m == nil || down.Len() == 0 || (signsOf(m.Up...)|signsOf(m.Down...)|signsOf(w.Shares...))&someNegative == 0 {
		return nil
	}
	targetSigns := make([]uint8, down.Rows())
	for g := range targetSigns {
		targetSigns[g] = signsOf(m.Down[down.Offsets[g]:down.Offsets[g+1]]...)
	}
	for u := range uint32(up.Rows()) {
		for i, g := range up.Row(u) {
			opposite := signsOf(-w.Share(g) * m.Up[up.Offsets[u]+int64(i)])
			if targetSigns[g]&opposite != 0 {
				sources = append(sources, u)
				break
			}
		}
	}
	return slices.Clip(sources)
}
