"""Tells NetworkX what the graphgenpy backend offers.

Every ``import networkx`` loads this module, so it stands outside the package and imports nothing of it.
"""

from __future__ import annotations

_FUNCTIONS = (
    "asyn_lpa_communities",
    "average_clustering",
    "betweenness_centrality",
    "bidirectional_shortest_path",
    "closeness_centrality",
    "clustering",
    "connected_components",
    "core_number",
    "degree_centrality",
    "densest_subgraph",
    "descendants",
    "dijkstra_path",
    "dijkstra_path_length",
    "eigenvector_centrality",
    "fast_label_propagation_communities",
    "has_path",
    "in_degree_centrality",
    "is_connected",
    "is_strongly_connected",
    "is_weakly_connected",
    "label_propagation_communities",
    "louvain_communities",
    "modularity",
    "node_connected_component",
    "number_connected_components",
    "number_strongly_connected_components",
    "number_weakly_connected_components",
    "out_degree_centrality",
    "pagerank",
    "projected_graph",
    "shortest_path",
    "shortest_path_length",
    "single_source_dijkstra_path_length",
    "single_source_shortest_path_length",
    "strongly_connected_components",
    "transitivity",
    "triangles",
    "weakly_connected_components",
    "weighted_projected_graph",
)


def info() -> dict[str, object]:
    """Return what the entry point ``networkx.backend_info`` asks for."""
    return {
        "backend_name": "graphgenpy",
        "project": "graphgenpy",
        "package": "graphgenpy",
        "short_summary": "Runs on condensed graphs, without expanding them.",
        "functions": {name: {} for name in _FUNCTIONS},
    }
