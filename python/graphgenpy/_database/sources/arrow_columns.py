"""Turns Arrow columns into what the native library takes, without touching their rows from Python."""

from __future__ import annotations

import uuid
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from ..._native.wire import Kind, Lent

BATCH_ROWS = 1 << 16

_WORD_TYPES = {
    Kind.BOOLEAN: pa.int64(),
    Kind.INTEGER: pa.int64(),
    Kind.FLOAT: pa.float64(),
    Kind.DATE: pa.date32(),
    Kind.TIMESTAMP: pa.timestamp("us"),
    Kind.INSTANT: pa.timestamp("us", "UTC"),
}
_NARROW_INTEGERS = {pa.from_numpy_dtype(t): t for t in (np.int8, np.int16, np.int32, np.uint8, np.uint16, np.uint32)}
_OFFSET_TYPES = {pa.string(): np.int32, pa.binary(): np.int32, pa.large_string(): np.int64, pa.large_binary(): np.int64}


def encode(column: Any, kind: Kind) -> dict[str, object]:
    """Return an `arrowColumn` of the given kind. Integers too large for that become decimals.

    It lends the column's own buffers, wherever those hold 64-bit values or text.
    """
    encoded: dict[str, object] = {}
    if column.null_count:
        encoded["nulls"] = Lent(_buffer(column.is_null().cast(pa.uint8()), np.uint8))
    if kind in _WORD_TYPES:
        try:
            return {**encoded, "kind": int(kind), "words": Lent(_words(column, kind))}
        except pa.ArrowInvalid:
            kind = Kind.DECIMAL
    column = _as_bytes(column, kind)
    if column.type not in _OFFSET_TYPES:
        column = column.cast(pa.large_binary())
    offsets = _buffer(column, _OFFSET_TYPES[column.type], 1).astype(np.int64, copy=False)
    data = np.frombuffer(column.buffers()[2] or b"", np.uint8)
    return {**encoded, "kind": int(kind), "words": Lent(offsets), "data": Lent(data)}


def _buffer(column: Any, dtype: type, extra: int = 0) -> Any:
    """Return a column's values or offsets. Arrow's own `to_numpy` would import pandas."""
    return np.frombuffer(column.buffers()[1], dtype, column.offset + len(column) + extra)[column.offset :]


def _words(column: Any, kind: Kind) -> Any:
    if column.type in _NARROW_INTEGERS:
        return _buffer(column, _NARROW_INTEGERS[column.type]).astype(np.int64)
    if column.type == pa.float32():  # the number that it prints as: 0.1, not 0.10000000149
        column = column.cast(pa.string())
    if pa.types.is_timestamp(column.type) and column.type.unit == "ns":  # Arrow would round up before 1970
        return _buffer(column, np.int64) // 1000
    if column.type != _WORD_TYPES[kind]:
        column = column.cast(_WORD_TYPES[kind], safe=kind == Kind.INTEGER)
    return _buffer(column, np.int32).astype(np.int64) if kind == Kind.DATE else _buffer(column, np.int64)


def _as_bytes(column: Any, kind: Kind) -> Any:
    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    is_text = column.type in (pa.string(), pa.large_string(), pa.string_view())
    if kind == Kind.UUID and is_text:
        return pa.array([text and uuid.UUID(text).bytes for text in column.to_pylist()], pa.binary())
    if kind == Kind.DECIMAL:
        import pyarrow.compute as pc

        digits = column.cast(pa.string())
        if pc.any(pc.match_substring(digits, "E")).as_py():  # Arrow gives tiny decimals an exponent
            return pa.array([text and format(Decimal(text), "f") for text in digits.to_pylist()], pa.string())
        return digits
    if kind == Kind.TEXT and not is_text:  # a list, a struct, an interval or the like
        return pa.array([None if value is None else str(value) for value in column.to_pylist()], pa.string())
    return column
