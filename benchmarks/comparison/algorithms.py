"""The algorithms that benchmarks/algorithms.py times, each as our call and as igraph's."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Algorithm:
    """Both calls take the graph, and a sample of its well-connected nodes. igraph's is None if it has none."""

    ours: Callable
    igraphs: Callable | None
    at_least: float = 1  # the target: how many times faster we are than igraph's projection and its call together
    by_modularity: bool = False  # the communities are compared too, so igraph is left to finish


ALGORITHMS = {
    "degree": Algorithm(lambda g, s: g.degree(), lambda g, s: g.degree()),
    "pagerank": Algorithm(lambda g, s: g.pagerank(), lambda g, s: g.pagerank()),
    "connected_components": Algorithm(
        lambda g, s: g.connected_components(), lambda g, s: g.connected_components("weak")
    ),
    "strongly_connected_components": Algorithm(
        lambda g, s: g.strongly_connected_components(),
        lambda g, s: g.connected_components("strong"),
    ),
    "bfs": Algorithm(lambda g, s: g.bfs(s[0]), lambda g, s: g.bfs(s[0])),
    "shortest_path": Algorithm(lambda g, s: g.shortest_path(s[0], s[1]), lambda g, s: g.get_shortest_path(s[0], s[1])),
    "shortest_path_lengths": Algorithm(lambda g, s: g.shortest_path_lengths(s[0]), lambda g, s: g.distances(s[0])),
    "triangles": Algorithm(lambda g, s: g.triangles(), lambda g, s: g.transitivity_local_undirected()),
    "clustering": Algorithm(lambda g, s: g.clustering(), lambda g, s: g.transitivity_local_undirected(mode="zero")),
    "core_number": Algorithm(lambda g, s: g.core_number(), lambda g, s: g.coreness()),
    "betweenness_centrality": Algorithm(
        lambda g, s: g.betweenness_centrality(sources=s), lambda g, s: g.betweenness(sources=s)
    ),
    "closeness_centrality": Algorithm(lambda g, s: g.closeness_centrality(nodes=s), lambda g, s: g.closeness(s)),
    "eigenvector_centrality": Algorithm(
        lambda g, s: g.eigenvector_centrality(), lambda g, s: g.eigenvector_centrality()
    ),
    "label_propagation": Algorithm(lambda g, s: g.label_propagation(), lambda g, s: g.community_label_propagation()),
    "louvain": Algorithm(lambda g, s: g.louvain(), lambda g, s: g.community_multilevel()),
    "modularity": Algorithm(
        lambda g, s: g.modularity(g.connected_components()),
        lambda g, s: g.modularity(g.connected_components()),
    ),
    "densest_subgraph": Algorithm(lambda g, s: g.densest_subgraph(), None),
    "similar": Algorithm(
        lambda g, s: g.similar(s[0]),
        lambda g, s: g.similarity_jaccard(pairs=[(s[0], v) for v in range(g.vcount())]),
    ),
}
