package cover

import (
	"context"
	"math"
	"weak"

	"graphgen/core/adjacency"
	"graphgen/core/work"
)

const (
	groupGrain = 32   // the most groups that a worker takes at a time
	nodeGrain  = 4096 // how many nodes a worker takes at a time

	// padding is how many entries follow the sums of the classes, so that every group can read its classes eight at a
	// time. A group's bitmaps never mark the entries beyond its own classes.
	padding = 7
)

// Sum implements [adjacency.Representation], in time linear in the size of the cover.
func (c *Cover) Sum(ctx context.Context, x, out []float64) error {
	buffer, err := c.takeScratch(ctx)
	if err != nil {
		return err
	}
	defer func() { c.scratch.Store(new(weak.Make(buffer))) }()
	classes, steps := (*buffer)[:c.classCount+padding], (*buffer)[c.classCount+padding:]

	if err := c.members.Product(ctx, x, classes); err != nil {
		return err
	}
	newWorker := func() *stepSummer { return new(stepSummer) }
	if err := work.ForWith(ctx, len(c.groups), c.grain(), newWorker, func(s *stepSummer, lo, hi int) error {
		for i := lo; i < hi; i++ {
			g := &c.groups[i]
			if err := c.sumSteps(ctx, s, g, classes[g.firstClass:], steps[g.firstStep:]); err != nil {
				return err
			}
		}
		return nil
	}); err != nil {
		return err
	}
	if err := c.steps.Product(ctx, steps, out); err != nil {
		return err
	}
	if err := c.direct.AddProduct(ctx, x, out); err != nil {
		return err
	}
	if c.heavy != nil {
		if err := c.heavy.AddSum(ctx, x, out); err != nil {
			return err
		}
	}
	return c.subtractOwn(ctx, x, out)
}

func (c *Cover) takeScratch(ctx context.Context) (*[]float64, error) {
	if kept := c.scratch.Swap(nil); kept != nil {
		if buffer := kept.Value(); buffer != nil {
			return buffer, nil
		}
	}
	buffer, err := work.Make[float64](ctx, c.classCount+padding+c.stepCount, "summing over neighbours")
	return &buffer, err
}

// subtractOwn takes each node's own value out of its sum. Where that loses too much precision, it adds up the node's
// neighbours one by one instead.
func (c *Cover) subtractOwn(ctx context.Context, x, out []float64) error {
	newScanner := func() *adjacency.LazyScanner { return &adjacency.LazyScanner{Of: c} }
	return work.ForWith(ctx, len(out), nodeGrain, newScanner, func(exact *adjacency.LazyScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			own := float64(c.own[u]) * x[u]
			out[u] -= own
			if adjacency.Cancelled(out[u], own) {
				if err := ctx.Err(); err != nil {
					return err
				}
				out[u] = exact.Sum(u, x)
			}
		}
		return nil
	})
}

// grain returns how many groups a worker takes at a time. It is small enough that the largest groups, which come first,
// do not all go to one worker.
func (c *Cover) grain() int { return min(1+len(c.groups)/4096, groupGrain) }

// sumSteps works out the sums of g's steps from those of its classes. Both slices start at the group's own.
func (c *Cover) sumSteps(ctx context.Context, s *stepSummer, g *group, classes, sums []float64) error {
	padded := (int(g.classes) + padding) &^ padding // rounded up to a multiple of eight
	var total float64
	for _, sum := range classes[:g.classes] {
		total += sum
	}
	sums[0] = total
	sumLists(c.lists[g.firstList:], classes[:g.classes], total, sums[1+g.bitmaps:][:g.lists])

	bitmapSums := sums[1:][:g.bitmaps]
	if g.recipeLength > 0 {
		return s.sumRecipes(ctx, g, c.recipes[g.firstRecipe:][:g.recipeLength], classes, total, bitmapSums)
	}
	clear(bitmapSums)
	words := c.words[g.firstWord:]
	for first := 0; first < padded && g.bitmaps > 0; first += 64 {
		s.adder.Add(bitmapSums, words, classes[first:min(first+64, padded)])
		words = words[g.bitmaps:]
	}
	return nil
}

// nextList decodes the first of the lists, which are in the form that [Cover] holds.
func nextList(lists []uint16) (list []uint16, subtracts bool, rest []uint16) {
	end := 1 + int(lists[0]/2)
	return lists[1:end], lists[0]%2 == 1, lists[end:]
}

// sumLists works out the sums of the steps that are stored as lists, given the sums of the group's classes and their
// total. Where subtracting loses too much precision, it adds up the other classes instead.
func sumLists(lists []uint16, classes []float64, total float64, sums []float64) {
	for i := range sums {
		list, subtracts, rest := nextList(lists)
		var sum, magnitude float64
		for _, class := range list {
			sum += classes[class]
			magnitude += math.Abs(classes[class])
		}
		if subtracts {
			sum = total - sum
			if adjacency.Cancelled(sum, magnitude) {
				sum = sumExcept(classes, list)
			}
		}
		sums[i] = sum
		lists = rest
	}
}

// sumExcept adds up the classes that are not in the ascending list except.
func sumExcept(classes []float64, except []uint16) (sum float64) {
	for class, value := range classes {
		if len(except) > 0 && int(except[0]) == class {
			except = except[1:]
		} else {
			sum += value
		}
	}
	return sum
}
