// Print writes random trials with their answers as JSON, for the tests of sources that only Python can reach.
//
// The tables come twice: as "sql" for DuckDB, and as "tables" with their columns, types and rows. There a time is ISO
// text, an array is a JSON array, and a cell of the type json is text. A trial's "durations" are further parameters, in
// seconds.
package main

import (
	"encoding/json"
	"flag"
	"log"
	"os"
	"slices"
	"strings"

	"graphgen/core/extract/internal/naive"
	"graphgen/core/extract/internal/trials"
	"graphgen/core/graph"
	"graphgen/core/value"
)

type object = map[string]any

func main() {
	seed := flag.Uint64("seed", 0, "the seed of the database")
	count := flag.Uint64("trials", trials.PerDatabase, "how many queries to write")
	ranges := flag.Bool("ranges", false, "whether to write the trials of ranges")
	weights := flag.Bool("weights", false, "whether to write the trials of weights, which have a database of their own")
	flag.Parse()
	db := trials.NewDatabase(*seed)
	draw := db.Trial
	if *ranges {
		draw = db.RangeTrial
	}
	if *weights {
		db = trials.NewWeightsDatabase(*seed)
		draw = db.WeightsTrial
	}
	var all []object
	for number := range *count {
		trial, err := draw(number)
		if err != nil {
			log.Fatal(err)
		}
		all = append(all, describe(trial))
	}
	var tables []object
	for _, table := range db.Tables {
		tables = append(tables, describeTable(table))
	}
	printed := object{"sql": db.SQL(true), "tables": tables, "trials": all, "constructs": trials.Constructs}
	if err := json.NewEncoder(os.Stdout).Encode(printed); err != nil {
		log.Fatal(err)
	}
}

func describeTable(table trials.Table) object {
	rows := [][]any{}
	for _, row := range table.Rows {
		cells := values(row)
		for i, cell := range row {
			if strings.HasSuffix(table.Types[i], "[]") && cell.Kind != value.Null {
				cells[i] = json.RawMessage(cell.Data)
			}
		}
		rows = append(rows, cells)
	}
	return object{"name": table.Name, "columns": table.Columns, "types": table.Types, "rows": rows}
}

func describe(trial *trials.Trial) object {
	params, durations, graphs := object{}, object{}, []object{}
	for name, length := range trial.Durations {
		durations[name] = length.Seconds()
	}
	var combine any
	if trial.Combine != "" {
		combine = trial.Combine
	}
	for name, param := range trial.Params {
		if params[name] = values(param.Values); !param.IsList {
			params[name] = scalar(param.Values[0])
		}
	}
	for _, g := range trial.Want {
		nodes, arcs := [][]any{}, [][]any{}
		for id, p := range g.Nodes {
			nodes = append(nodes, []any{node(id), properties(p)})
		}
		for arc, p := range g.Arcs {
			arcs = append(arcs, []any{node(arc[0]), node(arc[1]), properties(p)})
		}
		graphs = append(graphs, object{"key": values(g.Key), "nodes": nodes, "arcs": arcs})
	}
	return object{
		"query": trial.Query, "params": params, "directed": trial.Directed, "self_loops": trial.SelfLoops,
		"symmetric": trial.Symmetric, "range": trial.Ranged, "looped": trial.Looped, "graphs": graphs,
		"durations": durations, "combine": combine, "constructs": trial.Constructs,
		"conflict": slices.ContainsFunc(trial.Want, func(g naive.Graph) bool { return g.Conflict }),
	}
}

func node(id graph.ID) any {
	if id.Type == "" {
		return scalar(id.Key)
	}
	return []any{id.Type, scalar(id.Key)}
}

func properties(p naive.Properties) object {
	described := object{}
	for name, v := range p {
		described[name] = scalar(v)
	}
	return described
}

func values(row []value.Value) []any {
	described := make([]any, len(row))
	for i, v := range row {
		described[i] = scalar(v)
	}
	return described
}

func scalar(v value.Value) any {
	switch {
	case v.Kind == value.Null:
		return nil
	case v.Kind.IsNumber():
		return json.Number(v.String())
	default:
		return v.String()
	}
}
