"""NetworkX: its bipartite projection, and its own PageRank solver."""

import networkx as nx
import numpy as np
import scipy.sparse  # noqa: F401 (nx.pagerank would import it on the clock)

from ..harness import Clock
from .case import ALPHA, Case
from .peer import Tables, run_peer


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, Projection)


class Projection:
    def __init__(self, tables: Tables) -> None:
        people, groups = tables.numbered_members()
        self._nodes = range(len(tables.ids))
        both = nx.empty_graph(self._nodes)
        both.add_edges_from(zip(people.tolist(), (groups + len(self._nodes)).tolist(), strict=True))
        project = nx.bipartite.weighted_projected_graph if tables.case.weighted else nx.bipartite.projected_graph
        self._graph = project(both, self._nodes)

    def _in_order(self, values: dict) -> list:
        return [values.get(node, -1) for node in self._nodes]

    def pagerank(self) -> list:
        """NetworkX multiplies the tolerance by the number of nodes."""
        return self._in_order(nx.pagerank(self._graph, ALPHA, tol=1e-6 / len(self._nodes), max_iter=1000))

    def components(self) -> list:
        found = nx.connected_components(self._graph)
        return self._in_order({node: label for label, nodes in enumerate(found) for node in nodes})

    def bfs(self, start: int) -> list:
        return self._in_order(nx.single_source_shortest_path_length(self._graph, start))
