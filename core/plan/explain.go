package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/english"
	"graphgen/core/work"
)

// Explain returns the plan as text for people: each join and the decision on it, the SQL, and the size both ways.
func (p *Plan) Explain(estimate Estimate) string {
	var out strings.Builder
	line := func(indent int, format string, args ...any) {
		out.WriteString(strings.Repeat("  ", indent) + fmt.Sprintf(format, args...) + "\n")
	}
	if p.Loop != nil {
		line(0, "%s", p.Loop.Text)
		line(1, "%s\n", p.Loop.Statement)
	}
	for _, n := range p.Nodes {
		if p.DeclaresNodes {
			line(0, "%s", n.Text)
		} else {
			line(0, "The nodes at one end of: %s", n.Text)
		}
		line(1, "%s\n", n.Statement)
	}
	for _, e := range p.Edges {
		line(0, "%s", e.Text)
		line(1, "%s", e.summary())
		for _, join := range e.Joins {
			line(1, "%s", join)
		}
		for _, text := range e.describeRange() {
			line(1, "%s", text)
		}
		for i, s := range e.Segments {
			title := fmt.Sprintf("Segment %d, %s to %s", i+1, sideName(s.Left), sideName(s.Right))
			if i < len(e.Fetched()) {
				line(1, "%s:", title)
				line(2, "%s", s.Statement)
			} else {
				line(1, "%s: the mirror image of segment %d, so not fetched again.", title, len(e.Segments)-i)
			}
		}
		line(0, "")
	}
	for _, warning := range p.Warnings {
		line(0, "Warning: %s\n", warning)
	}
	line(0, "%s", p.direction())
	if p.Loop != nil {
		line(0, "The sizes are those of the first graph.")
	}
	if slices.ContainsFunc(p.Edges, func(e *EdgeRule) bool { return e.Range != nil && e.Range.Size == nil }) {
		line(0, "The edges are counted as if a range took in each group whole, so there may be far fewer.")
	}
	line(0, "Estimated edges: %s", figure(estimate.Edges, work.FormatCount))
	line(0, "Condensed size:  %s", figure(estimate.CondensedBytes, work.FormatBytes))
	line(0, "Expanded size:   %s", figure(estimate.ExpandedBytes, work.FormatBytes))
	return strings.TrimSuffix(out.String(), "\n")
}

func figure(n int64, format func(int64) string) string {
	if n < 0 {
		return "unknown"
	}
	return format(n)
}

func (p *Plan) direction() string {
	switch {
	case p.eitherWay:
		return "Undirected: the rules are symmetric but for rounding, so two rows match if their window holds either way round."
	case p.AddReverse:
		return "Undirected: the reverse of every arc is added."
	case p.ignoresOrderOfEnds:
		return "Undirected, as asked. The rule is symmetric but for the order of the two ids, so it only requires them to differ."
	case !p.Directed:
		return "Undirected: the rules are symmetric in the two ids."
	case p.planner.options.Directed != nil:
		return "Directed, as asked."
	default:
		return "Directed: the rules are not symmetric in the two ids."
	}
}

func (e *EdgeRule) summary() string {
	switch {
	case e.Case == 2:
		return fmt.Sprintf("Case 2, expanded by the database, because %s.", e.Reason)
	case len(e.Segments) == 1:
		return "Case 1, with no join postponed: the rows are the edges."
	case len(e.Thresholds) == 0 && e.Range != nil:
		return "Case 1, condensed, as runs of rows in the order of a range."
	case len(e.Thresholds) > 0:
		return "Case 1, condensed. The threshold is applied a node at a time, and only the edges that pass are stored."
	case e.Values != nil:
		return "Case 1, condensed, with 1 layer of virtual nodes and a value for each membership."
	default:
		return fmt.Sprintf("Case 1, condensed, with %s of virtual nodes.", english.Plural(len(e.Segments)-1, "layer"))
	}
}

// describeRange returns the lines on the rule's range, or on why it has none.
func (e *EdgeRule) describeRange() []string {
	r := e.Range
	if r == nil && e.whyNoRange != "" && e.Case == 1 {
		return []string{fmt.Sprintf("The database tests the inequalities pair by pair, because %s.", e.whyNoRange)}
	}
	if r == nil {
		return nil
	}
	groups := "among all rows"
	if key := e.Segments[r.After].Right; len(key) > 0 {
		groups = "within each " + strings.TrimPrefix(sideName(key), "the ")
	}
	lines := []string{fmt.Sprintf("Range (%s) %s: %s. The rows are sorted, and their pairs are never listed.", r.Shape, groups, r.Text)}
	for _, order := range e.Orders() {
		lines = append(lines, "The database gives the order of the values:", "  "+order.String())
	}
	return lines
}

func (j Join) String() string {
	decision := "run by the database"
	if j.Postponed {
		decision = "postponed"
	}
	return fmt.Sprintf("Join of %s and %s on %s: %s (%s).", j.Tables[0], j.Tables[1], sideName(j.On), decision, j.Reason)
}

func sideName(names []string) string {
	if len(names) == 0 {
		return "nothing"
	}
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = cmp.Or(name, "a computed value")
	}
	return dialect.Tuple(shown)
}
