// Package sampling draws a node's neighbours at random without listing them. A weighted graph goes in, and walks or samples
// come out, in which each step takes an arc with a chance in proportion to its weight.
//
// # Terms
//
// A trial proposes one node and then accepts or rejects it. A node's mass is the number for which one trial yields each
// neighbour with a chance of exactly its weight over that mass. Trials are repeated until one is accepted. After as many
// rejections as would have paid for it, the neighbours are listed, and one is drawn from the list. Both ways give the same
// distribution, so switching does not bend it.
//
// # Without weights
//
// A trial takes one of the node's paths uniformly: a group by its size, and then a member. It accepts the member only if no
// earlier group holds both. Let node 1 be in P = {1, 2, 3} and Q = {1, 3, 4, 5}:
//
//	path      P 1   P 2   P 3   Q 1   Q 3   Q 4   Q 5
//	accepted  no    yes   yes   no    no    yes   yes
//
// The mass is 7, and each of the four neighbours has one path that is accepted. A node with more paths than the graph has
// nodes proposes any node instead, and accepts it if they share a group.
//
// # With weights
//
// Weights that factor are sums over paths, so a trial takes a path by its weight, and rejects only the node itself. Stored
// arcs are drawn from running totals of their weights. For any other weights, a trial draws a neighbour uniformly, and accepts
// it with the chance of its weight over the node's greatest. Finding that takes one listing of each node that is visited.
package sampling
