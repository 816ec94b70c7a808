package extract_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"graphgen/core/dsl"
	"graphgen/core/extract"
	"graphgen/core/extract/internal/naive"
	"graphgen/core/extract/internal/trials"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/source/sourcetest"
	"graphgen/core/value"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first random database")
	seeds     = flag.Uint64("seeds", 2, "how many random databases to try")
)

// DuckDB is hosted in Python, whose tests run the same trials on it.
func TestRandomQueriesGiveTheOraclesGraph(t *testing.T) {
	all := drawTrials(t, trials.PerDatabase, (*trials.Database).Trial)
	for _, construct := range trials.Constructs {
		if *seeds > 1 && !slices.ContainsFunc(all, func(trial *trials.Trial) bool { return slices.Contains(trial.Constructs, construct) }) {
			t.Errorf("no trial has %s", construct)
		}
	}
	onRandomDatabases(t, func(t *testing.T, src source.Source) {
		condensed := runTrials(t, src, all)
		for construct, oneIn := range map[string]int{anyConstruct: 8, string(dsl.Each): 20, "both ends from one row": 30, string(dsl.CountAll): 60} {
			if condensed[construct] < len(all)/oneIn {
				t.Errorf("only %d of %d trials gave virtual nodes and had %s, so the trials show little", condensed[construct], len(all), construct)
			}
		}
	})
}

func TestRandomRangesGiveTheOraclesGraphAndStayCondensed(t *testing.T) {
	all := drawTrials(t, trials.RangesPerDatabase, (*trials.Database).RangeTrial)
	onRandomDatabases(t, func(t *testing.T, src source.Source) {
		runTrials(t, src, all)
		var ranged int
		for _, trial := range all {
			p, _, err := extract.Explain(t.Context(), src, trial.Query, optionsOf(trial, plan.PostponeAll))
			if err != nil {
				t.Fatal(err)
			}
			if !slices.ContainsFunc(p.Edges, func(e *plan.EdgeRule) bool { return e.Range == nil }) {
				ranged++
			} else if trial.Ranged {
				t.Errorf("this is not planned as a range:\n%s", p.Explain(plan.Estimate{}))
			}
		}
		if ranged < len(all)*2/3 {
			t.Errorf("only %d of %d trials were planned as ranges", ranged, len(all))
		}
	})
}

// drawTrials returns so many trials for each of the random databases.
func drawTrials(t *testing.T, each uint64, draw func(*trials.Database, uint64) (*trials.Trial, error)) (all []*trials.Trial) {
	for seed := range *seeds {
		db := trials.NewDatabase(*firstSeed + seed)
		for number := range each {
			trial, err := draw(db, number)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, trial)
		}
	}
	return all
}

// onRandomDatabases runs a test on each kind of source at once, with the tables of all the seeds.
func onRandomDatabases(t *testing.T, test func(*testing.T, source.Source)) {
	var withArrays, withJSON []string
	for seed := range *seeds {
		db := trials.NewDatabase(*firstSeed + seed)
		withArrays, withJSON = append(withArrays, db.SQL(true)...), append(withJSON, db.SQL(false)...)
	}
	t.Run("postgresql", func(t *testing.T) {
		t.Parallel()
		test(t, sourcetest.Postgres(t, withArrays...))
	})
	t.Run("mariadb", func(t *testing.T) {
		t.Parallel()
		// This collation takes the same texts as equal as the oracle does, and yet keys and ids are fetched as its weights.
		test(t, sourcetest.PortableMariaDB(t, append([]string{"ALTER DATABASE COLLATE utf8mb3_nopad_bin"}, withJSON...)...))
	})
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, sourcetest.SQLite(t, withJSON...))
	})
}

// runTrials returns for each construct how many of the trials that have it gave virtual nodes.
func runTrials(t *testing.T, src source.Source, all []*trials.Trial) map[string]int {
	condensed, each := map[string]int{}, len(all)/int(*seeds)
	for i, trial := range all {
		for _, postpone := range postponements {
			options := optionsOf(trial, postpone)
			options.SkipPreprocessing = i%4 > 0
			if postpone == plan.PostponeAuto {
				options.Warn = func(string) {} // which has the extraction look for mistakes
			}
			graphs, err := run(t, src, trial, options)
			problem := judge(trial, graphs, err)
			if problem == "" && postpone == postponements[i%len(postponements)] {
				problem = inspect(t, src, trial, optionsOf(trial, postpone))
			}
			if problem != "" {
				t.Errorf("seed %d, trial %d, postpone %s, self-loops %v, directed %s, combine %q: %s\n%s",
					*firstSeed+uint64(i/each), i%each, postpone, trial.SelfLoops,
					describeChoice(trial.Directed), trial.Combine, problem, trial.Query)
				break
			}
			if postpone == plan.PostponeAll && slices.ContainsFunc(graphs, hasVirtualNodes) {
				condensed[anyConstruct]++
				for _, construct := range trial.Constructs {
					condensed[construct]++
				}
			}
		}
	}
	return condensed
}

const anyConstruct = "any construct"

func hasVirtualNodes(g keyedGraph) bool { return g.Adjacency.Stats().VirtualNodes > 0 }

func describeChoice(choice *bool) string {
	if choice == nil {
		return "unset"
	}
	return fmt.Sprint(*choice)
}

func optionsOf(trial *trials.Trial, postpone plan.Postpone) extract.Options {
	return extract.Options{SelfLoops: trial.SelfLoops, Options: plan.Options{
		Params: trial.Params, Durations: trial.Durations, Directed: trial.Directed, Combine: trial.Combine, Postpone: postpone,
	}}
}

// inspect explains a trial's query and asks why its least arc is there. It returns what is wrong, if anything.
func inspect(t *testing.T, src source.Source, trial *trials.Trial, options extract.Options) string {
	if _, _, err := extract.Explain(t.Context(), src, trial.Query, options); err != nil {
		return "explain: " + err.Error()
	}
	at := slices.IndexFunc(trial.Want, func(g naive.Graph) bool { return len(g.Arcs) > 0 })
	if at < 0 {
		return ""
	}
	arc := slices.MinFunc(slices.Collect(maps.Keys(trial.Want[at].Arcs)), func(a, b [2]graph.ID) int {
		return strings.Compare(fmt.Sprint(a), fmt.Sprint(b))
	})
	if _, err := extract.Why(t.Context(), src, trial.Query, options, trial.Want[at].Key, arc[0], arc[1]); err != nil {
		return fmt.Sprintf("why %v: %v", arc, err)
	}
	return ""
}

type keyedGraph struct {
	*graph.Graph
	key []value.Value
}

func run(t *testing.T, src source.Source, trial *trials.Trial, options extract.Options) (graphs []keyedGraph, err error) {
	if trial.Looped {
		err = extract.Each(t.Context(), src, trial.Query, options, func(key []value.Value, g *graph.Graph) error {
			graphs = append(graphs, keyedGraph{g, key})
			return nil
		})
		return graphs, err
	}
	g, err := extract.Graph(t.Context(), src, trial.Query, options)
	if err != nil {
		return nil, err
	}
	return []keyedGraph{{Graph: g}}, nil
}

// judge returns what is wrong with the outcome of a trial, if anything.
func judge(trial *trials.Trial, graphs []keyedGraph, err error) string {
	want := trial.Want
	if at := slices.IndexFunc(want, func(g naive.Graph) bool { return g.Conflict }); at >= 0 {
		if want = want[:at]; !fault.Is(err, fault.Query) || !strings.Contains(err.Error(), "no parallel edges") {
			return fmt.Sprintf("got %v, want an error about parallel edges", err)
		}
	} else if err != nil {
		return err.Error()
	}
	if len(graphs) != len(want) {
		return fmt.Sprintf("got %d graphs, want %d", len(graphs), len(want))
	}
	for i, g := range graphs {
		nodes, arcs := contents(g.Graph)
		switch {
		case !slices.Equal(g.key, want[i].Key):
			return fmt.Sprintf("got the key %v, want %v", g.key, want[i].Key)
		case trial.Directed != nil && g.Directed != *trial.Directed, trial.Directed == nil && trial.Symmetric && g.Directed:
			return fmt.Sprintf("directed is %v", g.Directed)
		case !sameEntries(nodes, want[i].Nodes):
			return fmt.Sprintf("graph %v has the nodes\n%v, want\n%v", g.key, nodes, want[i].Nodes)
		case !sameEntries(arcs, want[i].Arcs):
			return fmt.Sprintf("graph %v has the arcs\n%v, want\n%v", g.key, arcs, want[i].Arcs)
		}
		for arc, properties := range arcs {
			if back, ok := arcs[[2]graph.ID{arc[1], arc[0]}]; !g.Directed && (!ok || !maps.EqualFunc(properties, back, naive.Alike)) {
				return fmt.Sprintf("undirected, but the arc %v differs from its reverse", arc)
			}
		}
	}
	return ""
}

func sameEntries[K comparable](a, b map[K]naive.Properties) bool {
	return maps.EqualFunc(a, b, func(x, y naive.Properties) bool { return maps.EqualFunc(x, y, naive.Alike) })
}
