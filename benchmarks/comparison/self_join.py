"""The self-join in SQL, which gives each edge once, and SciPy on its result."""

import numpy as np
import pyarrow as pa
from scipy import sparse

from .peer import Tables
from .power_iteration import power_iteration
from .with_scipy import Matrix


def edges_sql(tables: Tables, members: str) -> str:
    """`members` selects (person_id, group_id). Repeats are removed before the join, where there are any."""
    if tables.case.workload.name == "orders":
        members = f"SELECT DISTINCT * FROM ({members}) m"
    return f"""
        WITH m AS ({members})
        SELECT a.person_id AS a, b.person_id AS b {", count(*) AS weight" if tables.case.weighted else ""}
        FROM m a JOIN m b ON a.group_id = b.group_id AND a.person_id < b.person_id
        GROUP BY 1, 2"""


class HalfMatrix:
    """Each edge once, which is all that PageRank needs."""

    def __init__(self, tables: Tables, edges: pa.Table) -> None:
        weights = edges["weight"].to_numpy().astype(np.float64) if tables.case.weighted else np.ones(len(edges))
        ends = tables.rows_of(edges["a"]), tables.rows_of(edges["b"])
        self._half = sparse.coo_array((weights, ends), (len(tables.ids),) * 2)

    def _whole(self) -> Matrix:
        half = self._half.tocsr()
        return Matrix(half + half.T)

    def pagerank(self) -> np.ndarray:
        half, other = self._half, self._half.T
        return power_iteration(lambda x: half @ x + other @ x, half.shape[0])

    def components(self) -> np.ndarray:
        return self._whole().components()

    def bfs(self, start: int) -> np.ndarray:
        return self._whole().bfs(start)
