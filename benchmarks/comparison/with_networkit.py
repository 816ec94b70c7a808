"""NetworKit, on all threads. It has no projection, so SciPy finds the edges."""

import networkit as nk
import numpy as np
from scipy import sparse

from ..harness import Clock
from .case import ALPHA, ROUNDS, Case
from .peer import Tables, run_peer
from .with_scipy import incidence


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, Projection)


class Projection:
    def __init__(self, tables: Tables) -> None:
        weighted = tables.case.weighted
        b = incidence(tables, np.int32 if weighted else np.bool_)
        half = sparse.triu(b @ b.T, k=1)
        ends = half.row.astype(np.uint64), half.col.astype(np.uint64)
        edges = (half.data.astype(np.float64), ends) if weighted else ends
        del half
        self._graph = nk.GraphFromCoo(edges, n=b.shape[0], weighted=weighted)

    def pagerank(self) -> np.ndarray:
        """NetworKit lets the score of isolated nodes drain away, which only scales the rest."""
        ranking = nk.centrality.PageRank(self._graph, damp=ALPHA, tol=0)
        ranking.maxIterations = ROUNDS
        scores = np.array(ranking.run().scores())
        return scores / scores.sum()

    def components(self) -> list:
        return nk.components.ConnectedComponents(self._graph).run().getPartition().getVector()

    def bfs(self, start: int) -> np.ndarray:
        distances = nk.distance.BFS(self._graph, start, storePaths=False).run().getDistances(asarray=True)
        return np.where(distances > len(distances), -1, distances)
