"""Answers a statement that only reads columns from the columns themselves, with the rows that DuckDB would give."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from . import arrow_columns
from .duckdb_columns import kind_of
from .open_table import PlainColumns


def can_scan(plain: PlainColumns, scan: Mapping[str, Any]) -> bool:
    """Return whether a `source.Scan` reads only plain columns."""
    return all(name in plain.types for name in _columns_read(scan))


def _columns_read(scan: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys([*scan["columns"], *(scan["not_null"] or ())]))


class Scan:
    """The rows of a `source.Scan`, a batch at a time."""

    def __init__(self, plain: PlainColumns, scan: Mapping[str, Any]) -> None:
        self._names = _columns_read(scan)
        self._outputs = [(name, kind_of(plain.types[name])) for name in scan["columns"]]
        self._required = scan["not_null"] or ()
        self._limit = scan["limit"]
        self._batches = plain.batches(self._names)
        self.rows_given = 0

    def fetch(self) -> list[dict[str, object]]:
        """Return an `arrowColumn` for each column of the next batch, and none after the last."""
        if self._limit and self.rows_given == self._limit:
            return []
        for batch in self._batches:
            columns = self._without_nulls(dict(zip(self._names, map(_checked, batch), strict=True)))
            rows = len(columns[self._names[0]])
            if self._limit:
                rows = min(rows, self._limit - self.rows_given)
            if rows:
                encoded = [arrow_columns.encode(columns[name].slice(0, rows), kind) for name, kind in self._outputs]
                self.rows_given += rows
                return encoded
        return []

    def _without_nulls(self, columns: dict[str, Any]) -> dict[str, Any]:
        present = [columns[name].is_valid() for name in self._required if columns[name].null_count]
        if not present:
            return columns
        import pyarrow.compute as pc

        kept = functools.reduce(pc.and_, present)
        return {name: column.filter(kept) for name, column in columns.items()}


def _checked(column: Any) -> Any:
    """Return a column whose texts lie end to end. Arrow does not check that they are UTF-8 unless it is asked to."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    elif column.type == pa.string_view():
        column = column.cast(pa.large_string())
    column.validate(full=True)
    return column
