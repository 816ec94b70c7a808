"""Answers one job's questions from a DuckDB connection: the catalog, and the rows of the planner's SQL."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

from ..._native import memory
from ..._native.wire import Handle, Kind
from . import arrow_columns
from .backend import Session
from .duckdb_columns import kind_of
from .duckdb_waiting import wait_for
from .failures import reading

TOPICS = ("names", "describe", "query", "fetch")  # each has a method of its name


class Host(Protocol):
    """The tables of one job."""

    connection: Any  # runs the job's statements
    advice: str  # ends the message of a conversion that fails

    def names(self) -> list[dict[str, object]]:
        """Return a `source.Name` for each table."""

    def describe(self, schema: str, name: str, /) -> dict[str, object]:
        """Return the `source.Table` for one of those names."""

    def prepare(self, sql: str) -> str:
        """Make ready the tables that a statement names, and return it as the connection is to run it."""


class DuckDBSession:
    """The handlers of one job. `share` is the memory to set aside while a statement runs."""

    def __init__(self, host: Host, label: str, share: int = 0) -> None:
        self._share = share
        self._held: Handle | None = None
        self._host = host
        self._label = label
        self._reader: Any = None
        self._kinds: list[Kind] = []

    def session(self) -> Session:
        return Session({"hosted": "duckdb"}, {topic: self._guarded(getattr(self, f"_{topic}")) for topic in TOPICS})

    def close(self) -> None:
        """End the result that is being read, which frees the connection for another statement."""
        if self._reader is not None:
            self._reader.close()
            self._reader = None
        if self._held:
            self._held.close()

    def _guarded(self, answer: Callable[[Any], object]) -> Callable[[Any], object]:
        def guarded(question: Any) -> object:
            with reading(self._label, self._host.advice):
                return answer(question)

        return guarded

    def _names(self, _: None) -> list[dict[str, object]]:
        return self._host.names()

    def _describe(self, names: Sequence[Mapping[str, Any]]) -> list[dict[str, object]]:
        self.close()
        return [self._host.describe(name["schema"], name["name"]) for name in names]

    def _query(self, statement: tuple[str, Sequence[object]]) -> int:
        self.close()
        sql = self._host.prepare(statement[0])
        if self._share:
            self._held = memory.hold(self._share, "DuckDB's part of the work")
        wait_for(self._host.connection, lambda: self._start(sql, list(statement[1])))
        return len(self._kinds)

    def _start(self, sql: str, args: list[object]) -> None:
        result = self._host.connection.sql(sql, params=args)
        types = [str(column[1]) for column in result.description]
        self._kinds = [kind_of(typ) for typ in types]
        if "UHUGEINT" in types:  # Arrow's 128 bits have a sign
            outputs = (f"CAST(#{i} AS VARCHAR)" if typ == "UHUGEINT" else f"#{i}" for i, typ in enumerate(types, 1))
            result = self._host.connection.sql(f"SELECT {', '.join(outputs)} FROM ({sql})", params=args)
        self._reader = result.to_arrow_reader(arrow_columns.BATCH_ROWS)

    def _fetch(self, _: None) -> list[dict[str, object]]:
        batch = wait_for(self._host.connection, lambda: next((batch for batch in self._reader if batch.num_rows), None))
        if batch is None:
            self.close()
            return []
        return list(map(arrow_columns.encode, batch.columns, self._kinds))
