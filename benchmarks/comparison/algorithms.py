"""The algorithms that benchmarks/algorithms.py times, each as our call and as igraph's."""

from collections.abc import Callable
from dataclasses import dataclass

from ..harness import Measurement


@dataclass(frozen=True)
class Race:
    """One algorithm on one workload. igraph's time for it starts after the projection, and is None if it has none."""

    ours: Measurement
    projection: Measurement
    igraphs: Measurement | None


@dataclass(frozen=True)
class Algorithm:
    """Both calls take the graph, and a sample of its well-connected nodes. igraph's is None if it has none."""

    ours: Callable
    igraphs: Callable | None
    at_least: float = 1  # the target: how many times faster we are than igraph's projection and its call together
    by_modularity: bool = False  # the communities are compared too, if igraph finishes
    weighted: bool = False  # each edge weighs the number of groups that its ends share


_KINDS = 20  # of nodes, for assortativity
_CORE = 50  # the k of k_core


def _katz_alpha(g) -> float:
    """Return a value that works, since no eigenvalue exceeds the highest degree."""
    return 0.9 / g.degree().to_numpy().max()


def _our_attribute_assortativity(g, _sample: list) -> float:
    g.nodes.set(kind={node: row % _KINDS for row, node in enumerate(g)})
    return g.attribute_assortativity("kind")


def _igraphs_conductance(g, sample: list[int]) -> float:
    """igraph has no function for it. This reads only the edges of the sample."""
    volume = sum(g.degree(sample))
    return (volume - 2 * g.induced_subgraph(sample).ecount()) / min(volume, 2 * g.ecount() - volume)


def _igraphs_k_core(g, _sample: list[int]):
    return g.induced_subgraph([v for v, core in enumerate(g.coreness()) if core >= _CORE])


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
    "harmonic_centrality": Algorithm(lambda g, s: g.harmonic_centrality(s), lambda g, s: g.harmonic_centrality(s)),
    "eccentricity": Algorithm(lambda g, s: g.largest_component().eccentricity(s), lambda g, s: g.eccentricity(s)),
    "diameter": Algorithm(lambda g, s: g.largest_component().diameter(), lambda g, s: g.diameter()),
    "articulation_points": Algorithm(lambda g, s: g.articulation_points(), lambda g, s: g.articulation_points()),
    "bridges": Algorithm(lambda g, s: g.bridges(), lambda g, s: g.bridges()),
    "minimum_spanning_tree": Algorithm(
        lambda g, s: g.minimum_spanning_tree(), lambda g, s: g.spanning_tree("weight"), weighted=True
    ),
    "maximum_spanning_tree": Algorithm(
        lambda g, s: g.maximum_spanning_tree(),
        lambda g, s: g.spanning_tree([-weight for weight in g.es["weight"]]),
        weighted=True,
    ),
    "k_core": Algorithm(lambda g, s: g.k_core(_CORE), _igraphs_k_core),
    "largest_component": Algorithm(lambda g, s: g.largest_component(), lambda g, s: g.connected_components().giant()),
    "eigenvector_centrality": Algorithm(
        lambda g, s: g.eigenvector_centrality(), lambda g, s: g.eigenvector_centrality()
    ),
    "katz_centrality": Algorithm(lambda g, s: g.katz_centrality(_katz_alpha(g)), None),
    "hits": Algorithm(lambda g, s: g.hits(), lambda g, s: (g.hub_score(), g.authority_score())),
    "transitivity": Algorithm(lambda g, s: g.transitivity(), lambda g, s: g.transitivity_undirected()),
    "degree_assortativity": Algorithm(lambda g, s: g.degree_assortativity(), lambda g, s: g.assortativity_degree()),
    "attribute_assortativity": Algorithm(
        _our_attribute_assortativity, lambda g, s: g.assortativity_nominal([v % _KINDS for v in range(g.vcount())])
    ),
    "conductance": Algorithm(lambda g, s: g.conductance(s), _igraphs_conductance),
    "leiden": Algorithm(
        lambda g, s: g.leiden(), lambda g, s: g.community_leiden("modularity"), at_least=5, by_modularity=True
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
