package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"graphgen/core/work"
)

// Join is the decision on one join at which a rule can be postponed.
type Join struct {
	On        []string // the variables
	Tables    []string // those that hold the variables, on the source's side and on the target's
	Postponed bool
	Reason    string

	key   variables
	small bool
	bound float64 // on its rows, if only statistics say that it is small
}

func (j Join) preferredTo(other Join) bool { return j.bound < other.bound }

// spread is how the rows of a relation fall on the values of a key. Whatever is unknown is +Inf.
type spread struct {
	rows     float64
	distinct float64
	most     float64 // a bound on the rows of one value
	squares  float64 // a bound on the sum over the values of their rows squared: the size of a self-join
	unique   bool    // declared by a key, and so certain
	guessed  bool    // the key has no statistics, so the bounds are those of all rows having one value
}

// newSpread summarises a column's statistics. The paper's test takes every value to be equally frequent, and so misses
// the few frequent ones that make most of a join's output.
func newSpread(rows, distinct float64, frequent []float64) spread {
	s := spread{rows: rows, distinct: max(distinct, 1)}
	rest := rows
	for _, count := range frequent {
		s.most, s.squares, rest = max(s.most, count), s.squares+count*count, rest-count
	}
	each := max(rest, 0) / max(s.distinct-float64(len(frequent)), 1)
	s.most, s.squares = max(s.most, each, 1), s.squares+max(rest, 0)*max(each, 1)
	return s
}

// spreadIn returns the spread of an atom's rows over key. A variable of the loop is as good as a part of the key.
func spreadIn(atom *literal, key variables) spread {
	rel := atom.relation
	inKey := func(i int) bool {
		arg := atom.args[i]
		return arg != nil && (key.has(arg.variable) || arg.variable.looped) && arg.variable.domain.equality == rel.columns[i].domain.equality
	}
	for _, unique := range rel.keys {
		if !slices.ContainsFunc(unique, func(i int) bool { return !inKey(i) }) {
			return spread{rows: rel.rows, distinct: rel.rows, most: 1, squares: rel.rows, unique: true}
		}
	}
	s := spread{rows: rel.rows, distinct: 1, most: rel.rows, squares: rel.rows * rel.rows, guessed: len(key) > 0}
	for i, c := range rel.columns {
		if inKey(i) && c.spread.distinct > 0 {
			s.distinct, s.most, s.squares = max(s.distinct, c.spread.distinct), min(s.most, c.spread.most), min(s.squares, c.spread.squares)
			s.guessed = false
		}
	}
	return s
}

// joinedAtoms returns the atoms that are really joined to produce outputs.
func joinedAtoms(b body, outputs variables) body {
	core, _ := sideBranches(b, outputs)
	return core.where(func(l *literal) bool { return l.isAtom() && !l.relation.isLoop })
}

// spreadFrom starts with the spread of one atom over key, and multiplies it by what joining each of the others adds.
func spreadFrom(root *literal, atoms body, key variables) spread {
	s, seen := spreadIn(root, key), root.mentions
	for rest := atoms.without(body{root}); len(rest) > 0; {
		next := slices.MinFunc(rest, func(x, y *literal) int { return compareFanOut(spreadIn(x, seen), spreadIn(y, seen)) })
		if fan := spreadIn(next, seen); !fan.unique {
			s.rows *= fan.rows / fan.distinct
			s.most, s.squares, s.unique = s.most*fan.most, s.squares*fan.most*fan.most, false
		}
		seen, rest = seen.with(next.mentions...), rest.without(body{next})
	}
	return s
}

func compareFanOut(a, b spread) int {
	switch {
	case a.unique != b.unique && a.unique, a.most < b.most:
		return -1
	case a.unique != b.unique, a.most > b.most:
		return 1
	default:
		return 0
	}
}

// spreadOver returns the spread of a piece's rows over one of its sides.
func (pc piece) spreadOver(key variables) spread {
	atoms := joinedAtoms(pc.body, pc.left.with(pc.right...))
	if len(atoms) == 0 {
		return spread{rows: 1, distinct: 1, most: 1, squares: 1}
	}
	root := slices.MaxFunc(atoms, func(x, y *literal) int { return len(x.mentions.where(key.has)) - len(y.mentions.where(key.has)) })
	return spreadFrom(root, atoms, key)
}

// keyedRoot returns the atom from which keys lead to all the others, so that their join has at most its rows.
func keyedRoot(atoms body) *literal {
	for _, root := range atoms {
		seen, rest := root.mentions, atoms.without(body{root})
		for {
			next := slices.IndexFunc(rest, func(l *literal) bool { return spreadIn(l, seen).unique })
			if next < 0 {
				break
			}
			seen = seen.with(rest[next].mentions...)
			rest = slices.Delete(rest, next, next+1)
		}
		if len(rest) == 0 {
			return root
		}
	}
	return nil
}

// joinsOnKeys reports whether a body gives at most as many rows as one of its tables has.
func joinsOnKeys(b body, outputs variables) bool {
	atoms := joinedAtoms(b, outputs)
	return len(atoms) == 0 || keyedRoot(atoms) != nil
}

// expectedRows returns how many rows a body gives if that is about the size of one of its tables, and otherwise 0.
func expectedRows(b body, outputs variables) int64 {
	root := keyedRoot(joinedAtoms(b, outputs))
	filters := slices.ContainsFunc(b, func(l *literal) bool { return !l.isAtom() && !l.onlyRequiresValue() })
	if root == nil || filters || math.IsInf(root.relation.rows, 0) || len(outputs.free()) < len(outputs) {
		return 0
	}
	return int64(root.relation.rows)
}

// judge decides on one join. It goes to the database only if its output is known to be small: postponing a small join
// costs little, because preprocessing expands small virtual nodes, but running a large one can cost hours.
func (p *planner) judge(key variables, left, right piece) Join {
	j := Join{On: key.names(), Tables: []string{holderOf(key, left, left.left), holderOf(key, right, right.right)}, key: key}
	l, r := left.spreadOver(key), right.spreadOver(key)
	rows, allowed := math.Sqrt(l.squares*r.squares), 2*(l.rows+r.rows) // Cauchy-Schwarz; the paper's allowance
	rough := func(x float64) string { return work.FormatCount(int64(min(x, 1e18))) }
	inexact := slices.IndexFunc(key, func(v *variable) bool { return v.domain.equality == opaque })
	switch {
	case inexact >= 0:
		j.Reason = fmt.Sprintf("only the database knows when two values of %s are equal", key[inexact].domain)
	case p.options.Postpone == PostponeNone:
		j.Reason = `postpone="none"`
	case p.options.Postpone == PostponeAll:
		j.Postponed, j.Reason = true, `postpone="all"`
	case l.unique:
		j.small, j.Reason = true, fmt.Sprintf("%s is a key of %s", strings.Join(j.On, ", "), j.Tables[0])
	case r.unique:
		j.small, j.Reason = true, fmt.Sprintf("%s is a key of %s", strings.Join(j.On, ", "), j.Tables[1])
	case !(rows > 0 && rows < math.Inf(1)) || p.options.KeysOnly || l.guessed || r.guessed:
		j.Postponed, j.Reason = true, "neither side is a key, and no statistics bound its output"
	case rows > allowed:
		j.Postponed, j.Reason = true, fmt.Sprintf("large output: up to about %s rows from %s and %s", rough(rows), rough(l.rows), rough(r.rows))
	default:
		j.small, j.bound = true, rows
		j.Reason = fmt.Sprintf("small output: at most about %s rows from %s and %s", rough(rows), rough(l.rows), rough(r.rows))
	}
	return j
}

// holderOf names the relation in a piece that holds most of a key, and lies towards the piece's other side.
func holderOf(key variables, pc piece, otherSide variables) string {
	atoms := joinedAtoms(pc.body, key.with(otherSide...))
	if len(atoms) == 0 {
		atoms = pc.body.atoms()
	}
	holds := func(l *literal) int { return len(pc.body.derivable(l.mentions).where(key.has)) }
	return slices.MaxFunc(atoms, func(x, y *literal) int { return holds(x) - holds(y) }).relation.name
}

// rowBound returns about the most rows that a rule yields.
func rowBound(r *rule) float64 {
	if root := keyedRoot(joinedAtoms(r.body, variablesIn(r.head...))); root != nil {
		return root.relation.rows
	}
	return math.Inf(1)
}
