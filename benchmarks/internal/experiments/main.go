// Command experiments repeats the measurements of the paper's section 6, and prints one JSON object for each.
// benchmarks/representations.py runs it, with the path of a snapshot of the cast workload, and draws the results.
package main

import (
	"context"
	"encoding/json"
	"log"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"time"

	"graphgen/benchmarks/internal/miner"
	"graphgen/core/algo"
	"graphgen/core/dedup"
	"graphgen/core/edit"
	"graphgen/core/graph"
	"graphgen/core/synth"
	"graphgen/serialization"
)

var ctx = context.Background()

// record is one line of the output.
type record map[string]any

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func seconds(f func()) float64 {
	runtime.GC()
	start := time.Now()
	f()
	return time.Since(start).Seconds()
}

var builds = []struct{ representation, algorithm string }{
	{dedup.EXP, ""},
	{dedup.CDUP, ""},
	{dedup.Bitmap, dedup.Bitmap1},
	{dedup.Bitmap, dedup.Bitmap2},
	{dedup.Dedup1, dedup.NaiveVirtualNodesFirst},
	{dedup.Dedup1, dedup.NaiveRealNodesFirst},
	{dedup.Dedup1, dedup.GreedyRealNodesFirst},
	{dedup.Dedup1, dedup.GreedyVirtualNodesFirst},
	{dedup.Dedup2, ""},
	{dedup.Cover, ""},
}

func main() {
	cast := must(serialization.Load(ctx, os.Args[1]))
	measure("cast", must(dedup.Convert(ctx, cast, dedup.Options{Representation: dedup.CDUP})), dedup.Random)
	orders := []string{dedup.Random, dedup.Ascending, dedup.Descending}
	measure("small groups", must(synth.Preferential{RealNodes: 20_000, VirtualNodes: 40_000, Mean: 7, Deviation: 3}.Generate(ctx)), orders...)
	measure("large groups", must(synth.Preferential{RealNodes: 40_000, VirtualNodes: 200, Mean: 200, Deviation: 50}.Generate(ctx)), orders...)
	layers := []synth.Table{{Rows: 30_000, Selectivity: 0.2}, {Rows: 12_000, Selectivity: 0.1}}
	measure("three layers", must(synth.Joins{RealNodes: 15_000, Tables: layers}.Generate(ctx)), dedup.Random)
}

// measure prints a record for each way to build a representation of the graph, and one for the miner. It times the
// algorithms and the Graph API only for the first of the orders.
func measure(dataset string, original *graph.Graph, orders ...string) {
	out := json.NewEncoder(os.Stdout)
	arcs := must(original.NumArcs(ctx))
	for _, b := range builds {
		for i, order := range orders {
			ordered := b.representation == dedup.Dedup1 || b.representation == dedup.Dedup2
			if i > 0 && !ordered || b.representation == dedup.Dedup2 && original.Adjacency.Stats().Layers > 1 {
				continue
			}
			var g *graph.Graph
			r := record{"dataset": dataset, "representation": b.representation, "algorithm": b.algorithm, "order": order}
			r["build"] = seconds(func() {
				g = must(dedup.Convert(ctx, original, dedup.Options{Representation: b.representation, Algorithm: b.algorithm, Order: order}))
			})
			s := g.Adjacency.Stats()
			r["edges"], r["bytes"], r["virtual_nodes"] = s.StoredEdges, s.Bytes, s.VirtualNodes
			if bitmap, ok := g.Adjacency.(interface{ Bitmaps() int64 }); ok {
				r["bitmaps"] = bitmap.Bitmaps()
			}
			if b.representation == dedup.Dedup2 {
				r["direct_edges"] = must(g.Adjacency.Paths(ctx)).Direct.Len()
			}
			if i == 0 {
				runAlgorithms(g, r)
				runOperations(g, r)
			}
			if must(g.NumArcs(ctx)) != arcs {
				log.Fatalf("%v has the wrong number of arcs", r)
			}
			check(out.Encode(r))
		}
	}
	check(out.Encode(mine(dataset, original)))
}

func runAlgorithms(g *graph.Graph, r record) {
	w := must(g.Weighted(""))
	r["degree"] = seconds(func() { must(algo.Degree(ctx, w)) })
	const sources = 10
	r["bfs"] = seconds(func() {
		for i := range sources {
			must(algo.BFS(ctx, g, uint32(i*g.Len()/sources)))
		}
	}) / sources
	r["pagerank"] = seconds(func() { must(algo.PageRank(ctx, w, algo.PageRankOptions{Alpha: 0.85, MaxIter: 10})) })
}

// runOperations times calls of the Graph API, in microseconds each. The edits include folding them in.
func runOperations(g *graph.Graph, r record) {
	const calls = 1000
	nodes := rand.New(rand.NewPCG(1, 0)).Perm(g.Len())[:2*calls]
	for name, call := range map[string]func(e *edit.Editor, u, v uint32){
		"neighbors":   func(e *edit.Editor, u, _ uint32) { must(e.Neighbors(ctx, g.Nodes.ID(u))) },
		"has_edge":    func(e *edit.Editor, u, v uint32) { must(e.Edge(ctx, g.Nodes.ID(u), g.Nodes.ID(v))) },
		"remove_node": func(e *edit.Editor, u, _ uint32) { check(e.RemoveNode(ctx, g.Nodes.ID(u))) },
		"add_remove_edge": func(e *edit.Editor, u, v uint32) {
			check(e.AddEdge(ctx, g.Nodes.ID(u), g.Nodes.ID(v), nil))
			check(e.RemoveEdge(ctx, g.Nodes.ID(u), g.Nodes.ID(v)))
		},
	} {
		e := edit.New(g)
		r[name] = 1e6 / calls * seconds(func() {
			for pair := range slices.Chunk(nodes, 2) {
				call(e, uint32(pair[0]), uint32(pair[1]))
			}
			must(e.Graph(ctx))
		})
	}
}

// mine gives the miner the better of two cluster sizes. Its time does not include expanding the graph.
func mine(dataset string, g *graph.Graph) record {
	best := record{}
	for _, clusterSize := range []int{30, 1000} {
		lists := make([][]uint32, g.Len())
		for u := range lists {
			lists[u] = g.Neighbors(uint32(u))
		}
		took := seconds(func() { lists = miner.Compress(lists, 10, clusterSize, 0) })
		edges := len(slices.Concat(lists...))
		if fewest, ok := best["edges"].(int); !ok || edges < fewest {
			best = record{
				"dataset": dataset, "representation": "miner", "algorithm": "", "order": dedup.Random, "build": took,
				"edges": edges, "bytes": 4*edges + 8*len(lists), "virtual_nodes": len(lists) - g.Len(),
			}
		}
	}
	return best
}
