package plan_test

import (
	"slices"
	"testing"

	"graphgen/core/dsl"
	"graphgen/core/plan"
	"graphgen/core/source"
)

const (
	bothPieces = "A in split(L, ';'), B in split(L, ';')"
	tagged     = "Tag(P, T) :- Author(P, L), T in split(L, ';')."
)

// These plans are made from the catalog alone, so whatever only the data could show is taken not to hold.
func TestWhatIsPostponedInCells(t *testing.T) {
	const edges = "Edges(A, B) :- "
	for _, c := range [][2]string{
		{edges + "Author(_, L), " + bothPieces, "[L]="},
		{edges + "Author(P, L), Pub(P, 7), A != B, " + bothPieces, "[L]="},
		{edges + "Author(_, L), A != 'x', " + bothPieces, "[L]"},
		{edges + "Author(_, L), A in split(L, ';'), B in split(L, ',')", "[L]"},
		{edges + "Author(_, L), X in split(L, ';'), Y in split(L, ';'), A = upper(X), B = upper(Y)", "[L]="},
		{edges + "Author(A, L), B in split(L, ';')", ""},
		{tagged + edges + "Tag(A, T), Tag(B, T)", "[T]="},
		{tagged + edges + "Tag(P, A), Tag(P, B)", "[P]="},
		{tagged + "Edges(A, B, w = jaccard(T)) :- Tag(A, T), Tag(B, T)", "[T]="},
		{"Edges(A, B, w = count(P)) :- Author(P, L), Pub(P), w > 1, " + bothPieces, "[P]="},
		{"Edges(A, B, w = newman(Row)) :- Author(_, L) as Row, " + bothPieces, "[Row]="},
		{edges + "Pub(A, _, D), Pub(B, _, E), W = trunc(D, 'week'), W = trunc(E, 'week')", "[W]="},
		{edges + "Author(_, L), A != lower(B), " + bothPieces, "the condition on A and B needs both sides of the join at once"},
		{"Edges(A, B, w = count(*)) :- " + coauthors, "count(*) needs every row of the join"},
		{"Edges(A, B, w = sum(all P)) :- " + coauthors, "[P]="},
	} {
		if got := shape(mustPlan(t, c[0])); got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestCellsTimesAndRepeatsDecideTheDirection(t *testing.T) {
	const days = "Edges(A, B) :- Pub(A, _, S), Pub(B, _, T), "
	const twoWays = "L(A, B) :- Follows(A, B). L(A, B) :- Follows(B, A). "
	for query, directed := range map[string]bool{
		"Edges(A, B) :- Author(_, L), " + bothPieces:                               false,
		"Edges(A, B) :- Author(_, L), A in split(L, ';'), B in split(L, ',')":      true,
		"Edges(A, B, w = count(*)) :- Author(_, L) as Row, " + bothPieces:          false,
		"Edges(A, B, w = sum(all P)) :- " + coauthors:                              false,
		"Edges(A, B, w = count(P)) :- " + coauthors + ", AuthorPub(A, _)":          false,
		"Edges(A, B, w = count(*)) :- " + coauthors + ", AuthorPub(A, _)":          true,
		twoWays + "Edges(A, B, w = count(*)) :- L(A, B)":                           false,
		twoWays + "L(A, B) :- Follows(A, B). Edges(A, B) :- L(A, B)":               false,
		twoWays + "L(A, B) :- Follows(A, B). Edges(A, B, w = count(*)) :- L(A, B)": true,
		days + "abs(S - T) <= 7 days":                                              false,
		days + "S <= T + 1 week, T <= S + 7 days":                                  false,
		days + "S <= T + 1 week, T <= S + 6 days":                                  true,
		days + "S - T <= 7 days":                                                   true,
	} {
		if got := mustPlan(t, query).Directed; got != directed {
			t.Errorf("%s: directed is %v", query, got)
		}
	}
}

func TestOnlyRulesWithoutAMirrorImageGiveValuesToReverseArcs(t *testing.T) {
	const forward, backward = "Edges(A, B, w = 1) :- Follows(A, B). ", "Edges(A, B, w = 1) :- Follows(B, A). "
	for query, want := range map[string][]bool{
		forward:                      {true},
		forward + backward:           {false, false},
		forward + backward + forward: {false, false, true},
		forward + "Edges(A, B, w = count(P)) :- " + coauthors: {true, false},
	} {
		program, err := dsl.Parse(query)
		if err != nil {
			t.Fatal(err)
		}
		p, err := plan.New(t.Context(), program, schema, source.Postgres, plan.Options{Directed: new(false), Combine: plan.CombineSum})
		if err != nil {
			t.Fatal(err)
		}
		var got []bool
		for _, e := range p.Edges {
			got = append(got, e.ReversesValues)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", query, got, want)
		}
	}
}
