// Package vector holds the operations on whole slices that the algorithms share. A vector is a slice with one element
// for each node, or for each class of twins. Every sum runs in the order of the elements, so its rounding repeats.
package vector

import "math"

// Sequence returns 0, 1, ..., n-1.
func Sequence(n int) []uint32 {
	s := make([]uint32, n)
	for i := range s {
		s[i] = uint32(i)
	}
	return s
}

// Take returns values[i] for each i in indexes.
func Take[T any](values []T, indexes []uint32) []T {
	taken := make([]T, len(indexes))
	for k, i := range indexes {
		taken[k] = values[i]
	}
	return taken
}

// OneOr returns an element of a vector in which nil stands for ones.
func OneOr(a []float64, i int64) float64 {
	if a == nil {
		return 1
	}
	return a[i]
}

// Sum returns the sum of the elements of a.
func Sum(a []float64) (sum float64) {
	for _, x := range a {
		sum += x
	}
	return sum
}

// Dot returns the dot product of a and b.
func Dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// Length returns the Euclidean length of a.
func Length(a []float64) float64 { return math.Sqrt(Dot(a, a)) }

// AddScaled adds factor × b to a.
func AddScaled(a []float64, factor float64, b []float64) {
	for i, x := range b {
		a[i] += factor * x
	}
}

// Scale multiplies a by factor.
func Scale(a []float64, factor float64) {
	for i := range a {
		a[i] *= factor
	}
}

// Normalize scales a to length 1, unless it is zero, and returns the length that it had.
func Normalize(a []float64) float64 {
	length := Length(a)
	if length != 0 {
		Scale(a, 1/length)
	}
	return length
}

// Largest returns the largest absolute value in a. That is 0 if a is empty, and NaN if it holds one.
func Largest(a []float64) (largest float64) {
	for _, x := range a {
		largest = max(largest, math.Abs(x))
	}
	return largest
}

// Finite reports whether none of the numbers is infinite or NaN.
func Finite(numbers ...float64) bool { return Largest(numbers) < math.Inf(1) }
