"""Declines the numbers with which our answer might not be NetworkX's.

NetworkX computes with whatever it is given: exactly with integers and fractions, and by the rules of floats with
infinities. We compute in floats, and refuse much of what has no meaning. The two agree on *ordinary* numbers: integers
and floats that are not negative, and are far enough from overflow and underflow that sums and squares are too.
"""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from .._graph import Graph

_Number = TypeVar("_Number", bound=float)

_SMALLEST, _LARGEST = 1e-100, 1e100  # of the ordinary numbers other than 0
INEXACT = 2**53  # from here on, floats skip some integers


@dataclass(frozen=True)
class Survey:
    """What there is among a graph's weights. `smallest` and `largest` bound the sizes of those that are not 0."""

    nan: bool = False
    negative: bool = False
    zero: bool = False
    positive: bool = True
    smallest: float = 1
    largest: float = 1

    def require_ordinary(self) -> None:
        """Decline weights that are not all ordinary, or that are all 0."""
        self.require_moderate()
        if self.nan or self.negative:
            raise NotImplementedError("graphgenpy takes no weights that are negative or NaN here")

    def require_moderate(self) -> None:
        """Decline weights with which NetworkX may overflow or underflow, or divide by 0 because they are all 0."""
        if self.zero and not (self.positive or self.negative):
            raise NotImplementedError("graphgenpy takes no weights that are all 0")
        if self.smallest < _SMALLEST or self.largest > _LARGEST:
            raise NotImplementedError(f"graphgenpy takes only weights of a size from {_SMALLEST} to {_LARGEST}, or 0")

    def require_finite(self) -> None:
        """Decline infinite lengths. To us such an edge is no way through, but NetworkX's paths take it."""
        if self.largest == math.inf:
            raise NotImplementedError("graphgenpy follows no edge of infinite length")

    def require_near_one(self) -> None:
        require_near_one(self.smallest, self.largest)

    def require_exact_sums(self, terms: int) -> None:
        """Decline weights of which so many could add up to more than a float holds exactly."""
        require_exact_sum(self.largest * terms)


def survey(graph: Graph, weight: Any) -> Survey:
    """Return what there is among the values of an edge property, or of none."""
    if weight is None:
        return Survey()
    if not isinstance(weight, str):
        raise NotImplementedError("graphgenpy takes a weight by its name, as text")
    return Survey(**graph._call("survey_weights", weight=weight))


def as_float_or_integer(number: object) -> float:
    """Return a number that a float holds exactly, and decline any other."""
    if isinstance(number, numbers.Integral) and abs(int(number)) < INEXACT:
        return int(number)
    if isinstance(number, (float, np.float32, np.float16)):
        return float(number)
    raise NotImplementedError(f"graphgenpy takes only numbers that a float holds exactly, unlike {number!r}")


def require_ordinary(*values: object) -> None:
    """Decline unless each value is an ordinary number."""
    for value in values:
        number = as_float_or_integer(value)
        if number != 0 and not _SMALLEST <= number <= _LARGEST:
            raise NotImplementedError(
                f"graphgenpy takes only numbers from {_SMALLEST} to {_LARGEST}, or 0, not {value}"
            )


def require_shares(*values: object) -> None:
    """Decline unless each value is ordinary, or is tiny beside one that is, as many of PageRank's own scores are."""
    shares = [as_float_or_integer(value) for value in values]
    require_ordinary(max(shares, default=0), *(share for share in shares if not 0 < share < _SMALLEST))


def require_near_one(*sizes: float) -> None:
    """Decline numbers other than 0 that are 15 or more digits from 1, where NetworkX would lose its digits."""
    if any(size and not 1e-15 < size < 1e15 for size in sizes):
        raise NotImplementedError("some numbers are so far from 1 that NetworkX's result depends on its rounding")


def require_exact_sum(total: _Number) -> _Number:
    """Return a sum of weights, unless it is so large that NetworkX's sum of integers could differ from it."""
    if total >= INEXACT:
        raise NotImplementedError("graphgenpy adds weights as floats, and these sums are too large to be exact")
    return total
