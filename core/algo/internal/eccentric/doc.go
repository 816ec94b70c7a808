// Package eccentric finds eccentricities with far fewer searches than there are nodes. The eccentricity of a node is its
// distance to the node that is farthest from it.
//
// It keeps a lower and an upper bound for each node (Takes and Kosters, 2013). A search from a source s gives the exact
// eccentricity e(s), and bounds every other node v by its distance d to s:
//
//	d ≤ e(v) ≤ d + e(s)        and, in an undirected graph,        e(s) - d ≤ e(v)
//
// A node is open while its bounds leave the question unanswered. Two sorts of source close many nodes (Dragan, Habib and
// Viennot, 2018). Central ones give good upper bounds, and the nodes that are farthest from those give good lower bounds.
// On the path a - b - c - d - e:
//
//	                    a      b      c      d      e
//	from b, e(b) = 3    2..4   3      2..4   2..5   3..6     the farthest node is e
//	from e, e(e) = 4    4      3      2..4   3..5   4        c has the lowest lower bound
//	from c, e(c) = 2    4      3      2      3      4
//
// Where most nodes are a few steps apart, a second upper bound closes more of them: see [fringe].
//
// The searches run in rounds, each twice as large as the last. A graph in which no node says much about another, such as a
// ring, still needs a search from each.
package eccentric
