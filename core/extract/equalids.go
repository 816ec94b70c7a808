package extract

import "graphgen/core/value"

// warnOfEqualIDs looks for a boolean and a number that are both ids, such as true and 1. No join takes them as equal, so
// they are two nodes, but a look-up by id cannot tell them apart.
func (b *builder) warnOfEqualIDs() {
	keys := b.nodes.Keys
	if keys.Kind() != value.Mixed {
		return
	}
	for v := uint32(1); int(v) < keys.Len(); v++ {
		if keys.KindAt(int(v-1)) != value.Bool {
			continue
		}
		if boolean, next := b.nodes.ID(v-1), b.nodes.ID(v); boolean.Type == next.Type && value.Equal(boolean.Key, next.Key) {
			b.warnf("equal ids", "the ids %s and %s are two nodes, but they are equal as keys, so results by id will mix them up. "+
				"If they are different things, give the nodes types, as in Edges(A:Flag, B:Item).", boolean, next)
			return
		}
	}
}
