"""The table that `Database.project` takes as `nodes`: which columns hold the ids, and which become properties."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .._native.names import name_columns
from .._native.wire import Kind
from .catalog import Table
from .query_text import spell


@dataclass(frozen=True)
class NodeSource:
    """A table with a row for each node."""

    table: str  # already spelled
    key: tuple[str, ...]  # a column for each of those that make a node's id
    properties: tuple[str, ...]
    spelled_as_text: frozenset[str]  # the key's columns that hold text, where the ids are integers


def find_table(tables: Mapping[str, Table], name: str) -> Table | None:
    """Return the table that a name means. As in a query, an exact name wins over one in another letter case."""
    names = [name] if name in tables else [other for other in tables if other.lower() == str(name).lower()]
    return tables[names[0]] if len(names) == 1 else None


def choose_node_source(
    tables: Mapping[str, Table], nodes: str | Sequence[str], memberships: str, ids: Sequence[str]
) -> NodeSource:
    """Read the argument `nodes`, for ids that come from the given columns of the table `memberships`."""
    given = [nodes] if isinstance(nodes, str) else nodes
    if not isinstance(given, (list, tuple)) or not given or not all(isinstance(part, str) for part in given):
        raise TypeError(f'nodes must be the name of a table, or that and its key, as ("actor", "id"), not {nodes!r}')
    name, *chosen = given
    table = find_table(tables, name)
    if table is None:
        close = difflib.get_close_matches(name, tables, n=1)
        raise ValueError(
            f"nodes must name a table, and there is no {name!r}." + "".join(f" Did you mean {c!r}?" for c in close)
        )
    members = find_table(tables, memberships)
    key = _columns(table, chosen) if chosen else _find_key(table, members, ids)
    if key is None or len(key) != len(ids):
        example = ", ".join(f'"{part}"' for part in (name, *table.columns[: len(ids)]))
        raise ValueError(
            f"cannot tell which columns of {table.name} match {', '.join(ids)}: it has {', '.join(table.columns)}. "
            f"Name them after the table, as in nodes=({example})"
        )
    others = [column for column in table.columns if column not in key]
    kinds = dict(zip(table.columns, table._kinds, strict=True))
    # The rule for names prefers an earlier column where it does not know the table, as it will not for the nodes.
    names = name_columns((column for column in others if kinds[column] in (Kind.TEXT, Kind.NULL)), table._path[-1])
    properties = (*names, *(column for column in others if column not in names))
    spelled = (k for k, own in zip(key, ids, strict=True) if kinds[k] == Kind.TEXT and _holds_integers(members, own))
    return NodeSource(".".join(map(spell, table._path)), key, properties, frozenset(spelled))


def _holds_integers(table: Table | None, column: str) -> bool:
    own = _columns(table, [column]) if table else None
    return bool(table and own and table._kinds[table.columns.index(own[0])] == Kind.INTEGER)


def one_warning_of_repeats(table: str) -> Callable[[str], str | None]:
    """Return an interceptor of warnings. If the key repeats, each column gives one, and it makes them one in all."""
    is_told = False

    def reword(warning: str) -> str | None:
        nonlocal is_told
        found = re.match(r"some nodes, such as (.*), have several values of ", warning, re.DOTALL)
        if not found:
            return warning
        if is_told:
            return None
        is_told = True
        return (
            f"{table} has several rows for some nodes, such as {found[1]}. Each property keeps its least value, so a "
            "node's properties may come from different rows. To choose, pass a table with one row for each node."
        )

    return reword


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _columns(table: Table, names: Sequence[str]) -> tuple[str, ...] | None:
    """Return the table's own spelling of some columns, if it has them all."""
    spellings = {_plain(column): column for column in table.columns}
    found = tuple(name if name in table.columns else spellings.get(_plain(name), "") for name in names)
    return found if all(found) else None


def _refers_elsewhere(memberships: Table, ids: Sequence[str], table: Table) -> bool:
    """Return whether the ids are declared to be those of a third table, with which `table` does not share its key."""
    parents = {foreign.table for foreign in memberships.foreign_keys if sorted(foreign.columns) == sorted(ids)}
    shares_key = any(foreign.table in parents and foreign.columns in table.keys for foreign in table.foreign_keys)
    return bool(parents) and bool(table.keys) and not shares_key


def _find_key(table: Table, memberships: Table | None, ids: Sequence[str]) -> tuple[str, ...] | None:
    """Return the columns that the ids refer to: by a foreign key, by their names, or as the table's primary key."""
    own = _columns(memberships, ids) if memberships else None
    if memberships and own:
        for foreign in memberships.foreign_keys:
            if foreign.table == table.name and sorted(foreign.columns) == sorted(own):
                return tuple(foreign.references[foreign.columns.index(column)] for column in own)
    if alike := _columns(table, ids):
        return alike
    if memberships and own and _refers_elsewhere(memberships, own, table):
        return None
    if table.keys and len(table.keys[0]) == len(ids):
        return table.keys[0]
    noun = table._path[-1]
    guesses = ("id", f"{ids[0]}_id", f"{noun}_id", f"{noun.removesuffix('s')}_id")
    return next(filter(None, (_columns(table, [guess]) for guess in guesses)), None)
