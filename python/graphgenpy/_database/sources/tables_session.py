"""Answers one job's questions about files and data frames: by itself where it can, and otherwise through DuckDB."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import cached_property
from typing import Any

import pyarrow as pa

from ..._errors import warn
from ..._native.bridge import Handlers
from . import duckdb_columns, duckdb_memory
from .backend import Session, quote
from .duckdb_attached import Attached, described
from .duckdb_session import DuckDBSession
from .failures import opening_a_table, reading
from .open_table import OpenTable
from .scan import Scan, can_scan


class TablesSession:
    """The handlers of one job. `connect` returns a new connection to an empty DuckDB database."""

    def __init__(self, openers: Mapping[str, Callable[[], OpenTable]], connect: Callable[[], Any], label: str) -> None:
        self._openers = openers
        self._connect = connect
        self._label = label
        self._tables: dict[str, OpenTable] = {}
        self._held = ExitStack()
        self._scan: Scan | None = None  # the result that is being read, unless DuckDB has it
        self._scan_sql = ""

    def session(self) -> Session:
        handlers: Handlers = {
            "names": self._names,
            "describe": self._describe,
            "query": self._start_query,
            "scan": self._start_scan,
            "fetch": self._fetch,
        }
        return Session({"hosted": "duckdb", "scans": True}, handlers)

    def close(self) -> None:
        self._scan = None
        self._held.close()
        self._tables.clear()

    @cached_property
    def _duckdb(self) -> Handlers:
        share = duckdb_memory.share()
        with reading(self._label):
            connection = self._connect_within_share() if share else self._held.enter_context(closing(self._connect()))
        session = DuckDBSession(Attached(connection, self._tables), self._label, share)
        return self._held.enter_context(closing(session)).session().handlers

    def _connect_within_share(self) -> Any:
        """DuckDB has one limit for all the connections to a database, so a job with a limit gets one of its own."""
        from .duckdb import EmptyDatabase

        database = self._held.enter_context(closing(EmptyDatabase()))
        connection = self._held.enter_context(closing(database.connect()))
        duckdb_memory.apply_share(connection)
        return connection

    def _open(self, name: str) -> OpenTable:
        if name not in self._tables:
            with reading(self._label), opening_a_table():
                self._tables[name] = self._openers[name]()
        return self._tables[name]

    def _open_those_in(self, sql: str) -> None:
        """Open the tables that a statement names, and warn of the doubtful columns that it reads."""
        for name in self._openers:
            if quote(name) in sql:
                doubts = self._open(name).doubts
                for column in [column for column in doubts if quote(column) in sql]:
                    warn(f"the column {column} of {name} {doubts.pop(column)}")

    def _names(self, _: None) -> list[dict[str, object]]:
        return [{"schema": "", "name": name, "visible": True} for name in self._openers]

    def _describe(self, names: Sequence[Mapping[str, Any]]) -> list[object]:
        return [self._describe_one(name) for name in names]

    def _describe_one(self, name: Mapping[str, Any]) -> object:
        plain = self._open(name["name"]).plain
        if plain and plain.complete:
            columns = [duckdb_columns.column(title, typ) for title, typ in plain.types.items()]
            return described(name["name"], columns, plain.rows)
        tables: Any = self._duckdb["describe"]([name])
        return tables[0]

    def _start_query(self, statement: tuple[str, Sequence[object]]) -> object:
        self._scan = None
        self._open_those_in(statement[0])
        return self._duckdb["query"](statement)

    def _start_scan(self, statement: tuple[Mapping[str, Any], str]) -> object:
        scan, sql = statement
        self._open_those_in(sql)
        plain = self._open(scan["table"]).plain
        if not plain or not can_scan(plain, scan):
            return self._start_query((sql, ()))
        self._scan, self._scan_sql = Scan(plain, scan), sql
        return len(scan["columns"])

    def _fetch(self, _: None) -> object:
        if self._scan:
            try:
                return self._scan.fetch()
            except (pa.ArrowException, OSError, MemoryError):
                # DuckDB keeps the order of the rows, so it can go on from here: it reads the rest, or names the fault.
                rest = f"SELECT * FROM ({self._scan_sql}) OFFSET {self._scan.rows_given}"
            self._start_query((rest, ()))
        return self._duckdb["fetch"](None)
