package work_test

import (
	"context"
	"fmt"
	"log"

	"graphgen/core/fault"
	"graphgen/core/work"
)

// Any function of GraphGen that is given this context uses two threads, and adds at most a megabyte to the heap.
func ExampleWithBudget() {
	ctx := work.WithBudget(work.WithThreads(context.Background(), 2), 1_000_000)
	_, err := work.Make[float64](ctx, 1_000_000, "a million scores")
	fmt.Println(work.Threads(ctx), fault.Is(err, fault.MemoryLimit))
	// Output: 2 true
}

// A progress bar would read the monitor from another goroutine.
func ExampleMonitor() {
	var monitor work.Monitor
	ctx := work.WithMonitor(context.Background(), &monitor)
	stage := work.Begin(ctx, "squaring", 1000)
	defer stage.End()

	squares := make([]int, 1000)
	err := work.For(ctx, len(squares), 100, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			squares[i] = i * i
		}
		stage.Add(hi - lo)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	progress, _ := monitor.Current()
	fmt.Printf("%s: %d of %d\n", progress.Stage, progress.Done, progress.Total)
	// Output: squaring: 1000 of 1000
}
