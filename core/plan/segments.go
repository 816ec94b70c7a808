package plan

import (
	"slices"

	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
)

func (p *planner) addSegments(e *EdgeRule, chosen chain) {
	pieces := chosen.pieces()
	e.Mirrored = e.SourceType == e.TargetType && isMirrored(pieces) && (e.Values == nil || e.Values.areMirrored(e.rule, pieces))
	for i, pc := range pieces {
		e.Segments = append(e.Segments, p.segment(e, pc, i == 0, i == len(pieces)-1))
	}
}

// segment writes the SQL of one piece. Repeats are left to the engine, for which they are far cheaper than DISTINCT is
// for a database, unless a join that may be large makes them.
func (p *planner) segment(e *EdgeRule, pc piece, first, last bool) *Segment {
	r, limit := e.rule, e.rowLimit(pc)
	pc = pc.fetched()
	outputs := slices.Concat(sql.KeyOutputs(p.Query, pc.left), sql.KeyOutputs(p.Query, pc.right))
	if first {
		outputs[0] = sql.IDOutput(p.Query, r, 0)
	}
	if last {
		outputs[len(outputs)-1] = sql.IDOutput(p.Query, r, 1)
	}
	for _, operand := range pc.values {
		output, definitions := operand.Output(p.Query)
		outputs, pc.body = append(outputs, output), slices.Concat(pc.body, definitions)
	}
	if r.Graph != nil && pc.body.Mentions().Has(r.Graph) {
		outputs = append(outputs, sql.Output{Variable: r.Graph})
	}
	wanted := sql.VariablesOfOutputs(outputs)
	s := &Segment{Left: pc.left.Names(), Right: pc.right.Names()}
	switch {
	case e.Values != nil && first:
		s.Statement = e.Values.statement(p.Query, pc, ofSource, outputs)
	case e.Values != nil:
		s.Statement = e.Values.statement(p.Query, pc, ofTarget, outputs)
	case pc.allRows:
		s.Statement = sql.SelectAll(p.Query, pc.body, outputs)
	default:
		s.Statement = sql.Select(p.Query, pc.body, outputs, limit == 0 && !rule.JoinsOnKeys(pc.body, wanted))
	}
	s.Rows, s.Limit = expectedRows(pc.body, wanted), limit
	return s
}

// addWholeRule leaves every join of the rule to the database.
func (p *planner) addWholeRule(e *EdgeRule) {
	r := e.rule
	s := &Segment{Left: rule.Variables{r.Head[0].Variable}.Names(), Right: rule.Variables{r.Head[1].Variable}.Names()}
	s.Statement, e.Properties = p.wholeRule(r, e.rowLimit(piece{body: r.Body}))
	e.Segments = []*Segment{s}
}

// wholeRule returns the statement that gives the ids of a rule, then its properties, whose names it also returns.
func (p *planner) wholeRule(r *rule.Rule, limit int64, more ...sql.Field) (Statement, []string) {
	var fields []sql.Field
	var properties []string
	for i, t := range r.Head[:len(r.Source.Head)] {
		if i < r.Source.IDs() {
			fields = append(fields, sql.IDField(p.Query, r, i))
		} else {
			fields, properties = append(fields, sql.PropertyField(p.Query, t)), append(properties, r.Source.Head[i].Name)
		}
	}
	fields = append(fields, more...)
	if r.Graph != nil {
		fields = append(fields, sql.Field{Term: rule.Use(r.Graph)})
	}
	wanted := rule.VariablesIn(r.Head...).With(r.Graph)
	s := sql.Evaluate(p.Query, r, fields, limit == 0 && !rule.JoinsOnKeys(r.Body, wanted))
	s.Rows, s.Limit = expectedRows(r.Body, wanted), limit
	return s, properties
}

// rowLimit returns how many rows a piece may give if the statistics on which a join in it was left to the database
// are anywhere near right, or 0 if there is no such join.
func (e *EdgeRule) rowLimit(pc piece) (limit int64) {
	const tolerance, slack = 4, 10_000
	for _, join := range e.Joins {
		if !join.Postponed && join.bound > 0 && pc.body.Mentions().HasAll(join.key) {
			limit = max(limit, int64(tolerance*join.bound)+slack)
		}
	}
	return limit
}
