package weight_test

import (
	"context"
	"fmt"
	"log"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/weight"
)

// Authors 0, 1 and 2 wrote one paper, and authors 0 and 1 wrote another.
func ExampleNew() {
	ctx := context.Background()
	papers, err := csr.New(ctx, 2, csr.Pairs{From: []uint32{0, 0, 0, 1, 1}, To: []uint32{0, 1, 2, 0, 1}})
	if err != nil {
		log.Fatal(err)
	}
	groups, err := adjacency.FromCliques(ctx, 3, papers)
	if err != nil {
		log.Fatal(err)
	}
	for _, measure := range []weight.Measure{weight.Count, weight.Newman, weight.Jaccard} {
		weights, err := weight.New(ctx, measure, groups)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(weights.Weight(0, 1), weights.Weight(0, 2))
	}
	// Output:
	// 2 1
	// 1.5 0.5
	// 1 0.5
}
