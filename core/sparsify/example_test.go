package sparsify_test

import (
	"context"
	"fmt"
	"log"

	"graphgen/core/construct"
	"graphgen/core/csr"
	"graphgen/core/sparsify"
)

// Nodes 0 and 2 share the groups 0 and 3. There are four groups, and the two nodes are in three and in two of them.
func ExampleBackbone() {
	ctx := context.Background()
	memberships := csr.Pairs{From: []uint32{0, 2, 3, 1, 0, 3}, To: []uint32{0, 0, 0, 1, 2, 2}}
	g, err := construct.FromGroups(ctx, 3, memberships, true)
	if err != nil {
		log.Fatal(err)
	}
	w, err := g.Weighted("weight")
	if err != nil {
		log.Fatal(err)
	}
	for _, options := range []sparsify.BackboneOptions{
		{Model: sparsify.FixedRow, Alpha: 0.9},
		{Model: sparsify.SDSM, Alpha: 0.9, Tail: sparsify.Normal},
	} {
		backbone, err := sparsify.Backbone(ctx, w, options)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.3f\n", options.Model, backbone.EdgeProperty(sparsify.PValue).At(0, 2).Float())
	}
	// Output:
	// fixedrow: 0.500
	// sdsm: 0.549
}

// Nodes 0 and 1 share two groups, and node 2 is in one of those. Its two edges tie, so it keeps that to the lower node.
func ExampleTopK() {
	ctx := context.Background()
	g, err := construct.FromGroups(ctx, 3, csr.Pairs{From: []uint32{0, 0, 0, 1, 1}, To: []uint32{0, 1, 2, 0, 1}}, true)
	if err != nil {
		log.Fatal(err)
	}
	w, err := g.Weighted("weight")
	if err != nil {
		log.Fatal(err)
	}
	heaviest, err := sparsify.TopK(ctx, w, 1, false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(heaviest.Neighbors(0), heaviest.Neighbors(1), heaviest.Neighbors(2))
	// Output: [1] [0] [0]
}
