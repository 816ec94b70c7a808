// Package ranges holds the graph of a range join, such as "shared one link within a minute", without listing its pairs.
//
// A row has a node, a group and one or two values. A [Join] pairs each source row with the target rows of its group whose
// values pass two inequalities. The order is the list of the target rows' nodes, sorted by group and then by value, and a
// position is a place in that list. A run is a stretch of neighbouring positions. When both inequalities read the same
// value of the target, the partners of a source row are one run. Take six rows of one group, paired if within 10:
//
//	position   0    1    2    3    4    5
//	node       a    b    c    b    d    a
//	value      0    5    9    12   20   40
//	run        0-2  0-3  0-3  1-4  3-4  5-5
//
// [Runs] keeps the order, and each node's runs with the overlapping ones merged: a has 0-2 and 5-5, and b has 0-4. That
// takes a few numbers for each row, however long the runs are.
//
// A repeat is a position in a node's runs that holds the node itself, or a neighbour that it has met at an earlier
// position. The repeats of c are 2 (itself) and 3 (b again). A sum over distinct neighbours adds up each run in constant
// time, and subtracts the repeats: see neighborSum.
//
// When the inequalities read different values of the target, as for overlapping intervals, a source row has a few runs,
// and a target row has a few positions: see dominance.
//
// [Graph] is the [adjacency.Representation] of runs, and [Counts] computes their weights. For whatever needs an ordinary
// condensed graph, [Runs.Paths] covers each run of k positions with O(log k) virtual nodes.
package ranges
