package csr_test

import (
	"context"
	"fmt"
	"log"

	"graphgen/core/csr"
)

// Pairs may come in any order, and may repeat.
func ExampleNew() {
	ctx := context.Background()
	var wrote csr.Pairs // from an author to a paper
	wrote.Add(2, 1)
	wrote.Add(0, 1)
	wrote.Add(0, 0)
	wrote.Add(0, 1)
	papers, err := csr.New(ctx, 3, wrote)
	if err != nil {
		log.Fatal(err)
	}
	authors, err := papers.Transpose(ctx, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the papers of each author:", papers.Row(0), papers.Row(1), papers.Row(2))
	fmt.Println("the authors of each paper:", authors.Row(0), authors.Row(1))
	// Output:
	// the papers of each author: [0 1] [] [1]
	// the authors of each paper: [0] [0 2]
}
