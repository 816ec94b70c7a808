package eigen

import (
	"context"
	"math"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// UpperBound returns a number that no eigenvalue of an n × n matrix exceeds in size. No entry may be negative.
//
// For any positive x, the largest ratio of (A·x)[u] to x[u] is such a number (Collatz and Wielandt). Twenty rounds of power
// iteration bring that close to the largest eigenvalue on most graphs.
func UpperBound(ctx context.Context, a Operator, n int) (float64, error) {
	const what, rounds = "estimating the largest eigenvalue", 20
	x, err := work.Repeat(ctx, 1.0, n, what)
	if err != nil {
		return 0, err
	}
	product, err := work.Make[float64](ctx, n, what)
	if err != nil {
		return 0, err
	}
	stage := work.Begin(ctx, what, rounds)
	defer stage.End()
	bound := math.Inf(1)
	for range rounds {
		if err := a(ctx, x, product); err != nil {
			return 0, err
		}
		var largest float64
		for u := range x {
			largest = max(largest, product[u]/x[u])
		}
		if largest == 0 {
			return 0, nil
		}
		bound = min(bound, largest)
		vector.Scale(x, 0.2) // keeping a share of x keeps it positive
		vector.AddScaled(x, 0.8/bound, product)
		stage.Add(1)
	}
	return bound, nil
}
