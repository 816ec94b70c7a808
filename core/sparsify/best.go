package sparsify

// best keeps the k best items of those that it is offered.
type best[T any] struct {
	k     int
	worse func(x, y T) bool
	items []T // a heap with the worst first, once there are k
}

func (b *best[T]) reset() { b.items = b.items[:0] }

func (b *best[T]) full() bool { return len(b.items) == b.k }

// worst returns the item that the next better one will replace. There must be k.
func (b *best[T]) worst() T { return b.items[0] }

// offer reports whether it kept the item.
func (b *best[T]) offer(item T) bool {
	if !b.full() {
		b.items = append(b.items, item)
		for i := b.k/2 - 1; b.full() && i >= 0; i-- {
			b.sink(i, b.items[i])
		}
		return true
	}
	if !b.worse(b.items[0], item) {
		return false
	}
	b.sink(0, item)
	return true
}

// sink puts item in place of the one at i, or as far below it as the heap's order needs.
func (b *best[T]) sink(i int, item T) {
	for child := 2*i + 1; child < len(b.items); child = 2*i + 1 {
		if child+1 < len(b.items) && b.worse(b.items[child+1], b.items[child]) {
			child++
		}
		if !b.worse(b.items[child], item) {
			break
		}
		b.items[i] = b.items[child]
		i = child
	}
	b.items[i] = item
}
