// Package adjacency holds a graph's arcs. It defines what every [Representation] must answer, and supplies the two that
// need no deduplication: C-DUP ([Condensed]) and EXP ([Expanded]). It knows nothing of ids, properties or self-loops.
//
// The terms are those of the GraphGen paper:
//
//   - An arc is an edge with a direction. An undirected edge is two arcs.
//   - A real node is a node of the user's graph, such as an author.
//   - A virtual node stands for one value of a join that was not run, such as a paper. It is also called a group, and the
//     real nodes that it leads to are its members.
//   - A layer is the virtual nodes of one such join.
//   - A path leads from a real node, through virtual nodes alone, to another real node. A direct edge is a path with no
//     virtual node on it.
//
// The graph has an arc wherever there is at least one path. Authors 0, 1 and 2 wrote paper P, and 1 and 2 also wrote Q:
//
//	Up:   0 → P    1 → P, Q    2 → P, Q
//	Down: P → 0, 1, 2          Q → 1, 2
//
// There are two paths from 1 to 2 and one arc. Such duplicate paths are why a sum over neighbours cannot simply follow
// the paths, and package dedup exists to remove them.
//
// # Compatibility
//
// Later releases will keep:
//
//   - the types [Representation], [Scanner], [SortedScanner], [Stats], [Builder], [Restorer], [Expanded] and [Condensed], with
//     their fields and methods, except [Condensed.Restrict] and [Condensed.StoreAs];
//   - the functions [FromArcs], [FromCliques], [FromChain], [Union], [Expand] and [NewSortedScanner].
//
// The rest is exported only for GraphGen's own packages, and may change or go in any release.
package adjacency
