package ranges

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// nodeLists holds a list for each node. It is filled by batches of ScanGrain nodes, in parallel. Unlike a [csr.Relation] it
// leaves the batches apart, so it never holds its entries twice.
type nodeLists struct {
	batches [][]uint32 // the lists of each batch, end to end
	ends    []uint32   // by node, where its list ends in its batch
}

func newNodeLists(ctx context.Context, n int) (nodeLists, error) {
	ends, err := work.Make[uint32](ctx, n, findingRepeats)
	return nodeLists{batches: make([][]uint32, work.Ranges(n, csr.ScanGrain)), ends: ends}, err
}

// setBatch keeps a copy of the lists of the batch that starts with the given node. The caller sets their ends.
func (l nodeLists) setBatch(ctx context.Context, first uint32, entries []uint32) (err error) {
	batch := &l.batches[first/csr.ScanGrain]
	*batch = nil
	if len(entries) > 0 {
		*batch, err = work.Make[uint32](ctx, len(entries), findingRepeats)
		copy(*batch, entries)
	}
	return err
}

// of returns the list of u.
func (l nodeLists) of(u uint32) []uint32 {
	var start uint32
	if u%csr.ScanGrain > 0 {
		start = l.ends[u-1]
	}
	return l.batches[u/csr.ScanGrain][start:l.ends[u]]
}
