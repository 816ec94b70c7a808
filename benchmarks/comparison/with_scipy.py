"""SciPy: the adjacency matrix is B @ B.T, where B has a row per person and a column per group."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..harness import Clock
from .case import BFS, COMPONENTS, COSINE, LEAST_SHARED, THRESHOLD, Case
from .peer import Tables, run_peer
from .power_iteration import power_iteration


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, _keep_heavy_pairs if case.task == THRESHOLD else _expand)


def run_bipartite(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, Bipartite)


def incidence(tables: Tables, dtype: type) -> sparse.csr_array:
    people, groups = tables.numbered_members()
    b = sparse.csr_array((np.ones(len(people), dtype), (people, groups)), (len(tables.ids), groups.max() + 1))
    b.data[:] = 1  # repeated rows were added up
    return b


def _expand(tables: Tables) -> "Matrix":
    """The product is in the type that the task would convert it to, and its diagonal stays: removing it is a copy."""
    b = incidence(tables, np.float64)
    product = b @ b.T
    if tables.case.weighted:
        return Matrix(product, np.diff(b.indptr))
    if tables.case.task not in (BFS, COMPONENTS):
        product.data[:] = 1
    return Matrix(product, np.diff(b.indptr) > 0)


def _keep_heavy_pairs(tables: Tables) -> "Matrix":
    """A node with too few groups is in no such pair, so it is left out of the product."""
    b = incidence(tables, np.int32)
    own = np.diff(b.indptr)
    b.data[(own < LEAST_SHARED).repeat(own)] = 0
    b.eliminate_zeros()
    product = b @ b.T
    product.data[product.data < LEAST_SHARED] = 0
    product.eliminate_zeros()
    return Matrix(product, np.diff(b.indptr))


class Matrix:
    """A symmetric adjacency matrix, less the given diagonal."""

    def __init__(self, matrix: sparse.csr_array, diagonal: np.ndarray | int = 0) -> None:
        self._matrix, self._diagonal = matrix, diagonal

    def pagerank(self) -> np.ndarray:
        return power_iteration(lambda x: self._matrix @ x - self._diagonal * x, self._matrix.shape[0])

    def weighted_degrees(self) -> np.ndarray:
        return self._matrix.sum(axis=1) - self._diagonal

    def components(self) -> np.ndarray:
        """Strong components are the same here as weak ones, and need no transposed copy."""
        return csgraph.connected_components(self._matrix, connection="strong")[1]

    def bfs(self, start: int) -> np.ndarray:
        order, parents = csgraph.breadth_first_order(self._matrix, start)
        places, distances = np.empty(len(parents), np.int64), np.full(len(parents), -1)
        places[order] = np.arange(len(order))
        parent_places = places[parents[order[1:]]]  # never falls, so each level is a run of the order
        level, begin, end = 0, 0, 1
        while begin < end:
            distances[order[begin:end]] = level
            level, begin, end = level + 1, end, 1 + parent_places.searchsorted(end)
        return distances


class Bipartite:
    """Works on B alone, as someone would who knows that duplicate paths do no harm to their task.

    That holds for components, BFS, and count or cosine weights. It does not hold for unweighted PageRank.
    """

    def __init__(self, tables: Tables) -> None:
        self._b = incidence(tables, np.float64)
        self._people = self._b.shape[0]
        self._is_cosine = tables.case.task == COSINE

    def _both_sides(self) -> Matrix:
        b, people, size = self._b, self._people, sum(self._b.shape)
        t = b.T.tocsr()
        targets, offsets = np.r_[b.indices + people, t.indices], np.r_[b.indptr, t.indptr[1:] + b.nnz]
        return Matrix(sparse.csr_array((np.ones(len(targets)), targets, offsets), (size, size)))

    def pagerank(self) -> np.ndarray:
        b, own = self._b, np.diff(self._b.indptr)
        if not self._is_cosine:
            return power_iteration(lambda x: b @ (b.T @ x) - own * x, self._people)
        # Rounding would leave a node without neighbours a tiny degree, unless its own term is taken from whole numbers.
        scale = 1 / np.sqrt(np.maximum(own, 1))
        scale[b @ (b.T @ np.ones(self._people)) == own] = 0

        def multiply(x: np.ndarray) -> np.ndarray:
            scaled = scale * x
            return scale * (b @ (b.T @ scaled) - own * scaled)

        return power_iteration(multiply, self._people)

    def components(self) -> np.ndarray:
        return self._both_sides().components()[: self._people]

    def bfs(self, start: int) -> np.ndarray:
        return self._both_sides().bfs(start)[: self._people] // 2
