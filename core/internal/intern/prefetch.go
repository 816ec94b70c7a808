package intern

import "graphgen/core/value"

const (
	// lookAhead is how many values are hashed and prefetched at a time.
	lookAhead = 256

	// cachedSlots is the size up to which a table and its values stay in the cache by themselves.
	cachedSlots = 1 << 14
)

// prefetch brings into the cache what the look-ups of some hashes will most likely read. One look-up follows a slot to a
// word, and a word to its bytes, and waits for memory at each step. Here each step is a loop of its own, in which the
// waits overlap. The result means nothing: it only keeps the compiler from dropping the loads.
//
//go:noinline
func (d *Dictionary) prefetch(hashes []uint32) (ignored int64) { //nolint:unparam // see above
	if len(d.slots) <= cachedSlots || d.hashed == 0 {
		return 0
	}
	mask := uint32(len(d.slots) - 1)
	for _, hash := range hashes {
		ignored += int64(d.slots[hash&mask])
	}
	var buffer [lookAhead]int64
	found := buffer[:0]
	for _, hash := range hashes {
		if slot := d.slots[d.firstWith(hash, hash&mask)]; slot != 0 {
			found = append(found, int64(codeIn(slot)))
		}
	}
	words := d.Values.Words()
	for i, code := range found {
		found[i] = words[code]
	}
	if kind := d.Values.Kind(); kind == value.Mixed || !kind.HasBytes() {
		return ignored + buffer[0]
	}
	data := d.Values.Data()
	for _, start := range found {
		ignored += int64(data[start])
	}
	return ignored
}
