package cover

import (
	"math"
	"slices"
)

// A wide group's recipes are a sequence of numbers. The first says how many relevant earlier groups there are, and those
// are numbered from 0. Then comes a record for each class of members, and in a graph that is not mirrored, one for each class
// of sources that has a recipe. A record is the length of a signature, the signature, and one of these tags.
const (
	noRecipe    = iota // the class takes no step, or one that is stored otherwise
	fromBitmaps        // the step's bitmap is worked out again at each sum
	withRepeats        // plus the number of repeats, which follow
)

// recipeWriter packs numbers into 16 bits each. One that does not fit is an escape, and then its two halves.
type recipeWriter []uint16

const escape = math.MaxUint16

func (w *recipeWriter) write(numbers ...uint32) {
	for _, number := range numbers {
		if number < escape {
			*w = append(*w, uint16(number))
		} else {
			*w = append(*w, escape, uint16(number), uint16(number>>16))
		}
	}
}

// recipe says how to work out one step.
type recipe struct {
	signature []uint32

	// repeats has each class once for every group of the signature that holds it, after the first. The step is the whole
	// group, less the classes of each of those groups, plus the repeats.
	repeats    []uint32
	hasRepeats bool // false if the repeats were too many to store
}

// recipeBook is one wide group, unpacked.
type recipeBook struct {
	earlierGroups uint32
	signatures    [][]uint32 // for each class of members
	recipes       []recipe

	numbers []uint32 // the memory of the lists above
}

// read unpacks the recipes of a group with so many classes. It reports whether the records are whole.
func (b *recipeBook) read(packed []uint16, classes uint32) bool {
	rest, ok := b.unpack(packed)
	if !ok || len(rest) == 0 {
		return false
	}
	b.earlierGroups, rest = rest[0], rest[1:]
	b.signatures, b.recipes = b.signatures[:0], b.recipes[:0]
	for len(rest) > 0 {
		end := 1 + int(rest[0])
		if end >= len(rest) {
			return false
		}
		r, tag := recipe{signature: rest[1:end]}, int(rest[end])
		rest = rest[end+1:]
		if len(b.signatures) < int(classes) {
			b.signatures = append(b.signatures, r.signature)
		}
		if tag >= withRepeats {
			count := tag - withRepeats
			if count > len(rest) {
				return false
			}
			r.hasRepeats = true
			r.repeats, rest = rest[:count], rest[count:]
		}
		if tag != noRecipe {
			b.recipes = append(b.recipes, r)
		}
	}
	return len(b.signatures) == int(classes)
}

// unpack is the inverse of [recipeWriter.write].
func (b *recipeBook) unpack(packed []uint16) (numbers []uint32, ok bool) {
	b.numbers = resize(b.numbers, len(packed))
	numbers = b.numbers
	count := widenBeforeEscape(numbers, packed)
	for at := count; at < len(packed); at++ {
		number := uint32(packed[at])
		if number == escape {
			if at+2 >= len(packed) {
				return nil, false
			}
			number = uint32(packed[at+1]) | uint32(packed[at+2])<<16
			at += 2
		}
		numbers[count] = number
		count++
	}
	return numbers[:count], true
}

// widenBeforeEscape copies four entries at a time, until it comes near an escape or the end. It returns how many it copied.
// Only a group with over 65,000 classes or earlier groups has an escape.
func widenBeforeEscape(numbers []uint32, packed []uint16) (count int) {
	for ; len(packed) >= 4 && len(numbers) >= 4; packed, numbers = packed[4:], numbers[4:] {
		a, b, c, d := uint32(packed[0]), uint32(packed[1]), uint32(packed[2]), uint32(packed[3])
		if (a+1)|(b+1)|(c+1)|(d+1) > escape {
			break
		}
		numbers[0], numbers[1], numbers[2], numbers[3] = a, b, c, d
		count += 4
	}
	return count
}

// fits reports whether stored recipes, which may be damaged, are those of the group.
func (b *recipeBook) fits(packed []uint16, g *group) bool {
	if !b.read(packed, g.classes) || len(b.recipes) != int(g.bitmaps) || int(b.earlierGroups) > len(packed) {
		return false
	}
	below := func(list []uint32, limit uint32) bool { return len(list) == 0 || slices.Max(list) < limit }
	for _, r := range b.recipes {
		if !below(r.signature, b.earlierGroups) || !below(r.repeats, g.classes) {
			return false
		}
	}
	return !slices.ContainsFunc(b.signatures, func(signature []uint32) bool { return !below(signature, b.earlierGroups) })
}
