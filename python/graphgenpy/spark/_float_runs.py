"""Finds the floats whose rounded difference from a source is within some limits.

This runs on executors. It is sent by value, so it must import nothing but NumPy and PyArrow.

Among finite targets, a bound holds from some target on, or up to one. Halving the list of all floats finds that target
exactly. The infinities and NaN follow no such order, so each is tried by itself.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LAST_FINITE = int(np.array(np.finfo(np.float64).max).view(np.int64))


def add_runs(batches: Iterable[Any], bounds: Sequence[Mapping[str, Any]]) -> Iterator[Any]:
    """Repeat each row for each run of targets that meet its bounds, with the run's inclusive `low` and `high`."""
    for batch in batches:
        sources = [batch[f"v{bound['source']}"].to_numpy().astype(np.float64) for bound in bounds]
        low = np.full(len(batch), -_LAST_FINITE)
        high = np.full(len(batch), _LAST_FINITE)
        for bound, source in zip(bounds, sources, strict=True):
            if bound["op"].startswith(">") != bound["backward"]:
                low = np.maximum(low, _first(bound, source, holds=True))
            else:
                high = np.minimum(high, _first(bound, source, holds=False) - 1)
        runs = [(low <= high, _from_rank(low), _from_rank(high))]
        for special in -np.inf, np.inf, np.nan:
            target = np.full(len(batch), special)
            met = [_holds(bound, source, target) for bound, source in zip(bounds, sources, strict=True)]
            runs.append((np.all(met, axis=0), target, target))
        for wanted, lows, highs in runs:
            yield batch.append_column("low", pa.array(lows)).append_column("high", pa.array(highs)).filter(wanted)


def _first(bound: Mapping[str, Any], source: Any, *, holds: bool) -> Any:
    """Return the rank of the first finite target for which a bound holds, or fails. Without one, that of infinity."""
    low = np.full(len(source), -_LAST_FINITE)
    high = np.full(len(source), _LAST_FINITE + 1)
    while (searching := low < high).any():
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        reached = _holds(bound, source, _from_rank(middle)) == holds
        high = np.where(searching & reached, middle, high)
        low = np.where(searching & ~reached, middle + 1, low)
    return low


def _holds(bound: Mapping[str, Any], source: Any, target: Any) -> Any:
    compare = _COMPARE[bound["op"]]
    if bound["limit"] is None:
        return compare(_rank(target), _rank(source))
    with np.errstate(all="ignore"):
        difference = source - target if bound["backward"] else target - source
    return compare(_rank(difference), _rank(np.array([float(bound["limit"])])))


def _rank(floats: Any) -> Any:
    """Number the floats in Spark's order, in which the two zeros are equal and NaN is above infinity."""
    sizes = np.abs(floats).view(np.int64)
    return np.where(np.isnan(floats), _LAST_FINITE + 2, np.where(floats < 0, -sizes, sizes))


def _from_rank(ranks: Any) -> Any:
    return np.copysign(np.abs(ranks).view(np.float64), ranks)
