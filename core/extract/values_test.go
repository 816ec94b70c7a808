package extract_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"graphgen/core/extract"
	"graphgen/core/extract/internal/trials"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/source/sourcetest"
	"graphgen/core/value"
)

func TestRandomWeightsGiveTheOraclesGraph(t *testing.T) {
	var setup []string
	var all []*trials.Trial
	for seed := range *seeds + 1 {
		db := trials.NewWeightsDatabase(*firstSeed + seed)
		setup = append(setup, db.SQL(false)...)
		for number := range uint64(trials.PerDatabase) {
			trial, err := db.WeightsTrial(number)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, trial)
		}
	}
	onEachDatabase(t, setup, func(t *testing.T, src source.Source) {
		condensed := 0
		for i, trial := range all {
			postpones := []plan.Postpone{plan.PostponeAll, plan.PostponeNone}
			if i%4 == 0 {
				postpones = postponements
			}
			for _, postpone := range postpones {
				options := optionsOf(trial, postpone)
				graphs, err := run(t, src, trial, options)
				problem := judge(trial, graphs, err)
				if problem == "" && postpone == plan.PostponeAuto {
					problem = inspect(t, src, trial, options)
				}
				if problem != "" {
					t.Errorf("trial %d, postpone %s, self-loops %v, combine %q: %s\n%s", i, postpone, trial.SelfLoops, trial.Combine, problem, trial.Query)
				}
				if postpone == plan.PostponeAll && slices.ContainsFunc(graphs, func(g keyedGraph) bool { return hasValuedGroups(g.Graph) }) {
					condensed++
				}
			}
		}
		if condensed < len(all)/5 {
			t.Errorf("only %d of %d trials kept their values condensed, so the trials show little", condensed, len(all))
		}
	})
}

func hasValuedGroups(g *graph.Graph) bool {
	p := g.EdgeProperty("weight")
	return p != nil && p.Computed != nil && p.Computed.Valued != nil
}

const dotProduct = "Edges(A, B, weight = sum(X * Y)) :- m(A, P, X), m(B, P, Y)."

func memberships(valueType string, rows ...string) []string {
	return []string{
		fmt.Sprintf("CREATE TABLE m (node integer, grp integer, amount %s)", valueType),
		"INSERT INTO m VALUES (" + strings.Join(rows, "), (") + ")",
	}
}

func TestDotProductsOfIntegersAreExactAtAnySize(t *testing.T) {
	for amount, condensed := range map[int64]bool{94_906_265: true, 94_906_267: false, 2_000_000_001: false} {
		setup := memberships("bigint", fmt.Sprint("1, 1, ", amount), fmt.Sprint("2, 1, ", amount), "1, 2, 1", "2, 2, 2")
		t.Run(fmt.Sprint(amount), func(t *testing.T) {
			onEachDatabase(t, setup, func(t *testing.T, src source.Source) {
				wantEdges(t, src, dotProduct, nil, fmt.Sprint("1-2:", amount*amount+2))
				if got := hasValuedGroups(mustExtract(t, src, dotProduct, extract.Options{})); got != condensed {
					t.Errorf("condensed is %v", got)
				}
			})
		})
	}
}

func TestDotProductsOfDecimalsKeepTheirDigits(t *testing.T) {
	setup := memberships("numeric(12, 3)", "1, 1, 0.1", "2, 1, 1", "3, 1, -2.5", "1, 2, 0.2", "2, 2, 1")
	for _, src := range []source.Source{sourcetest.Postgres(t, setup...), sourcetest.PortableMariaDB(t, setup...)} {
		wantEdges(t, src, dotProduct, nil, "1-2:0.300000 1-3:-0.250000 2-3:-2.500000")
		wantEdges(t, src, strings.TrimSuffix(dotProduct, ".")+", weight = 0.3.", nil, "1-2:0.300000")
		if g := mustExtract(t, src, dotProduct, extract.Options{}); !hasValuedGroups(g) || g.EdgeProperty("weight").Kind() != value.Decimal {
			t.Error("the weights are not condensed decimals")
		}
	}
}

func TestValuesThatAreNotFiniteAreLeftToTheDatabase(t *testing.T) {
	src := sourcetest.Postgres(t, memberships("double precision", "1, 1, 'Infinity'", "2, 1, 2", "3, 1, 0", "4, 2, 'NaN'", "5, 2, 1")...)
	wantEdges(t, src, dotProduct, nil, "1-2:+Inf 1-3:NaN 2-3:0 4-5:NaN")
}

func TestACollectionGoesOnAfterAGraphWhoseValuesAreTooLarge(t *testing.T) {
	src := sourcetest.SQLite(t, memberships("bigint", "1, 1, 2", "2, 1, 3", "1, 2, 2000000001", "2, 2, 2000000001", "1, 3, 4", "2, 3, 5")...)
	query := "For m(_, G). Edges(A, B, weight = sum(X * Y)) :- m(A, P, X), m(B, P, Y), P >= G, P <= G."
	var got []string
	err := extract.Each(t.Context(), src, query, extract.Options{}, func(_ []value.Value, g *graph.Graph) error {
		got = append(got, fmt.Sprint(edgeList(g), " ", hasValuedGroups(g)))
		return nil
	})
	if want := []string{"1-2:6 true", "1-2:4000000004000000001 false", "1-2:20 false"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestAPlainSumMergesEqualProductsWhoseGroupsItDoesNotName(t *testing.T) {
	src := sourcetest.SQLite(t, memberships("integer", "1, 1, 2", "2, 1, 3", "1, 2, 2", "2, 2, 3", "1, 3, 3", "2, 3, 2")...)
	wantEdges(t, src, dotProduct, nil, "1-2:18")
	wantEdges(t, src, "Both(A, B, X, Y) :- m(A, P, X), m(B, P, Y). Edges(A, B, weight = sum(X * Y)) :- Both(A, B, X, Y).", nil, "1-2:12")
	term := "Term(A, B, Z = X * Y) :- m(A, P, X), m(B, P, Y). "
	wantEdges(t, src, term+"Edges(A, B, weight = sum(Z)) :- Term(A, B, Z).", nil, "1-2:6")
	wantEdges(t, src, term+"Edges(A, B, weight = sum(all Z)) :- Term(A, B, Z).", nil, "1-2:18")
}

func TestValuedCosineRefusesValuesThatBelongToNoOneEnd(t *testing.T) {
	src := sourcetest.SQLite(t, memberships("integer", "1, 1, 2")...)
	for query, want := range map[string]string{
		"Edges(A, B, weight = valued_cosine(Y, X, P)) :- m(A, P, X), m(B, P, Y).":        "first argument depends on the other end",
		"Edges(A, B, weight = valued_cosine(X, X, P)) :- m(A, P, X), m(B, P, _).":        "second argument depends on the other end",
		"Edges(A, B, weight = valued_cosine(X, Y, P)) :- m(A, P, X), m(B, P, Y), X < Y.": "meet through P alone",
		"Edges(A, B, weight = valued_cosine(X, Y, A)) :- m(A, P, X), m(B, P, Y).":        "meet through A alone",
		"Edges(A, B, weight = valued_cosine(X, Y)) :- m(A, P, X), m(B, P, Y).":           "valued_cosine(X, Y, P)",
	} {
		for _, postpone := range postponements {
			if _, err := extract.Graph(t.Context(), src, query, postponing(postpone)); !fault.Is(err, fault.Query) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s\npostpone %s: got %v, want %q", query, postpone, err, want)
			}
		}
	}
}

func TestTheNamesOfWeightsAreNotReserved(t *testing.T) {
	src := sourcetest.SQLite(t, "CREATE TABLE overlap (association integer, valued_cosine integer)", "INSERT INTO overlap VALUES (1, 1), (2, 1), (2, 2)")
	query := "Edges(overlap, B, weight = overlap(association)) :- overlap(association: overlap, valued_cosine: association), overlap(B, association)."
	wantEdges(t, src, query, nil, "1-2:1")
}
