"""Turns a value per node into colours and sizes, in the same way for `Graph.draw` and for the explorer."""

from __future__ import annotations

import math
import numbers
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

PALETTE = (
    *("#4269d0", "#efb118", "#ff725c", "#6cc5b0", "#3ca951", "#ff8ab7"),
    *("#a463f2", "#97bbf5", "#9c6b4e", "#b3184f", "#0b7285", "#b5cf45"),
)
OTHER_COLOUR = "#9498a0"  # for the categories that the palette has no room for
MISSING_COLOUR = "#d0d4db"
GRADIENT = ("#f5d547", "#5ec962", "#21918c", "#3b528b", "#440154")  # from low to high, since dark stands out on white

_LOGARITHMIC_RATIO = 50  # the ratio of the highest value to the lowest from which a gradient is logarithmic
_NAME_OF_LABELS = re.compile(r"communit|component|cluster|group|class|label|categor|type|kind|(\b|_)id$", re.IGNORECASE)


def as_number(value: object) -> float | None:
    """Return a finite number as a float, and None for anything else. A boolean is not a number here."""
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        return None
    number = float(value)
    return number if math.isfinite(number) else None


def is_numeric(column: Any) -> bool:
    """Return whether a column has a number, and nothing but numbers and NULLs."""
    if isinstance(column, np.ndarray):
        return column.dtype.kind in "iuf"
    kinds = set(map(type, column)) - {type(None)}
    return bool(kinds) and bool not in kinds and all(issubclass(kind, (numbers.Real, Decimal)) for kind in kinds)


def is_graded(name: str, column: Any) -> bool:
    """Return whether a column holds amounts, which get a gradient, and not categories.

    Fractions are amounts. Integers are too if the palette has too few colours for them, as for years and degrees,
    unless the column's name says that they are labels, as "community" and "store_id" do.
    """
    if not is_numeric(column):
        return False
    values = column.tolist() if isinstance(column, np.ndarray) else column
    if not all(issubclass(kind, (numbers.Integral, type(None))) for kind in set(map(type, values))):
        return True
    is_label = _NAME_OF_LABELS.search(name) or name.endswith(("Id", "ID"))
    return not is_label and len(set(values) - {None}) > len(PALETTE)


@dataclass(frozen=True)
class Scale:
    """The range of some amounts, which maps each of them to a position from 0 to 1."""

    low: float
    high: float
    logarithmic: bool

    @classmethod
    def of(cls, values: Sequence[object], *, linear: bool = False) -> Scale | None:
        """Return the scale of the finite numbers among the values, or None if there are none."""
        found = [number for number in map(as_number, values) if number is not None]
        if not found:
            return None
        low = min(found)
        high = max(found)
        return cls(low, high, not linear and low > 0 and high >= _LOGARITHMIC_RATIO * low)

    def position(self, value: object) -> float | None:
        number = as_number(value)
        if number is None:
            return None
        if math.isclose(self.low, self.high):  # what differs only by rounding must not look different
            return 0.25
        if self.logarithmic:
            return (math.log(number) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))
        return (number / 2 - self.low / 2) / (self.high / 2 - self.low / 2)  # halved, so that no difference overflows


def shade(position: float | None) -> str:
    """Return the colour at a position of the gradient."""
    if position is None:
        return MISSING_COLOUR
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in GRADIENT]).T
    stops = np.linspace(0, 1, len(GRADIENT))
    return "#" + bytes(round(float(np.interp(position, stops, channel))) for channel in channels).hex()


def assign_colours(categories: Sequence[str | None], kept: Sequence[str] = ()) -> dict[str, str]:
    """Give the palette to the commonest categories. Those in `kept` come first, so that they keep their colours."""
    counts = Counter(category for category in categories if category is not None)
    ranked = sorted(counts, key=lambda category: (-counts[category], _leading_number(category), category))
    order = dict.fromkeys([*kept, *ranked])
    return {category: PALETTE[i] if i < len(PALETTE) else OTHER_COLOUR for i, category in enumerate(order)}


def _leading_number(category: str) -> float:
    """Return the number that a category starts with, by which 2 comes before 10."""
    digits = re.match("[0-9]+", category)
    return float(digits[0]) if digits else math.inf
