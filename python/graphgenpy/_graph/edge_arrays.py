"""A graph's edges as NumPy arrays, and what they would take as Python objects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import numpy.typing as npt

from .._native import memory
from .._native.graph import GraphBase
from .._native.memory import object_bytes
from .._native.wire import as_array


class EdgeArrays:
    """The edges of a graph at one moment: how many there are and what they look like, and then all of them once.

    Make and use it within the graph's `_budget`.
    """

    def __init__(self, graph: GraphBase) -> None:
        self._graph = graph._derive("copy")
        self.count = self._graph.number_of_edges()
        self.table, self._batches = self._graph._edge_batches(properties=True)
        self._first = next(self._batches, None)
        self.sample = _columns(self._first) if self._first else {}

    def __iter__(self) -> Iterator[tuple[npt.NDArray[Any], npt.NDArray[Any], dict[str, Any]]]:
        for batch in chain([self._first] if self._first else [], self._batches):
            yield batch["sources"], batch["targets"], _columns(batch)

    def property_bytes(self) -> int:
        """Estimate what the properties of one edge take as Python objects."""
        return sum(map(object_bytes, self.sample.values()))

    def node_bytes(self, per_property: int) -> int:
        """Estimate what the id and the properties of one node take as Python objects, with what holds each property."""
        properties = self.table.properties(self.table.sample())
        return self.table.id_bytes() + sum(per_property + object_bytes(column) for column in properties.values())

    def reserve(self, library: str, *, per_node: int, per_edge: int) -> None:
        """Ask the memory budget for a copy."""
        needed = len(self.table) * per_node + self.count * per_edge
        self._graph._reserve(needed, f"copying {self.count:,} edges to {library}")

    def collect(self, index: npt.DTypeLike) -> tuple[npt.NDArray[Any], dict[str, npt.NDArray[Any]]]:
        """Return the rows of each edge's two ends, and an array per property."""
        ends = memory.empty(2 * self.count, index).reshape(-1, 2)
        start = 0
        arrays = {name: memory.empty(self.count, as_array(column).dtype) for name, column in self.sample.items()}
        for sources, targets, properties in self:
            end = start + len(sources)
            ends[start:end, 0] = sources
            ends[start:end, 1] = targets
            for name, column in properties.items():
                values = as_array(column)
                if len(values) and values.dtype != arrays[name].dtype:  # a NULL, or a value of another type
                    arrays[name] = arrays[name].astype(object, copy=False)
                arrays[name][start:end] = values
            start = end
        return ends, arrays


def _columns(batch: Mapping[str, Any]) -> dict[str, Any]:
    return {column["name"]: column["values"] for column in batch["properties"]}
