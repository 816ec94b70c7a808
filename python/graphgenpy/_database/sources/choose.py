"""Picks the backend for what the user passed to `connect`."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Mapping
from pathlib import Path

from ..._errors import SourceError
from . import server, sqlite
from .backend import Backend
from .csv_options import CsvFile
from .files import folders, formats, parts
from .sqlalchemy import is_sqlalchemy, open_sqlalchemy


def open_backend(source: object) -> Backend:
    """Return the backend for a source. DuckDB and Arrow are imported only for the sources that need them."""
    if is_sqlalchemy(source):
        return open_sqlalchemy(source, open_backend)
    if isinstance(source, str) and server.is_address(source):
        return server.Server(source)
    if isinstance(source, (str, os.PathLike)):
        return _open_path(_as_path(source))
    if isinstance(source, CsvFile):
        return _open_files(source)
    if isinstance(source, Mapping):
        return _open_tables(source, f"tables {', '.join(map(str, source))}")
    if type(source).__name__ == "DuckDBPyConnection":
        from .duckdb_connection import DuckDBConnection

        return DuckDBConnection(source)
    raise TypeError(
        f"cannot connect to a {type(source).__name__}. Pass a server's address, a SQLAlchemy engine, a file, a folder, "
        "a DuckDB connection, or a dict that names each table: gg.connect({'orders': frame})"
    )


def _as_path(source: str | os.PathLike[str]) -> Path:
    text = os.fsdecode(source)
    if url := re.match(r"(sqlite|duckdb)[\w+]*://", text):
        text = text[url.end() + 1 :]  # SQLAlchemy's sqlite:///relative and sqlite:////absolute
        if text in ("", ":memory:"):
            raise SourceError(
                "a database in memory cannot be reached by its URL or its engine. Keep it in a file, or pass its "
                "tables as data frames: gg.connect({'orders': pandas.read_sql_table('orders', engine)})"
            )
    path = Path(text).expanduser()
    if not text or not _names_something(path):
        shown = "that name" if "@" in text or "password" in text else repr(text)
        raise SourceError(
            f"there is no file or folder called {shown}. Check the path; "
            "a server's address starts with postgresql://, mysql:// or mariadb://"
        )
    return path


def _names_something(path: Path) -> bool:
    path, _ = parts.split_sheet(path)
    return os.path.exists(path) or (parts.is_pattern(path) and any(glob.iglob(str(path), recursive=True)))


def _open_path(path: Path) -> Backend:
    if not formats.is_database(path):
        return _open_files(CsvFile(path))
    if sqlite.is_sqlite(path):
        return sqlite.SQLite(path)
    from .duckdb import DuckDBFile

    return DuckDBFile(path)


def _open_files(file: CsvFile) -> Backend:
    return _open_tables(folders.tables_at(file), str(file.path))


def _open_tables(tables: Mapping[str, object], label: str) -> Backend:
    from .tables import FilesAndFrames

    return FilesAndFrames(tables, label)
