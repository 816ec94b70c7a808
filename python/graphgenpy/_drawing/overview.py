"""What is computed for the whole graph before a part of it is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

from .._algorithms.values import NodeValues
from .._errors import ConvergenceError, intercept_warnings
from .._native import memory
from .._native.nodes import Node, NodeTable
from .drawable import Drawable

_MOST_EDGES_FOR_COMMUNITIES = 20_000_000
_DISTINCT_SHARE = 0.75  # of the values of a property that can stand in for names
_ARRAY_BYTES = 48  # for each node, in the arrays that rank and choose them
_ALGORITHMS = ("leiden", "louvain")


def text(value: object) -> str:
    """Return an id or a property as it is shown to people."""
    return ", ".join(map(text, value)) if isinstance(value, tuple) else str(value)


def reserve_overview(table: NodeTable) -> None:
    """Ask for the memory of the ids and properties that an `Overview` holds as Python objects."""
    columns = [*table.properties(table.sample()).values()]
    each = _ARRAY_BYTES + sum(memory.object_bytes(column) for column in columns if isinstance(column, tuple))
    if not all(isinstance(node, int) for node in table.take(table.sample())):
        each += table.id_bytes()
    table.reserve(len(table) * each, "preparing to draw")


class Overview:
    """Each node's degree, PageRank and community, as arrays by row.

    `algorithm` is the method of `Graph` that finds the communities. Unless `unlimited` is set, `communities` is None if
    the graph has too many edges to find them quickly. A picture then finds the communities of the nodes that it draws.
    """

    def __init__(self, graph: Drawable, algorithm: str = "leiden", *, unlimited: bool = False) -> None:
        if algorithm not in _ALGORITHMS:
            raise ValueError(f"communities are found by {' or '.join(_ALGORITHMS)}, not by {algorithm!r}")
        self.graph = graph
        self.algorithm = algorithm
        self._table = graph._table()
        self.properties = self._table.properties()
        self.edges = graph.number_of_edges()
        self.degrees = graph.degree().to_numpy()
        complaints: list[str] = []  # that the weight is spelled otherwise, which nobody here has asked about
        try:
            with intercept_warnings(complaints.append):
                self.ranks = graph.pagerank().to_numpy()
            self.weight = None if complaints else "weight"
        except (ValueError, ConvergenceError):  # the weights are negative, or are not numbers
            self.weight = None
            self.ranks = graph.pagerank(weight=None).to_numpy()
        is_quick = self.edges <= _MOST_EDGES_FOR_COMMUNITIES
        self.communities = self.find_communities(graph).to_numpy() if is_quick or unlimited else None

    def find_communities(self, graph: Drawable) -> NodeValues[int]:
        find = graph.leiden if self.algorithm == "leiden" else graph.louvain
        return find(weight=self.weight)

    def communities_among(self, rows: Sequence[int]) -> list[int]:
        """Return the community of each of the nodes that a picture draws."""
        if self.communities is not None:
            return [int(self.communities[row]) for row in rows]
        nodes = self.ids(rows)
        with self.graph.subgraph(nodes) as part:
            found = self.find_communities(part)
        return [found[node] for node in nodes]

    def ids(self, rows: Sequence[int]) -> list[Node]:
        if not all(isinstance(row, int) and 0 <= row < len(self.ranks) for row in rows):
            raise ValueError("the graph has no such node; draw it again")
        return self._table.take(np.array(rows, np.int64))

    def has_rows_of(self, values: NodeValues[Any]) -> bool:
        """Return whether a result is for exactly these nodes."""
        return values._table.has_same_ids(self._table)

    def neighbors(self, row: int) -> npt.NDArray[np.int64]:
        """Return the rows that an edge joins to this one, in either direction."""
        (node,) = self.ids([row])
        found = list(self.graph.neighbors(node))
        if self.graph.is_directed():
            found += self.graph.predecessors(node)
        return np.unique(self._table.rows(found))

    def by_rank(self, rows: npt.NDArray[Any]) -> npt.NDArray[Any]:
        """Sort rows by PageRank, highest first."""
        return rows[np.argsort(-self.ranks[rows], kind="stable")]

    @cached_property
    def _other_names(self) -> Sequence[Any] | None:
        """Where no property is called a name, the first one whose text tells the nodes apart, as a genre does not."""
        return None if self._table.has_names else next(filter(_is_distinctive, self.properties.values()), None)

    def names(self, rows: Sequence[int]) -> list[str | None]:
        """Return what each node is called, or None."""
        if self._other_names is None:
            return self._table.names(np.array(rows, np.int64))
        return [None if self._other_names[row] is None else text(self._other_names[row]) for row in rows]

    def identify(self, rows: Sequence[int]) -> list[dict[str, Any]]:
        """Return the row, the id and the label of each node. The label is its name, or else its id."""
        found = zip(rows, map(text, self.ids(rows)), self.names(rows), strict=True)
        return [{"row": row, "id": node, "label": name or node} for row, node, name in found]


def _is_distinctive(column: Any) -> bool:
    texts = [value for value in column if isinstance(value, str)] if isinstance(column, tuple) else []
    return len(set(texts)) > _DISTINCT_SHARE * len(texts)
