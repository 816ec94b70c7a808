// This program ranks authors by PageRank in the graph of who has written a paper with whom.
package main

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"os"
	"path/filepath"

	_ "modernc.org/sqlite" // only to make the sample database

	"graphgen/core/algo"
	"graphgen/core/dedup"
	"graphgen/core/extract"
	"graphgen/core/source/sqlite"
)

// Two authors are linked if they share a paper, and the weight counts those papers.
const query = "Edges(A, B, weight = count(P)) :- wrote(A, P), wrote(B, P)."

func main() {
	folder, err := os.MkdirTemp("", "papers")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	path := filepath.Join(folder, "papers.sqlite")
	if err := makeSample(path); err != nil {
		log.Fatal(err)
	}
	if err := rank(context.Background(), path); err != nil {
		log.Fatal(err)
	}
}

func rank(ctx context.Context, path string) error {
	db, err := sqlite.Open(ctx, path)
	if err != nil {
		return err
	}
	defer db.Close()

	g, err := extract.Graph(ctx, db, query, extract.Options{Warn: func(text string) { log.Print(text) }})
	if err != nil {
		return err
	}
	g, err = dedup.Convert(ctx, g, dedup.Options{})
	if err != nil {
		return err
	}
	weighted, err := g.Weighted("weight")
	if err != nil {
		return err
	}
	scores, err := algo.PageRank(ctx, weighted, algo.PageRankOptions{})
	if err != nil {
		return err
	}
	for node, score := range scores {
		fmt.Printf("%s %.2f\n", g.Nodes.ID(uint32(node)).Key, score)
	}
	return nil
}

func makeSample(path string) error {
	db, err := sql.Open("sqlite", path)
	if err != nil {
		return err
	}
	defer db.Close()
	_, err = db.Exec(`
		CREATE TABLE wrote (author TEXT, paper INTEGER);
		INSERT INTO wrote VALUES ('Ann', 1), ('Bo', 1), ('Cy', 1), ('Bo', 2), ('Cy', 2), ('Cy', 3), ('Di', 3)`)
	return err
}
