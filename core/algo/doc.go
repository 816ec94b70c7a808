// Package algo holds the graph algorithms, one to a file. Each takes a graph in any representation, and never stores the
// expanded graph. Definitions are NetworkX's.
//
// An algorithm that reads weights takes a [graph.Weighted]. Get one from [graph.Graph.Weighted], with the name of an edge
// property, or with "" for no weights. Nodes are given and returned as indexes, which [graph.Nodes] converts to and from
// ids. A result per node is a slice in the order of those indexes. Every algorithm stops when its context is cancelled,
// and follows the memory budget, the number of threads and the progress monitor that package work puts in the context.
//
// # Options
//
// A number that is left at zero in [PageRankOptions] or [EigenvectorOptions] takes its default. Set KeepZeros to mean the
// zero itself. A bool that is left out is false, and a plain argument always means what it says.
//
// # Costs
//
// The comment on each algorithm gives its result, its method and its cost, in these terms:
//
//   - A group is a virtual node, such as a paper, whose members are linked to one another. See package adjacency.
//   - A pass takes time linear in the condensed size, which is about the number of memberships.
//   - A sum adds up a vector over the neighbours of every node. It is one [graph.Weighted.Sum].
//   - To list the neighbours of a node is to read all the members of its groups. Doing so for every node costs at least
//     the number of arcs, though it stores none of them.
//   - Twins are nodes that belong to exactly the same groups. Many algorithms handle a class of twins as one node.
//   - Additive weights are those that add up over the groups that two nodes share: count and newman.
package algo
