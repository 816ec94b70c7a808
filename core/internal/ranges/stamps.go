package ranges

// stamps is a set of nodes that is emptied in constant time. A node is in it if its mark is the current one.
type stamps struct {
	marks   []uint16
	current uint16
}

func newStamps(n int) stamps { return stamps{marks: make([]uint16, n), current: 1} }

// forget empties the set.
func (s *stamps) forget() {
	s.current++
	if s.current == 0 {
		clear(s.marks)
		s.current = 1
	}
}

// appendRepeats adds the nodes of one run of an order, and appends the positions of those that were in the set already.
func (s *stamps) appendRepeats(repeats, order []uint32, r run) []uint32 {
	marks, current := s.marks, s.current
	for i, v := range order[r.lo:r.hi] {
		if marks[v] == current {
			repeats = append(repeats, r.lo+uint32(i))
		}
		marks[v] = current
	}
	return repeats
}
