"""Files and data frames as a source. DuckDB is started only when a job asks for more than their columns."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from . import frames
from .backend import Backend, Session
from .csv_options import names_files
from .open_table import OpenTable
from .tables_session import TablesSession

if TYPE_CHECKING:
    from .duckdb import EmptyDatabase


class FilesAndFrames(Backend):
    """Each job opens the tables that it names, as they are at that moment."""

    dialect = "duckdb"

    def __init__(self, tables: Mapping[str, object], label: str) -> None:
        self.label = label
        self._openers = {name: _opener(name, given) for name, given in tables.items()}
        if len({name.lower() for name in tables}) < len(tables):
            raise ValueError(f"two tables have names that differ only in case; rename one of {', '.join(tables)}")
        self._are_all_data = all(map(_is_data, tables.values()))
        self._lock = threading.Lock()
        self._database: EmptyDatabase | None = None

    @contextmanager
    def session(self) -> Iterator[Session]:
        with closing(TablesSession(self._openers, self._connect, self.label)) as session:
            yield session.session()

    def answers_at_once(self) -> bool:
        return self._are_all_data

    def _connect(self) -> Any:
        from .duckdb import EmptyDatabase

        with self._lock:
            self._database = self._database or EmptyDatabase()
            return self._database.connect()

    def close(self) -> None:
        self._openers = {}
        if self._database:
            self._database.close()


def _is_data(given: object) -> bool:
    """Return whether a table is files or values. Any other stream may run a query on a connection of the user's."""
    return names_files(given) or isinstance(given, (Mapping, pa.Table, pa.RecordBatchReader)) or frames.is_eager(given)


def _opener(name: str, given: object) -> Callable[[], OpenTable]:
    """Check one value of the dict that `connect` got. The table is not read until a query needs it."""
    if not isinstance(name, str):
        raise TypeError(f"a table's name must be a str, not {name!r}")
    if names_files(given):
        from .files.file_table import FileTable

        return FileTable(name, given).open
    if isinstance(given, pa.RecordBatchReader):  # it can be read only once
        given = given.read_all()
    if not frames.is_frame(given):
        raise TypeError(f"the table {name} is a {type(given).__name__}; pass a path, a data frame or a dict of columns")
    return partial(frames.open_frame, name, given)
