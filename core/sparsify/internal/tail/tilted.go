package tail

import (
	"math"
	"math/cmplx"
	"slices"
)

// tilted finds far tails of [Trials] by making them near ones.
//
// A Fourier transform gives every probability of W at once, but only to within about 1e-15, which says nothing of a tail
// of 1e-40. So the odds of each trial are first multiplied by one number z, the tilt, which is chosen to move the mean to
// the count in question. With P' for the probabilities of the tilted trials, and G(z) for the expected value of z^W,
//
//	P(W = j) = G(z) × z^-j × P'(W = j)
//
// and the P' that matter are now the largest. For 10,000 chances of 1e-6 and a count of 2, z is about 200, the tilted
// chances are 2e-4, P'(W = 2) is 0.27, and G(z) is 7.3. That gives P(W = 2) = 7.3 × 0.27 / 200² = 5e-5.
//
// The transform needs the product of (1 + q × u) over the tilted chances q, at a few dozen points u. Its logarithm is a
// power series in u whose coefficients are the sums of the powers of q, so one pass over the trials serves every point.
// A trial for which that series would converge slowly is called heavy, and is multiplied in directly.
type tilted struct {
	logTilt, logG float64
	first         int       // the count that sums starts at
	sums          []float64 // for each count w from first on, the sum of z^(w-j) × P'(W = j) over j ≥ w

	reach  float64   // no point u is further from 0
	series []float64 // series[i] is the coefficient of (u / reach)^(i+1) in the logarithm
	heavy  []heavyTrial
}

type heavyTrial struct {
	chance  float64
	repeats int
}

const (
	// ignoredNats says what is too small to matter beside 1: e^-37 is 1e-16.
	ignoredNats = 37
	// leastSum is the least entry of sums that is trusted. Each has an error of about 1e-15.
	leastSum = 1e-4
	// seriesTerms is enough for a series whose terms at least halve, and start from as many as 2^32 trials.
	seriesTerms = 96
)

// serves reports whether the tail at w, which is at least first, can be read without losing digits.
func (d *tilted) serves(w int) bool { return w-d.first < len(d.sums) && d.sums[w-d.first] >= leastSum }

func (d *tilted) tail(w int) float64 {
	logTail := d.logG - float64(w)*d.logTilt + math.Log(d.sums[w-d.first])
	return min(math.Exp(logTail), 1)
}

// centre tilts the trials towards a count between 1 and their number, and finds the tails from that count on.
func (d *tilted) centre(t *Trials, w int) {
	var mean, variance float64
	d.logTilt, mean, variance = chooseTilt(t, min(float64(w), float64(t.open)-0.5))

	// By Bernstein's inequality, W is within radius of its mean. An odd period pairs each frequency with its conjugate.
	radius := ignoredNats/3.0 + math.Sqrt(ignoredNats*ignoredNats/9.0+2*ignoredNats*variance)
	low, high := max(0, int(mean-radius)), min(t.open, int(mean+radius)+1)
	period := (high - low + 1) | 1

	// The transform at u has a size of at most exp(-variance × |u|² / 2), so further points add nothing.
	furthest := min(math.Sqrt(2*ignoredNats/variance), 2)
	d.reach = max(furthest, -math.Expm1(-d.logTilt))
	d.expand(t)

	d.first = w
	d.sums = slices.Grow(d.sums[:0], high-w+1)[:high-w+1]
	clear(d.sums)
	inWindow := d.sums[max(low-w, 0):]
	for j := range inWindow {
		inWindow[j] = 1
	}
	for frequency := 1; frequency <= period/2; frequency++ {
		sin, cos := math.Sincos(math.Pi * float64(frequency) / float64(period))
		if 2*sin > furthest {
			break
		}
		u := complex(-2*sin*sin, 2*sin*cos) // e^(it) - 1, where t is twice that angle
		wave := 2 * d.transform(u) * cmplx.Rect(1, -2*math.Pi*float64(frequency*high%period)/float64(period))
		for j := len(inWindow) - 1; j >= 0; j-- {
			inWindow[j] += real(wave)
			wave *= 1 + u
		}
	}
	untilt := math.Exp(-d.logTilt)
	var sum float64
	for j := len(d.sums) - 1; j >= 0; j-- {
		sum = sum*untilt + d.sums[j]/float64(period)
		d.sums[j] = sum
	}
}

// chooseTilt returns the logarithm of a tilt of at least 1 that moves the mean near to target, with the mean and the
// variance that it gives. The method is Newton's on the logarithms of both, inside an interval that only shrinks.
func chooseTilt(t *Trials, target float64) (logTilt, mean, variance float64) {
	const longestStep, highestLogTilt = 30, 700
	mean, variance = t.mean, t.variance
	below, above := 0.0, float64(highestLogTilt)
	for mean < target || logTilt > 0 {
		if math.Abs(mean-target) <= 0.25+math.Sqrt(variance)/2 || above-below < 1e-9 {
			break
		}
		if mean < target {
			below = logTilt
		} else {
			above = logTilt
		}
		logTilt += min(math.Log(target/mean)*mean/variance, longestStep)
		if !(below < logTilt && logTilt < above) {
			logTilt = (below + above) / 2
		}
		tilt := math.Exp(logTilt)
		mean, variance = 0, 0
		for i, chance := range t.chances {
			scale := 1 / (1 - chance + chance*tilt)
			expected := t.repeats[i] * (chance * tilt * scale)
			mean += expected
			variance += expected * (1 - chance) * scale
		}
	}
	return logTilt, mean, variance
}

// expand sorts the tilted trials into the series and the heavy ones, and finds logG.
func (d *tilted) expand(t *Trials) {
	tilt := math.Exp(d.logTilt)
	var powerSums [seriesTerms]float64
	terms := 0
	d.heavy, d.logG = d.heavy[:0], 0
	for i, chance := range t.chances {
		tiltedChance := chance * tilt / (1 - chance + chance*tilt)
		ratio := tiltedChance * d.reach
		if ratio > 0.5 {
			d.heavy = append(d.heavy, heavyTrial{tiltedChance, int(t.repeats[i])})
			d.logG += t.repeats[i] * math.Log1p(chance*(tilt-1))
			continue
		}
		power := 0
		for term := t.repeats[i] * ratio; term > negligible; term *= ratio {
			powerSums[power] += term
			power++
		}
		terms = max(terms, power)
	}
	d.series = d.series[:0]
	for power, sum := range powerSums[:terms] {
		sign := float64(1 - 2*(power%2))
		d.series = append(d.series, sign*sum/float64(power+1))
	}
	// Tilting by 1/z undoes the tilt, so G(z) is the inverse of the tilted trials' own G(1/z).
	d.logG -= real(d.logOfLight(complex(math.Expm1(-d.logTilt), 0)))
}

// logOfLight returns the sum of log(1 + q × u) over the trials that are not heavy.
func (d *tilted) logOfLight(u complex128) (sum complex128) {
	u = complex(real(u)/d.reach, imag(u)/d.reach)
	for _, coefficient := range slices.Backward(d.series) {
		sum = (sum + complex(coefficient, 0)) * u
	}
	return sum
}

// transform returns the product of (1 + q × u) over all the trials.
func (d *tilted) transform(u complex128) complex128 {
	product := cmplx.Exp(d.logOfLight(u))
	for _, trial := range d.heavy {
		square := complex(1+trial.chance*real(u), trial.chance*imag(u))
		for exponent := trial.repeats; exponent > 0; exponent /= 2 {
			if exponent%2 == 1 {
				product *= square
			}
			square *= square
		}
	}
	return product
}
