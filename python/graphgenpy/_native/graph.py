"""The base of `Graph` and of its parts: the handle, the settings, and the way to start an operation."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from . import bridge, fork, memory
from .nodes import BATCH, NodeTable
from .wire import Handle, as_list, in_batches

_G = TypeVar("_G", bound="GraphBase")

_TUPLE_BYTES = 72  # of a pair, and of the reference to it


class GraphBase:
    """A graph in the native library. `Graph` describes the public attributes."""

    query: str | None
    memory_limit: int | str | None
    progress: bool | None
    _handle: Handle
    _directed: bool
    _origin: Any  # the `Origin` that `why` and `describe` ask; None if the graph was made in memory
    _unopened: list[bytes] | None = None  # the snapshot, if it was unpickled where the library cannot run

    def __init__(self) -> None:
        raise TypeError("a Graph comes from a database, as in gg.connect(source).extract(query), or from gg.load(path)")

    @classmethod
    def _from_result(
        cls: type[_G],
        result: Mapping[str, Any],
        *,
        origin: Any = None,
        memory_limit: int | str | None = None,
        progress: bool | None = None,
    ) -> _G:
        """Wrap the `graphResult` of an operation."""
        graph = object.__new__(cls)
        graph._handle = result["handle"]
        graph._directed = result["directed"]
        graph.query = result["query"] or None
        graph._origin = origin
        graph.memory_limit = memory_limit
        graph.progress = progress
        return graph

    def _derive(self: _G, operation: str, /, **args: object) -> _G:
        """Run an operation that makes another graph, which inherits this one's settings."""
        result = self._call(operation, **args)
        return self._from_result(result, origin=self._origin, memory_limit=self.memory_limit, progress=self.progress)

    def _check_open(self) -> None:
        fork.check()
        if self._handle.closed:
            raise ValueError("the graph is closed")

    def _request(self, args: Mapping[str, object]) -> dict[str, object]:
        """Return the request for an operation that was registered with `onGraph` or `onEditor`."""
        self._check_open()
        return {"graph": self._handle, "args": args}

    def _call(self, operation: str, /, **args: object) -> Any:
        return bridge.call(operation, self._request(args), memory_limit=self.memory_limit, progress=self.progress)

    def _stream(self, operation: str, /, **args: object) -> Generator[Any, None, Any]:
        return bridge.stream(operation, self._request(args), memory_limit=self.memory_limit, progress=self.progress)

    def _table(self) -> NodeTable:
        """Return the nodes as they are now."""
        return NodeTable(self._call("nodes"))

    def _edge_batches(self, *, properties: bool) -> tuple[NodeTable, Iterator[Mapping[str, Any]]]:
        """Return the nodes, and each edge once in batches: `sources` and `targets` (rows of nodes), `properties`."""
        batches = self._stream("edges", properties=properties)
        return NodeTable(next(batches)), batches

    def _budget(self) -> AbstractContextManager[None]:
        """Return a block whose jobs and reservations share the graph's limit."""
        return memory.budget(self.memory_limit)

    def _reserve(self, size: int, what: str) -> None:
        """Raise `MemoryLimitError` unless Python may allocate so many bytes. They count until the `_budget` ends."""
        memory.reserve(size, what, self.memory_limit)

    def _listed(self, *columns: Any) -> list[Any]:
        """Return a column of a result as a list, or several as a list of tuples, if that fits the limit."""
        count = len(columns[0])
        each = _TUPLE_BYTES * (len(columns) > 1) + sum(map(memory.object_bytes, columns)) if count > BATCH else 0
        with memory.allocating(count * each, f"a list of {count:,} items", self.memory_limit):
            return list(zip(*map(in_batches, columns), strict=True)) if len(columns) > 1 else as_list(columns[0])

    def is_directed(self) -> bool:
        """Return whether edges have a direction.

        Returns
        -------
        bool
            False if an edge from u to v is also an edge from v to u.
        """
        if self._unopened is not None:
            fork.check()
        return self._directed

    def number_of_nodes(self) -> int:
        """Count the nodes, as ``len(g)`` does.

        Returns
        -------
        int
            The number of nodes, with those that have no edges.
        """
        return int(self._call("number_of_nodes"))

    def number_of_edges(self) -> int:
        """Count the edges, without expanding the graph.

        Returns
        -------
        int
            The exact number of edges. An undirected edge counts once.
        """
        return int(self._call("number_of_edges"))
