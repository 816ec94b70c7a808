// Package sparsify thins a graph: it returns a new one with every node, and only the edges that matter.
//
//   - [Filter] keeps the edges whose weight is in a range.
//   - [TopK] keeps each node's heaviest arcs.
//   - [Backbone] keeps the edges that a null model does not explain.
//   - [SpanningForest] keeps the lightest or heaviest edges that hold each component together.
//
// Each works a node at a time and in parallel, on any representation, and never holds an edge that it drops. The result
// shares the table of nodes, has the properties of the edges that it keeps, and does not depend on the number of threads.
//
// Three words recur. A group is a virtual node of a projection, such as a paper. A node's size is its number of groups.
// The count of a pair is the number of groups that its two nodes share. Where a weight or a p-value depends only on the
// count and the two sizes, the work is done on whole numbers, by package sharing. Everything else reads rows of weights.
package sparsify
