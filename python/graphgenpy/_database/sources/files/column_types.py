"""Gives a column of text its type, a block at a time.

A column gets a type other than text only if all of it has that type and nothing is lost. So `007` stays apart from `7`,
and a word after 100,000 numbers makes the column text.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .text_cells import FEW_CELLS

_TIME = r"[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?"
_PATTERNS = {
    "integer": r"0|-?[1-9]\d*",
    "float": r"-?(?:(?:(?:0|[1-9]\d{0,14})(?:\.\d+)?|\.\d+)(?:[eE][-+]\d+)?|\d\.\d+[eE]\d+|NaN|nan|inf|Infinity)",
    "comma float": r"-?(?:0|[1-9]\d{0,14})(?:,\d+)?",
    "boolean": "(?i:true|false)",
    "date": r"\d{4}-\d\d-\d\d",
    "timestamp": rf"\d{{4}}-\d\d-\d\d(?:{_TIME})?",
    "instant": rf"\d{{4}}-\d\d-\d\d{_TIME}(?:Z|[-+]\d\d(?::?\d\d)?)",
}
_ARROW_TYPES = {
    "text": pa.string(),
    "integer": pa.int64(),
    "float": pa.float64(),
    "comma float": pa.float64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
    "instant": pa.timestamp("us", "UTC"),
}
_WIDER = {"integer": ("float", "comma float"), "date": ("timestamp",)}
_EXACT_IN_A_FLOAT = 10**15

TIMES = ("date", "timestamp", "instant")
WITH_DECIMAL_COMMAS = tuple(_PATTERNS)
WITHOUT_DECIMAL_COMMAS = tuple(kind for kind in WITH_DECIMAL_COMMAS if kind != "comma float")


class ColumnType:
    """The first of some types that fits every block so far. It only ever widens, and text is the widest."""

    def __init__(self, kinds: Sequence[str]) -> None:
        self._kinds = list(kinds)

    @property
    def kind(self) -> str:
        return self._kinds[0] if self._kinds else "text"

    def convert(self, column: Any) -> Any:
        """Return a block of text in the type that the column has once that block is counted."""
        if column.null_count == len(column):
            return pa.nulls(len(column), _ARROW_TYPES[self.kind])
        first = _first_cells(column)
        while self._kinds:
            kind = self._kinds[0]
            if _cells_match(first, _PATTERNS[kind]) and (values := _exactly(column, kind)) is not None:
                wider = () if kind == "integer" and not _are_short(values) else _WIDER.get(kind, ())
                self._kinds = [kind, *(other for other in self._kinds if other in wider)]
                return values
            del self._kinds[0]
        return column


def all_match(column: Any, pattern: str) -> bool:
    """Return whether every value matches. The first few usually settle it, before Arrow has to compile the pattern."""
    if not _cells_match(_first_cells(column), pattern):
        return False
    return len(column) <= FEW_CELLS or pc.match_substring_regex(column, f"^(?:{pattern})$").false_count == 0


def _first_cells(column: Any) -> list[Any]:
    return [cell for cell in column.slice(0, FEW_CELLS).to_pylist() if cell is not None]


def _cells_match(cells: list[str], pattern: str) -> bool:
    return all(re.fullmatch(pattern, cell, re.ASCII) for cell in cells)


def _are_short(integers: Any) -> bool:
    extremes = _first_cells(integers) if len(integers) <= FEW_CELLS else pc.min_max(integers).as_py().values()
    return all(abs(number) < _EXACT_IN_A_FLOAT for number in extremes)


def _exactly(column: Any, kind: str) -> Any:
    """Return the values in a type, or None if one of them is not written as that type is."""
    is_many_integers = kind == "integer" and len(column) > FEW_CELLS
    if not (_start_as_integers(column) if is_many_integers else all_match(column, _PATTERNS[kind])):
        return None
    try:
        return pc.cast(pc.replace_substring(column, ",", ".") if kind == "comma float" else column, _ARROW_TYPES[kind])
    except pa.ArrowInvalid:  # a word, an integer past 64 bits, or the 31st of February
        return None


def _start_as_integers(column: Any) -> bool:
    """Return whether each value is 0, or starts with another digit after any minus sign.

    That rules out what Arrow would read as an integer with a loss, such as 007, +7 and 0x7. It refuses the rest itself.
    """
    column = column.drop_null() if column.null_count else column
    offsets = np.frombuffer(column.buffers()[1], np.int32, len(column) + 1, 4 * column.offset)
    starts, lengths = offsets[:-1], np.diff(offsets)
    if not lengths.all():
        return False
    text = np.frombuffer(column.buffers()[2], np.uint8)
    digit = text.take(starts + (text.take(starts) == ord("-")), mode="clip")
    return bool(np.all((digit <= ord("9")) & ((digit > ord("0")) | ((digit == ord("0")) & (lengths == 1)))))


def convert_as(column: Any, wanted: str, *, decimal_commas: bool) -> Any:
    """Return the values in the type or the date format that the user chose, or raise `ArrowInvalid`."""
    if "%" in wanted:
        times = pc.strptime(column, wanted, "us")
        return times if "%M" in wanted else pc.cast(times, pa.date32())
    if wanted == "float" and decimal_commas and all_match(column, r"-?\d+(?:,\d+)?"):
        column = pc.replace_substring(column, ",", ".")
    return pc.cast(column, _ARROW_TYPES[wanted])
