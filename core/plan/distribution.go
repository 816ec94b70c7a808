package plan

import (
	"math"
	"slices"

	"graphgen/core/internal/rule"
)

// distribution is how the rows of a relation fall on the values of a key. Whatever is unknown is +Inf.
type distribution struct {
	rows     float64
	distinct float64
	most     float64 // a bound on the rows of one value
	squares  float64 // a bound on the sum over the values of their rows squared: the size of a self-join
	unique   bool    // declared by a key, and so certain
	guessed  bool    // the key has no statistics, so the bounds are those of all rows having one value
}

// columnDistribution summarises the statistics of a column, if the catalog has any. The paper's test takes every value to be
// equally frequent, and so misses the few frequent ones that make most of a join's output.
func columnDistribution(rel *rule.Relation, column int) (distribution, bool) {
	if rel.Table == nil || rel.Table.Rows <= 0 || column >= len(rel.Table.Columns) || rel.Table.Columns[column].Distinct <= 0 {
		return distribution{}, false
	}
	statistics := rel.Table.Columns[column]
	s := distribution{rows: rel.Rows, distinct: float64(statistics.Distinct)}
	rest := s.rows
	for _, share := range statistics.Common {
		count := share * s.rows
		s.most = max(s.most, count)
		s.squares += count * count
		rest -= count
	}
	rest = max(rest, 0)
	each := max(rest/max(s.distinct-float64(len(statistics.Common)), 1), 1)
	s.most = max(s.most, each)
	s.squares += rest * each
	return s, true
}

// distributionIn returns the distribution of an atom's rows over key.
func distributionIn(atom *rule.Literal, key rule.Variables) distribution {
	rows := atom.Relation.Rows
	if atom.IsUnique(key) {
		return distribution{rows: rows, distinct: rows, most: 1, squares: rows, unique: true}
	}
	s := distribution{rows: rows, distinct: 1, most: rows, squares: rows * rows, guessed: len(key) > 0}
	for i := range atom.Args {
		if !atom.Fixes(i, key) {
			continue
		}
		if c, ok := columnDistribution(atom.Relation, i); ok {
			s.distinct, s.most, s.squares = max(s.distinct, c.distinct), min(s.most, c.most), min(s.squares, c.squares)
			s.guessed = false
		}
	}
	return s
}

// distributionFrom starts with the distribution of one atom over key, and multiplies it by what joining each of the others adds.
func distributionFrom(root *rule.Literal, atoms rule.Body, key rule.Variables) distribution {
	s, seen := distributionIn(root, key), root.Mentions
	for rest := atoms.Without(rule.Body{root}); len(rest) > 0; {
		next := slices.MinFunc(rest, func(x, y *rule.Literal) int { return compareFanOut(distributionIn(x, seen), distributionIn(y, seen)) })
		if fan := distributionIn(next, seen); !fan.unique {
			s.rows *= fan.rows / fan.distinct
			s.most, s.squares, s.unique = s.most*fan.most, s.squares*fan.most*fan.most, false
		}
		seen, rest = seen.With(next.Mentions...), rest.Without(rule.Body{next})
	}
	return s
}

func compareFanOut(a, b distribution) int {
	switch {
	case a.unique != b.unique && a.unique, a.most < b.most:
		return -1
	case a.unique != b.unique, a.most > b.most:
		return 1
	default:
		return 0
	}
}

// distributionOver returns the distribution of a piece's rows over one of its sides.
func (pc piece) distributionOver(key rule.Variables) distribution {
	if len(rule.FanOuts(pc.body, pc.left.With(pc.right...))) > 0 { // no catalog knows how long the lists are
		unknown := math.Inf(1)
		return distribution{rows: unknown, distinct: 1, most: unknown, squares: unknown, guessed: true}
	}
	atoms := rule.JoinedAtoms(pc.body, pc.left.With(pc.right...))
	if len(atoms) == 0 {
		return distribution{rows: 1, distinct: 1, most: 1, squares: 1}
	}
	root := slices.MaxFunc(atoms, func(x, y *rule.Literal) int { return len(x.Mentions.Where(key.Has)) - len(y.Mentions.Where(key.Has)) })
	return distributionFrom(root, atoms, key)
}

// expectedRows returns how many rows a body gives if that is about the size of one of its tables, and otherwise 0.
func expectedRows(b rule.Body, outputs rule.Variables) int64 {
	root := rule.KeyedRoot(b, outputs)
	filters := slices.ContainsFunc(b, func(l *rule.Literal) bool { return !l.IsAtom() && !l.OnlyRequiresValue() })
	if root == nil || filters || math.IsInf(root.Relation.Rows, 0) || len(outputs.Looped()) > 0 {
		return 0
	}
	return int64(root.Relation.Rows)
}
