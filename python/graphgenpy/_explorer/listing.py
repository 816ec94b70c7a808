"""The table of a graph's nodes: all of them, sorted and filtered here, and sent to the page a part at a time."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from .._native.text import guard_cells
from .view import View

_PAGE_ROWS = 100
_ROWS_AT_ONCE = 1 << 14
_LONGEST_CELL = 200


class Listing:
    """The nodes whose name or id holds the words, in the order of one column."""

    def __init__(self, view: View, sort: str, descending: bool, words: str) -> None:
        self._columns = [column for column in view.columns.values() if column.values is not None]
        if "name" in view.columns:
            names = view.columns["name"].values
            self._columns = [c for c in self._columns if c.key in ("name", "id") or not _repeats(c.values, names)]
        if view.column(sort).values is None:
            raise ValueError("communities were found only among the nodes that are drawn; sort by another column")
        order = view.column(sort).order(bool(descending))
        self._rows: npt.NDArray[Any] = order[np.isin(order, view.matches(words))] if words.strip() else order

    def page(self, start: int) -> dict[str, object]:
        if start < 0:
            raise ValueError(f"start cannot be negative: {start}")
        rows = self._rows[start : start + _PAGE_ROWS].tolist()
        cells = [["" if v is None else c.show(v)[:_LONGEST_CELL] for v in c.take(rows)] for c in self._columns]
        return {
            "columns": [{"key": c.key, "title": c.title, "numeric": c.numeric} for c in self._columns],
            "rows": [{"row": row, "cells": found} for row, *found in zip(rows, *cells, strict=True)],
            "total": len(self._rows),
            "step": _PAGE_ROWS,
        }

    def write(self, path: Path) -> None:
        """Write every row as CSV, with the values unrounded, and guarded as in `Graph.write`."""
        with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            out = csv.writer(file)
            out.writerow(guard_cells(_distinct([column.title for column in self._columns])))
            for start in range(0, len(self._rows), _ROWS_AT_ONCE):
                rows = self._rows[start : start + _ROWS_AT_ONCE].tolist()
                cells = [guard_cells(list(map(_cell, column.take(rows)))) for column in self._columns]
                out.writerows(zip(*cells, strict=True))


def _repeats(values: Any, names: tuple[str | None, ...]) -> bool:
    """Return whether a column is the one that the names were taken from."""
    return isinstance(values, tuple) and all(
        str(v or "").strip() == (n or "") for v, n in zip(values, names, strict=True)
    )


def _distinct(titles: list[str]) -> list[str]:
    """Add underscores to a title that an earlier column has, such as a property that is called Degree."""
    distinct: list[str] = []
    for title in titles:
        while title in distinct:
            title += "_"
        distinct.append(title)
    return distinct


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return ":".join(map(str, value))
    return value.hex() if isinstance(value, bytes) else value
