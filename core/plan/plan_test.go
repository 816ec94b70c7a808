package plan_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
)

type catalog []*source.Table

func (c catalog) Names(context.Context) (names []source.Name, _ error) {
	for _, t := range c {
		names = append(names, source.Name{Schema: t.Schema, Name: t.Name, Visible: t.Schema == "public"})
	}
	return names, nil
}

func (c catalog) Describe(_ context.Context, names ...source.Name) (tables []*source.Table, _ error) {
	for _, name := range names {
		tables = append(tables, c[slices.IndexFunc(c, func(t *source.Table) bool { return t.Schema == name.Schema && t.Name == name.Name })])
	}
	return tables, nil
}

// table has no statistics. Its first column is a key if it is called id.
func table(name string, columns ...string) *source.Table {
	t := &source.Table{Schema: "public", Name: name, Rows: source.Unknown}
	if schema, rest, ok := strings.Cut(name, "."); ok {
		t.Schema, t.Name = schema, rest
	}
	for _, column := range columns {
		c := source.Column{Name: column, Kind: value.Int, Type: "int4", Distinct: source.Unknown}
		switch column {
		case "name":
			c.Kind, c.Type = value.Text, "text"
		case "day":
			c.Kind, c.Type = value.Date, "date"
		}
		t.Columns = append(t.Columns, c)
	}
	if columns[0] == "id" {
		t.Keys = [][]int{{0}}
	}
	return t
}

var schema = func() catalog {
	oneToOne := table("Bridge", "id", "other")
	oneToOne.Keys = [][]int{{0}, {1}}
	return catalog{
		table("Author", "id", "name"), table("AuthorPub", "author", "pub", "role"), table("Pub", "id", "conf", "day"),
		table("Orders", "id", "customer"), table("LineItem", "order", "part"), table("Follows", "a", "b"),
		table("twin", "x", "X1", "x1"), table("TWIN", "x"), table("sales.Refunds", "id"), oneToOne,
	}
}()

func planFor(t *testing.T, query string, dialect source.Dialect) (*plan.Plan, error) {
	t.Helper()
	program, err := dsl.Parse(query)
	if err != nil {
		t.Fatal(err)
	}
	params := map[string]plan.Param{"year": {Values: []value.Value{value.IntValue(1)}}, "ids": {IsList: true}, "none": {Values: []value.Value{{}}}}
	return plan.New(t.Context(), program, schema, dialect, plan.Options{Params: params})
}

func mustPlan(t *testing.T, query string) *plan.Plan {
	t.Helper()
	p, err := planFor(t, query, source.Postgres)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// shape lists each rule's postponed keys, with = if it is mirrored, or says why it is case 2.
func shape(p *plan.Plan) string {
	var rules []string
	for _, e := range p.Edges {
		text := e.Reason
		for _, s := range e.Segments[1:] {
			text += fmt.Sprint(s.Left)
		}
		if e.Mirrored {
			text += "="
		}
		rules = append(rules, text)
	}
	return strings.Join(rules, " ")
}

const coauthors = "AuthorPub(A, P), AuthorPub(B, P)"

func TestWhatIsPostponed(t *testing.T) {
	const edges, counted = "Edges(A, B) :- ", "Edges(A, B, w = count(P)) :- "
	for _, c := range [][2]string{
		{edges + coauthors, "[P]="},
		{edges + "LineItem(O2, K), Orders(O1, A), Orders(O2, B), LineItem(O1, K)", "[K]="},
		{edges + "AuthorPub(A, P), Follows(P, X), Follows(Q, X), AuthorPub(B, Q)", "[P][X][Q]="},
		{edges + "AuthorPub(A, P), Follows(P, Q), AuthorPub(B, Q)", "[P][Q]="},
		{edges + "AuthorPub(B, P, R), AuthorPub(role: R, pub: P, author: A)", "[P R]="},
		{edges + "AuthorPub(A, P), AuthorPub(B, Q), P = Q, A != B", "[P]="},
		{edges + coauthors + ", Pub(P, C, D), year(D) > 2000, Follows(C, _), not Author(C)", "[P]="},
		{edges + coauthors + ", Pub(P, C), Follows(B, X), X > C", "[P]"},
		{edges + coauthors + ", Follows(P, X), Follows(X, Y), Follows(Y, P)", "[P]="},
		{edges + "Pub(A, _, D), Pub(B, _, E), Y = year(D), Y = year(E)", "[Y]="},
		{edges + "Author(A), Author(B)", "[]="},
		{edges + "AuthorPub(A, P), Pub(P, B)", ""},
		{edges + "AuthorPub(A, P), Bridge(P, Q), LineItem(Q, B)", "[Q]"}, // each join is on a key, but not the two together
		{"Co(A, B) :- " + coauthors + ". Co(A, B) :- Follows(A, B)." + edges + "Co(A, B)", "[P]= "},
		{"In(A, G) :- Follows(A, G). In(A, G) :- AuthorPub(A, P), Pub(P, G)." + edges + "In(A, G), In(B, G)", "[G]="},
		{"Small(P, n = count(A)) :- AuthorPub(A, P), n < 5." + edges + coauthors + ", Small(P)", "[P]="},
		{"For Pub(_, C)." + edges + coauthors + ", Pub(P, C)", "[P]="},
		{counted + coauthors + ", w >= $year", "[P]="},
		{edges + coauthors + ", jaccard(P) > 1 / 3", "[P]="},
		{edges + "Follows(A, B), Follows(B, C), Follows(C, A)", "its atoms form a cycle"},
		{edges + coauthors + ", A < B", "[P]="},
		{edges + coauthors + ", A * B < 9", "A * B < 9 cannot be turned into a range that is exactly the same"},
		{edges + coauthors + ", A != B + 1", "the condition on A and B needs both sides of the join at once"},
		{"Edges(A, B, P) :- " + coauthors, "each edge has a property of its own, P"},
		{"Edges(A, B, w = max(P)) :- " + coauthors, "max needs every match"},
		{counted + "AuthorPub(A, P, R), AuthorPub(B, P, R)", "its two ends do not meet through P alone"},
	} {
		if got := shape(mustPlan(t, c[0])); got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestTheRulesDecideTheDirection(t *testing.T) {
	const roles = " :- AuthorPub(A, P, R), AuthorPub(B, P, S)"
	for query, directed := range map[string]bool{
		"Edges(A, B)" + roles:                                                           false,
		"Edges(A, B)" + roles + ", R > 1":                                               true,
		"Edges(A, B)" + roles + ", R > 1, 1 < S":                                        false,
		"Edges(A, B)" + roles + ", R > 1, S > 2":                                        true,
		"Edges(A, B)" + roles + ", R + S > 1, R != S":                                   false,
		"Edges(A, B)" + roles + ", R - S > 1":                                           true,
		"Edges(A, B)" + roles + ", not Author(A)":                                       true,
		"Edges(A, B)" + roles + ", AuthorPub(A, _)":                                     false,
		"Edges(A, B)" + roles + ", AuthorPub(_, _, R)":                                  true, // R cannot be NULL, but S can
		"Edges(A:X, B:Y)" + roles:                                                       true,
		"Edges(A, B, w = sum(R * S))" + roles:                                           false,
		"Edges(A, B, w = sum(R))" + roles:                                               true,
		"Edges(A, B, R)" + roles:                                                        true,
		"Edges(A, B, w = sum(P)) :- AuthorPub(A, P, R), AuthorPub(B, P)":                true,
		"Edges(A, B) :- Follows(A, B)":                                                  true,
		"Edges(A, B) :- Follows(A, B), Follows(B, A)":                                   false,
		"Edges(A, B) :- Follows(A, B). Edges(X, Y) :- Follows(Y, X)":                    false,
		"L(A, B) :- Follows(A, B). L(A, B) :- Follows(B, A). Edges(A, B) :- L(A, B)":    false,
		"Co(A, B, n = count(P)) :- " + coauthors + ". Edges(A, B, N) :- Co(A, B, N)":    false,
		"Co(A, B, n = count(R))" + roles + ". Edges(A, B) :- Co(A, B, N), N > 1":        true,
		"For Pub(X). Edges(A, B) :- " + coauthors + ", Follows(X, A), Follows(X, B)":    false,
		"For Pub(X, Y). Edges(A, B) :- " + coauthors + ", Follows(X, A), Follows(Y, B)": true,
	} {
		if got := mustPlan(t, query).Directed; got != directed {
			t.Errorf("%s: directed is %v", query, got)
		}
	}
}

func TestSideBranchesAreSemiJoinsInEveryDialect(t *testing.T) {
	const postgres = `SELECT t1."author" AS c0, t1."pub" AS c1 FROM "public"."AuthorPub" t1 WHERE t1."author" IS NOT NULL AND ` +
		`t1."pub" IN (SELECT t2."id" AS c0 FROM "public"."Pub" t2 WHERE t2."conf" = CAST($1 AS bigint))`
	for dialect, changes := range map[source.Dialect][]string{
		source.Postgres: nil,
		source.DuckDB:   {"bigint", "BIGINT"},
		source.SQLite:   {"CAST($1 AS bigint)", "?1"},
		source.Spark:    {"$1 AS bigint", ":p1 AS BIGINT", `"`, "`"},
	} {
		p, err := planFor(t, "Edges(A, B) :- "+coauthors+", Pub(P, '7').", dialect)
		if err != nil {
			t.Fatal(err)
		}
		if s := p.Edges[0].Segments[0]; s.SQL != strings.NewReplacer(changes...).Replace(postgres) || !slices.Equal(s.Args, []any{int64(7)}) {
			t.Errorf("%s: got %s with %v", dialect, s.SQL, s.Args)
		}
	}
}

func TestErrorsPointAtTheirCause(t *testing.T) {
	doubling := "Follows(X0)"
	for i := range 40 {
		doubling += fmt.Sprintf(", X%d = X%d + X%[2]d", i+1, i)
	}
	if _, err := planFor(t, "Nodes(X40) :- "+doubling, source.Postgres); !fault.Is(err, fault.Query) || !strings.Contains(err.Error(), "limit") {
		t.Errorf("an expression that doubles 40 times gave %v", err)
	}
	// The caret belongs where the ^ stands.
	for body, want := range map[string]string{
		"^Athor(A)":                         "there is no table Athor. Did you mean Author?",
		"^Zebra(A)":                         "The tables are Author, AuthorPub,",
		"^refunds(A)":                       "Did you mean sales.Refunds?",
		"^sale.Refunds(A)":                  "there is no schema sale. Did you mean sales?",
		"^Twin(A)":                          "could mean twin or TWIN",
		"twin(A), TWIN(A), Author(^nme: N)": "Author has no column nme. Did you mean name?",
		"Author(A, _, ^X)":                  "Author has 2 columns, but this is argument 3. The columns are id, name.",
		"Author(_, A), Pub(^A)":             "A is text elsewhere in this rule, but the column id of Pub is integer",
		"Author(A), A = ^'x'":               `"x" cannot be converted to integer`,
		"Pub(A, _, D), D > ^'2020-13-01'":   "cannot be converted to date",
		"Author(A, N), N ^< A":              "text cannot be compared with integer",
		"Author(A, N), N ^+ 1 > 2":          "+ needs numbers, but here it gets text",
		"Author(A), ^year(A) > 2":           "year needs a date",
		"Author(A), A > ^$yar":              "Did you mean year?",
		"Author(A), A > ^$ids":              "is a list",
		"Author(A), A > ^$none":             "is null instead",
		`Author(A, N), N like ^'a\'`:        "backslash",
	} {
		before, after, _ := strings.Cut("Nodes(A) :- "+body, "^")
		_, err := planFor(t, before+after, source.Postgres)
		if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind != fault.Query || e.Column != len(before)+1 || !strings.Contains(e.Error(), want) {
			t.Errorf("%s: want %q, got %v", body, want, err)
		}
	}
}

func TestTheLargestRulesArePlanned(t *testing.T) {
	long := "Edges(X0, X60) :- Follows(X0, X1)"
	for i := 1; i < 60; i++ {
		long += fmt.Sprintf(", Follows(X%d, X%d)", i, i+1)
	}
	if e := mustPlan(t, long).Edges[0]; len(e.Segments) != 60 {
		t.Errorf("got %d segments", len(e.Segments))
	}
	unions := "U(A, B) :- Follows(A, X), Follows(X, B). U(A, B) :- Follows(B, A). Edges(A, B) :- U(A, B)" + strings.Repeat(", U(A, _)", 40)
	if p := mustPlan(t, unions); len(p.Edges) != 1 {
		t.Errorf("got %d rules", len(p.Edges))
	}
}
