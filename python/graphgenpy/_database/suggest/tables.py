"""The tables that suggestions are made from."""

from __future__ import annotations

from dataclasses import replace

from ..base import DatabaseBase
from ..catalog import Table
from .samples import skipping_failures


def own_tables(db: DatabaseBase) -> list[Table]:
    """Return the tables that hold the user's data, each row once.

    Those that `store` and `write_table` made are left out, and so are partitions, whose rows their parent shows. Views
    count only where there is nothing else, because reading one may run a large join.
    """
    catalog = db.tables
    tables = skipping_failures(
        list(catalog), lambda names: list(catalog.values()) if len(names) > 1 else [catalog[name] for name in names]
    )
    tables = _without_partitions([table for table in tables if not (table._unreadable or table._marked)])
    return [table for table in tables if not table._view] or tables


def _without_partitions(tables: list[Table]) -> list[Table]:
    """Leave out each child table that has just its parent's columns.

    The parent gets the child's foreign keys, which many schemas declare only on the children.
    """
    by_name = {table.name: table for table in tables}

    def whole(table: Table) -> Table:
        parent = by_name.get(table._parent or "")
        return whole(parent) if parent and set(parent.columns) == set(table.columns) else table

    keys = {table.name: dict.fromkeys(table.foreign_keys) for table in tables if whole(table) is table}
    for table in tables:
        keys[whole(table).name].update(dict.fromkeys(table.foreign_keys))
    return [replace(by_name[name], foreign_keys=tuple(found)) for name, found in keys.items()]
