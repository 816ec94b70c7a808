"""Describes the columns of a table in DuckDB: their kinds, and when two of their values are equal."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ..._native.wire import Kind
from .backend import quote

Rows = Callable[[str], list[Any]]
"""Returns the rows of a query."""

NANOSECONDS = "nanoseconds"  # the collation of times that have digits beyond the microsecond, as the dialect knows it

_KINDS = {
    "BOOLEAN": Kind.BOOLEAN,
    "U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER": Kind.INTEGER,
    "FLOAT|DOUBLE": Kind.FLOAT,
    r"DECIMAL\(\d+, ?\d+\)": Kind.DECIMAL,
    "DATE": Kind.DATE,
    "TIMESTAMP(_[MN]?S)?": Kind.TIMESTAMP,
    "TIMESTAMP WITH TIME ZONE|TIMESTAMPTZ_NS": Kind.INSTANT,
    "UUID": Kind.UUID,
    "BLOB": Kind.BINARY,
}

# DuckDB's catalog does not show collations, so watch which texts a UNION with the column takes as repeats.
_EQUAL_UNDER = {"nocase": "('a'), ('A')", "noaccent": "('a'), ('á')", "nfc": "('á'), ('a' || chr(769))"}
_REPEATS = "(SELECT count(*) = 1 FROM (SELECT {} FROM (FROM {} LIMIT 0) UNION VALUES {}))"


def kind_of(type_name: str) -> Kind:
    """Return what the values of a type arrive as."""
    return next((kind for pattern, kind in _KINDS.items() if re.fullmatch(pattern, type_name)), Kind.TEXT)


def describe(rows: Rows, table: str, *, collated: bool) -> list[dict[str, Any]]:
    """Return a `source.Column` for each column of a table, given as SQL. Only a `collated` one has collations."""
    columns = []
    for name, typ, nullable, *_ in rows(f"DESCRIBE {table}"):
        collation = ""
        if collated and typ == "VARCHAR":
            collation = _collation(rows, table, quote(name))
        elif typ in ("TIMESTAMP_NS", "TIMESTAMPTZ_NS") and _has_nanoseconds(rows, table, quote(name)):
            collation = NANOSECONDS
        columns.append(column(name, typ, collation, not_null=nullable == "NO"))
    return columns


def column(name: str, typ: str, collation: str = "", *, not_null: bool = False) -> dict[str, Any]:
    """Return the `source.Column` for a column of one of DuckDB's types."""
    kind = int(kind_of(typ))
    return {"name": name, "type": typ, "kind": kind, "collation": collation, "not_null": not_null, "distinct": -1}


def _collation(rows: Rows, table: str, column: str) -> str:
    """Return a collation under which the same texts are equal as in a column, or "" if only identical ones are."""
    trials = ", ".join(_REPEATS.format(column, table, texts) for texts in _EQUAL_UNDER.values())
    (found,) = rows(f"SELECT {trials}")
    return ".".join(name for name, equal in zip(_EQUAL_UNDER, found, strict=True) if equal)


def _has_nanoseconds(rows: Rows, table: str, column: str) -> bool:
    return bool(rows(f"SELECT 1 FROM {table} WHERE epoch_ns({column}) % 1000 <> 0 LIMIT 1"))
