"""A value per node, by which the page can colour, size and sort."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

from .._drawing import styling
from .._drawing.overview import text
from .._native.wire import as_list


def score(value: float) -> str:
    """Write a score with a point and three digits, so that it cannot be taken for an id."""
    return format(Decimal(f"{value:.2e}"), "f")


@dataclass(frozen=True, eq=False)
class Column:
    key: str  # what the page calls it: "rank", or "property:Year"
    title: str
    values: Any  # an array or a tuple, by row
    python: str = ""  # the argument that makes `Graph.draw` use it
    show: Callable[[Any], str] = text

    @cached_property
    def numeric(self) -> bool:
        return self.key not in ("id", "community") and styling.is_numeric(self.values)

    @cached_property
    def graded(self) -> bool:
        return self.numeric and (self.key == "degree" or styling.is_graded(self.title, self.values))

    def take(self, rows: list[int]) -> list[Any]:
        if isinstance(self.values, np.ndarray):
            return as_list(self.values[rows])
        return [self.values[row] for row in rows]

    def order(self, descending: bool) -> npt.NDArray[Any]:
        """Return the rows in the order of their values. Ties go by id, and missing values come last either way."""
        places = self._places
        return np.argsort(-places if descending else places, kind="stable")

    @cached_property
    def _places(self) -> npt.NDArray[np.float64]:
        """The place of each row's value among the distinct values, and NaN where it is missing."""
        if self.key == "id":
            return np.arange(len(self.values), dtype=np.float64)
        if isinstance(self.values, np.ndarray):
            places = np.unique(self.values, return_inverse=True)[1]
            return np.where(self.values == self.values, places, np.nan)
        present = [value for value in dict.fromkeys(self.values) if value is not None and value == value]
        distinct = sorted(present) if self.numeric else sorted(present, key=lambda value: text(value).casefold())
        place_of = {value: place for place, value in enumerate(distinct)}
        return np.array([place_of.get(value, np.nan) for value in self.values], np.float64)
