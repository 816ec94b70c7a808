package graph

import (
	"context"
	"slices"
)

// renumbering maps one set of indexes to another and keeps their order, so sorted rows stay sorted.
// An index on either side may have no counterpart on the other.
type renumbering struct {
	toNew []uint32 // None for an index that is dropped
	toOld []uint32 // None for an index that is new
}

// keeping returns the renumbering that closes the gaps between the kept indexes below n.
func keeping(n int, keep func(i uint32) bool) renumbering {
	r := renumbering{toNew: make([]uint32, n), toOld: make([]uint32, 0, n)}
	for i := range uint32(n) {
		r.toNew[i] = None
		if keep(i) {
			r.toNew[i] = uint32(len(r.toOld))
			r.toOld = append(r.toOld, i)
		}
	}
	return r
}

func identity(n int) renumbering { return keeping(n, func(uint32) bool { return true }) }

func (r renumbering) isIdentity() bool {
	if len(r.toNew) != len(r.toOld) {
		return false
	}
	for i, j := range r.toNew {
		if uint32(i) != j {
			return false
		}
	}
	return true
}

// then returns the renumbering that applies r and then next.
func (r renumbering) then(next renumbering) renumbering {
	return renumbering{toNew: pick(next.toNew, r.toNew, None), toOld: pick(r.toOld, next.toOld, None)}
}

// pick returns values[i] for each index i, and missing for None. It keeps nil values nil.
func pick[T any](values []T, indexes []uint32, missing T) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indexes))
	for k, i := range indexes {
		picked[k] = missing
		if i != None {
			picked[k] = values[i]
		}
	}
	return picked
}

// appendNew appends the new indexes of those old ones that have one.
func (r renumbering) appendNew(buffer, old []uint32) []uint32 {
	k := len(buffer)
	buffer = slices.Grow(buffer, len(old))[:k+len(old)]
	for _, i := range old {
		j := r.toNew[i]
		buffer[k] = j
		if j != None { // compiles to a conditional move, so the next load need not wait for this one
			k++
		}
	}
	return buffer[:k]
}

// renumber returns the relation with its rows and entries renumbered.
func (m CSR) renumber(ctx context.Context, rows, entries renumbering) (CSR, error) {
	if m.Len() == 0 {
		return CSR{}, nil
	}
	return MapCSR(ctx, len(rows.toOld), func(i uint32, buffer []uint32) []uint32 {
		if rows.toOld[i] == None {
			return nil
		}
		return entries.appendNew(buffer, m.Row(rows.toOld[i]))
	})
}
