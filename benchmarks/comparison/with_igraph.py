"""igraph: its bipartite projection, and its own PageRank solver, PRPACK, which runs until it converges."""

import igraph
import numpy as np

from ..harness import Clock
from .case import ALPHA, Case
from .peer import Tables, run_peer


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, Projection)


class Projection:
    def __init__(self, tables: Tables) -> None:
        people, groups = tables.distinct_members()
        n, group_count = len(tables.ids), int(groups.max()) + 1
        both = igraph.Graph(n + group_count, np.column_stack([people, groups + n]).astype(np.int64))
        sides = [False] * n + [True] * group_count
        self._graph = both.bipartite_projection(sides, multiplicity=tables.case.weighted, which=0)
        self._weights = "weight" if tables.case.weighted else None

    def pagerank(self) -> list:
        return self._graph.pagerank(damping=ALPHA, weights=self._weights)

    def components(self) -> list:
        return self._graph.connected_components().membership

    def bfs(self, start: int) -> np.ndarray:
        return np.nan_to_num(np.array(self._graph.distances(start)[0], float), posinf=-1)
