package describe

import (
	"cmp"
	"slices"
)

// topItems keeps the items with the highest scores, in time linear in those offered and logarithmic in those kept. Ties go
// to the lower item, and NaN comes last.
type topItems struct {
	top  int
	kept []scored
}

type scored struct {
	item  uint32
	score float64
}

func (r *topItems) offer(item uint32, score float64) {
	r.kept = append(r.kept, scored{item, score})
	if len(r.kept) > 2*r.top {
		r.trim()
	}
}

func (r *topItems) trim() {
	slices.SortFunc(r.kept, func(a, b scored) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.item, b.item)) })
	r.kept = r.kept[:min(len(r.kept), r.top)]
}

// best returns the items that were kept, the highest first.
func (r *topItems) best() []uint32 {
	r.trim()
	items := make([]uint32, len(r.kept))
	for i, s := range r.kept {
		items[i] = s.item
	}
	return items
}
