"""Connections of ours to DuckDB: to one of its files, and to an empty database for files and data frames."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from ..._errors import SourceError
from .backend import Backend, Session
from .duckdb_catalog import Catalog
from .duckdb_session import DuckDBSession
from .scratch import ScratchFolder


def _prepare(connection: Any) -> Any:
    """Set up a connection that is ours alone."""
    return connection.execute(
        "SET SESSION enable_progress_bar = false; SET SESSION TimeZone = 'UTC'; SET SESSION Calendar = 'gregorian'"
    )


class EmptyDatabase:
    """A database in memory, which spills to a folder of its own."""

    def __init__(self) -> None:
        self._spill = ScratchFolder()
        self._database = duckdb.connect(
            config={"temp_directory": str(self._spill.path), "autoinstall_known_extensions": False}
        )

    def connect(self) -> Any:
        return _prepare(self._database.cursor())

    def close(self) -> None:
        self._database.close()


class DuckDBFile(Backend):
    """A DuckDB file. It is open only during a job, so that other programs can write to it in between."""

    dialect = "duckdb"

    def __init__(self, path: Path) -> None:
        self._path = str(path.resolve())
        self.label = str(path)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__  # it is only a path

    def _connect(self) -> Any:
        try:
            try:
                return duckdb.connect(self._path, read_only=True)
            except duckdb.ConnectionException:  # this process has it open for writing, and DuckDB allows one mode
                return duckdb.connect(self._path)
        except duckdb.Error as error:
            raise SourceError(
                f"cannot open {self.label}: {error}. If you have a connection to it, pass that."
            ) from None

    @contextmanager
    def session(self) -> Iterator[Session]:
        with closing(self._connect()) as connection:
            _prepare(connection).execute("BEGIN TRANSACTION READ ONLY")
            yield DuckDBSession(Catalog(connection), self.label).session()
