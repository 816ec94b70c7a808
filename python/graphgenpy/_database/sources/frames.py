"""Turns data frames and dicts of columns into Arrow tables, a column at a time, so that no column spoils the others."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sized
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ..._errors import SourceError
from ..._native import memory
from .backend import quote
from .column_names import unique_names
from .frame_column import REFUSALS, Column
from .frame_objects import from_objects
from .frame_types import readable
from .open_table import ArrowColumns, OpenTable

_ARROW_CASTS_VIEWS = int(pa.__version__.partition(".")[0]) >= 18
_SIGNIFICANT_BITS = {32: 24, 64: 53}  # of a float of each width
_UNMISTAKABLE = (pa.string(), pa.large_string(), pa.int64(), pa.bool_())  # Arrow forces no other object into these


def is_frame(given: object) -> bool:
    """Return whether `open_frame` takes an object."""
    return isinstance(given, Mapping) or hasattr(given, "__arrow_c_stream__") or _library(given) in ("pandas", "polars")


def is_eager(given: object) -> bool:
    """Return whether an object is a frame of pandas or Polars that holds its rows, as a lazy one does not."""
    return _library(given) in ("pandas", "polars") and not hasattr(type(given), "collect")


def _library(frame: object) -> str:
    return next((cls.__module__.partition(".")[0] for cls in type(frame).__mro__ if cls.__name__.endswith("Frame")), "")


def open_frame(name: str, frame: Any) -> OpenTable:
    """Return a frame as it is now. Columns that Arrow can share with it are not copied."""
    try:
        given = list(_items(frame))
        copied = sum(_copied_bytes(values) for _, values in given)
        held = memory.hold(copied, f"converting the table {name} to Arrow") if copied >= memory.SMALL else None
        columns = _columns(name, given, from_pandas=_library(frame) == "pandas")
        table = pa.table([column.values for column in columns.values()], list(columns))
    except pa.ArrowException as error:
        raise SourceError(f"cannot read the table {name}: {error}") from None
    casts = {title: column.cast for title, column in columns.items() if column.cast}
    doubts = {title: column.doubt for title, column in columns.items() if column.doubt}
    return OpenTable(partial(_relation, table, casts), ArrowColumns(table, list(casts)), doubts, held)


def _relation(table: Any, casts: Mapping[str, str], connection: Any) -> Any:
    for place, column in enumerate(table.schema):
        if column.type == pa.string_view():
            table = table.set_column(place, column.name, readable(Column(table[place])).values)
    if not casts:
        return table
    replacements = [f"CAST({quote(title)} AS {typ}) AS {quote(title)}" for title, typ in casts.items()]
    return connection.from_arrow(table).project(f"* REPLACE ({', '.join(replacements)})")


def _copied_bytes(values: Any) -> int:
    """Estimate what Arrow's form of a column takes, if it cannot share the column's memory."""
    if isinstance(values, (pa.Array, pa.ChunkedArray)) or type(values).__module__.startswith("polars"):
        return 0
    dtype: Any = getattr(values, "dtype", None)
    if isinstance(values, (list, tuple, range)):
        elements: Any = values
    elif getattr(dtype, "char", "") in ("O", "U", "S") or getattr(dtype, "storage", "") == "python":
        elements = getattr(values, "iloc", values)
    else:
        return 0
    sample = list(elements[:: 1 + len(values) // 200])
    return len(values) * sum(map(_arrow_bytes, sample)) // max(len(sample), 1)


def _arrow_bytes(value: object) -> int:
    if isinstance(value, (str, bytes)):
        return 4 + len(value)
    if isinstance(value, (list, tuple)):
        return 4 + sum(map(_arrow_bytes, value))
    return 8


def _columns(name: str, given: list[tuple[object, Any]], *, from_pandas: bool) -> dict[str, Column]:
    columns = {}
    for title, (_, values) in zip(unique_names([str(title) for title, _ in given]), given, strict=True):
        try:
            column = _column(values)
            if column.values.type != pa.string_view():  # which is copied only if DuckDB comes to read it
                column = readable(column)
        except REFUSALS as error:
            raise SourceError(f"cannot read the column {title} of {name}: {error}") from None
        columns[title] = _restore_integers(column) if from_pandas else column
    return columns


def _items(frame: Any) -> Iterator[tuple[object, Any]]:
    """Yield each column's name and values. A named pandas index comes first, as in `reset_index` and `to_csv`."""
    if isinstance(frame, Mapping):
        yield from frame.items()
    elif _library(frame) == "pandas":
        if levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
            frame = frame.reset_index(levels)
        yield from frame.items()
    else:
        frame = frame.collect() if hasattr(frame, "collect") else frame
        if _library(frame) == "polars":
            yield from ((series.name, series) for series in frame.get_columns())
        else:
            table = pa.table(frame)
            yield from zip(table.column_names, table.columns, strict=True)


def _column(values: Any) -> Column:
    if isinstance(values, (pa.Array, pa.ChunkedArray)):
        return Column(values)
    if type(values).__module__.startswith("polars"):
        if str(values.dtype) == "String" and hasattr(values, "__arrow_c_stream__") and _ARROW_CASTS_VIEWS:
            return Column(pa.chunked_array(values))  # as views, where `to_arrow` would copy the text
        lost_in_arrow = re.search(r"Object|Int128", str(values.dtype))  # an object would arrive as its address
        return from_objects(values.to_list()) if lost_in_arrow else Column(values.to_arrow())
    if _is_array_of_integers(values):  # `pa.array` would import pandas, which takes longer than a small graph does
        typ = pa.from_numpy_dtype(values.dtype)
        return Column(pa.Array.from_buffers(typ, len(values), [None, pa.py_buffer(np.ascontiguousarray(values))]))
    if not isinstance(values, Sized):
        values = list(values)
    with suppress(*REFUSALS):
        array = pa.array(values, from_pandas=True)
        inner = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
        if inner in _UNMISTAKABLE or not _holds_objects(values):
            return Column(array)
    return from_objects(values)


def _is_array_of_integers(values: Any) -> bool:
    return type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iu" and values.dtype.isnative


def _holds_objects(values: Any) -> bool:
    """Periods and intervals count as objects, because Arrow would keep only their numbers."""
    dtype: Any = getattr(values, "dtype", np.dtype(object))
    if dtype.name == "category":
        dtype = dtype.categories.dtype
    return bool(dtype.name == "object" or dtype.name.startswith(("period", "interval")))


def _restore_integers(column: Column) -> Column:
    """pandas turns a column of integers into floats when a value is missing.

    Floats too large to hold every integer may have been rounded. They stay floats, so that a query that uses them as
    ids warns.
    """
    floats = column.values
    if not (pa.types.is_floating(floats.type) and floats.null_count):
        return column
    import pyarrow.compute as pc

    try:
        integers = floats.cast(pa.int64())
    except pa.ArrowInvalid:
        return column
    largest = max(abs(bound or 0) for bound in pc.min_max(integers).as_py().values())
    return Column(integers) if largest < 2 ** _SIGNIFICANT_BITS[floats.type.bit_width] else column
