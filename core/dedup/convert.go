// Package dedup builds the representations in which each arc is reached once, from a condensed graph in which it may be
// reached many times. Whatever goes in, the same arcs come out.
package dedup

import (
	"context"

	"graphgen/core/dedup/internal/cover"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Options choose a representation, and how to build it.
type Options struct {
	Representation string // empty means "auto"
	Algorithm      string // empty means the representation's default
	Order          string // empty means "random"
	Seed           uint64
}

// Convert returns g in another representation, with the same nodes, edges and properties.
func Convert(ctx context.Context, g *graph.Graph, options Options) (*graph.Graph, error) {
	build, err := options.builder()
	if err != nil {
		return nil, err
	}
	return g.Convert(ctx, build)
}

// Check returns the error that Convert would for options that name nothing, so that it can come before long work.
func (o Options) Check() error {
	_, err := o.builder()
	return err
}

func (o Options) builder() (graph.Builder, error) {
	switch o.Representation {
	case "", "auto":
		return Auto, nil
	case "cdup":
		return (*graph.Condensed)(nil).Rebuild, nil
	case "exp":
		return expand, nil
	case "cover":
		return (*cover.Cover)(nil).Rebuild, nil
	default:
		return nil, fault.New(fault.Argument, "there is no representation %q; use auto, cdup, exp or cover", o.Representation)
	}
}

// expand counts the arcs with a cover, so that a graph that is too large is refused without walking it.
func expand(ctx context.Context, paths *graph.Condensed) (graph.Representation, error) {
	if paths.Virtual == 0 {
		return graph.Expand(ctx, paths)
	}
	counter, err := cover.Build(ctx, paths)
	if err != nil {
		return nil, err
	}
	return graph.Expand(ctx, counter)
}

// Restore is the [graph.Restorer] for this package's representations.
func Restore(layout string, n int, a graph.Arrays) (graph.Representation, error) {
	switch layout {
	case autoLayout:
		return restoreAuto(n, a)
	case cover.Layout:
		return cover.Restore(n, a)
	default:
		return nil, fault.New(fault.Format, "the stored graph has the representation %q, which this release does not "+
			"know; upgrade graphgenpy", layout)
	}
}
