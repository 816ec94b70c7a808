package ops

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/fault"
	"graphgen/core/graph"
)

// weightAdvice returns a warning if the name of a weight is probably a slip, and otherwise nothing. Any graph
// may be asked for "weight", since that is what algorithms ask for unless they are told otherwise.
func weightAdvice(g *graph.Graph, name string) string {
	var names []string
	for _, p := range g.EdgeProperties {
		names = append(names, p.Name)
	}
	return weightAdviceAmong(name, names)
}

// weightAdviceAmong is [weightAdvice] for a graph that is held elsewhere, and whose edge properties have the given names.
func weightAdviceAmong(name string, names []string) string {
	if name == "" || slices.Contains(names, name) {
		return ""
	}
	meant, found := fault.Closest(name, names)
	advice := fmt.Sprintf("For an unweighted result, %s.", fault.NoWeights)
	switch {
	case name == "weight" && !strings.EqualFold(meant, name):
		return ""
	case found:
		advice = fmt.Sprintf("Did you mean %s?", fault.Term(fmt.Sprintf("Weight: %q", meant)))
	case len(names) > 0:
		advice = fmt.Sprintf("Its edge properties are %s. %s", strings.Join(names, ", "), advice)
	}
	return fmt.Sprintf("the graph has no edge property %q, so every edge weighs 1. %s", name, advice)
}
