"""Puts a value for each node, in whichever form the user has it, into the form that crosses to the native library."""

from __future__ import annotations

from collections.abc import Iterable, Set, Sized
from typing import Any

import numpy as np

from .._algorithms.values import NodeValues
from .._native import memory
from .._native.nodes import as_id
from .._native.wire import pack

_PAIR_BYTES = 200  # of an id and its value as Python objects, in the lists that are made of them


def node_column(name: str, data: Any) -> dict[str, object]:
    """Return the `givenValues` for a result, a mapping or Series by id, a list of sets of ids, or values in node order.

    None gives no node a value. `name` is what messages call the values. Call it within a memory budget.
    """
    if data is None:
        return {"name": name}
    if isinstance(data, NodeValues) and data._table._handle is not None:
        return {"name": name, "table": data._table._handle, "values": _column(name, data.to_numpy())}
    if isinstance(data, (str, bytes, Set)) or not isinstance(data, Iterable) or getattr(data, "ndim", 1) != 1:
        raise TypeError(
            f"{name} must have one value for each node: a result such as g.degree(), a mapping from ids, or a list in "
            f"the order of g.nodes; it is a {type(data).__name__}"
        )
    is_numbers = isinstance(data, np.ndarray) and data.dtype.kind in "iuf"
    if isinstance(data, Sized) and (size := len(data) * (8 if is_numbers else _PAIR_BYTES)) >= memory.SMALL:
        memory.reserve(size, f"reading {len(data):,} values of {name}")
    if hasattr(data, "isna"):  # pandas has markers of its own for a missing value
        values = [None if missing else value for value, missing in zip(data.tolist(), data.isna(), strict=True)]
        data = dict(zip(data.index, values, strict=True)) if hasattr(data, "items") else values
    if not hasattr(data, "items"):
        data = data if isinstance(data, np.ndarray) else list(data)
        if len(data) == 0 or not all(isinstance(part, Set) for part in data):
            return {"name": name, "values": _column(name, data)}
        data = _number_sets(name, data)
    ids = [as_id(node) for node, _ in data.items()]
    if not ids:
        return {"name": name}
    return {"name": name, "ids": ids, "values": _column(name, [value for _, value in data.items()])}


def _number_sets(name: str, sets: Iterable[Set[Any]]) -> dict[Any, int]:
    """Return the position of each node's set, as for the communities that NetworkX finds."""
    numbers: dict[Any, int] = {}
    for number, nodes in enumerate(sets):
        for node in nodes:
            if numbers.setdefault(node, number) != number:
                raise ValueError(f"node {node!r} is in two of the sets of {name}, but a node can have only one value")
    return numbers


def _column(name: str, values: Any) -> Any:
    if isinstance(values, np.ndarray):
        if values.dtype.kind == "f":
            return values.astype(np.float64, copy=False)
        if values.dtype.kind in "iu" and np.can_cast(values.dtype, np.int64):
            return values.astype(np.int64, copy=False)
        values = list(values)
    for example in {type(value): value for value in values}.values():
        if isinstance(example, (list, tuple, dict, np.ndarray)):
            raise TypeError(f"{name} must have a single value for each node, not a {type(example).__name__}")
        try:
            pack(example)
        except TypeError as error:
            raise TypeError(f"{name}: {error}") from None
    return values
