"""What `Graph.run` returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._algorithms.values import NodeValues
from .._native.nodes import NodeTable


class ProgramResult(Mapping[str, Any]):
    """What `Graph.run` returns: a mapping from names to what the program has computed.

    It has a `NodeValues` for each column, and a float for each scalar or aggregator.

    Attributes
    ----------
    output : str
        What a plugin printed.
    supersteps : int
        How many supersteps a vertex program ran.
    """

    def __init__(self, table: NodeTable, result: Mapping[str, Any]) -> None:
        found = {column["name"]: _column(table, **column) for column in result["columns"] or ()}
        self._found = {name: v for name, v in {**result["scalars"], **found}.items() if not name.startswith("_")}
        self.supersteps: int = result["supersteps"]
        self.output: str = result["output"]

    def __getitem__(self, name: str) -> Any:
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)

    def __repr__(self) -> str:
        return f"ProgramResult({self._found})"


def _column(table: NodeTable, name: str, values: Any, integers: bool) -> NodeValues[Any]:
    whole = integers and bool(np.all((np.abs(values) < 2**63) & (values == np.trunc(values))))
    return NodeValues(table, values.astype(np.int64) if whole else values, name)
