"""NumPy: the product of dense matrices, by BLAS on every core. It suits only graphs with few nodes and few groups."""

import numpy as np

from ..harness import Clock
from .case import Case
from .peer import Tables, run_peer
from .power_iteration import power_iteration


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, Dense)


class Dense:
    """Unweighted PageRank only."""

    def __init__(self, tables: Tables) -> None:
        people, groups = tables.numbered_members()
        b = np.zeros((len(tables.ids), groups.max() + 1), np.float32)
        b[people, groups] = 1
        self._matrix = (b @ b.T > 0).astype(np.float64)
        np.fill_diagonal(self._matrix, 0)

    def pagerank(self) -> np.ndarray:
        return power_iteration(self._matrix.dot, len(self._matrix))
