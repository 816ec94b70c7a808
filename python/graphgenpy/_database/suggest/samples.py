"""The first rows of each table, and what they say about the whole. Their total size does not grow with the tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt

from ..._errors import SourceError, warn
from ..._native.wire import Kind, as_array, as_list
from ..base import DatabaseBase
from ..catalog import Table

_T = TypeVar("_T")
_R = TypeVar("_R")
Columns = tuple[str, ...]

_CELLS = 3_000_000  # shared among the tables
_FEWEST_ROWS = 2_000
_MOST_ROWS = 200_000
_LONGEST_TEXT = 80
ROW = "\0row"  # in the sample of a list, the column that numbers the table's rows. No real column has this name
_ID_KINDS = (Kind.INTEGER, Kind.TEXT, Kind.UUID, Kind.NULL)


@dataclass(frozen=True)
class Spread:
    """How a table's rows fall into groups by the values of some columns. Rows with a NULL there are left out."""

    rows: float
    distinct: float
    squares: float  # the sum of the squared sizes of the groups


@dataclass(frozen=True)
class ListColumn:
    """A column with several values in each cell."""

    column: str
    separator: str  # empty for arrays
    opener: str = ""  # what starts each value, if the separator closes it, as in <python><pandas>


class Sample:
    """Some columns of a table's first rows. If one is `listed`, each row is repeated for each value in its cell."""

    def __init__(self, table: Table, columns: dict[str, Any], rows: int, listed: ListColumn | None = None) -> None:
        self.table = table
        self.listed = listed
        self.name = table.name if listed is None else f"{table.name}\0{listed.column}"
        self.columns = columns
        self.rows = rows
        self.size = len(next(iter(columns.values())))
        self.complete = self.size >= rows
        self._codes: dict[Columns, npt.NDArray[np.int64]] = {}
        self._spreads: dict[Columns, Spread] = {}
        self._values: dict[Columns, set[Any]] = {}

    def type(self, column: str) -> type:
        """Return the Python type of a column's values. SQLite's catalog need not know it."""
        values = self.columns[column]
        return type(next((v for v in values if v is not None), None) if isinstance(values, tuple) else values.item(0))

    def is_prose(self, column: str) -> bool:
        """Return whether a column holds long text, of which only the start was read."""
        return self.type(column) is str and any(len(str(v)) >= _LONGEST_TEXT for v in self.columns[column][:200])

    def values(self, columns: Columns) -> set[Any]:
        """Return the distinct values of one column, or the tuples of several, without NULLs."""
        if columns not in self._values:
            lists = [as_list(self.columns[column]) for column in columns]
            found = set(lists[0]) if len(lists) == 1 else {row for row in zip(*lists, strict=True) if None not in row}
            self._values[columns] = found - {None}
        return self._values[columns]

    def distinct_values(self, columns: Columns) -> list[Any]:
        """Return the same values in the order of their `codes`."""
        rows = np.empty(self.count(columns) + 1, np.int64)  # one that has each value, and last one that has NULL
        rows[self.codes(columns)] = np.arange(self.size)
        lists = [as_array(self.columns[column])[rows[:-1]].tolist() for column in columns]
        return lists[0] if len(lists) == 1 else list(zip(*lists, strict=True))

    def count(self, columns: Columns) -> int:
        """Return how many distinct values the sample has."""
        return int(self.codes(columns).max()) + 1

    def is_unique(self, columns: Columns) -> bool:
        return self.count(columns) == self.size

    def codes(self, columns: Columns) -> npt.NDArray[np.int64]:
        """Number the distinct values from 0, and give NULL -1."""
        columns = tuple(sorted(columns))  # either order divides the rows alike
        if columns in self._codes:
            return self._codes[columns]
        values = self.columns[columns[0]]
        if len(columns) > 1:
            first = self.codes(columns[:1])
            rest = self.codes(columns[1:])
            known = (first >= 0) & (rest >= 0)
            codes = np.full(self.size, -1)
            codes[known] = np.unique((first * self.size + rest)[known], return_inverse=True)[1]
        elif isinstance(values, tuple):
            codes = number_values(values, defaultdict(count().__next__, {None: -1}))
        else:
            codes = np.unique(values, return_inverse=True)[1]
        self._codes[columns] = codes
        return codes

    def spread(self, columns: Columns) -> Spread:
        """Estimate the spread of the whole table. It is exact if the sample is complete."""
        columns = tuple(sorted(columns))
        if columns not in self._spreads:
            codes = self.codes(columns)
            self._spreads[columns] = _extrapolate(codes[codes >= 0], max(self.rows / self.size, 1))
        return self._spreads[columns]


def number_values(values: Sequence[object], numbers: defaultdict[object, int]) -> npt.NDArray[np.int64]:
    """Return the number of each value, from a dict that gives a new value the next number."""
    return np.fromiter(map(numbers.__getitem__, values), np.int64, len(values))


def _extrapolate(codes: npt.NDArray[np.int64], scale: float) -> Spread:
    """Take each run of equal values, not each row, as one random draw, since a table is often sorted by a column.

    Pairs within a run then grow with the table, and pairs across runs with its square. The number of values comes
    from the Chao-Lin estimator, by how many were drawn once and twice.
    """
    if not len(codes):
        return Spread(0, 0, 0)
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    within = float(np.square(np.diff(starts, append=len(codes))).sum())
    across = float(np.square(np.bincount(codes)).sum()) - within
    draws = np.bincount(codes[starts])
    once = int((draws == 1).sum())
    twice = int((draws == 2).sum())
    unseen = once**2 / (2 * twice + once / (scale - 1)) if once and scale > 1 else 0
    return Spread(len(codes) * scale, int((draws > 0).sum()) + unseen, within * scale + across * scale**2)


def read_samples(db: DatabaseBase, tables: Sequence[Table]) -> dict[str, Sample]:
    """Read the columns that could be ids or groups. Tables without such columns or without rows are left out."""
    wanted = {table.name: _candidates(table, tables) for table in tables}
    tables = [table for table in tables if wanted[table.name]]
    limits = {t.name: min(max(_CELLS // (len(tables) * len(wanted[t.name])), _FEWEST_ROWS), _MOST_ROWS) for t in tables}

    def read(some: Sequence[Table]) -> list[Sample]:
        results = db._call("sample.read", {"requests": [request(t, wanted[t.name], limits[t.name]) for t in some]})
        return [
            Sample(t, dict(zip(wanted[t.name], columns, strict=True)), _rows(db, t, len(columns[0]), limits[t.name]))
            for t, columns in zip(some, results, strict=True)
            if columns
        ]

    return {sample.table.name: sample for sample in skipping_failures(tables, read)}


def read_again(
    db: DatabaseBase, sample: Sample, more: Columns, most_rows: int, longest_text: int = _LONGEST_TEXT
) -> Sample | None:
    """Return another sample of a table, with more columns or longer texts, or None if those cannot be read."""
    wanted = list(dict.fromkeys([*sample.columns, *more]))
    try:
        (columns,) = db._call("sample.read", {"requests": [request(sample.table, wanted, most_rows, longest_text)]})
    except SourceError:
        return None
    return Sample(sample.table, dict(zip(wanted, columns, strict=True)), sample.rows) if columns else None


def _candidates(table: Table, tables: Sequence[Table]) -> list[str]:
    keys = [*table.keys, *(key.columns for key in table.foreign_keys)]
    keys += [key.references for other in tables for key in other.foreign_keys if key.table == table.name]
    declared = {column for key in keys for column in key}
    return [c for c, kind in zip(table.columns, table._kinds, strict=True) if c in declared or kind in _ID_KINDS]


def request(table: Table, columns: Sequence[str], limit: int, longest_text: int = _LONGEST_TEXT) -> dict[str, object]:
    """Return a `sample.Request` of the native library."""
    places = map(table.columns.index, columns)
    wanted = [{"name": table.columns[i], "kind": int(table._kinds[i]), "type": table.types[i]} for i in places]
    return {"table": table._name, "columns": wanted, "rows": limit, "longest_text": longest_text}


def _rows(db: DatabaseBase, table: Table, read: int, limit: int) -> int:
    if read < limit:
        return read
    if table.rows is not None and table.rows > read:
        return table.rows
    return int(db._call("sample.count", table._name))


def skipping_failures(items: Sequence[_T], read: Callable[[Sequence[_T]], list[_R]]) -> list[_R]:
    """Read all the items at once. If that fails, read what can be read: a role seldom may select from every table."""
    try:
        return read(items)
    except SourceError:
        results = []
        errors = []
        for item in items:
            try:
                results += read([item])
            except SourceError as error:
                errors.append(error)
        if len(errors) == len(items):
            raise
    if errors:
        warn(f"{len(errors)} of {len(items)} tables could not be read, and were left out. The first: {errors[0]}")
    return results
