// Stream reads the rows of some statements from PostgreSQL, discards them, and prints the seconds that took. No
// extraction can be faster.
//
// Usage: stream URL SQL...
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"graphgen/core/source"
	"graphgen/core/source/postgres"
)

func main() {
	start := time.Now()
	if err := stream(context.Background(), os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
	fmt.Println(time.Since(start).Seconds())
}

func stream(ctx context.Context, url string, statements []string) error {
	src, err := postgres.Open(ctx, url)
	if err != nil {
		return err
	}
	defer src.Close()
	snapshot, err := src.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	for _, sql := range statements {
		if err := snapshot.Query(ctx, sql, nil, func(source.Batch) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}
