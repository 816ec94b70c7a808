package cover

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// stepRef says which step a source takes in a group. Its low bits are the number of the step within the group.
type stepRef uint32

const (
	wholeGroup stepRef = 0              // the step of the sources in class 0
	holdsSelf  stepRef = 1 << 31        // set if the step holds the source that takes it
	listNumber stepRef = 1 << 30        // set while the low bits count only the group's lists, and not its bitmaps too
	noStep     stepRef = math.MaxUint32 // for a source that reaches nothing new through the group
)

// assignments holds the class of each member and the step of each source, for all the groups. Each group has entries of
// its own, so the groups can be encoded in parallel.
type assignments struct {
	classOf []uint32  // for the members of one group after another
	stepOf  []stepRef // for each entry of the ranking's sourceOf
}

// encoder is one worker. It works out the classes and the steps of one group at a time.
type encoder struct {
	r *ranking
	*assignments

	// These three are the output, in the form that [Cover] holds.
	words   []uint64
	lists   []uint16
	recipes recipeWriter

	// The rest describes the current group.
	members, sources *side     // the same side twice, in a mirrored graph
	seen             bitSet    // the ranks of the earlier groups that hold a member
	relevant         bitSet    // the ranks of the earlier groups that signatures include
	overlaps         []uint64  // for each relevant group, a bitSet of the classes of members that it holds
	overlapNumber    []uint32  // for each rank, the place of its bitSet in overlaps, counted from 1; 0 if it has none
	stepOfClass      []stepRef // for each class of sources
	bitmaps          []uint64  // one whole bitmap after another
	reached          bitSet    // the classes of members that one class of sources reaches through earlier groups
	repeats          []uint32  // for the same class of sources, in a wide group
}

func newEncoder(r *ranking, a *assignments) *encoder {
	ranks := uint32(len(r.virtualNode))
	e := &encoder{
		r: r, assignments: a, members: &side{}, sources: &side{},
		seen: make(bitSet, wordsFor(ranks)), relevant: make(bitSet, wordsFor(ranks)), overlapNumber: make([]uint32, ranks),
	}
	if r.paths.Mirrored {
		e.sources = e.members
	}
	return e
}

// encode appends the bitmaps and lists of the group with the given rank to the output, and fills its assignments.
func (e *encoder) encode(ctx context.Context, rank uint32) (group, error) {
	e.prefetch(rank)
	e.classify(rank)
	g := group{classes: uint32(len(e.members.signatures))}
	copy(e.classOf[e.r.firstMember[rank]:], e.members.classOf)
	e.stepOfClass = append(e.stepOfClass[:0], wholeGroup)
	if g.classes > 1 {
		e.findOverlaps(wordsFor(g.classes))
		encodeSteps := e.encodeSteps
		if g.classes > alwaysNarrow && max(len(e.members.signatures), len(e.sources.signatures)) > e.r.narrowClasses {
			encodeSteps = e.encodeWideSteps
		}
		if err := encodeSteps(ctx, &g); err != nil {
			return g, err
		}
	}
	e.assignSteps(&g)
	for _, signature := range e.members.signatures {
		for _, earlier := range signature {
			e.overlapNumber[earlier] = 0
		}
	}
	return g, nil
}

// prefetch asks for what the next groups will need. It takes two steps, since a node's row is found through its offset.
func (e *encoder) prefetch(rank uint32) {
	ranksOf := e.r.memberOf
	simd.PrefetchAt(ranksOf.Offsets, e.r.firstMembers(rank+2))
	simd.PrefetchRows(ranksOf.Targets, ranksOf.Offsets, e.r.firstMembers(rank+1))
	if e.sources == e.members {
		simd.PrefetchRows(e.stepOf, ranksOf.Offsets, e.r.firstMembers(rank+1))
	}
}

// classify sorts both sides of a group into classes. An earlier group is relevant if it leads from one of the sources to
// one of the members. In a mirrored graph it must hold two members, since a path from a node to itself is not an arc.
func (e *encoder) classify(rank uint32) {
	e.members.load(e.r.members(rank), e.r.memberOf, rank)
	seen, relevant := e.seen, e.relevant
	if e.sources == e.members {
		for _, earlier := range e.members.earlier {
			relevant.addIfIn(seen, earlier)
			seen.add(earlier)
		}
	} else {
		e.sources.load(e.r.reversed.Down.Row(e.r.virtualNode[rank]), e.r.sourceOf, rank)
		for _, earlier := range e.members.earlier {
			seen.add(earlier)
		}
		for _, earlier := range e.sources.earlier {
			relevant.addIfIn(seen, earlier)
		}
		e.sources.classify(relevant)
	}
	e.members.classify(relevant)
	seen.empty(e.members.earlier)
	relevant.empty(e.members.earlier)
}

// findOverlaps fills overlaps and overlapNumber. A set of the group's classes takes the given number of words.
func (e *encoder) findOverlaps(words int) {
	e.overlaps = e.overlaps[:0]
	count := uint32(0)
	for class, signature := range e.members.signatures {
		for _, earlier := range signature {
			if e.overlapNumber[earlier] == 0 {
				count++
				e.overlapNumber[earlier] = count
				e.overlaps = append(e.overlaps, make([]uint64, words)...)
			}
			e.overlaps[e.overlapStart(earlier, words)+class/64] |= 1 << (class % 64)
		}
	}
}

// overlapStart returns where the set of a relevant group starts in overlaps.
func (e *encoder) overlapStart(rank uint32, words int) int {
	return int(e.overlapNumber[rank]-1) * words
}

// encodeSteps stores the step of each class of sources in its smallest form. Class 0 takes the whole group, for which
// nothing is stored.
func (e *encoder) encodeSteps(ctx context.Context, g *group) (err error) {
	words := wordsFor(g.classes)
	e.bitmaps = e.bitmaps[:0]
	e.reached = resize(e.reached, words)
	emptyClasses := e.emptyClasses()
	for class, signature := range e.sources.signatures[1:] {
		if class%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		reached := e.findReached(signature)
		inStep := int(g.classes) - reached
		listBytes, bitmapBytes := 2*(1+min(reached, inStep)), 8*words
		switch {
		case inStep == emptyClasses:
			e.stepOfClass = append(e.stepOfClass, noStep)
		case words > 1 && listBytes < bitmapBytes:
			e.appendList(g, reached < inStep)
		default:
			if e.bitmaps, err = work.Grow(ctx, e.bitmaps, words, building); err != nil {
				return err
			}
			e.reached.invert(g.classes)
			e.bitmaps = append(e.bitmaps, e.reached...)
			e.stepOfClass = append(e.stepOfClass, stepRef(1+g.bitmaps))
			g.bitmaps++
		}
	}
	return e.interleaveBitmaps(ctx, words)
}

// emptyClasses returns how many classes an empty step has. No earlier group reaches class 0, so it is in every step, even
// if it has no members.
func (e *encoder) emptyClasses() int {
	if slices.Contains(e.members.classOf, 0) {
		return 0
	}
	return 1
}

// interleaveBitmaps appends the group's bitmaps to the output: the first word of each, then the second, and so on.
func (e *encoder) interleaveBitmaps(ctx context.Context, words int) (err error) {
	if e.words, err = work.Grow(ctx, e.words, len(e.bitmaps), building); err != nil {
		return err
	}
	for word := range words {
		for at := word; at < len(e.bitmaps); at += words {
			e.words = append(e.words, e.bitmaps[at])
		}
	}
	return nil
}

// findReached sets e.reached to the classes of members that the groups of a signature hold, and counts those classes.
func (e *encoder) findReached(signature []uint32) (count int) {
	reached := e.reached
	clear(reached)
	for _, earlier := range signature {
		for i, word := range e.overlaps[e.overlapStart(earlier, len(reached)):][:len(reached)] {
			reached[i] |= word
		}
	}
	for _, word := range reached {
		count += bits.OnesCount64(word)
	}
	return count
}

// appendList gives the next class of sources a list as its step. A list that subtracts has the classes in e.reached, and a list that
// adds has all the others.
func (e *encoder) appendList(g *group, subtracts bool) {
	e.stepOfClass = append(e.stepOfClass, listNumber|stepRef(g.lists))
	g.lists++
	header := len(e.lists)
	lists := append(e.lists, 0)
	if subtracts {
		lists[header] = 1
	} else {
		e.reached.invert(g.classes)
	}
	for i, word := range e.reached {
		for ; word != 0; word &= word - 1 {
			lists = append(lists, uint16(64*i+bits.TrailingZeros64(word)))
		}
	}
	length := len(lists) - header - 1
	lists[header] += 2 * uint16(length)
	e.lists = lists
}

// assignSteps gives each source the step of its class. The lists can be numbered only now that the bitmaps are counted.
func (e *encoder) assignSteps(g *group) {
	for i, class := range e.sources.classOf {
		step := e.stepOfClass[class]
		if step != noStep {
			if step&listNumber != 0 {
				step = step&^listNumber + stepRef(1+g.bitmaps)
			}
			if e.isInOwnStep(i, g) {
				step |= holdsSelf
			}
		}
		e.stepOf[e.sources.positions[i]] = step
	}
}

// isInOwnStep reports whether source i is a member too, and in a class that its step holds.
func (e *encoder) isInOwnStep(i int, g *group) bool {
	if e.sources == e.members {
		return e.sources.classOf[i] == 0 // any other class has been reached through the groups of its own signature
	}
	at, isMember := slices.BinarySearch(e.members.nodes, e.sources.nodes[i])
	if !isMember {
		return false
	}
	class, words := e.members.classOf[at], wordsFor(g.classes)
	holdsClass := func(earlier uint32) bool { return bitSet(e.overlaps[e.overlapStart(earlier, words):]).bit(class) != 0 }
	return !slices.ContainsFunc(e.sources.signatures[e.sources.classOf[i]], holdsClass)
}
