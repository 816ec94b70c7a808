"""The nodes of a graph at one moment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
import numpy.typing as npt

from .._errors import MemoryLimitError
from .._optional import require
from . import bridge, fork, memory
from .wire import Handle, as_list

Node = Any
"""A node's id: an int, str, UUID or date as in the database, or a pair of a type and one of those."""

BATCH = 1 << 15
"""How many nodes are turned into Python objects at a time, where they are not all needed at once."""

_ROW_BYTES = 32  # of a row as a Python integer
_PICKLED_VALUE_BYTES = 16  # a table is pickled with a value for each node, which NumPy copies, and then the pickler


def as_id(node: Node) -> Node:
    """Return an id as it crosses to the graph, where numbers that Python holds equal are one node.

    A whole float becomes an integer, so that a node which it adds has the id that a table would have given it.
    """
    if isinstance(node, Fraction) and node == float(node):
        node = node.numerator if node.denominator == 1 else float(node)
    if isinstance(node, (float, np.floating)) and float(node).is_integer() and abs(float(node)) < 2**63:
        return int(node)
    if isinstance(node, tuple) and len(node) == 2:
        return node[0], as_id(node[1])
    return node


class NodeTable:
    """Ids by row. They stay in the native library until they are asked for. Pickling takes them along.

    What it fetches counts against the limit of the call that made it. An unpickled table has none.
    """

    _handle: Handle | None = None
    _pickled_names: list[str | None] | None = None
    _rows: dict[Node, int] | None = None
    _searches = False  # whether a dict of the rows has been refused, so that the library finds each

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    def __getstate__(self) -> dict[str, Any]:
        with self.budget():
            ids = self.ids
            self.reserve(len(ids) * (_pickled_bytes(ids) + _PICKLED_VALUE_BYTES), "pickling")
            if not self.has_names:
                return {"ids": ids}
            self.reserve(len(ids) * _pickled_bytes(tuple(self.names(self.sample()))), "pickling")
            return {"ids": ids, "_pickled_names": list(chain.from_iterable(map(self.names, self.batches())))}

    @property
    def memory_limit(self) -> int | None:
        return (self._handle and self._handle.memory_limit) or None

    def allocating(self, size: int, verb: str) -> AbstractContextManager[None]:
        """Return a `budget` in which so many bytes are reserved. For a small size it does nothing."""
        if size < memory.SMALL or not self._is_counted():
            return nullcontext()
        return memory.allocating(size, f"{verb} {len(self):,} nodes", self.memory_limit)

    def budget(self) -> AbstractContextManager[None]:
        """Return a `memory.budget` of the table's limit. Without the native library, nothing is counted."""
        return memory.budget(self.memory_limit) if self._is_counted() else nullcontext()

    def reserve(self, size: int, verb: str) -> None:
        """Ask for the memory to do something with the nodes, which `verb` names: "sorting"."""
        if size >= memory.SMALL and self._is_counted():
            memory.reserve(size, f"{verb} {len(self):,} nodes", self.memory_limit)

    def _is_counted(self) -> bool:
        return self._handle is not None and not fork.lost_engine()

    def _call(self, operation: str, **args: object) -> Any:
        return bridge.call(operation, {"nodes": self._handle, **args}, memory_limit=self.memory_limit)

    def _has_ids(self) -> bool:
        return "ids" in self.__dict__

    @property
    def ids(self) -> Any:
        """All the ids, ascending: an array if they are plain numbers, and otherwise a tuple."""
        if not self._has_ids():  # `cached_property` would hold one lock for all tables, which a fork can leave held
            self.__dict__["ids"] = self._call("nodes.ids")
        return self.__dict__["ids"]

    def __len__(self) -> int:
        return len(self.ids) if self._has_ids() else int(self._call("nodes.count"))

    def __iter__(self) -> Iterator[Node]:
        """Iterate over the ids, of which only a batch is held at a time."""
        if self._has_ids() and isinstance(self.ids, tuple):
            return iter(self.ids)
        return chain.from_iterable(map(self.take, self.batches()))

    def batches(self) -> Iterator[npt.NDArray[np.uint32]]:
        """Iterate over the rows in batches, whose ids and properties take little memory."""
        count = len(self)
        return (np.arange(start, min(start + BATCH, count), dtype=np.uint32) for start in range(0, count, BATCH))

    def has_same_ids(self, other: NodeTable) -> bool:
        """Return whether two tables list the same nodes."""
        if self._handle and other._handle and self._call("nodes.share_ids", other=other._handle):
            return True
        return len(self) == len(other) and all(self.take(rows) == other.take(rows) for rows in self.batches())

    def sample(self) -> npt.NDArray[np.uint32]:
        """Return about a thousand rows, evenly spread."""
        count = len(self)
        return np.arange(0, count, 1 + count // 1000, dtype=np.uint32)

    def id_bytes(self) -> int:
        """Estimate what an id takes as a Python object, with a reference to it."""
        return memory.object_bytes(tuple(self.take(self.sample())))

    def take(self, rows: npt.NDArray[Any]) -> list[Node]:
        """Return the ids in the given rows."""
        if not self._has_ids():
            return as_list(self._call("nodes.take", rows=rows.astype(np.uint32, copy=False)))
        ids = self.ids
        return [ids[row] for row in rows.tolist()] if isinstance(ids, tuple) else as_list(ids[rows])

    @property
    def _naming(self) -> Handle | None:
        """What the native library knows of the properties that name the nodes. An unpickled table has none."""
        if "_naming" not in self.__dict__:
            self.__dict__["_naming"] = self._handle and self._call("nodes.naming")
        naming: Handle | None = self.__dict__["_naming"]
        return naming

    @property
    def has_names(self) -> bool:
        """Whether some property, such as a title, names the nodes."""
        return self._pickled_names is not None or self._naming is not None

    def names(self, rows: npt.NDArray[Any] | None = None) -> list[str | None]:
        """Return the names in the given rows, or in all. A node without a name has None."""
        if rows is None:
            rows = np.arange(len(self))
        if self._pickled_names is not None:
            return [self._pickled_names[row] for row in rows.tolist()]
        if self._naming is None:
            return [None] * len(rows)
        request = {"names": self._naming, "rows": rows.astype(np.uint32)}
        return [name or None for name in bridge.call("nodes.names", request, memory_limit=self.memory_limit) or ()]

    def names_or_ids(self, rows: npt.NDArray[Any]) -> list[Any]:
        """Return the names in the given rows, with the id of a node that has none."""
        return [name or node for name, node in zip(self.names(rows), self.take(rows), strict=True)]

    def row(self, node: Node) -> int | None:
        """Return the row of an id, or None."""
        node = as_id(node)
        if self._rows is not None and not isinstance(node, (int, np.integer)):
            return self._rows.get(node)
        if not self._searches:
            try:
                return self._look_up(node)
            except MemoryLimitError:
                self._searches = True
        hash(node)  # what could not be a key is a TypeError either way
        try:
            row: int | None = self._call("nodes.row", id=node)
        except (TypeError, ValueError):
            return None
        return row

    def rows(self, nodes: Sequence[Node]) -> npt.NDArray[np.int64]:
        """Return the rows of some ids, which must all be in the table."""
        ids = self.ids
        if isinstance(ids, np.ndarray):
            return ids.searchsorted(np.array(nodes, ids.dtype))
        return np.array([self.row(node) for node in nodes], np.int64)

    def _look_up(self, node: Node) -> int | None:
        ids = self.ids
        if isinstance(ids, tuple) or ids.dtype.kind != "i" or not isinstance(node, (int, np.integer)):
            return self._row_dict().get(node)
        if not -(2**63) <= int(node) < 2**63:
            return None
        row = int(ids.searchsorted(int(node)))
        return row if row < len(ids) and ids[row] == int(node) else None

    def _row_dict(self) -> dict[Node, int]:
        if self._rows is None:
            with self.budget():
                self.reserve(len(self) * (self.id_bytes() + memory.DICT_ENTRY + _ROW_BYTES), "indexing")
                self._rows = {node: row for row, node in enumerate(self)}
        return self._rows

    def properties(self, rows: npt.NDArray[np.uint32] | None = None) -> dict[str, Any]:
        """Return each node property as a column, for all the rows or for some."""
        found = self._call("nodes.properties") if rows is None else self._call("nodes.properties_of", rows=rows)
        return {p["name"]: p["values"] for p in found}

    def pandas_index(self) -> Any:
        """Return the ids as a pandas index, of two levels if all the nodes have types. Call it within a `budget`."""
        pandas = require("pandas", "to_pandas()")
        ids = self.ids
        if not isinstance(ids, tuple):
            self.reserve(ids.nbytes, "copying")
            return pandas.Index(ids, name="id", copy=True)
        self.reserve(len(ids) * pandas_bytes(ids), "copying")
        if ids and isinstance(ids[0], tuple):  # untyped nodes come first
            return pandas.MultiIndex.from_tuples(ids, names=["type", "id"])
        return pandas.Index(ids, name="id", tupleize_cols=False)


def pandas_bytes(column: Any) -> int:
    """Estimate what a value of a column takes while pandas copies it: the object, and what pandas makes of that."""
    return 8 if isinstance(column, np.ndarray) else 2 * memory.object_bytes(column)


def _pickled_bytes(ids: Any) -> int:
    """Estimate what an id takes while it is pickled: the object, its entry in the pickler's memo, and the output."""
    return 16 if isinstance(ids, np.ndarray) else 2 * memory.object_bytes(ids) + 48
