"""The user's own DuckDB connection. A job sees what the connection sees, and changes nothing in it.

Where a job's statements run depends on the connection's state:

- On a cursor, if that can be made to see the same. This leaves the connection free.
- On the connection, in a read-only transaction, if it has what a cursor lacks, such as temporary tables or variables.
- On copies in a database of our own, if the user has a transaction open, which any error or Ctrl-C would abort, or has
  changed what our SQL would mean.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import Any

import duckdb

from ..._errors import SourceError
from ..._native import memory
from . import duckdb_unread
from .backend import Backend, Session, literal
from .duckdb import EmptyDatabase
from .duckdb_catalog import Catalog
from .duckdb_copies import Copies
from .duckdb_session import TOPICS, DuckDBSession
from .duckdb_waiting import rows_of

# The settings that our SQL and the reading of its results rely on, with the values that will do.
_ASSUMED = {
    "Calendar": ("gregorian",),
    "arrow_lossless_conversion": ("false",),
    "arrow_output_version": ("1.0",),
    "default_collation": ("", "binary", "c", "posix"),
    "default_null_order": ("nulls_last",),
    "default_order": ("asc", "ascending"),
    "disable_timestamptz_casts": ("false",),
    "errors_as_json": ("false",),
    "ieee_floating_point_ops": ("true",),
    "integer_division": ("false",),
    "old_implicit_casting": ("false",),
}
_PASSED_ON = ("search_path", "TimeZone")  # to a cursor
_IRRELEVANT = ("schema", "enable_progress_bar", "enable_progress_bar_print", "progress_bar_time")

_OWN_OBJECTS = """
    SELECT 1 FROM system.information_schema.tables WHERE table_catalog = 'temp'
    UNION ALL SELECT 1 FROM duckdb_variables()"""

# For each name of a macro of the user's: whether one is temporary, and whether it hides a built-in function.
_MACROS = """
    SELECT bool_or(database_name = 'temp'), bool_or(internal) FROM duckdb_functions()
    GROUP BY lower(function_name) HAVING bool_or(function_type IN ('macro', 'table_macro') AND NOT internal)"""


class DuckDBConnection(Backend):
    dialect = "duckdb"
    label = "a DuckDB connection"

    def __init__(self, connection: Any) -> None:
        self._connection = connection
        self._lock = threading.RLock()

    @contextmanager
    def session(self) -> Iterator[Session]:
        with closing(_Job(self._connection, self._lock, self.label)) as job:
            handlers = {topic: partial(job.answer, topic) for topic in TOPICS}
            yield Session({"hosted": "duckdb"}, {**handlers, "item": job.pause})


class _Job:
    """One job's use of the connection. It starts at the job's first question."""

    def __init__(self, connection: Any, lock: threading.RLock, label: str) -> None:
        self._connection = connection
        self._lock = lock
        self._label = label
        self._session: Session | None = None
        self._on_cursor = False
        self._held = ExitStack()

    def answer(self, topic: str, question: Any) -> object:
        if self._session is None:
            try:
                session = DuckDBSession(self._open(), self._label)
            except duckdb.Error as error:
                raise SourceError(f"cannot use the DuckDB connection: {error}") from None
            self._session = self._held.enter_context(closing(session)).session()
        return self._session.handlers[topic](question)

    def pause(self, _: None) -> None:
        """The job is about to yield to the user's code, which must find the connection as it left it."""
        if not self._on_cursor:
            self.close()

    def close(self) -> None:
        self._session = None
        self._held.close()

    def _open(self) -> Catalog:
        connection = self._connection
        loan = self._held.enter_context(ExitStack())
        loan.enter_context(memory.locked(self._lock))
        loan.enter_context(duckdb_unread.set_aside(connection))
        settings = _settings(connection)
        _check_string_views(settings)
        if _in_transaction(connection):
            return self._copies(patient=True)
        macros = rows_of(connection, _MACROS)
        if _misleads(settings) or any(hides for _, hides in macros):
            _begin(connection, loan)
            return self._copies(patient=False)
        if not any(temporary for temporary, _ in macros) and not rows_of(connection, _OWN_OBJECTS):
            cursor = self._held.enter_context(closing(connection.cursor()))
            if _imitate(cursor, settings):
                loan.close()
                self._on_cursor = True
                return Catalog(cursor.execute("BEGIN TRANSACTION READ ONLY"))
        _begin(connection, loan)
        return Catalog(connection)

    def _copies(self, *, patient: bool) -> Copies:
        database = self._held.enter_context(closing(EmptyDatabase()))
        return Copies(self._connection, self._held.enter_context(closing(database.connect())), patient=patient)


def _in_transaction(connection: Any) -> bool:
    """Outside a transaction each statement has a number of its own. To try BEGIN inside one would abort it."""
    first, second = (rows_of(connection, "SELECT txid_current()", patient=True) for _ in range(2))
    return first == second


def _begin(connection: Any, held: ExitStack) -> None:
    """Start a transaction that ends with `held`."""

    def end() -> None:
        with suppress(duckdb.TransactionException, duckdb.ConnectionException):  # it never began, or was closed
            connection.sql("ROLLBACK")

    held.callback(end)
    connection.sql("BEGIN TRANSACTION READ ONLY")


def _settings(connection: Any) -> dict[str, str]:
    listed = rows_of(connection, "SELECT name, value FROM duckdb_settings()", patient=True)
    return {name: value or "" for name, value in listed if name not in _IRRELEVANT}


def _check_string_views(settings: dict[str, str]) -> None:
    """Texts can arrive empty from DuckDB 1 when it hands them to Arrow as views."""
    as_views = settings.get("produce_arrow_string_view") == "true" and settings["arrow_output_version"] != "1.0"
    if as_views and duckdb.__version__.startswith("1."):
        raise SourceError("cannot use the DuckDB connection: SET produce_arrow_string_view = false, or use DuckDB 2")


def _misleads(settings: dict[str, str]) -> bool:
    return any(name in settings and settings[name].lower() not in values for name, values in _ASSUMED.items())


def _imitate(cursor: Any, settings: dict[str, str]) -> bool:
    """Give a cursor the settings of its connection, and return whether it now has them all."""
    differing = [name for name, value in _settings(cursor).items() if settings.get(name) != value]
    if not set(differing) <= set(_PASSED_ON):
        return False
    try:
        for name in differing:
            cursor.execute(f"SET SESSION {name} = {literal(settings[name])}")
        cursor.execute("SET SESSION enable_progress_bar = false")
    except duckdb.Error:  # the configuration is locked
        return False
    return True
