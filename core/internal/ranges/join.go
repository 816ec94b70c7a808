package ranges

import "math"

// Rows is one side of a join, in any order. A row whose node or group is [csr.None] is left out.
type Rows struct {
	Nodes  []uint32
	Groups []uint32   // nil if all rows are in one group
	Values [2][]int64 // only those that a bound reads are needed; see [FloatKey] for floats
}

// Bound is an inequality between one value of a source row and one value of a target row.
type Bound struct {
	Source, Target int // which of [Rows.Values] it reads on each side

	// Holds evaluates the inequality, and is nil if there is none. No arithmetic is done on values anywhere else, so
	// rounding, overflow and strictness are exactly what it makes them. Several goroutines call it.
	Holds func(source, target int64) bool
}

// Join pairs each source row with the target rows of the same group for which both bounds hold. For any one source,
// Lower must hold for the targets from some value up, and Upper for the targets up to some value.
//
//	S and T within d    Lower: S - T <= d      Upper: T - S <= d
//	T later than S      Lower: S < T
//	overlapping         Lower: From1 <= To2    Upper: From2 <= To1
//
// Nothing is assumed about how a row's two values compare, so an interval may end before it starts.
type Join struct {
	Nodes, Groups    int   // how many there are
	Sources, Targets *Rows // the same pointer if the two sides are the same
	Lower, Upper     Bound
	Symmetric        bool // the caller vouches that each pair of nodes matches as often one way as the other
}

// FloatKey returns an integer that is ordered among others as f is among floats. The two zeros have one key. So have all
// NaNs, which come above infinity, as they do in PostgreSQL and DuckDB.
func FloatKey(f float64) int64 {
	switch {
	case math.IsNaN(f):
		return math.MaxInt64
	case f < 0:
		return -int64(math.Float64bits(-f))
	default:
		return int64(math.Float64bits(math.Abs(f)))
	}
}

// KeyFloat is the inverse of [FloatKey].
func KeyFloat(key int64) float64 {
	if key < 0 {
		return -math.Float64frombits(uint64(-key))
	}
	return math.Float64frombits(uint64(key))
}
