"""Checks the arguments that algorithms share, and puts them in the form that crosses to the native library."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
import numpy.typing as npt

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


def at_least(name: str, value: object, least: int) -> int:
    """Check a count that has a lower bound."""
    count = integer(name, value)
    if count < least:
        raise ValueError(f"{name} must be at least {least}, not {value!r}")
    return count


def number(name: str, value: object) -> float:
    """Check a real number."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def positive(name: str, value: object) -> float:
    """Check a number that must be above 0."""
    checked = number(name, value)
    if not checked > 0:
        raise ValueError(f"{name} must be above 0, not {value!r}")
    return checked


def sequence(name: str, values: object) -> list[Any]:
    """Check a list that has an item for each hop."""
    if isinstance(values, (str, bytes, Set, Mapping)) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list with a number for each hop, not {values!r}")
    return list(values)


def floats(name: str, objects: npt.NDArray[Any]) -> npt.NDArray[np.float64]:
    """Check an array of Python objects that should all be numbers."""
    for kind in set(map(type, objects.flat)):
        if not issubclass(kind, (numbers.Real, Decimal, np.bool_)):
            raise TypeError(f"{name} must hold only real numbers, but holds a {kind.__name__}; encode it or fill it in")
    return objects.astype(np.float64)


def seed(value: object) -> int:
    """Check a seed. None is 0, so that results repeat unless the caller asks otherwise."""
    return 0 if value is None else integer("seed", value) % 2**63


def nodes(name: str, ids: Iterable[Node] | None) -> list[Node] | None:
    """Check a collection of ids."""
    if ids is None:
        return None
    return [as_id(node) for node in _collection(name, ids)]


def _collection(name: str, ids: Iterable[Node]) -> Iterable[Node]:
    if isinstance(ids, (str, bytes)) or not isinstance(ids, Iterable):
        raise TypeError(f"{name} must be a collection of ids; for one node pass [{ids!r}]")
    return ids


def many_nodes(name: str, ids: Iterable[Node]) -> list[Node] | npt.NDArray[np.int64]:
    """Check a collection of ids that may be long. Integers cross as one array, which is many times quicker."""
    if hasattr(ids, "__array__") and (array := np.asarray(ids)).dtype.kind in "iub":
        if array.ndim != 1 or array.dtype.kind == "b":
            raise TypeError(f"{name} must be a list of ids, not an array of {array.dtype} with the shape {array.shape}")
        ids = array.tolist() if array.dtype == np.uint64 else array
        if isinstance(ids, np.ndarray):
            return ids.astype(np.int64, copy=False)
    listed = list(_collection(name, ids))
    if set(map(type, listed)) == {int} and min(listed) >= -(2**63) and max(listed) < 2**63:
        return np.array(listed, np.int64)
    return [as_id(node) for node in listed]


def ends(name: str, pairs: Any) -> tuple[Any, Any]:
    """Check some pairs of ids, and return the first of each and the second of each, as `many_nodes` does."""
    shape: tuple[int, ...] = getattr(pairs, "shape", ())
    if len(shape) == 2 and shape[1] != 2:
        raise ValueError(f"{name} must have a row for each pair, and so 2 columns; its shape is {tuple(shape)}")
    if len(shape) == 2:
        is_frame = hasattr(pairs, "columns")  # whose columns may differ in type
        first, second = (pairs[label] for label in _labels(pairs)) if is_frame else np.asarray(pairs).T
        return many_nodes(name, first), many_nodes(name, second)
    if isinstance(pairs, (str, bytes)) or not isinstance(pairs, Iterable):
        raise TypeError(f"{name} must be a collection of pairs of ids, not {pairs!r}")
    listed = list(pairs)
    for pair in listed:
        if not isinstance(pair, (tuple, list, np.ndarray)) or len(pair) != 2:
            raise TypeError(f"{name} must be a collection of pairs of ids, as in [(u, v)]; it holds {pair!r}")
    return many_nodes(name, [u for u, _ in listed]), many_nodes(name, [v for _, v in listed])


def _labels(frame: Any) -> list[Any]:
    """Return the names of the columns of a data frame or an Arrow table."""
    return list(getattr(frame, "column_names", frame.columns))


def vector(name: str, values: Mapping[Node, float] | None) -> dict[str, object] | None:
    """Check a mapping, or a pandas Series, from ids to numbers."""
    if values is None:
        return None
    if not hasattr(values, "items"):
        raise TypeError(f"{name} must map node ids to numbers, as {{node: 1}} does; it is a {type(values).__name__}")
    found = values if isinstance(values, dict) else dict(values.items())
    return {"nodes": [as_id(node) for node in found], "values": np.fromiter(found.values(), np.float64)}
