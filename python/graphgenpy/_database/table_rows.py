"""Turns what `Database.write_table` is given into typed columns, and reads their rows a batch at a time."""

from __future__ import annotations

import datetime as dt
import json
import numbers
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from .._algorithms.values import NodeValues
from .._native import memory
from .._native.nodes import Node, NodeTable, as_id
from .._native.wire import Kind

_ROWS_AT_ONCE = 1 << 14
_JOINED_VALUE_BYTES = 2 * memory.DICT_ENTRY + 120  # in its own dict and in that of all the ids, with its id
_NESTED = (list, tuple, dict, set, frozenset, np.ndarray)  # written as JSON
_NUMBERS = {Kind.BOOLEAN, Kind.INTEGER, Kind.FLOAT, Kind.DECIMAL}


@dataclass(frozen=True)
class Rows:
    """A table to write. A batch has an int64 or float64 array, or a list of values, for each column."""

    columns: list[tuple[str, Kind]]
    batches: Iterator[list[Any]]


def rows_of(data: Any) -> Rows:
    """Return the rows of a result, a dict of results or of columns, or a data frame."""
    if isinstance(data, NodeValues):
        data = {data.name: data}
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(data, (pandas.DataFrame, pandas.Series)):
        return _of_pandas(pandas.DataFrame(data))
    if isinstance(data, Mapping):
        by_id = [hasattr(values, "items") for values in data.values()]
        if by_id and all(by_id):
            return _of_columns(_joined_by_id(data))
        if not any(by_id) and all(_is_column(values) for values in data.values()):
            return _of_columns(list(data.items()))
    elif hasattr(data, "__arrow_c_stream__") or hasattr(data, "to_arrow"):
        return _of_arrow(data if hasattr(data, "__arrow_c_stream__") else data.to_arrow())
    raise TypeError(
        'write_table takes a name, and then a dict of results such as {"rank": g.pagerank()}, a Graph, a data frame, '
        f"or a dict of lists; this is {'another kind of dict' if isinstance(data, Mapping) else type(data).__name__}"
    )


def _is_column(values: object) -> bool:
    return isinstance(values, (Sequence, np.ndarray)) and not isinstance(values, (str, bytes))


def _joined_by_id(results: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """Return a column of every id that some result has, and a column for each result, with None where it lacks one."""
    first = next(iter(results.values()))
    if all(isinstance(result, NodeValues) and result._table.has_same_ids(first._table) for result in results.values()):
        table: NodeTable = first._table
        is_typed = len(table) > 0 and isinstance(table.take(np.array([len(table) - 1]))[0], tuple)  # those come last
        ids = _id_columns(lambda rows: table.take(np.arange(*rows.indices(len(table)))), len(table), is_typed)
        return [*ids, *((name, result.to_numpy()) for name, result in results.items())]
    count = sum(map(len, results.values()))
    memory.reserve(count * _JOINED_VALUE_BYTES, f"joining {count:,} values by id")
    found = {name: {as_id(node): value for node, value in result.items()} for name, result in results.items()}
    nodes = list(dict.fromkeys(node for values in found.values() for node in values))
    ids = _id_columns(nodes.__getitem__, len(nodes), any(isinstance(node, tuple) for node in nodes))
    return [*ids, *((name, [values.get(node) for node in nodes]) for name, values in found.items())]


@dataclass(frozen=True)
class _LazyColumn:
    """A column whose values are made a slice at a time."""

    length: int
    read: Callable[[slice], Any]

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, rows: slice) -> Any:
        return self.read(rows)


def _id_columns(read: Callable[[slice], list[Node]], count: int, is_typed: bool) -> list[tuple[str, Any]]:
    if not is_typed:
        return [("id", _LazyColumn(count, read))]
    types = _LazyColumn(count, lambda rows: [node[0] if isinstance(node, tuple) else None for node in read(rows)])
    keys = _LazyColumn(count, lambda rows: [node[-1] if isinstance(node, tuple) else node for node in read(rows)])
    return [("type", types), ("id", keys)]


def _of_pandas(frame: Any) -> Rows:
    """An index becomes columns unless it only numbers the rows, as one of integers without a name is taken to do."""
    levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    columns = []
    for i, level in enumerate(levels):
        name = level.name
        if name is None and len(levels) > 1:
            name = f"level_{i}"
        elif name is None and level.dtype.kind not in "iu" and len(level):
            name = "id"
        if name is not None and name not in frame.columns:
            columns.append((name, level))
    columns += [(name, frame.iloc[:, i].array) for i, name in enumerate(frame.columns)]
    return _of_columns(columns, _slice_of_pandas)


def _slice_of_pandas(column: Any, rows: slice) -> Any:
    part = column[rows]
    if part.dtype.kind in "iuf" and not part.isna().any():
        return _slice(part.to_numpy(), slice(None))
    return [None if missing else value for value, missing in zip(part.tolist(), part.isna().tolist(), strict=True)]


def _slice(column: Any, rows: slice) -> Any:
    part = column[rows]
    if isinstance(part, np.ndarray) and part.ndim == 1:
        if part.dtype.kind == "f":
            return part.astype(np.float64, copy=False)
        if part.dtype.kind in "iu" and np.can_cast(part.dtype, np.int64):
            return part.astype(np.int64, copy=False)
    return list(part)


def _of_columns(columns: list[tuple[Any, Any]], take: Callable[[Any, slice], Any] = _slice) -> Rows:
    """Read the columns twice, since a table's types must be known before its first row is written."""
    lengths = sorted({len(values) for _, values in columns})
    if len(lengths) > 1:
        raise ValueError(f"the columns must have one length, but one has {lengths[0]} rows and another {lengths[-1]}")
    slices = [slice(start, start + _ROWS_AT_ONCE) for start in range(0, max(lengths, default=0), _ROWS_AT_ONCE)]

    def read(name: Any, values: Any, rows: slice) -> Any:
        part = take(values, rows)
        return part if isinstance(part, np.ndarray) else _plain_values(name, part)

    kinds = [_common_kind(read(name, values, rows) for rows in slices or [slice(0)]) for name, values in columns]
    batches = ([read(name, values, rows) for name, values in columns] for rows in slices)
    return Rows([(str(name), kind) for (name, _), kind in zip(columns, kinds, strict=True)], batches)


def _plain_values(column: Any, values: list[Any]) -> Any:
    """Return a part of a column as it crosses to the native library. The commonest types need no look at each value."""
    types = set(map(type, values))
    if types <= {str, type(None)}:
        return values
    if types == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return np.array(values, np.int64)
    return [_plain(column, value) for value in values]


def _plain(column: Any, value: Any) -> Any:
    """Return a value as one that can cross to the native library. A duration is in seconds, as it is in a graph."""
    if isinstance(value, (np.datetime64, np.timedelta64)) and np.datetime_data(value.dtype)[0] not in ("D", "us"):
        value = value.astype(f"{value.dtype.kind}8[us]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, _NESTED):
        return json.dumps(value, ensure_ascii=False, default=_for_json)
    if isinstance(value, dt.timedelta):
        return value.total_seconds()
    if isinstance(value, dt.time):
        return value.isoformat()
    if isinstance(value, (float, Decimal)) and value != value:  # NaN, which is a missing value
        return None
    if _kind(value) is None:
        raise TypeError(f"the column {column!r} holds a {type(value).__name__}, which no database has a type for")
    return value


def _for_json(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return sorted(value, key=str) if isinstance(value, (set, frozenset)) else str(value)


def _kind(value: object) -> Kind | None:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return Kind.INTEGER if -(2**63) <= int(value) < 2**63 else Kind.DECIMAL
    if isinstance(value, dt.datetime):
        return Kind.TIMESTAMP if value.utcoffset() is None else Kind.INSTANT
    return next((kind for python_type, kind in _KINDS if isinstance(value, python_type)), None)


_KINDS: tuple[tuple[type, Kind], ...] = (
    (str, Kind.TEXT),
    (type(None), Kind.NULL),
    (float, Kind.FLOAT),
    (bool, Kind.BOOLEAN),
    (Decimal, Kind.DECIMAL),
    (dt.date, Kind.DATE),
    (uuid.UUID, Kind.UUID),
    (bytes, Kind.BINARY),
)


def _common_kind(parts: Iterable[Any]) -> Kind:
    """Return the kind that holds all the values. A mix of numbers is still numbers, and any other mix is text."""
    kinds: set[Kind | None] = set()
    for part in parts:
        if isinstance(part, np.ndarray):
            kinds.add(Kind.FLOAT if part.dtype.kind == "f" else Kind.INTEGER)
        elif set(map(type, part)) == {str}:
            kinds.add(Kind.TEXT)
        else:
            kinds.update(map(_kind, part))
    kinds.discard(Kind.NULL)
    if len(kinds) == 1:
        return kinds.pop() or Kind.TEXT
    if kinds == {Kind.INTEGER, Kind.DECIMAL}:
        return Kind.DECIMAL
    return Kind.FLOAT if kinds and kinds <= _NUMBERS else Kind.TEXT


def _of_arrow(data: Any) -> Rows:
    """Stream a table of Arrow, Polars or DuckDB, whose schema gives the types."""
    import pyarrow as pa  # imported here, so that graphgenpy starts sooner

    reader = pa.RecordBatchReader.from_stream(data)

    def batches() -> Iterator[list[Any]]:
        for whole in reader:
            for start in range(0, whole.num_rows, _ROWS_AT_ONCE):
                part = whole.slice(start, _ROWS_AT_ONCE)
                yield [
                    _arrow_values(name, column) for name, column in zip(part.schema.names, part.columns, strict=True)
                ]

    return Rows([(field.name, _arrow_kind(field.type)) for field in reader.schema], batches())


def _arrow_values(name: str, column: Any) -> Any:
    import pyarrow as pa

    if column.null_count == 0 and column.type in (pa.int64(), pa.float64()):
        return column.to_numpy()
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    return _plain_values(name, column.to_pylist())


def _arrow_kind(arrow_type: Any) -> Kind:
    import pyarrow as pa

    types = pa.types
    if types.is_dictionary(arrow_type):
        return _arrow_kind(arrow_type.value_type)
    if types.is_timestamp(arrow_type):
        return Kind.INSTANT if arrow_type.tz else Kind.TIMESTAMP
    if types.is_decimal(arrow_type) or types.is_uint64(arrow_type):
        return Kind.DECIMAL
    if "binary" in str(arrow_type) and not types.is_nested(arrow_type):
        return Kind.BINARY
    tests = {
        Kind.BOOLEAN: types.is_boolean(arrow_type),
        Kind.INTEGER: types.is_integer(arrow_type),
        Kind.FLOAT: types.is_floating(arrow_type) or types.is_duration(arrow_type),
        Kind.DATE: types.is_date(arrow_type),
        Kind.UUID: getattr(arrow_type, "extension_name", "") == "arrow.uuid",
    }
    return next((kind for kind, holds in tests.items() if holds), Kind.TEXT)
