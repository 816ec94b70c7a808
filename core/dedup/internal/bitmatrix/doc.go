// Package bitmatrix holds the arcs of a few chosen nodes as bits. A condensed graph of one layer goes in, with a list of
// those nodes. What comes out is a [Matrix] with every arc that starts or ends at one of them, and the condensed graph of
// the other arcs. It suits nodes that are in very many groups, such as a film that thousands of people have rated: such a
// node has many paths to each neighbour, and they all set the same bit.
//
// # Terms
//
//   - A heavy node is one of the chosen nodes, and its position is its place in their list. Every other node is light.
//   - Each heavy node has a column of bits, with a row for each light node and for each heavy node at a later position.
//     So every pair of nodes has at most one bit, which belongs to the end that comes first.
//   - A strip is 64 columns in a row of the list. One row of a strip is a word.
//   - A panel is all the strips, for either the heavy rows or the light rows, and for one direction of the arcs. An
//     undirected graph has two panels, and a directed graph has four.
//
// # Example
//
// Nodes 4, 1 and 2 are heavy, in that order, and the groups are P = {0, 1, 4}, Q = {1, 2, 4} and R = {2, 3, 5}. A group's
// heavy members make its mask, and the mask is ORed into the row of each member:
//
//	column     4 1 2        heavy row  4 1 2        light row  4 1 2
//	mask of P  1 1 0        4          . . .        0          1 1 0
//	mask of Q  1 1 1        1          1 . .        3          0 0 1
//	mask of R  0 0 1        2          1 1 .        5          0 0 1
//
// Nodes 1 and 4 share two groups and have one bit. The only edge that is left to the light graph is between 3 and 5.
//
// A sum over neighbours reads each bit twice. It adds the column's value to the row's sum, and the row's value to the
// column's sum. Both take several bits at a time, through tables with an entry for each subset of a few columns.
// Nothing is ever subtracted.
//
// # Storage
//
// Words that are zero are not stored, and a word with very few bits is stored as a list of them. So the size follows the
// number of arcs where the graph is sparse, and the list of heavy nodes should keep those with the same neighbours together.
package bitmatrix
