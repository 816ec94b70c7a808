package cover

import (
	"context"
	"math"
	"math/bits"

	"graphgen/core/internal/simd"
)

// encodeWideSteps is encodeSteps for a wide group. Each step becomes a list if that is short, and otherwise a recipe. The
// recipes take the numbers that bitmaps would have.
func (e *encoder) encodeWideSteps(ctx context.Context, g *group) error {
	words := wordsFor(g.classes)
	e.reached = resize(e.reached, words)
	start := len(e.recipes)
	e.recipes.write(uint32(len(e.overlaps) / words))
	e.writeRecord(nil, noRecipe)
	if e.sources != e.members {
		for _, signature := range e.members.signatures[1:] {
			e.writeRecord(signature, noRecipe)
		}
	}
	emptyClasses := e.emptyClasses()
	for class, signature := range e.sources.signatures[1:] {
		if class%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		tag := e.encodeWideStep(g, signature, emptyClasses)
		if tag != noRecipe || e.sources == e.members {
			e.writeRecord(signature, tag)
		}
	}
	if g.bitmaps == 0 {
		e.recipes = e.recipes[:start]
	}
	g.recipeLength = len(e.recipes) - start
	return nil
}

// encodeWideStep chooses the form of one step, and returns the tag of its record.
func (e *encoder) encodeWideStep(g *group, signature []uint32, emptyClasses int) (tag uint32) {
	// A list of this length costs less time than a bitmap, and not much more memory than a signature.
	longestList := 16 + len(e.reached)/4
	hasRepeats := e.findRepeats(signature, longestList)
	reached := simd.Count(e.reached)
	inStep := int(g.classes) - reached
	if hasRepeats {
		longestList = len(e.repeats) + len(signature) + 2
	}
	switch {
	case inStep == emptyClasses:
		e.stepOfClass = append(e.stepOfClass, noStep)
		return noRecipe
	case min(reached, inStep) <= longestList && g.classes <= math.MaxUint16:
		e.appendList(g, reached < inStep)
		return noRecipe
	}
	g.bitmaps++
	e.stepOfClass = append(e.stepOfClass, stepRef(g.bitmaps))
	if hasRepeats {
		return withRepeats + uint32(len(e.repeats))
	}
	return fromBitmaps
}

// findRepeats sets e.reached as findReached does. It also lists the repeats of a recipe in e.repeats, and reports whether
// they are few enough.
func (e *encoder) findRepeats(signature []uint32, most int) bool {
	reached := e.reached
	clear(reached)
	e.repeats = e.repeats[:0]
	repeats := 0
	for i, earlier := range signature {
		held := e.overlaps[e.overlapStart(earlier, len(reached)):][:len(reached)]
		if i > 0 && repeats <= most {
			more := simd.CountAnd(reached, held)
			repeats += more
			if more > 0 && repeats <= most {
				e.repeats = appendCommon(e.repeats, reached, held)
			}
		}
		simd.Or(reached, held)
	}
	return repeats <= most
}

// appendCommon appends the numbers that are in both sets.
func appendCommon(numbers []uint32, a, b bitSet) []uint32 {
	for i, word := range a {
		for word &= b[i]; word != 0; word &= word - 1 {
			numbers = append(numbers, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return numbers
}

func (e *encoder) writeRecord(signature []uint32, tag uint32) {
	e.recipes.write(uint32(len(signature)))
	for _, earlier := range signature {
		e.recipes.write(e.overlapNumber[earlier] - 1)
	}
	e.recipes.write(tag)
	if tag >= withRepeats {
		e.recipes.write(e.repeats...)
	}
}
