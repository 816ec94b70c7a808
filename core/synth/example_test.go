package synth_test

import (
	"context"
	"fmt"
	"log"

	"graphgen/core/synth"
)

func ExamplePreferential_Generate() {
	g, err := synth.Preferential{RealNodes: 1000, VirtualNodes: 50, Mean: 20, Deviation: 5, Seed: 1}.Generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	stats := g.Adjacency.Stats()
	fmt.Println(stats.Name, stats.Nodes, stats.VirtualNodes, stats.Layers)
	// Output: cdup 1000 50 1
}
