"""python-graphblas: the adjacency matrix is B @ B.T, on every core.

Without weights the product is over `any_pair`, so it computes and stores no values.
"""

import graphblas as gb
import numpy as np
from graphblas import Matrix, Vector, semiring

from ..harness import Clock
from .case import LEAST_SHARED, THRESHOLD, Case
from .peer import Tables, run_peer
from .power_iteration import power_iteration

gb.Matrix(bool, 1, 1)  # starts the library, which is as much a part of importing it as loading its code


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, Product)


class Product:
    """The diagonal stays, because removing it is a copy."""

    def __init__(self, tables: Tables) -> None:
        people, groups = tables.numbered_members()
        b = Matrix.from_coo(people, groups, True, nrows=len(tables.ids), ncols=int(groups.max()) + 1)
        del people, groups
        own_groups = b.reduce_rowwise(gb.agg.count).new().to_dense(0)
        self._size = len(tables.ids)
        self._times = semiring.plus_times[float]
        if tables.case.task == THRESHOLD:
            self._diagonal = own_groups * (own_groups >= LEAST_SHARED)
            self._matrix = b.mxm(b.T, semiring.plus_pair["INT32"]).new().select(">=", LEAST_SHARED).new()
        elif tables.case.weighted:
            self._diagonal = own_groups
            self._matrix = b.mxm(b.T, semiring.plus_pair[float]).new()
        else:
            self._diagonal = own_groups > 0
            self._times = semiring.plus_second[float]
            self._matrix = b.mxm(b.T, semiring.any_pair[bool]).new()

    def weighted_degrees(self) -> np.ndarray:
        return self._matrix.reduce_rowwise().new().to_dense(0) - self._diagonal

    def pagerank(self) -> np.ndarray:
        def multiply(x: np.ndarray) -> np.ndarray:
            return self._matrix.mxv(Vector.from_dense(x), self._times).new().to_dense(0.0) - self._diagonal * x

        return power_iteration(multiply, self._size)

    def components(self) -> np.ndarray:
        """Each node takes the least label among its neighbours, and then that label's label, until none changes."""
        labels = np.arange(self._size)
        while True:
            heard = self._matrix.mxv(Vector.from_dense(labels), semiring.min_second[int]).new().to_dense(self._size)
            lowered = np.minimum(labels, heard)
            np.minimum.at(lowered, labels, lowered)
            while not np.array_equal(lowered[lowered], lowered):
                lowered = lowered[lowered]
            if np.array_equal(lowered, labels):
                return labels
            labels = lowered

    def bfs(self, start: int) -> np.ndarray:
        distances, frontier = Vector(int, self._size), Vector.from_coo([start], True, size=self._size)
        level = 0
        while frontier.nvals:
            distances(frontier.S) << level
            frontier(~distances.S, replace=True) << frontier.vxm(self._matrix, semiring.any_pair[bool])
            level += 1
        return distances.to_dense(-1)
