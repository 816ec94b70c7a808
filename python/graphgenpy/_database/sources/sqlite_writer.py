"""Writes a stored graph's tables, or a result's, to a SQLite file, in one transaction."""

from __future__ import annotations

import datetime as dt
import sqlite3
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..._errors import SourceError
from ..._native.bridge import Handlers
from ..._native.wire import Kind, as_list
from .backend import quote

_TYPES = {
    Kind.BOOLEAN: "BOOLEAN",
    Kind.INTEGER: "INTEGER",
    Kind.FLOAT: "REAL",
    Kind.TEXT: "TEXT",
    Kind.BINARY: "BLOB",
    Kind.DATE: "DATE",
    Kind.TIMESTAMP: "TIMESTAMP",
    Kind.INSTANT: "TIMESTAMP",
    Kind.UUID: "TEXT",
    Kind.DECIMAL: "",  # NUMERIC would round a long one to a float
}


@contextmanager
def transaction(path: Path) -> Iterator[Handlers]:
    """Yield what answers a `hostedTransaction`. Leaving by an exception rolls everything back."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True, isolation_level=None)) as db:
            db.execute("BEGIN IMMEDIATE")
            yield {
                "inspect": lambda q: _inspect(db, *q),
                "create": lambda q: _create(db, *q),
                "insert": lambda q: _insert(db, *q),
            }
            db.execute("COMMIT")
    except sqlite3.Error as error:
        raise SourceError(
            f"cannot write to {path}: {error}. Nothing was changed. Check that the file is writable, "
            "and that no other connection has a transaction open."
        ) from None


def _inspect(db: sqlite3.Connection, table: str, mark: str) -> tuple[bool, bool]:
    found = db.execute("SELECT sql FROM sqlite_master WHERE name = ? COLLATE NOCASE", (table,)).fetchone()
    return found is not None, found is not None and f"(/* {mark} */" in (found[0] or "")


def _create(db: sqlite3.Connection, table: str, mark: str, columns: Sequence[Mapping[str, Any]]) -> None:
    definitions = ", ".join(f"{quote(column['name'])} {_TYPES[column['kind']]}" for column in columns)
    db.execute(f"DROP TABLE IF EXISTS {quote(table)}")
    db.execute(f"CREATE TABLE {quote(table)} (/* {mark} */ {definitions})")


def _insert(db: sqlite3.Connection, table: str, columns: Sequence[Any]) -> None:
    rows = zip(*(map(_cell, c) if isinstance(c, tuple) else as_list(c) for c in columns), strict=True)
    db.executemany(f"INSERT INTO {quote(table)} VALUES ({', '.join('?' * len(columns))})", rows)


def _cell(value: object) -> object:
    """Return a value in one of SQLite's five types. A decimal that no number of SQLite's can stand for becomes text."""
    if isinstance(value, Decimal):
        if value == value.to_integral_value() and abs(value) < 2**63:
            return int(value)
        return float(value) if Decimal(repr(float(value))) == value else format(value, "f")
    return str(value) if isinstance(value, (dt.date, uuid.UUID)) else value
