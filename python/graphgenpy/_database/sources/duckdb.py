"""Connections of ours to DuckDB: to one of its files, and to an empty database for files and data frames."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from ..._errors import SourceError
from . import duckdb_memory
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

    def _connect(self) -> tuple[Any, bool]:
        """Return a connection, and whether this process has the file open for writing."""
        try:
            try:
                return duckdb.connect(self._path, read_only=True), False
            except duckdb.ConnectionException:  # DuckDB allows one mode
                return duckdb.connect(self._path), True
        except duckdb.Error as error:
            raise SourceError(
                f"cannot open {self.label}: {error}. If you have a connection to it, pass that."
            ) from None

    @contextmanager
    def session(self) -> Iterator[Session]:
        with ExitStack() as stack:
            connection, is_written = self._connect()
            stack.enter_context(closing(connection))
            share = 0 if is_written else duckdb_memory.share()  # a writer's work is not ours to limit
            if share:
                outside_transaction = stack.enter_context(closing(connection.cursor()))
                stack.enter_context(duckdb_memory.sharing(outside_transaction, self._path))
            _prepare(connection).execute("BEGIN TRANSACTION READ ONLY")
            yield stack.enter_context(closing(DuckDBSession(Catalog(connection), self.label, share))).session()
