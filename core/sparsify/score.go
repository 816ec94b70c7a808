package sparsify

import (
	"math/bits"

	"graphgen/core/weight"
)

// score is a fraction that orders the arcs of one node exactly as their weights do.
type score struct{ above, below uint64 }

// scoreOf returns the score of an arc from its count and the sizes of its two ends. It leaves out any factor that depends
// only on the source, and squares the cosine.
func scoreOf(measure weight.Measure, count, source, target uint32) score {
	shared := uint64(count)
	switch measure {
	case weight.Cosine:
		return score{shared * shared, uint64(target)}
	case weight.Jaccard:
		return score{shared, uint64(source) + uint64(target) - shared}
	case weight.Association:
		return score{shared, uint64(target)}
	case weight.Overlap:
		return score{shared, uint64(min(source, target))}
	default:
		return score{shared, 1}
	}
}

func (x score) less(y score) bool {
	xHigh, xLow := bits.Mul64(x.above, y.below)
	yHigh, yLow := bits.Mul64(y.above, x.below)
	return xHigh < yHigh || xHigh == yHigh && xLow < yLow
}

// candidate is an arc that a node may keep.
type candidate struct {
	score               score
	target, count, size uint32
}

func worseCandidate(x, y candidate) bool {
	return x.score.less(y.score) || x.target > y.target && !y.score.less(x.score)
}

// addCandidates adds the arcs of a node of the given size, with their weights.
func (r *keptRow) addCandidates(measure weight.Measure, size uint32, candidates []candidate) {
	for _, found := range candidates {
		r.add(found.target, measure.OfCounts(float64(found.count), size, found.size))
	}
}
