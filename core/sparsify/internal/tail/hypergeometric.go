// Package tail computes P(W ≥ w), the upper tail, for the distributions that backbones test against.
//
// Each function takes the values of w in ascending order and fills in one probability for each, since the values of one
// distribution share most of the work. The exact tails have a small relative error however small they are, down to the
// least float64, because none is found by subtracting from 1.
package tail

// negligible is a share of a sum that does not change the sum as a float64.
const negligible = 1e-18

// Hypergeometric gives the tails of the number of groups that two nodes share, when each picks its own at random. It
// keeps scratch space, so it is for one goroutine.
type Hypergeometric struct {
	terms []float64
}

// Tails sets p[i] to P(W ≥ counts[i]) for two nodes that pick a and b of n groups. There must be at least one count.
//
// The ratio of one probability to the next is a small fraction, so the method starts from 1 at the mode, multiplies
// outwards until the terms stop mattering, and divides by their sum. The time is about the width of the distribution.
func (h *Hypergeometric) Tails(n, a, b int, counts []uint32, p []float64) {
	least, most := max(0, a+b-n), min(a, b)
	mode := int(float64(a+1) * float64(b+1) / float64(n+2))
	mode = max(least, min(mode, most))
	rise := func(w int) (above, below float64) { // P(w+1) / P(w)
		return float64(a-w) * float64(b-w), float64(w+1) * float64(n-a-b+w+1)
	}

	highest := max(int(counts[len(counts)-1]), mode)
	terms := append(h.terms[:0], 1) // terms[i] is for mode+i
	for w := mode; w < most && terms[w-mode] > 0; w++ {
		if w > highest && terms[w-mode] < negligible*terms[highest-mode] {
			break
		}
		above, below := rise(w)
		terms = append(terms, terms[w-mode]*above/below)
	}
	h.terms = terms

	// The sum runs downwards from the smallest term, and each count takes the sum so far as it is passed.
	next := len(counts) - 1
	var sum float64
	pass := func(w int) {
		for ; next >= 0 && int(counts[next]) > w; next-- {
			p[next] = sum
		}
	}
	for i := len(terms) - 1; i >= 0; i-- {
		pass(mode + i)
		sum += terms[i]
	}
	for w, term := mode-1, 1.0; w >= least && term > negligible; w-- {
		pass(w)
		above, below := rise(w)
		term = term * below / above
		sum += term
	}
	pass(-1)
	for i := range counts {
		p[i] /= sum
	}
}
