// Package weight computes the weight of an edge from the groups that its two ends share, so that no weight is stored.
//
// A group is a virtual node of a condensed graph with one layer, such as a paper, and its size is its number of members.
// A membership is a node's place in a group. It may have a value, such as the stars that a user gave a film.
//
// Every weight is computed in two steps. First, each group that the two ends have in common gives a term, and the terms
// add up to the pair's shared amount:
//
//	term = the group's share × (the value of the source's membership × the value of the target's)
//
// A share or a value that is absent is 1, so without any the shared amount is the number of shared groups. Then the
// [Measure] normalizes that amount by what is known of the two ends, such as their own numbers of groups.
//
// A weight factors if normalizing only multiplies the amount by one number for the source and one for the target. A sum
// over neighbours with such weights takes one pass over the memberships, and visits no edge.
//
// # An example
//
// Node 0 is in the groups P, Q, R and S. Node 1 is in P, and node 2 is in Q. Under [Cosine] a node's factor is one over the
// root of its number of groups, so the factors are 1/2, 1 and 1. To sum x = (8, 3, 5) over each node's neighbours:
//
//	multiply by the targets' factors     4, 3, 5
//	add up each group                    P = 7, Q = 9, R = 4, S = 4
//	add up each node's groups            24, 7, 9
//	take away each node's own terms      24 - 4×4 = 8, 7 - 3 = 4, 9 - 5 = 4
//	multiply by the sources' factors     4, 4, 4
//
// Both edges weigh 1/2, and indeed (3 + 5)/2 = 4 and 8/2 = 4. Where the subtraction loses too many digits, the node's sum is
// done again without it.
//
// # Compatibility
//
// Later releases will keep:
//
//   - [New], and the type [Measure] with its constants from [Count] to [Overlap];
//   - the type [Computed], with the fields Measure, Groups, Shares, SourceGroups and TargetGroups, and the methods Weight, Values,
//     Select, Keep, Share and Additive.
//
// The rest is exported only for GraphGen's own packages, and may change or go in any release.
package weight
