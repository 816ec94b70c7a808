"""The tables of a DuckDB database, by the names under which one connection finds them.

DuckDB names a table by database, schema and name, and a query has only the last two. So each table is listed under a
*label* in place of its schema: the schema itself in the connection's current database, the database for the schema
`main` of an attached one, and otherwise `database.schema`.
"""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any, NamedTuple

from . import duckdb_columns
from .backend import literal, quote
from .duckdb_waiting import rows_of

_TABLES = """
    SELECT table_catalog, table_schema, table_name, table_type = 'VIEW' FROM system.information_schema.tables"""

_CONSTRAINTS = """
    SELECT constraint_type, constraint_column_indexes, referenced_table, referenced_column_names
    FROM duckdb_constraints() WHERE database_name = {} AND schema_name = {} AND table_name = {}
    ORDER BY constraint_type <> 'PRIMARY KEY' ASC, constraint_index ASC"""

_QUOTED = r'"(?:[^"]|"")*"'
_TEXT_OR_NAME = re.compile(rf"'(?:[^']|'')*'|{_QUOTED}(?:\.{_QUOTED})*")


class Entry(NamedTuple):
    """A table or view."""

    database: str
    schema: str
    name: str
    view: bool

    @property
    def sql(self) -> str:
        return ".".join(map(quote, (self.database, self.schema, self.name)))


class Catalog:
    """A `Host` whose connection has tables of its own. `patient` is as for `wait_for`."""

    advice = ""

    def __init__(self, connection: Any, *, patient: bool = False) -> None:
        self.connection = connection
        self._owner = connection
        self._patient = patient

    def _rows(self, sql: str) -> list[Any]:
        return rows_of(self._owner, sql, patient=self._patient)

    @cached_property
    def _search_path(self) -> list[tuple[str, str]]:
        """The databases and schemas in which DuckDB looks for a bare name, in order and in lower case."""
        ((current, setting),) = self._rows("SELECT current_database(), current_setting('search_path')")
        path = [("temp", "main")]
        for place in re.findall(rf"(?:{_QUOTED}|[^,])+", setting):
            parts = [_unquote(part) for part in re.findall(rf"{_QUOTED}|[^.]+", place)]
            path.append((parts[0] if len(parts) > 1 else current, parts[-1]))
        return [(database.lower(), schema.lower()) for database, schema in [*path, (current, "main")]]

    def _rank(self, entry: Entry) -> int:
        place = entry.database.lower(), entry.schema.lower()
        return self._search_path.index(place) if place in self._search_path else len(self._search_path)

    @cached_property
    def _entries(self) -> dict[tuple[str, str], Entry]:
        """The tables by label and name. A temporary table hides one of the same name in `main`, as it does in SQL."""
        ((current,),) = self._rows("SELECT current_database()")
        listed = [Entry(*row) for row in self._rows(_TABLES)]
        own_schemas = {entry.schema.lower() for entry in listed if entry.database in (current, "temp")}
        entries: dict[tuple[str, str], Entry] = {}
        for entry in sorted(listed, key=self._rank):
            if entry.database in (current, "temp"):
                label = entry.schema
            elif entry.schema == "main" and entry.database.lower() not in own_schemas:
                label = entry.database
            else:
                label = f"{entry.database}.{entry.schema}"
            entries.setdefault((label, entry.name), entry)
        return entries

    def names(self) -> list[dict[str, object]]:
        found: dict[str, Entry] = {}
        for entry in self._entries.values():
            if self._rank(entry) < len(self._search_path):
                found.setdefault(entry.name.lower(), entry)
        return [
            {"schema": label, "name": name, "visible": found.get(name.lower()) == entry}
            for (label, name), entry in sorted(self._entries.items())
        ]

    def describe(self, label: str, name: str) -> dict[str, object]:
        entry = self._entries[label, name]
        constraints = self._rows(_CONSTRAINTS.format(*map(literal, (entry.database, entry.schema, name))))
        return {
            "schema": label,
            "name": name,
            "view": entry.view,
            "columns": self._columns(entry),
            "rows": -1 if entry.view else self._rows(f"SELECT count(*) FROM {entry.sql}")[0][0],
            "keys": [places for kind, places, *_ in constraints if kind in ("PRIMARY KEY", "UNIQUE")],
            "foreign_keys": [
                {"columns": places, "schema": label, "table": table, "references": references}
                for kind, places, table, references in constraints
                if kind == "FOREIGN KEY"
            ],
        }

    def _columns(self, entry: Entry) -> list[dict[str, Any]]:
        return duckdb_columns.describe(self._rows, entry.sql, collated=True)

    def prepare(self, sql: str) -> str:
        """Give each table its full name. DuckDB refuses a short one if a schema and a database have the same name."""
        by_sql = {f"{quote(label)}.{quote(name)}": entry for (label, name), entry in self._entries.items()}
        return _TEXT_OR_NAME.sub(lambda m: self._locate(by_sql[m[0]], sql) if m[0] in by_sql else m[0], sql)

    def _locate(self, entry: Entry, sql: str) -> str:
        """Return the name under which a statement finds a table."""
        return entry.sql


def _unquote(name: str) -> str:
    return name[1:-1].replace('""', '"') if name.startswith('"') else name
