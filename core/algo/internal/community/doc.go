// Package community holds the parts that Louvain, Leiden, label propagation and modularity share. All come down to one
// question: how strongly is this node linked to each label?
//
//   - A unit is a thing that carries a label: a node, a class of twins, or a whole community of the level below.
//   - A community is the units that have one label.
//   - The link between two units is the total weight of the arcs between their nodes. No unit is linked to itself.
//   - The strength of a unit is the total weight of the arcs that leave its nodes, those inside the unit included. A
//     directed graph also has a strength for the arcs that arrive.
//   - A [Level] is a set of units with their links and strengths.
//   - The score of a unit for a label is its link to that community, less the link that chance would give them.
//   - A move gives a unit the label for which it scores highest, and a sweep offers every unit one move.
//
// A [Network] makes the first level from a graph, a [Mover] sweeps a level, and [Aggregate] makes the next level, whose
// units are the communities. A level reads its [Links] through one interface, which has an implementation for each kind of
// weight:
//
//   - Weights that factor are a sum over groups. A group keeps a count for each label, and no arc is visited.
//   - Without weights, two paths to one neighbour count once. The counts then overestimate, by an amount that is known for
//     each unit. Most choices are clear in spite of that, and for the others the repeated paths are found and taken off. A
//     unit with very many paths keeps its neighbours as bits instead.
//   - Other weights, and the stored links of a higher level, are read one by one.
//
// # Louvain on six nodes
//
// The groups {0, 1, 2}, {2, 3} and {3, 4, 5} make two triangles and an edge between them: 7 edges, or 14 arcs. Nodes 0 and
// 1 are twins, and so are 4 and 5, so the first level has four units:
//
//	0           4
//	| \       / |      unit       A={0,1}   B={2}   C={3}   D={4,5}
//	|  2 --- 3  |      strength      4        3       3        4
//	| /       \ |      link             A-B: 2   B-C: 1   C-D: 2
//	1           5
//
// Each unit starts as its own community, which has a modularity of 3/98. Chance links two communities by the product of
// their strengths over 14. So B scores 0 for staying alone, 1 − 3·3/14 = 5/14 for joining C, and 2 − 3·4/14 = 8/7 for
// joining A, which it does. C and D come together in the same way. A move raises the modularity by its gain in score
// over the number of edges, so these two bring it to 3/98 + 2·(8/7)/7 = 5/14. No further move gains anything.
//
// The second level has the units {A, B} and {C, D}, with strengths of 7 and a link of 1. Joining would score
// 1 − 7·7/14 = −5/2, so they stay apart, and the communities are the two triangles.
//
// # What Leiden adds
//
// Moves can tear a community. Suppose that they have left A and D in one community, because B and C once held it together
// and have since gone elsewhere. Louvain makes {A, D} one unit of the next level, and nothing above can part them again.
//
// Leiden first calls [Refine], which divides each community into parts. A part begins as one unit, and grows only by units
// that are linked to it, so A and D remain two parts. The parts are the units of the next level, and start there with the
// label of their community. Staying with D gives A a score of 0 − 4·4/14 = −8/7, so A leaves: to be alone, or for a community
// that it scores higher for. The levels end when every community is one unit, and so every community is connected.
package community
