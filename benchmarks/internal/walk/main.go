// Command walk runs PageRank as a Go vertex program that walks its neighbours, which is the peer of a plugin that does.
// It prints the seconds that took, and the highest score.
//
//	walk SNAPSHOT ROUNDS
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"time"

	"graphgen/core/vertexcentric"
	"graphgen/serialization"
)

func main() {
	if err := walk(context.Background(), os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func walk(ctx context.Context, snapshot, count string) error {
	rounds, err := strconv.Atoi(count)
	if err != nil {
		return err
	}
	g, err := serialization.Load(ctx, snapshot)
	if err != nil {
		return err
	}
	degrees, err := g.OutDegrees(ctx)
	if err != nil {
		return err
	}
	started := time.Now()
	result, err := vertexcentric.Run(ctx, g, vertexcentric.PageRank(degrees, 0.85, rounds, true), 0)
	if err == nil {
		fmt.Println(time.Since(started).Seconds(), slices.Max(result.Values[1]))
	}
	return err
}
