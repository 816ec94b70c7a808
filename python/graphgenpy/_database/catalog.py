"""`Database.tables`: what the catalog says of each table."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterator, Mapping, Sequence, ValuesView
from dataclasses import dataclass, field
from typing import Any

from .._display import html
from .._native.wire import Kind

_MOST_SHOWN = 50


@dataclass(frozen=True)
class ForeignKey:
    """Says that some columns of a `Table` refer to the rows of another.

    Attributes
    ----------
    columns : tuple of str
        The columns that refer.
    table : str
        The table that they refer to, by its name in `Database.tables`.
    references : tuple of str
        The columns of that table, in the same order.
    """

    columns: tuple[str, ...]
    table: str
    references: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """What the database says of a table or a view. It comes from `Database.tables`.

    Attributes
    ----------
    name : str
        The table's name. It starts with the schema if the name alone would not find the table.
    columns : tuple of str
        The names of the columns, in the order in which a rule lists them.
    types : tuple of str
        The type of each column, as the database names it.
    keys : tuple of tuple of str
        The sets of columns that are unique, the primary key first.
    foreign_keys : tuple of ForeignKey
        The references to other tables that it declares.
    rows : int or None
        An estimate of the number of rows, if the database has one.
    """

    name: str
    columns: tuple[str, ...]
    types: tuple[str, ...]
    keys: tuple[tuple[str, ...], ...]
    foreign_keys: tuple[ForeignKey, ...]
    rows: int | None
    _path: tuple[str, ...] = field(repr=False, compare=False)  # the name's parts, as a query writes them
    _kinds: tuple[Kind, ...] = field(repr=False, compare=False)
    _view: bool = field(repr=False, compare=False)
    _row_key: tuple[str, ...] = field(default=(), repr=False, compare=False)  # the first key that is never NULL
    _unreadable: str = field(default="", repr=False, compare=False)  # why it has no columns
    _marked: bool = field(default=False, repr=False, compare=False)  # whether `store` or `write_table` made it
    _parent: str | None = field(default=None, repr=False, compare=False)  # what it is a partition of, or inherits from

    @property
    def _name(self) -> dict[str, str]:
        """The table as the native library takes it."""
        return {"schema": self._path[0] if len(self._path) > 1 else "", "name": self._path[-1]}


class Tables(Mapping[str, Table]):
    """The tables by name. Each is described when it is first looked up."""

    def __init__(self, call: Callable[[str, Mapping[str, object]], Any]) -> None:
        self._call = call
        listed = call("names", {}) or ()
        self._paths = {
            (n["schema"], n["name"]): (n["name"],) if n["visible"] else (n["schema"], n["name"]) for n in listed
        }
        self._names = {".".join(self._paths[n["schema"], n["name"]]): n for n in listed}
        self._described: dict[str, Table] = {}

    def _describe(self, names: Sequence[str]) -> Mapping[str, Table]:
        if missing := [name for name in names if name not in self._described]:
            found = self._call("describe", {"names": [self._names[name] for name in missing]})
            self._described.update(zip(missing, map(self._table, found), strict=True))
        return {name: self._described[name] for name in names}

    def _table(self, table: Mapping[str, Any]) -> Table:
        columns = table["columns"] or ()
        path = self._paths[table["schema"], table["name"]]
        names = tuple(column["name"] for column in columns)
        complete_keys = (key for key in table["keys"] or () if all(columns[i]["not_null"] for i in key))
        parent = table.get("parent")
        parent_path = self._paths.get((parent["schema"], parent["name"])) if parent else None
        return Table(
            name=".".join(path),
            columns=names,
            types=tuple(column["type"] for column in columns),
            keys=tuple(tuple(names[i] for i in key) for key in table["keys"] or ()),
            foreign_keys=tuple(
                ForeignKey(tuple(names[i] for i in key["columns"]), ".".join(target), key["references"])
                for key in table["foreign_keys"] or ()
                if (target := self._paths.get((key["schema"], key["table"])))
            ),
            rows=table["rows"] if table["rows"] >= 0 else None,
            _path=path,
            _kinds=tuple(Kind(column["kind"]) for column in columns),
            _view=table["view"],
            _row_key=tuple(names[i] for i in next(complete_keys, ())),
            _unreadable=table.get("unreadable", ""),
            _marked=table.get("marked", False),
            _parent=".".join(parent_path) if parent_path else None,
        )

    def __getitem__(self, name: str) -> Table:
        if name not in self._names:
            raise KeyError(name)
        return self._describe([name])[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def values(self) -> ValuesView[Table]:
        """Describe all the tables at once.

        Returns
        -------
        ValuesView
            A `Table` for each.
        """
        return self._describe(list(self)).values()

    def items(self) -> ItemsView[str, Table]:
        """Describe all the tables at once.

        Returns
        -------
        ItemsView
            Each name with its `Table`.
        """
        return self._describe(list(self)).items()

    def __repr__(self) -> str:
        rows = {name: "" if t.rows is None else f"  % {t.rows:,} rows" for name, t in self.items()}
        rows |= {name: f"  % cannot be read. {t._unreadable}" for name, t in self.items() if t._unreadable}
        return "\n".join(f"{name}({', '.join(t.columns)}){rows[name]}" for name, t in self.items()) or "(no tables)"

    def _repr_html_(self, title: str = "Tables") -> str:
        shown = self._describe(list(self)[:_MOST_SHOWN])
        rows = ((name, table.rows, table._unreadable or ", ".join(table.columns)) for name, table in shown.items())
        about = f"(the first {len(shown)} of {len(self):,} tables)" if len(self) > len(shown) else ""
        return html.card(title, about, html.table(["table", "rows", "columns"], rows))
