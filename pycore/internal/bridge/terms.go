package bridge

import (
	"regexp"
	"strings"

	"graphgen/core/fault"
)

// pythonPhrases spells the terms that do not follow from the name of an option.
var pythonPhrases = map[fault.Term]string{
	fault.NoWeights:   "pass weight=None",
	fault.RaiseBudget: "raise memory_limit",
	fault.Null:        "None",
	fault.NullID:      "None (NULL)",
	fault.Extract:     "extract",
	fault.ExtractEach: "extract_each",
	fault.HasEdge:     "has_edge",
	fault.Subgraph:    "subgraph()",
	fault.Save:        "save()",
	fault.Store:       "store()",
	fault.NewPlugin:   "`graphgenpy plugin new`",
	fault.ReadExactly: `Read the column as integers or text, as with dtype="Int64" or dtype=str in pandas`,
	fault.CSVReader:   "gg.csv",
	fault.Filter:      "filter_edges(min_weight=0)",
	fault.Product:     "graphgenpy",
	"Options.Memory":  "memory_limit",
	"PageRank":        "pagerank",

	"IgnoreNaN: true":        "ignore_nan=True",
	"LargestComponent":       "largest_component()",
	"LargestStrongComponent": "largest_component(strong=True)",
}

func init() { fault.SetSpelling(inPython) }

// inPython spells MaxIter as max_iter, and "Directed: false" as directed=False.
func inPython(term fault.Term) string {
	if phrase, ok := pythonPhrases[term]; ok {
		return phrase
	}
	option, given, hasValue := strings.Cut(string(term), ": ")
	switch {
	case !hasValue:
		return SnakeCase(option)
	case given == "true" || given == "false":
		return SnakeCase(option) + "=" + strings.ToUpper(given[:1]) + given[1:]
	default:
		return SnakeCase(option) + "=" + given
	}
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

// SnakeCase returns a Go name as Python writes it: max_iter for MaxIter.
func SnakeCase(name string) string {
	return strings.ToLower(wordStart.ReplaceAllString(name, "${1}_${2}"))
}
