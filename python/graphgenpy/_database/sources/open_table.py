"""A data frame or a table file as one job sees it, and the types of column that can be read without DuckDB."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import pyarrow as pa

from .arrow_columns import BATCH_ROWS
from .column_names import unique_names

_PLAIN_TYPES = {
    pa.bool_(): "BOOLEAN",
    pa.int8(): "TINYINT",
    pa.int16(): "SMALLINT",
    pa.int32(): "INTEGER",
    pa.int64(): "BIGINT",
    pa.uint8(): "UTINYINT",
    pa.uint16(): "USMALLINT",
    pa.uint32(): "UINTEGER",
    pa.uint64(): "UBIGINT",
    pa.float32(): "FLOAT",
    pa.float64(): "DOUBLE",
    pa.string(): "VARCHAR",
    pa.large_string(): "VARCHAR",
    pa.string_view(): "VARCHAR",
    pa.date32(): "DATE",
    pa.timestamp("s"): "TIMESTAMP_S",
    pa.timestamp("ms"): "TIMESTAMP_MS",
    pa.timestamp("us"): "TIMESTAMP",
}
INSTANTS = "TIMESTAMP WITH TIME ZONE"


class PlainColumns(Protocol):
    """The columns of a table that DuckDB would hand on unchanged."""

    types: dict[str, str]  # DuckDB's name for the type of each, in the table's order
    complete: bool  # whether the table has no other columns
    rows: int

    def batches(self, names: Sequence[str]) -> Iterator[list[Any]]:
        """Yield an Arrow array for each of some distinct columns, for about `BATCH_ROWS` rows at a time."""


@dataclass(frozen=True)
class OpenTable:
    """A table at one moment. Whatever holds its rows lives as long as it does."""

    relation: Callable[[Any], Any]  # returns what the given DuckDB connection can register
    plain: PlainColumns | None
    doubts: dict[str, str] = field(default_factory=dict)  # by column: the warnings that have yet to be given
    held: object = None  # keeps a copy of the rows charged to the memory budget


def plain_type(typ: Any) -> str | None:
    """Return DuckDB's name for an Arrow type, or None if only DuckDB can tell what becomes of such values."""
    if isinstance(typ, pa.BaseExtensionType):
        return None
    if pa.types.is_dictionary(typ):
        return "VARCHAR" if typ.value_type in (pa.string(), pa.large_string()) else None
    if pa.types.is_timestamp(typ) and typ.tz:
        return INSTANTS if typ.unit == "us" else None
    if pa.types.is_decimal128(typ) and 0 <= typ.scale <= typ.precision:
        return f"DECIMAL({typ.precision},{typ.scale})"
    return _PLAIN_TYPES.get(typ)


def keeps_names(names: list[str]) -> bool:
    """Return whether DuckDB takes a table with these columns, and renames none of them."""
    return bool(names) and unique_names(names) == names and not any("\0" in name for name in names)


class ArrowColumns:
    """The `PlainColumns` of an Arrow table, apart from those that DuckDB is to convert."""

    def __init__(self, table: Any, converted: Sequence[str] = ()) -> None:
        self._table = table
        named = table.schema if keeps_names(table.column_names) else ()
        self.types = {c.name: typ for c in named if c.name not in converted and (typ := plain_type(c.type))}
        self.complete = len(self.types) == table.num_columns > 0
        self.rows = table.num_rows

    def batches(self, names: Sequence[str]) -> Iterator[list[Any]]:
        table = self._table.select(names)
        for start in range(0, self.rows, BATCH_ROWS):
            yield [_joined(column) for column in table.slice(start, BATCH_ROWS).columns]


def _joined(column: Any) -> Any:
    """Return the chunks of a column as one array, which is a copy only if there are several."""
    if column.num_chunks == 1:
        return column.chunk(0)
    if pa.types.is_dictionary(column.type):  # merging the chunks' dictionaries would cost more than their rows do
        return pa.concat_arrays([chunk.dictionary_decode() for chunk in column.chunks])
    return pa.concat_arrays(column.chunks)
