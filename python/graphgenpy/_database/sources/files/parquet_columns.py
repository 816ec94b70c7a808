"""Streams the plain columns of Parquet files with Arrow's reader, in batches that may be smaller than a row group."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from ..arrow_columns import BATCH_ROWS
from ..open_table import INSTANTS, keeps_names, plain_type

_BUFFER_BYTES = 1 << 20  # for each column; without a buffer, Arrow holds all that a row group has of the column
_ROWS_WITH_CATEGORIES = 1 << 20  # Arrow builds the whole list of categories again for each batch that it reads


def parquet_columns(paths: Sequence[Path], *, complete: bool = True) -> ParquetColumns | None:
    """Return the `PlainColumns` of some files, or None if the files differ or Arrow cannot open one.

    `complete` says that the table has no columns but those of the files.
    """
    layouts = set()
    rows = 0
    try:
        for path in paths:
            with _open(path) as file:
                layouts.add(_layout(file))
                rows += file.metadata.num_rows
    except (pa.ArrowException, OSError, UnicodeError):
        return None
    layout = layouts.pop()
    if layouts or not keeps_names([name for name, _ in layout]):
        return None
    return ParquetColumns(paths, layout, rows, complete=complete)


Layout = tuple[tuple[str, str | None], ...]
"""The name of each column of a file, and DuckDB's name for its type if it is plain."""


class ParquetColumns:
    def __init__(self, paths: Sequence[Path], layout: Layout, rows: int, *, complete: bool) -> None:
        self._paths = paths
        self._layout = layout
        self.types = {name: typ for name, typ in layout if typ}
        self.complete = complete and len(self.types) == len(layout)
        self.rows = rows

    def batches(self, names: Sequence[str]) -> Iterator[list[Any]]:
        for path in self._paths:
            with _open(path) as file:
                if _layout(file) != self._layout:
                    raise OSError(f"{path} has changed")
                yield from _batches(file, names)
        pa.default_memory_pool().release_unused()


def _batches(file: Any, names: Sequence[str]) -> Iterator[list[Any]]:
    schema = file.schema_arrow
    has_categories = any(pa.types.is_dictionary(schema.field(name).type) for name in names)
    for rows in file.iter_batches(_ROWS_WITH_CATEGORIES if has_categories else BATCH_ROWS, columns=names):
        for start in range(0, rows.num_rows, BATCH_ROWS):
            yield [rows.column(name).slice(start, BATCH_ROWS) for name in names]


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    import pyarrow.parquet as pq

    with pa.OSFile(str(path)) as source:
        yield pq.ParquetFile(source, buffer_size=_BUFFER_BYTES, pre_buffer=False)


def _layout(file: Any) -> Layout:
    leaves = {leaf.path: leaf for leaf in file.schema}
    return tuple((column.name, _plain_type(column.type, leaves.get(column.name))) for column in file.schema_arrow)


def _plain_type(typ: Any, leaf: Any) -> str | None:
    """DuckDB goes by a column's type in Parquet, and Arrow also by the type that it had when it was written."""
    if leaf is None or leaf.max_repetition_level:
        return None
    stored = leaf.logical_type.type
    if pa.types.is_timestamp(typ):
        return _timestamp_type(typ, leaf) if stored == "TIMESTAMP" else None
    name = plain_type(typ)
    if name in ("VARCHAR", "DATE"):
        return name if stored == ("STRING" if name == "VARCHAR" else "DATE") else None
    return name if stored in ("NONE", "INT", "DECIMAL") else None


def _timestamp_type(typ: Any, leaf: Any) -> str | None:
    """The two readers guess differently at the zone of a time in an old file, which does not state it."""
    stated = json.loads(leaf.logical_type.to_json())
    if stated.get("is_from_converted_type", True) or stated.get("isAdjustedToUTC") != bool(typ.tz):
        return None
    if typ.unit not in ("ms", "us"):
        return None
    return INSTANTS if typ.tz else "TIMESTAMP"
