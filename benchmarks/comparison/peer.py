"""What the peers share: getting the rows by the quickest way from Python (ADBC, into Arrow), and numbering them."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from adbc_driver_postgresql import dbapi

from ..harness import Clock
from .case import BFS, COMPONENTS, THRESHOLD, Case


class PeerGraph(Protocol):
    """A peer's graph, whose nodes are the rows of `Tables.ids`. Only some peers are given a threshold."""

    def pagerank(self) -> np.ndarray | list: ...
    def components(self) -> np.ndarray | list: ...
    def bfs(self, start: int) -> np.ndarray | list: ...
    def weighted_degrees(self) -> np.ndarray: ...


class Tables:
    """A case's tables, in PostgreSQL or in data frames."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.frames = None if case.url else case.workload.frames()

    @cached_property
    def _connection(self) -> dbapi.Connection:
        return dbapi.connect(self.case.url, autocommit=True)

    def fetch(self, sql: str) -> pa.Table:
        with self._connection.cursor() as cursor:
            cursor.execute(sql)
            return cursor.fetch_arrow_table()

    @cached_property
    def ids(self) -> pa.Array:
        people = self.fetch("SELECT id FROM person") if self.frames is None else pa.table(self.frames["person"])
        return people["id"].combine_chunks()

    def members(self) -> pa.Table:
        """Return the columns person_id and group_id. Rows may repeat."""
        if self.frames is None:
            return self.fetch(self.case.workload.members_sql)
        if "member" in self.frames:
            return pa.table(self.frames["member"])
        joined = pa.table(self.frames["lineitem"]).join(pa.table(self.frames["orders"]), "order_id", "id")
        return pa.table({"person_id": joined["person_id"], "group_id": joined["part_id"]})

    def rows_of(self, people: pa.ChunkedArray) -> np.ndarray:
        """Return where each of some ids is in `ids`: by a table for integers, and by hashing for text."""
        if not pa.types.is_integer(people.type):
            return pc.index_in(people, self.ids).to_numpy()
        ids = self.ids.to_numpy()
        rows = np.zeros(ids.max() + 1, np.int32)
        rows[ids] = np.arange(len(ids))
        return rows[people.to_numpy()]

    def numbered_members(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each membership's person as a row of `ids`, and its group as a small number."""
        members = self.members()
        groups = members["group_id"]
        if not pa.types.is_integer(groups.type):
            groups = groups.combine_chunks().dictionary_encode().indices
        return self.rows_of(members["person_id"]), groups.to_numpy()

    def distinct_members(self) -> tuple[np.ndarray, np.ndarray]:
        """As `numbered_members`, for a tool that would count a repeated row twice."""
        people, groups = self.numbered_members()
        if self.case.workload.name != "orders":
            return people, groups
        pairs = np.sort(groups.astype(np.int64) << 32 | people)
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]
        return pairs & 0xFFFFFFFF, pairs >> 32


def run_peer(clock: Clock, case: Case, build: Callable[[Tables], PeerGraph]) -> np.ndarray:
    tables = Tables(case)
    with clock.lap("build"):
        graph = build(tables)
        pa.default_memory_pool().release_unused()
    if case.task == THRESHOLD:  # the graph is the result, and its degrees are only a way to check it
        values = graph.weighted_degrees()
    else:
        with clock.lap("solve"):
            values = _solve(graph, tables)
    return np.asarray(values)[pc.sort_indices(tables.ids).to_numpy()]


def _solve(graph: PeerGraph, tables: Tables) -> np.ndarray | list:
    if tables.case.task == BFS:
        return graph.bfs(tables.ids.index(tables.case.start).as_py())
    return graph.components() if tables.case.task == COMPONENTS else graph.pagerank()
