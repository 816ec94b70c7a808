package fault

import "sync/atomic"

// A Term is the part of a message that names something in the caller's API. It is an option, as in Term("MaxIter"); a
// value for one, as in Term("Directed: false"); or one of the phrases below. It prints as it is written, for a Go
// programmer, unless a binding has called [SetSpelling].
type Term string

// The phrases that do not follow from the name of an option.
const (
	NoWeights   Term = "leave the weights out"
	RaiseBudget Term = "raise the limit given to work.WithBudget"
	Null        Term = "NULL"
	NullID      Term = "A NULL"
	Extract     Term = "extract.Graph"
	ExtractEach Term = "extract.Each"
	HasEdge     Term = "Editor.Edge"
	Subgraph    Term = "Graph.Subgraph"
	Save        Term = "Save"
	Store       Term = "Store"
	NewPlugin   Term = "plugins.Starter"
	ReadExactly Term = "Read the column as integers or text"
	CSVReader   Term = "its reader"
	Product     Term = "GraphGen"
	Filter      Term = "sparsify.Filter"
)

var spelling atomic.Pointer[func(Term) string]

// SetSpelling makes every [Term] print as spell gives it. It is for a binding to another language, which has the
// process to itself and calls this once as it starts.
func SetSpelling(spell func(Term) string) { spelling.Store(&spell) }

func (t Term) String() string {
	if spell := spelling.Load(); spell != nil {
		return (*spell)(t)
	}
	return string(t)
}
