package community

import (
	"context"

	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// A label gets a mask if it has more than 1/maxMasks of the classes. Below that, reading their labels one by one is as quick.
const maxMasks = 128

// labelMasks holds the classes of each common label as bits, which are its mask. The link from a row of neighbours to such a
// label is then the number of bits that the two have in common. A bit counts for one node, so larger classes are in no mask.
type labelMasks struct {
	labels, size []uint32 // per class

	masked   []uint32 // the labels that have masks
	place    []uint8  // per label, one more than its place in masked, or 0 if it has no mask
	words    []uint64 // the masks, end to end
	unmasked []uint64 // the classes that are in no mask

	counts []uint32 // scratch space: per label, its number of classes
	moves  int      // since the labels were chosen
}

func newLabelMasks(ctx context.Context, labels, size []uint32) (*labelMasks, error) {
	n, width := len(labels), bitrows.Width(len(labels))
	if err := work.Reserve(ctx, 8*int64(width)*(maxMasks+1)+5*int64(n), countingLabels); err != nil {
		return nil, err
	}
	m := &labelMasks{
		labels:   labels,
		size:     size,
		place:    make([]uint8, n),
		words:    make([]uint64, maxMasks*width),
		unmasked: make([]uint64, width),
		counts:   make([]uint32, n),
	}
	m.chooseLabels()
	return m, nil
}

// chooseLabels gives masks to the labels that are common now.
func (m *labelMasks) chooseLabels() {
	clear(m.words[:len(m.masked)*len(m.unmasked)])
	clear(m.unmasked)
	clear(m.place)
	clear(m.counts)
	m.masked, m.moves = m.masked[:0], 0
	enough := uint32(len(m.labels)/maxMasks + 1)
	for _, label := range m.labels {
		m.counts[label]++
		if m.counts[label] == enough {
			m.masked = append(m.masked, label)
			m.place[label] = uint8(len(m.masked))
		}
	}
	for u, label := range m.labels {
		bitrows.Add(m.bitsFor(uint32(u), label), uint32(u))
	}
}

func (m *labelMasks) mask(place int) []uint64 {
	return m.words[place*len(m.unmasked):][:len(m.unmasked)]
}

// bitsFor returns the bits among which u belongs while it has the given label.
func (m *labelMasks) bitsFor(u, label uint32) []uint64 {
	if m.size[u] > 1 || m.place[label] == 0 {
		return m.unmasked
	}
	return m.mask(int(m.place[label]) - 1)
}

// move reports that u is about to take another label. Now and then it chooses the common labels again.
func (m *labelMasks) move(u, label uint32) {
	m.moves++
	if m.moves > len(m.labels)/32 {
		m.chooseLabels()
	}
	bitrows.Remove(m.bitsFor(u, m.labels[u]), u)
	bitrows.Add(m.bitsFor(u, label), u)
}

// addMasked adds a weight to the label of each class of a row that is in a mask.
func (m *labelMasks) addMasked(row []uint64, weight float64, sums *LabelSums) {
	for place, label := range m.masked {
		sums.add(label, weight*float64(simd.CountAnd(row, m.mask(place))))
	}
}
