"""Orders values from the highest down, so that rounding does not break a tie."""

from __future__ import annotations

from typing import Any

import numpy as np
import numpy.typing as npt

_ROUNDING = 2.0**-46
"""The relative difference at which two floats tie. It is that of `top_k` for weights that are sums."""


def highest(values: npt.NDArray[Any], k: int) -> npt.NDArray[Any]:
    """Return the rows of the `k` highest values. Of values that tie, the lowest row comes first. NaN comes last."""
    order = -values
    rows = np.arange(len(order))
    if 0 < k < len(order):
        rows = np.flatnonzero(~(order > _last_tie(np.partition(order, k - 1)[k - 1])))
    rows = rows[np.argsort(order[rows], kind="stable")]
    if order.dtype.kind == "f":
        rows = rows[np.lexsort((rows, _first_of_ties(order[rows])))]
    return rows[:k]


def _last_tie(numbers: Any) -> Any:
    """Return the greatest number that ties with each."""
    if numbers.dtype.kind != "f":
        return numbers
    with np.errstate(over="ignore"):
        return numbers * np.where(numbers > 0, 1 + _ROUNDING, 1 - _ROUNDING)


def _first_of_ties(ascending: npt.NDArray[Any]) -> npt.NDArray[Any]:
    """Return for each number the place of the first that it ties with. Ties do not chain beyond that one's."""
    ends = ascending.searchsorted(_last_tie(ascending), "right")
    starts = np.ones(len(ascending), bool)
    starts[1:] = ends[:-1] == np.arange(1, len(ascending))
    begins_chain = starts & ~np.append(starts, True)[ends]  # of near ties, which is rare
    for first in np.flatnonzero(begins_chain).tolist():
        while ends[first] < len(ascending) and not starts[ends[first]]:
            first = ends[first]
            starts[first] = True
    return np.maximum.accumulate(np.where(starts, np.arange(len(ascending)), 0))
