"""Pictures of graphs, for `Graph.draw` and for the explorer.

A graph of any size goes in. What comes out is a few hundred of its nodes and the edges among them, as plain values or
as a notebook widget. Only the edges among those nodes are ever listed.

- An *overview* holds what is computed once for the whole graph: each node's degree, PageRank, community and name.
- A *picture* is a choice of nodes and edges to draw.
- A *patch* is a connected set of nodes around a central one. The picture of a large graph is made of several patches.

`styling` turns values into colours, and `descriptions` gives a legend the words for each community.
"""
