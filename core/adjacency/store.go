package adjacency

import (
	"math/bits"
	"math/rand/v2"

	"graphgen/core/csr"
	"graphgen/core/internal/stored"
	"graphgen/core/value"
)

// StoreAs adds the graph's arrays to a, under names that start with name.
func (c *Condensed) StoreAs(a stored.Arrays, name string) {
	a[name+".shape"] = []int64{int64(c.Virtual), value.BoolValue(c.Mirrored).Word, value.BoolValue(c.Distinct).Word}
	a.PutCSR(name+".direct", c.Direct)
	a.PutCSR(name+".up", c.Up)
	a.PutCSR(name+".across", c.Across)
	a.PutCSR(name+".down", c.Down)
}

// RestoreCondensed is the inverse of [Condensed.StoreAs], for a graph of n real nodes.
func RestoreCondensed(a stored.Arrays, name string, n int) (_ *Condensed, err error) {
	shape := stored.Array[int64](a, name+".shape")
	if len(shape) != 3 || shape[0] < 0 || shape[0] >= csr.None {
		return nil, stored.Damaged(name)
	}
	c := &Condensed{Real: n, Virtual: int(shape[0]), Mirrored: shape[1] != 0, Distinct: shape[2] != 0}
	if c.Direct, err = a.Arcs(name+".direct", n); err != nil {
		return nil, err
	}
	if c.Up, err = a.CSR(name+".up", n, c.Virtual); err != nil {
		return nil, err
	}
	if c.Across, err = a.CSR(name+".across", c.Virtual, c.Virtual); err != nil {
		return nil, err
	}
	if c.Down, err = a.CSR(name+".down", c.Virtual, n); err != nil {
		return nil, err
	}
	for v := range uint32(c.Across.Rows()) {
		if next := c.Across.Row(v); len(next) > 0 && (next[0] <= v || c.Mirrored) {
			return nil, stored.Damaged(name)
		}
	}
	if c.Down.Len() == 0 { // no array vouches for the number of virtual nodes, and none is on a path
		c.Virtual, c.Up, c.Across, c.Down = 0, csr.Relation{}, csr.Relation{}, csr.Relation{}
	}
	if c.Mirrored && !areTransposes(c.Up, c.Down) {
		return nil, stored.Damaged(name)
	}
	return c, nil
}

// areTransposes reports whether one relation is the transpose of the other. It compares the sums of a randomly keyed hash of their
// entries, which needs no scattered reads.
func areTransposes(m, other csr.Relation) bool {
	sum := func(m csr.Relation, rowKey, entryKey uint64) (total uint64) {
		for i := range uint32(m.Rows()) {
			for _, j := range m.Row(i) {
				hi, lo := bits.Mul64(uint64(i)^rowKey, uint64(j)^entryKey)
				total += hi ^ lo
			}
		}
		return total
	}
	a, b := rand.Uint64(), rand.Uint64()
	return m.Len() == other.Len() && sum(m, a, b) == sum(other, b, a)
}

// Restorer is the inverse of [Representation.Store], for a representation of n nodes.
type Restorer func(layout string, n int, a stored.Arrays) (Representation, error)

// Restore is the [Restorer] for C-DUP and EXP. It calls other for any other layout.
func Restore(layout string, n int, a stored.Arrays, other Restorer) (Representation, error) {
	switch layout {
	case "cdup":
		return RestoreCondensed(a, "paths", n)
	case "exp":
		arcs, err := a.Arcs("arcs", n)
		return &Expanded{Nodes: n, Arcs: arcs}, err
	default:
		return other(layout, n, a)
	}
}
