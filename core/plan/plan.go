// Package plan turns a query and a catalog into what to fetch and what to postpone: steps 1 to 3 of the paper's
// extraction. The graph that a plan describes never depends on which joins it postpones, and so not on the statistics.
//
//   - A cut is a set of variables, its key, through which alone one end of an Edges rule meets the other. The join on a
//     cut can be postponed: it is not run, and each value of its key becomes a virtual node.
//   - A large-output join is one that may give many more rows than it reads. It is postponed unless a declared key or
//     the statistics show that it is small.
//   - A segment is the part of a rule between two postponed joins, or between one and an end. It is one statement.
//   - A rule is mirrored if its last segment is its first one backwards, and so on inwards. Only half is then fetched.
//   - A range is a join that would be a cut without the inequalities that cross it. It is postponed with them: see [Range].
//   - A rule that has no cut, or needs every match, is the paper's case 2. The database expands it in one statement.
//
// # An example
//
// This rule links the customers A and B who bought the same part:
//
//	Edges(A, B) :- Orders(O, A), LineItem(O, Part), LineItem(Q, Part), Orders(Q, B).
//
// Take away O, and no chain of atoms leads from A to B any more. The same holds for Part and for Q, so there are three cuts:
//
//	A --Orders-- [O] --LineItem-- [Part] --LineItem-- [Q] --Orders-- B
//
// O is the key of Orders, so the join on O gives no more rows than LineItem has, and the database runs it. So it does
// the join on Q. Part is a key of neither side: a part in 1,000 orders gives a million rows. That join is postponed,
// which leaves two segments:
//
//	A --Orders, LineItem-- [Part] --LineItem, Orders-- B
//
// The second is the first backwards, so one statement is run. It gives the pairs (A, Part), and each part becomes a
// virtual node. With the further condition O != Q, taking away Part would leave a link from one side to the other. Only O
// and Q would still be cuts, and the large join would lie between them. With O < Q, the join on Part would be a range.
//
// # Compatibility
//
// [Options] and the types of its fields, [Plan.Warnings], [Plan.FindMistakes] and whatever the first release had are promised.
// The rest, such as [Range], [Values], [Memberships] and the options ExpandValues and ExpandWindows, is how the planner
// instructs package extract and Spark, and may change.
package plan

import (
	"math"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/weight"
)

// Plan says what to fetch for a query, and how the rows make a graph.
type Plan struct {
	Query      string
	Directed   bool
	AddReverse bool // the graph is undirected but its rules are not symmetric, so every arc needs its reverse added
	Combine    Combine
	Warnings   []string // from [Plan.FindMistakes]

	// The nodes are the ids in the rows of Nodes. Unless the query declares its nodes, so are the ends of every path
	// through the segments of an Edges rule.
	Nodes         []*NodeRule
	DeclaresNodes bool
	Edges         []*EdgeRule
	Loop          *Loop // nil without a For statement

	planner            *planner
	ignoresOrderOfEnds bool
	eitherWay          bool // the rules are symmetric once their rounded windows may hold either way round
}

// Statement is a SELECT with its arguments. Its columns are called c0, c1, and so on.
type Statement = sql.Statement

// WeightResolution is the least difference that a threshold on a newman weight sees.
const WeightResolution = sql.WeightResolution

// Loop is the For statement. Its rows are the values of the variables, then the number of their graph, in no order.
type Loop struct {
	Statement
	Text      string
	Pos       dsl.Pos
	Variables []string
}

// NodeRule is a Nodes rule. Its rows are an id and its properties, and may repeat.
type NodeRule struct {
	Statement
	Text       string
	Pos        dsl.Pos
	Type       string
	Tables     []string // those that the id comes from
	Properties []string
	Spelled    bool // the id is in a form that ignores case, and follows the properties as written
	OnlySpells bool // its rows say how ids are written, and do not make them nodes
	KeyColumns int  // how many columns make the id, if it is the key of a group; otherwise 0, and one does
}

// EdgeRule is an Edges rule, or one alternative of it.
type EdgeRule struct {
	Text                   string
	Pos                    dsl.Pos
	SourceType, TargetType string
	Case                   int    // the paper's: 1, or 2 if the rule has to be expanded
	Reason                 string // why it is case 2
	Joins                  []Join

	Segments     []*Segment
	Mirrored     bool // the last segment has the rows of the first with their sides exchanged, and so on inwards
	DistinctEnds bool // a path from a node to itself is no match

	Range *Range // nil unless one of the postponed joins has inequalities

	Properties []string    // of a single segment, in the columns after its ids
	Weights    []Weight    // of two segments, over the groups between them
	Thresholds []Threshold // likewise; all are on one measure
	Values     *Values     // nil unless one of those reads the values of the memberships

	Totals         []string // the properties and weights that are counts or sums
	ReversesValues bool     // the plan adds reverse arcs, and no rule gives those this rule's values yet

	rule         *rule.Rule
	finest       chain
	needsReverse bool   // it has a window that may hold either way round, and its segments match only the way that is written
	whyNoRange   string // empty unless the rule looks like a range, and is not planned as one
}

// Segment is one statement of a rule's chain. Its rows are the columns of its left side, then those of its right, and
// may repeat. The first segment's left is the source's id, and the last one's right is the target's. Any other side is
// the key of a postponed join, in a form in which equal keys are identical, except for the kind and scale of numbers.
type Segment struct {
	Statement
	Left, Right []string // the variables
}

// Weight is an edge property that is computed from groups.
type Weight struct {
	Name    string
	Measure weight.Measure
}

// Threshold keeps the edges whose weight compares so with a value.
type Threshold struct {
	Measure weight.Measure
	Op      dsl.Op
	Value   float64
}

// Accepts reports whether a weight passes.
func (t Threshold) Accepts(amount float64) bool {
	excess := amount - t.Value
	if t.Measure == weight.Newman {
		excess = math.Round(excess / WeightResolution)
	}
	switch t.Op {
	case dsl.Less:
		return excess < 0
	case dsl.LessEqual:
		return excess <= 0
	case dsl.Greater:
		return excess > 0
	case dsl.GreaterEqual:
		return excess >= 0
	case dsl.Equal:
		return excess == 0
	default:
		return excess != 0
	}
}

// Fetched returns the segments that are not the mirror image of an earlier one.
func (e *EdgeRule) Fetched() []*Segment {
	if e.Mirrored {
		return e.Segments[:(len(e.Segments)+1)/2]
	}
	return e.Segments
}

// Measures returns what the rule computes from its groups, that of its thresholds first.
func (e *EdgeRule) Measures() []weight.Measure {
	var all []weight.Measure
	for _, t := range e.Thresholds {
		all = []weight.Measure{t.Measure}
	}
	for _, w := range e.Weights {
		if !slices.Contains(all, w.Measure) {
			all = append(all, w.Measure)
		}
	}
	return all
}

// SumsGroups reports whether every weight of the graph is a sum over the groups of all its rules together, as when
// CombineSum adds the counts of two rules. The graph then stays condensed. The weight of a self-loop is such a sum only
// if every rule keeps self-loops, once each.
func (p *Plan) SumsGroups(selfLoops bool) bool {
	return p.Combine == CombineSum && !slices.ContainsFunc(p.Edges, func(e *EdgeRule) bool {
		return len(e.Weights) == 0 || e.Range != nil || len(e.Thresholds) > 0 || !slices.Equal(e.Weights, p.Edges[0].Weights) ||
			slices.ContainsFunc(e.Weights, func(w Weight) bool { return !w.Measure.Additive() }) ||
			selfLoops && (e.DistinctEnds || e.ReversesValues)
	})
}

// Errorf returns an error that points at a place in the query.
func (p *Plan) Errorf(pos dsl.Pos, format string, args ...any) error {
	return p.planner.Errorf(pos, format, args...)
}
