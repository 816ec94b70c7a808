package describe_test

import (
	"context"
	"fmt"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/describe"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// This is the example of the package's comment, with the actors a to f as the nodes 0 to 5.
func ExampleCommunities() {
	ctx := context.Background()
	films := csr.Pairs{
		From: []uint32{0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 3, 3, 3},
		To:   []uint32{0, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3, 4, 5},
	}
	casts, _ := csr.New(ctx, 4, films)
	cliques, _ := adjacency.FromCliques(ctx, 6, casts)
	g := graph.New(graph.Parts{Nodes: graph.NumberedNodes(6), Adjacency: cliques})

	// For a graph that was extracted, extract.Groups reads these.
	titles := value.NewColumn(value.TextValue("Dawn"), value.TextValue("Dusk"), value.TextValue("Noon"), value.TextValue("Gala"))
	groups := &graph.Groups{Nodes: g.Nodes, Labels: titles, LinkAll: true}
	groups.Of, _ = casts.Transpose(ctx, 6)

	labels := value.WordColumn(value.Int, []int64{0, 0, 0, 1, 1, 1})
	communities, _ := describe.Communities(ctx, g, labels, describe.Options{Top: 2, Groups: groups})
	for _, c := range communities {
		fmt.Println(c.Label, c.Size, c.Members, c.Groups)
	}
	// Output:
	// 0 3 [0 1] [Dawn Dusk]
	// 1 3 [3 4] []
}
