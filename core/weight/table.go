package weight

import (
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/stored"
)

// Tabulated is the measure whose weights are looked up in a [Table], as the p-values of a large backbone are.
const Tabulated Measure = 32

// Table gives a pair of nodes a number from 0 to 1, by the classes of its two nodes and the number of groups that they share.
type Table struct {
	Counts csr.Relation // from two classes, as [PairOfClasses] numbers them, to the counts that have a number
	Values []float64    // for each entry of Counts
}

// PairOfClasses numbers two classes, whichever comes first. The pairs of the classes below n take the numbers below
// PairOfClasses(n, 0).
func PairOfClasses(a, b uint32) uint32 {
	higher := uint64(max(a, b))
	return uint32(higher*(higher+1)/2) + min(a, b)
}

// At returns the number for a pair of classes and a count, or 0 if there is none.
func (t *Table) At(pair, count uint32) float64 {
	if at, ok := t.Counts.Find(pair, count); ok {
		return t.Values[at]
	}
	return 0
}

// NewTabulated returns the weights that a table gives, where node v is in the class classes[v].
func NewTabulated(groups *adjacency.Condensed, classes []uint32, table *Table) *Computed {
	return &Computed{Measure: Tabulated, Groups: groups, SourceGroups: classes, TargetGroups: classes, Table: table, Partial: true}
}

// OnSomePairs returns the same weights for a graph that has only some of the pairs which share a group.
func (w *Computed) OnSomePairs() *Computed {
	return &Computed{
		Measure: w.Measure, Groups: w.Groups, Shares: w.Shares, SourceGroups: w.SourceGroups, TargetGroups: w.TargetGroups,
		Valued: w.Valued, Table: w.Table, Partial: true,
	}
}

// storeThinned stores what only the weights of a thinned graph have.
func (w *Computed) storeThinned(a stored.Arrays, name string) {
	if w.Partial {
		a[name+".partial"] = []uint8{1}
	}
	if w.Table != nil {
		a.PutCSR(name+".table", w.Table.Counts)
		a[name+".table.values"] = w.Table.Values
	}
}

// restoreThinned is the inverse of [Computed.storeThinned].
func (w *Computed) restoreThinned(a stored.Arrays, name string) error {
	w.Partial = stored.Array[uint8](a, name+".partial") != nil
	if w.Measure != Tabulated {
		return nil
	}
	pairs := len(stored.Array[int64](a, name+".table.offsets")) - 1
	counts, err := a.CSR(name+".table", max(pairs, 0), math.MaxUint32)
	if err != nil {
		return err
	}
	w.Table = &Table{Counts: counts, Values: stored.Array[float64](a, name+".table.values")}
	lacksRows := func(class uint32) bool { return (float64(class)+1)*(float64(class)+2)/2 > float64(pairs) }
	isNoChance := func(x float64) bool { return !(x >= 0 && x <= 1) }
	if !w.Partial || pairs < 1 || len(w.Table.Values) != counts.Len() || slices.ContainsFunc(w.Table.Values, isNoChance) ||
		slices.ContainsFunc(w.SourceGroups, lacksRows) || slices.ContainsFunc(w.TargetGroups, lacksRows) {
		return stored.Damaged(name)
	}
	return nil
}
