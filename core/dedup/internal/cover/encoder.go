package cover

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"graphgen/core/work"
)

// choice is the step that a source takes in a group, counted from the group's first.
type choice uint32

const (
	holdsSelf choice = 1 << 31 // set if the step includes the source
	inList    choice = 1 << 30 // marks a list step until the bitmaps before it have been counted
	noStep    choice = math.MaxUint32
)

// findings is what encoding a group learns about its nodes. Each group writes only its own entries.
type findings struct {
	taken   []choice // per entry of the ranking's up
	classOf []uint32 // per member of each group in turn
}

// encoder is one worker that turns groups into steps.
type encoder struct {
	r *ranking
	*findings
	words []uint64 // the output, as in [Cover]
	lists []uint16

	members, sources *side // the same side in a mirrored graph
	seen, relevant   marks
	row              []uint32 // by rank: the group's row in overlaps, plus 1
	overlaps         []uint64 // per relevant group, a bitmap of the member classes that it holds
	steps            []choice // per source class
	bitmaps, covered []uint64
}

func newEncoder(r *ranking, f *findings) *encoder {
	words := wordsFor(uint32(len(r.virtual)))
	e := &encoder{
		r: r, findings: f, members: &side{}, sources: &side{},
		seen: make(marks, words), relevant: make(marks, words), row: make([]uint32, len(r.virtual)),
	}
	if r.paths.Mirrored {
		e.sources = e.members
	}
	return e
}

// encode appends the data of the group of this rank to the output, and records the step of each of its sources.
func (e *encoder) encode(ctx context.Context, rank uint32) (group, error) {
	e.classify(e.r.virtual[rank], rank)
	g := group{classes: uint32(len(e.members.signatures))}
	copy(e.classOf[e.r.firstMember[rank]:], e.members.classOf)
	e.steps = append(e.steps[:0], 0)
	if g.classes > 1 {
		e.findOverlaps(wordsFor(g.classes))
		if err := e.encodeSteps(ctx, &g); err != nil {
			return g, err
		}
	}
	e.recordChoices(&g)
	for _, signature := range e.members.signatures {
		for _, h := range signature {
			e.row[h] = 0
		}
	}
	return g, nil
}

// classify sorts both sides into classes. An earlier group is relevant if it leads from a source to a member. In a
// mirrored graph it must hold two of them, since one that only leads a node back to itself hides no neighbour.
func (e *encoder) classify(virtual, rank uint32) {
	e.members.load(e.r.paths.Down.Row(virtual), e.r.into, rank)
	seen, relevant := e.seen, e.relevant
	if e.sources == e.members {
		for _, h := range e.members.earlier {
			relevant[h/64] |= seen[h/64] & (1 << (h % 64))
			seen[h/64] |= 1 << (h % 64)
		}
	} else {
		e.sources.load(e.r.sources.Row(virtual), e.r.up, rank)
		for _, h := range e.members.earlier {
			seen[h/64] |= 1 << (h % 64)
		}
		for _, h := range e.sources.earlier {
			relevant[h/64] |= seen[h/64] & (1 << (h % 64))
		}
		e.sources.classify(relevant)
	}
	e.members.classify(relevant)
	seen.unmark(e.members.earlier)
	relevant.unmark(e.members.earlier)
}

func (e *encoder) findOverlaps(words int) {
	e.overlaps = e.overlaps[:0]
	rows := uint32(0)
	for class, signature := range e.members.signatures {
		for _, h := range signature {
			if e.row[h] == 0 {
				rows++
				e.row[h], e.overlaps = rows, append(e.overlaps, make([]uint64, words)...)
			}
			e.overlaps[int(e.row[h]-1)*words+class/64] |= 1 << (class % 64)
		}
	}
}

// encodeSteps stores the step of each source class but 0, which takes the whole group.
func (e *encoder) encodeSteps(ctx context.Context, g *group) (err error) {
	words := wordsFor(g.classes)
	e.bitmaps, e.covered = e.bitmaps[:0], resize(e.covered, words)
	idle := 1 // class 0 is never covered, but may have no members
	if slices.Contains(e.members.classOf, 0) {
		idle = 0
	}
	for class, signature := range e.sources.signatures[1:] {
		if class%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		covered := e.unite(signature)
		fresh := int(g.classes) - covered
		switch listBytes := 2 * (1 + min(covered, fresh)); {
		case fresh == idle:
			e.steps = append(e.steps, noStep)
		case words > 1 && listBytes < 8*words && g.classes <= math.MaxUint16:
			e.appendList(g.classes, covered < fresh)
			e.steps, g.lists = append(e.steps, inList|choice(g.lists)), g.lists+1
		default:
			if e.bitmaps, err = work.Grow(ctx, e.bitmaps, words, building); err != nil {
				return err
			}
			invert(e.covered, g.classes)
			e.bitmaps = append(e.bitmaps, e.covered...)
			e.steps, g.bitmaps = append(e.steps, choice(1+g.bitmaps)), g.bitmaps+1
		}
	}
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

// unite sets e.covered to the member classes that the given earlier groups hold, and counts them.
func (e *encoder) unite(signature []uint32) (count int) {
	covered := e.covered
	clear(covered)
	for _, h := range signature {
		for i, word := range e.overlaps[int(e.row[h]-1)*len(covered):][:len(covered)] {
			covered[i] |= word
		}
	}
	for _, word := range covered {
		count += bits.OnesCount64(word)
	}
	return count
}

func invert(bitmap []uint64, classes uint32) {
	for i := range bitmap {
		bitmap[i] = ^bitmap[i]
	}
	bitmap[len(bitmap)-1] &= math.MaxUint64 >> (-classes % 64)
}

// appendList stores the covered classes to subtract, or else the others to add.
func (e *encoder) appendList(classes uint32, subtracts bool) {
	header := len(e.lists)
	lists := append(e.lists, 1)
	if !subtracts {
		invert(e.covered, classes)
		lists[header] = 0
	}
	for i, word := range e.covered {
		for ; word != 0; word &= word - 1 {
			lists = append(lists, uint16(64*i+bits.TrailingZeros64(word)))
		}
	}
	lists[header] += 2 * uint16(len(lists)-header-1)
	e.lists = lists
}

func (e *encoder) recordChoices(g *group) {
	for i, class := range e.sources.classOf {
		step := e.steps[class]
		if step != noStep {
			if step&inList != 0 {
				step = step&^inList + choice(1+g.bitmaps)
			}
			if e.meetsSelf(i, g) {
				step |= holdsSelf
			}
		}
		e.taken[e.sources.slots[i]] = step
	}
}

// meetsSelf reports whether source i is a member too, and in a class that its step includes.
func (e *encoder) meetsSelf(i int, g *group) bool {
	if e.sources == e.members {
		return e.sources.classOf[i] == 0
	}
	at, isMember := slices.BinarySearch(e.members.nodes, e.sources.nodes[i])
	if !isMember {
		return false
	}
	class, words := e.members.classOf[at], wordsFor(g.classes)
	return !slices.ContainsFunc(e.sources.signatures[e.sources.classOf[i]], func(h uint32) bool {
		return marks(e.overlaps[int(e.row[h]-1)*words:]).bit(class) != 0
	})
}
