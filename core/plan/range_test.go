package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"graphgen/core/plan"
)

// describeRange gives a rule's shape and bounds, and whether it is undirected, or says why the rule has no range.
func describeRange(p *plan.Plan) string {
	e := p.Edges[0]
	if e.Range == nil {
		return e.Reason
	}
	parts := []string{string(e.Range.Shape), shape(p)}
	for _, b := range e.Range.Bounds {
		parts = append(parts, fmt.Sprintf("t%d%ss%d%s", b.Target, b.Op, b.Source, map[bool]string{true: "+" + b.Limit.String()}[b.Limit.String() != ""]))
	}
	if !p.Directed {
		parts = append(parts, "undirected")
	}
	return strings.Join(parts, " ")
}

func TestWhatIsARange(t *testing.T) {
	const (
		roles = "Edges(A, B) :- AuthorPub(A, P, S), AuthorPub(B, P, T), "
		days  = "Edges(A, B) :- Pub(A, C, S), Pub(B, C, T), "
		spans = "Edges(A, B) :- AuthorPub(A, S, E), AuthorPub(B, T, F), "
		near  = "near [P]= t0<=s0+5 t0>=s0+-5 undirected"
	)
	for _, c := range [][2]string{
		{roles + "abs(S - T) <= 5", near},
		{roles + "S - T <= 5, T - S <= 5, A != B", near},
		{roles + "T >= S - 5, S + 5 >= T", near},
		{roles + "0 <= T + 5 - S, T - S - 2 <= 3 * $year", near},
		{roles + "D = T - S, D <= 5, D >= -5", near},
		{roles + "abs(S - T) < 5.5", "near [P]= t0<=s0+5 t0>s0+-6 undirected"},
		{roles + "T >= S - 5, T <= S + 6", "near [P]= t0<=s0+6 t0>=s0+-5"},
		{roles + "S < T, T <= S + 5", "later [P]= t0<=s0+5 t0>s0"},
		{roles + "abs(S - T) <= 5, Author(A)", "near [P] t0<=s0+5 t0>=s0+-5"},
		{roles + "abs(S - T) <= W, Pub(P, W)", "near [P] t0<=s0 t0>=s1 undirected"},
		{roles + "abs(S - T) <= 5, Orders(A, C), Orders(B, C)", "near [P C]= t0<=s0+5 t0>=s0+-5 undirected"},
		{days + "abs(S - T) <= 1 week", "near [C]= t0<=s0+7 t0>=s0+-7 undirected"},
		{days + "S < T, T <= S + 36 hours", "later [C]= t0<=s0+1 t0>s0"},
		{spans + "S <= F, T <= E", "overlapping []= t1<=s0 t0>=s1 undirected"},
		{spans + "S < F, T <= E", "overlapping []= t1<=s0 t0>s1"},
		{"Edges(A, B) :- Follows(A, X), AuthorPub(X, P, S), AuthorPub(Y, P, T), Follows(B, Y), S < T", "later [X][P][Y]= t0>s0"},
		{"Edges(A, B) :- Follows(A, X), AuthorPub(X, P), AuthorPub(Y, P), Follows(B, Y), A < B", "later [P]= t0>s0"},
		{"Edges(A, B) :- Orders(O, A), AuthorPub(O, P, S), AuthorPub(Q, P, T), Orders(Q, B), S < T", "later [P]= t0>s0"},

		// Floats are rounded, so these two bounds stay as they are written, and may hold either way round.
		{roles + "T / 1 >= S / 1 - 0.1, T / 1 <= S / 1 + 0.1", "near [P]= t1<=s0 t1>=s2 undirected"},

		{roles + "abs(S - T) >= 5", "abs(S - T) >= 5 cannot be turned into a range that is exactly the same"},
		{roles + "S < T, A < B", "its inequalities on S, T, A, B make more than one range"},
		{
			"Edges(A, B, w = newman(P)) :- " + coauthors + ", A < B",
			"a range stays condensed only with one aggregate, which is count(*) or the count of its groups",
		},
	} {
		if got := describeRange(mustPlan(t, c[0])); got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestBothSidesOfAWindowAreOneStatementOfPlainColumns(t *testing.T) {
	e := mustPlan(t, "Edges(A, B) :- AuthorPub(A, P, S), AuthorPub(B, P, T), S - T <= 3600, T <= S + 3600.").Edges[0]
	const want = `SELECT t1."author" AS c0, t1."pub" AS c1, t1."role" AS c2 FROM "public"."AuthorPub" t1 ` +
		`WHERE t1."author" IS NOT NULL AND t1."pub" IS NOT NULL`
	if fetched := e.Fetched(); len(fetched) != 1 || fetched[0].SQL != want || !e.Range.Symmetric {
		t.Errorf("got %d statements, of which the first is %s", len(fetched), fetched[0].SQL)
	}
}
