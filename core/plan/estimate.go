package plan

import (
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/value"
)

// Estimate is the expected size of a graph, before thresholds and Nodes rules leave any of it out. For a query with a
// For statement it is that of the first graph. A figure that cannot be had without running a large join is -1.
type Estimate struct {
	Nodes          int64 // with an edge
	Edges          int64
	CondensedBytes int64 // with the rules of case 2 expanded
	ExpandedBytes  int64
}

// RowReader runs a statement and returns its rows.
type RowReader func(Statement) ([][]value.Value, error)

// size is the estimate for one rule: its real nodes, its arcs, its stored edges and its virtual nodes.
// Whatever is unknown is not finite.
type size struct{ nodes, arcs, stored, virtual float64 }

// Estimate sizes the graph both ways. Where the catalog's statistics do not describe a segment, it has the database
// count that segment's rows by key through read, if that is not nil. It never runs a large-output join.
func (p *Plan) Estimate(read RowReader) (_ Estimate, err error) {
	defer dsl.Catch(&err)
	var total size
	var inRanges float64 // bytes
	for _, e := range p.Edges {
		var s size
		if e.Range != nil && e.Range.Size != nil {
			s.nodes, s.arcs = float64(e.Range.Size.Nodes), float64(e.Range.Size.Arcs)
			inRanges += float64(e.Range.Size.Bytes)
		} else {
			s = p.planner.sizeOf(e, read)
		}
		total = size{max(total.nodes, s.nodes), total.arcs + s.arcs, total.stored + s.stored, total.virtual + s.virtual}
	}
	if p.AddReverse {
		total.arcs, total.stored, total.virtual = 2*total.arcs, 2*total.stored, 2*total.virtual
		inRanges *= 2
	}
	edges := total.arcs
	if !p.Directed {
		edges /= 2
	}
	return Estimate{
		Nodes: rounded(total.nodes), Edges: rounded(edges),
		CondensedBytes: rounded(adjacency.ExpandedBytes(total.nodes+total.virtual, total.stored) + inRanges),
		ExpandedBytes:  rounded(adjacency.ExpandedBytes(total.nodes, total.arcs)),
	}, nil
}

func rounded(x float64) int64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return -1
	}
	return int64(math.Round(min(x, math.MaxInt64/2)))
}

func (p *planner) sizeOf(e *EdgeRule, read RowReader) size {
	byKeys := *p
	byKeys.options = Options{KeysOnly: true}
	pieces := byKeys.chooseCuts(&EdgeRule{}, e.finest).pieces()
	mirrored := e.SourceType == e.TargetType && isMirrored(pieces)
	sides := make([][2]distribution, len(pieces))
	var s size
	for i, pc := range pieces {
		if twin := len(pieces) - 1 - i; mirrored && twin < i {
			sides[i] = [2]distribution{sides[twin][1], sides[twin][0]}
		} else {
			fetched := pc.fetched()
			sides[i] = [2]distribution{p.measure(e.rule, fetched, fetched.left, read), p.measure(e.rule, fetched, fetched.right, read)}
		}
		s.stored += sides[i][0].rows
	}
	paths := sides[0][1].rows
	for i := 1; i < len(pieces) && paths > 0; i++ {
		l, r := sides[i-1][1], sides[i][0]
		paths *= min(math.Sqrt(l.squares*r.squares), l.rows*r.most, r.rows*l.most) / l.rows
		s.virtual += min(l.distinct, r.distinct)
	}
	if mirrored && len(pieces)%2 == 0 { // each row in the middle gives a path back to where it started
		paths = max(paths-sides[len(pieces)/2][0].rows, 0)
	}
	sources, targets := sides[0][0].distinct, sides[len(pieces)-1][1].distinct
	s.nodes, s.arcs = max(sources, targets), paths
	if pairs := sources * targets; len(pieces) > 1 && pairs > 0 && !math.IsInf(paths, 0) {
		// The paths through the largest group join different pairs. The others are taken to fall on pairs at random.
		var largest float64
		if l, r := sides[0][1], sides[1][0]; mirrored && len(pieces) == 2 && !l.guessed {
			largest = min(l.most*(r.most-1), paths, pairs)
		}
		s.arcs = largest + (pairs-largest)*-math.Expm1((largest-paths)/pairs)
	}
	if e.Case == 2 || len(pieces) == 1 {
		s.stored, s.virtual = s.arcs, 0
	}
	return s
}

// measure returns the distribution of a piece's rows over one of its sides.
func (p *planner) measure(r *rule.Rule, pc piece, key rule.Variables, read RowReader) distribution {
	guess := pc.distributionOver(key)
	ends := pc.left.With(pc.right...)
	described := expectedRows(pc.body, ends) > 0 && len(pc.body.Atoms()) == 1 && len(key) == 1 && (guess.unique || guess.distinct > 1)
	if described || read == nil || hasLargeJoin(pc, ends) {
		if guess.distinct <= 1 {
			guess.distinct = guess.rows
		}
		return guess
	}
	outputs := sql.KeyOutputs(p.Query, key)
	for _, v := range ends.Without(key) {
		outputs = append(outputs, sql.Output{Variable: v, Required: true})
	}
	if pc.body.Mentions().Has(r.Graph) {
		outputs = append(outputs, sql.Output{Variable: r.Graph})
	}
	// Leaving out columns makes repeats: an invoice with five tracks of one album.
	repeats := slices.ContainsFunc(pc.body.Atoms(), func(l *rule.Literal) bool { return len(l.Args) > len(ends) }) ||
		len(pc.body.Atoms())+len(pc.body.Generators()) > 1
	rows, err := read(sql.KeyCounts(p.Query, pc.body, outputs, repeats, len(key)))
	if err != nil {
		dsl.Abandon(err)
	}
	row := rows[0]
	if row[0].Kind == value.Null {
		return distribution{}
	}
	return distribution{rows: row[0].Float(), distinct: row[1].Float(), most: row[2].Float(), squares: row[3].Float()}
}

// hasLargeJoin reports whether running a piece might be costly. One graph of a loop is taken to be small.
func hasLargeJoin(pc piece, ends rule.Variables) bool {
	atoms := pc.body.Atoms()
	if slices.ContainsFunc(atoms, func(l *rule.Literal) bool { return l.Relation.IsLoop }) {
		return false
	}
	return !rule.IsAcyclic(pc.body) || !rule.JoinsOnKeys(pc.body, ends) || slices.ContainsFunc(atoms, func(l *rule.Literal) bool { return hidesLargeJoin(l.Relation) })
}
