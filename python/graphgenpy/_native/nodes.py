"""The nodes of a graph at one moment."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

from .._optional import require
from . import bridge
from .wire import Handle, as_list

Node = Any
"""A node's id: an int, str, UUID or date as in the database, or a pair of a type and one of those."""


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
    """Ids by row. They stay in the native library until they are asked for. Pickling takes them along."""

    _pickled_names: list[str | None] | None = None

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    def __getstate__(self) -> dict[str, Any]:
        return {"ids": self.ids, "_pickled_names": self.names()} if self.has_names else {"ids": self.ids}

    @cached_property
    def ids(self) -> Any:
        """All the ids, ascending: an array if they are plain numbers, and otherwise a tuple."""
        return bridge.call("nodes.ids", {"nodes": self._handle})

    def take(self, rows: npt.NDArray[Any]) -> list[Node]:
        """Return the ids in the given rows."""
        if "ids" not in self.__dict__:
            return as_list(bridge.call("nodes.take", {"nodes": self._handle, "rows": rows.astype(np.uint32)}))
        if isinstance(self.ids, tuple):
            return [self.ids[row] for row in rows.tolist()]
        return as_list(self.ids[rows])

    @cached_property
    def _naming(self) -> Handle | None:
        """What the native library knows of the properties that name the nodes. An unpickled table has none."""
        return bridge.call("nodes.naming", {"nodes": self._handle}) if hasattr(self, "_handle") else None

    @property
    def has_names(self) -> bool:
        """Whether some property, such as a title, names the nodes."""
        return self._pickled_names is not None or self._naming is not None

    def names(self, rows: npt.NDArray[Any] | None = None) -> list[str | None]:
        """Return the names in the given rows, or in all. A node without a name has None."""
        if rows is None:
            rows = np.arange(len(self.ids))
        if self._pickled_names is not None:
            return [self._pickled_names[row] for row in rows.tolist()]
        if self._naming is None:
            return [None] * len(rows)
        names = bridge.call("nodes.names", {"names": self._naming, "rows": rows.astype(np.uint32)})
        return [name or None for name in names or ()]

    def names_or_ids(self, rows: npt.NDArray[Any]) -> list[Any]:
        """Return the names in the given rows, with the id of a node that has none."""
        return [name or node for name, node in zip(self.names(rows), self.take(rows), strict=True)]

    def row(self, node: Node) -> int | None:
        """Return the row of an id, or None."""
        ids = self.ids
        node = as_id(node)
        if isinstance(ids, tuple) or ids.dtype.kind != "i" or not isinstance(node, (int, np.integer)):
            return self._rows.get(node)
        if not -(2**63) <= int(node) < 2**63:
            return None
        row = int(ids.searchsorted(int(node)))
        return row if row < len(ids) and ids[row] == int(node) else None

    @cached_property
    def _rows(self) -> dict[Node, int]:
        return {node: row for row, node in enumerate(as_list(self.ids))}

    def properties(self) -> dict[str, Any]:
        """Return each node property as a column."""
        return {p["name"]: p["values"] for p in bridge.call("nodes.properties", {"nodes": self._handle})}

    def pandas_index(self) -> Any:
        """Return the ids as a pandas index, of two levels if all the nodes have types."""
        pandas = require("pandas", "to_pandas()")
        ids = self.ids
        if not isinstance(ids, tuple):
            return pandas.Index(ids, name="id", copy=True)
        if ids and isinstance(ids[0], tuple):  # untyped nodes come first
            return pandas.MultiIndex.from_tuples(ids, names=["type", "id"])
        return pandas.Index(ids, name="id", tupleize_cols=False)
