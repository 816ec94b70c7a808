package correction

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sort"
	"sync"
	"unsafe"

	"graphgen/core/work"
)

// bin is the p-values in one range.
type bin struct {
	least, greatest float64
	count           int64
	before          int64 // how many p-values are less than these
	inDoubt         bool
}

func (b *bin) merge(other bin) {
	if b.count == 0 {
		b.least, b.greatest = other.least, other.greatest
	}
	b.least, b.greatest = min(b.least, other.least), max(b.greatest, other.greatest)
	b.count += other.count
}

// binsPerReading is about how many parts the bins in doubt are cut into, between them.
const binsPerReading = 1 << 16

// Histogram counts p-values for one goroutine.
type Histogram struct {
	doubtful []bin // ascending
	partBits int   // each is cut into 2^partBits parts
	parts    []bin
}

// Add counts a p-value so many times.
func (h *Histogram) Add(p float64, times int64) {
	i := sort.Search(len(h.doubtful), func(i int) bool { return h.doubtful[i].greatest >= p })
	if i == len(h.doubtful) || p < h.doubtful[i].least || times == 0 {
		return
	}
	// Floats that are not negative are in the order of their bits, which makes the parts even on a logarithmic scale.
	first, last := math.Float64bits(h.doubtful[i].least), math.Float64bits(h.doubtful[i].greatest)
	shift := max(bits.Len64(last-first)-h.partBits, 0)
	part := int((math.Float64bits(p) - first) >> shift)
	h.parts[i<<h.partBits+part].merge(bin{least: p, greatest: p, count: times})
}

// refine reads the p-values, and returns the bins with those in doubt replaced by their parts that are not empty.
func refine(ctx context.Context, bins []bin, read Reader) ([]bin, error) {
	doubtful := slices.DeleteFunc(slices.Clone(bins), func(b bin) bool { return !b.inDoubt })
	partBits := max(bits.Len(uint(binsPerReading/len(doubtful)))-1, 2)
	parts := len(doubtful) << partBits
	if err := work.Reserve(ctx, int64(parts*work.Threads(ctx))*int64(unsafe.Sizeof(bin{})), "counting p-values"); err != nil {
		return nil, err
	}
	var mu sync.Mutex
	var histograms []*Histogram
	err := read(func() *Histogram {
		h := &Histogram{doubtful: doubtful, partBits: partBits, parts: make([]bin, parts)}
		mu.Lock()
		defer mu.Unlock()
		histograms = append(histograms, h)
		return h
	})
	if err != nil {
		return nil, err
	}
	var finer []bin
	next := 0
	for _, b := range bins {
		if !b.inDoubt {
			finer = append(finer, b)
			continue
		}
		before := b.before
		for range 1 << partBits {
			part := bin{before: before}
			for _, h := range histograms {
				if h.parts[next].count > 0 {
					part.merge(h.parts[next])
				}
			}
			next++
			if part.count > 0 {
				finer = append(finer, part)
				before += part.count
			}
		}
	}
	return finer, nil
}
