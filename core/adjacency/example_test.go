package adjacency_test

import (
	"context"
	"fmt"
	"log"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
)

// One paper of 100 authors takes 200 entries while it is condensed, and 9,900 once it is expanded. The arcs are the same.
func ExampleExpand() {
	ctx := context.Background()
	var memberships csr.Pairs // from a paper to an author
	for author := range uint32(100) {
		memberships.Add(0, author)
	}
	papers, err := csr.New(ctx, 1, memberships)
	if err != nil {
		log.Fatal(err)
	}
	condensed, err := adjacency.FromCliques(ctx, 100, papers)
	if err != nil {
		log.Fatal(err)
	}
	expanded, err := adjacency.Expand(ctx, condensed)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range []adjacency.Representation{condensed, expanded} {
		stats, neighbors := r.Stats(), r.NewScanner().Neighbors(0)
		fmt.Printf("%s stores %d entries, and author 0 has %d neighbours\n", stats.Name, stats.StoredEdges, len(neighbors))
	}
	// Output:
	// cdup stores 200 entries, and author 0 has 99 neighbours
	// exp stores 9900 entries, and author 0 has 99 neighbours
}
