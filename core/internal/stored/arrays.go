// Package stored is the form in which a graph goes into a snapshot and comes out of it: flat arrays with names. Each
// part of a graph puts its own arrays there, and checks them when it takes them back.
package stored

import (
	"maps"
	"slices"
	"strings"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/internal/indexes"
	"graphgen/core/value"
)

// Arrays is a graph's bulk data by name, for storing. Each value is a slice of an [Element] type, or [Pieces], shared with
// the graph. An empty array may be left out. The readers check what they return, because stored data may be damaged.
type Arrays map[string]any

// Element is a type that an array may hold.
type Element interface {
	uint8 | uint16 | uint32 | uint64 | int64 | float64
}

// Pieces is one array that lies in several slices. They are stored end to end, and come back as one.
type Pieces [][]uint32

// Array returns the named array, or nil if it is absent, empty or of another type.
func Array[T Element](a Arrays, name string) []T {
	array := a[name]
	if pieces, ok := array.(Pieces); ok { // it has not been through a snapshot
		array = slices.Concat(pieces...)
	}
	if s, _ := array.([]T); len(s) > 0 {
		return s
	}
	return nil
}

// Damaged returns the [fault.Format] error for a stored array that breaks its rules.
func Damaged(name string) error {
	return fault.New(fault.Format, "the stored graph is damaged: %q does not fit the rest; extract and store it again", name)
}

// PutCSR adds a relation.
func (a Arrays) PutCSR(name string, m csr.Relation) {
	a[name+".offsets"], a[name+".targets"] = m.Offsets, m.Targets
}

// NameOfCSR returns the name of a relation with the same entries as m, if one has been added, so that m need not be.
func (a Arrays) NameOfCSR(m csr.Relation) (string, bool) {
	for _, array := range slices.Sorted(maps.Keys(a)) {
		name, ok := strings.CutSuffix(array, ".targets")
		if ok && m.Len() > 0 && m.Equal(csr.Relation{Offsets: Array[int64](a, name+".offsets"), Targets: Array[uint32](a, array)}) {
			return name, true
		}
	}
	return "", false
}

// CSR returns a relation of so many rows, whose entries are below limit.
func (a Arrays) CSR(name string, rows, limit int) (csr.Relation, error) {
	m := csr.Relation{Offsets: Array[int64](a, name+".offsets"), Targets: Array[uint32](a, name+".targets")}
	if m.Offsets == nil && m.Targets == nil {
		return m, nil
	}
	if !ValidOffsets(m.Offsets, rows, m.Len()) {
		return csr.Relation{}, Damaged(name)
	}
	for i := range uint32(rows) {
		if !indexes.Ascending(m.Row(i), limit) {
			return csr.Relation{}, Damaged(name)
		}
	}
	return m, nil
}

// ValidOffsets reports whether offsets cut an array of the given length into so many rows.
func ValidOffsets(offsets []int64, rows, length int) bool {
	return len(offsets) == rows+1 && offsets[0] == 0 && offsets[rows] == int64(length) && slices.IsSorted(offsets)
}

// Arcs returns a relation among n nodes, in which no node has itself.
func (a Arrays) Arcs(name string, n int) (csr.Relation, error) {
	m, err := a.CSR(name, n, n)
	for u := range uint32(m.Rows()) {
		if m.Has(u, u) {
			return csr.Relation{}, Damaged(name)
		}
	}
	return m, err
}

// PutColumn adds a column.
func (a Arrays) PutColumn(name string, c *value.Column) {
	a[name+".kinds"], a[name+".words"], a[name+".data"] = c.Flatten()
}

// Column returns a column of so many rows.
func (a Arrays) Column(name string, rows int) (*value.Column, error) {
	c, ok := value.AssembleColumn(Array[uint8](a, name+".kinds"), Array[int64](a, name+".words"), Array[uint8](a, name+".data"))
	if !ok || c.Len() != rows {
		return nil, Damaged(name)
	}
	return c, nil
}
