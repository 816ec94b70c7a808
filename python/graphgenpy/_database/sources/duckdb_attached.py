"""Files and data frames, each of which is added to a job's connection when the job first needs it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from . import duckdb_columns
from .backend import quote
from .duckdb_waiting import rows_of
from .open_table import OpenTable


class Attached:
    """A `Host` whose connection starts with no tables."""

    advice = (
        "\nThe query uses a column of text as numbers or dates. Mend that value, or for a CSV file name its missing "
        "values and date formats: gg.csv(path, null='n/a', types={'day': '%d/%m/%Y'})."
    )

    def __init__(self, connection: Any, tables: Mapping[str, OpenTable]) -> None:
        """`tables` has those that the job has opened so far."""
        self.connection = connection
        self._tables = tables
        self._attached: set[str] = set()

    def names(self) -> list[dict[str, object]]:
        return [{"schema": "", "name": name, "visible": True} for name in self._tables]

    def describe(self, schema: str, name: str) -> dict[str, object]:
        self._attach(name)
        rows = partial(rows_of, self.connection)
        columns = duckdb_columns.describe(rows, quote(name), collated=False)
        return described(name, columns, rows(f"SELECT count(*) FROM {quote(name)}")[0][0])

    def prepare(self, sql: str) -> str:
        for name in self._tables:
            if quote(name) in sql:
                self._attach(name)
        return sql

    def _attach(self, name: str) -> None:
        if name not in self._attached:
            self.connection.register(name, self._tables[name].relation(self.connection))
            self._attached.add(name)


def described(name: str, columns: list[dict[str, Any]], rows: int) -> dict[str, object]:
    """Return the `source.Table` for a file or a data frame, which has no keys."""
    return {"schema": "", "name": name, "view": False, "columns": columns, "rows": rows, "keys": [], "foreign_keys": []}
