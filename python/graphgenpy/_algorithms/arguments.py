"""Checks the arguments that algorithms share, and puts them in the form that crosses to the native library."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping

import numpy as np

from .._native.nodes import Node, as_id


def weight(name: object) -> str | None:
    """Check the name of an edge property."""
    if name is None or isinstance(name, str):
        return name
    raise TypeError(f"weight must be the name of an edge property or None, not {name!r}")


def integer(name: str, value: object) -> int:
    """Check a count. One beyond 64 bits is as good as the largest that fits."""
    if not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    return max(min(int(value), 2**62), -(2**62))


def rounds(max_iter: object) -> dict[str, object]:
    """Check a limit on the rounds, where None leaves it to the native library."""
    return {"max_iter": 0 if max_iter is None else integer("max_iter", max_iter), "default_max_iter": max_iter is None}


def seed(value: object) -> int:
    """Check a seed. None is 0, so that results repeat unless the caller asks otherwise."""
    return 0 if value is None else integer("seed", value) % 2**63


def nodes(name: str, ids: Iterable[Node] | None) -> list[Node] | None:
    """Check a collection of ids."""
    if ids is None:
        return None
    if isinstance(ids, (str, bytes)) or not isinstance(ids, Iterable):
        raise TypeError(f"{name} must be a collection of ids; for one node pass [{ids!r}]")
    return [as_id(node) for node in ids]


def vector(name: str, values: Mapping[Node, float] | None) -> dict[str, object] | None:
    """Check a mapping, or a pandas Series, from ids to numbers."""
    if values is None:
        return None
    if not hasattr(values, "items"):
        raise TypeError(f"{name} must map node ids to numbers, as {{node: 1}} does; it is a {type(values).__name__}")
    found = dict(values.items())
    return {"nodes": [as_id(node) for node in found], "values": np.fromiter(found.values(), np.float64)}
