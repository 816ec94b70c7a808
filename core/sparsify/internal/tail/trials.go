package tail

import "math"

// Trials is a list of independent trials. W, the number that succeed, has a Poisson binomial distribution. It keeps
// scratch space, so it is for one goroutine. The zero value has no trials.
type Trials struct {
	chances, repeats []float64 // of each kind of trial that may go either way
	open             int       // the sum of repeats
	certain          int       // how many trials always succeed
	mean, variance   float64   // of the open trials

	tilted tilted
}

// Reset removes all the trials.
func (t *Trials) Reset() {
	t.chances, t.repeats = t.chances[:0], t.repeats[:0]
	t.open, t.certain, t.mean, t.variance = 0, 0, 0, 0
}

// Add adds so many trials with the same chance.
func (t *Trials) Add(chance float64, repeats int) {
	switch {
	case chance >= 1:
		t.certain += repeats
	case chance > 0:
		t.chances = append(t.chances, chance)
		t.repeats = append(t.repeats, float64(repeats))
		t.open += repeats
		t.mean += float64(repeats) * chance
		t.variance += float64(repeats) * chance * (1 - chance)
	}
}

// Tails sets p[i] to P(W ≥ counts[i]), to about ten digits. The time is in proportion to the number of calls of Add, and
// hardly depends on the number of trials or on the counts: see [tilted].
func (t *Trials) Tails(counts []uint32, p []float64) {
	ready := false
	for i, count := range counts {
		w := int(count) - t.certain
		switch {
		case w <= 0:
			p[i] = 1
		case w > t.open || i > 0 && p[i-1] == 0:
			p[i] = 0
		default:
			if !ready || !t.tilted.serves(w) {
				t.tilted.centre(t, w)
				ready = true
			}
			p[i] = t.tilted.tail(w)
		}
	}
}

// NormalTails is [Trials.Tails] by the refined normal approximation, which corrects the normal one for skewness
// (Volkova 1996; Hong 2013). It can be off by orders of magnitude where the mean is small.
func (t *Trials) NormalTails(counts []uint32, p []float64) {
	if t.variance == 0 {
		t.Tails(counts, p)
		return
	}
	var thirdMoment float64
	for i, chance := range t.chances {
		thirdMoment += t.repeats[i] * chance * (1 - chance) * (1 - 2*chance)
	}
	deviation := math.Sqrt(t.variance)
	skewness := thirdMoment / t.variance / deviation
	for i, count := range counts {
		x := (float64(count) - 0.5 - float64(t.certain) - t.mean) / deviation
		p[i] = math.Erfc(x/math.Sqrt2) / 2
		if density := math.Exp(-x*x/2) / math.Sqrt(2*math.Pi); density > 0 {
			p[i] = max(0, min(p[i]+skewness*(x*x-1)*density/6, 1))
		}
	}
}
