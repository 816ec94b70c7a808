"""How Python objects cross to the native library and back: msgpack, with the extensions of pycore/internal/bridge."""

from __future__ import annotations

import datetime as dt
import struct
import sys
import uuid
from collections.abc import Callable, Iterator
from decimal import Decimal
from enum import IntEnum
from functools import partial
from itertools import chain
from typing import Any, NoReturn

import msgpack
import numpy as np
import numpy.typing as npt

from . import library

_HANDLE = 1
_DATE = 20
_TIMESTAMP = 21
_INSTANT = 22
_DECIMAL = 23
_UUID = 25
_ARRAYS: dict[int, np.dtype[Any]] = {
    32: np.dtype(np.uint8),
    33: np.dtype(np.uint32),
    34: np.dtype(np.int32),
    35: np.dtype(np.int64),
    36: np.dtype(np.float64),
}
_LENT = 37
_SHARED = 38
_SHARED_BRIEFLY = 39
_UPLOAD = 40
_SHARED_BYTES = 1 << 20  # an array of this size stays out of the message: see pycore/internal/bridge/shared.go
_ARRAY_TAGS = {dtype: tag for tag, dtype in _ARRAYS.items()}

_BATCH = 4096

_EPOCH = dt.datetime(1970, 1, 1)
_DAY = dt.timedelta(days=1)
_MICROSECOND = dt.timedelta(microseconds=1)


class Kind(IntEnum):
    """The kinds of value, numbered as the Go core numbers them."""

    NULL = 0
    BOOLEAN = 1
    INTEGER = 2
    FLOAT = 3
    DATE = 4
    TIMESTAMP = 5
    INSTANT = 6
    DECIMAL = 7
    TEXT = 8
    UUID = 9
    BINARY = 10


class Handle:
    """An object in the native library. It lives until the handle is closed or collected.

    It remembers the limit of the call that made it, in bytes, for fetching what the object holds.
    """

    __slots__ = ("memory_limit", "number")

    def __init__(self, number: int, memory_limit: int = 0) -> None:
        self.number = number
        self.memory_limit = memory_limit

    @property
    def closed(self) -> bool:
        return self.number == 0

    def close(self) -> None:
        number = self.number
        self.number = 0
        if number:
            library.release(number)

    def __del__(self, _exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if not _exiting():
            self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("this object lives in one process, and cannot be pickled or copied")


class Lent:
    """A contiguous array that crosses as its address. The message that holds it must outlive the call that sends it."""

    __slots__ = ("array",)

    def __init__(self, array: npt.NDArray[Any]) -> None:
        self.array = np.ascontiguousarray(array)


class SharedMemory:
    """An array in the native library's heap, as NumPy takes it. It stays there for as long as NumPy refers to it."""

    def __init__(self, description: bytes, *, writable: bool) -> None:
        tag, number, address, size = struct.unpack("<qqQq", description)
        self.handle = Handle(number)
        element = _ARRAYS[tag]
        self.__array_interface__ = {
            "version": 3,
            "shape": (size // element.itemsize,),
            "typestr": element.str,
            "data": (address, not writable),
        }


def pack(message: object, upload: Callable[[int], SharedMemory] | None = None) -> bytes:
    """Encode a message. A value that cannot cross is a `TypeError`.

    `upload` gives room for so many bytes of a large array, and keeps it until the message has been read.
    """
    encode = partial(_encode_or_upload, upload) if upload else _encode
    packed: bytes = msgpack.packb(message, default=encode, unicode_errors="surrogateescape")
    return packed


def unpack(data: memoryview, memory_limit: int = 0) -> Any:
    """Decode a message. Sequences become tuples, and text that is not UTF-8 keeps its bytes as surrogates."""
    decode = partial(_decode, memory_limit)
    return msgpack.unpackb(data, ext_hook=decode, use_list=False, unicode_errors="surrogateescape")


def as_list(column: Any) -> list[Any]:
    """Return a column, which crosses as an array or a tuple, as a list of Python values."""
    return list(column) if isinstance(column, tuple) else list(column.tolist())


def in_batches(column: Any) -> Iterator[Any]:
    """Iterate over a column as Python values. Of an array, only a few thousand are made at a time."""
    if isinstance(column, tuple) or len(column) <= _BATCH:
        return iter(as_list(column))
    return chain.from_iterable(column[start : start + _BATCH].tolist() for start in range(0, len(column), _BATCH))


def as_array(column: Any) -> npt.NDArray[Any]:
    """Return a column, which crosses as an array or a tuple, as an array. A typed id stays one object."""
    return column if isinstance(column, np.ndarray) else np.fromiter(column, object, len(column))


def _word(tag: int, word: int) -> msgpack.ExtType:
    return msgpack.ExtType(tag, word.to_bytes(8, "little", signed=True))


def _encode(value: object) -> object:
    match value:
        case Handle():
            return _word(_HANDLE, value.number)
        case Lent():
            address = value.array.__array_interface__["data"][0]
            return msgpack.ExtType(_LENT, struct.pack("<QQ", address, value.array.nbytes))
        case np.ndarray() if value.ndim == 1 and value.dtype in _ARRAY_TAGS:
            return msgpack.ExtType(_ARRAY_TAGS[value.dtype], value.tobytes())
        case np.datetime64() if np.datetime_data(value.dtype)[0] in ("ns", "ps", "fs", "as"):
            return _encode(value.astype("datetime64[us]"))
        case np.ndarray() | np.generic():
            plain = value.tolist()
            return _encode(plain) if isinstance(plain, dt.date) else plain
        case dt.datetime() if value.utcoffset() is None:
            return _word(_TIMESTAMP, (value - _EPOCH) // _MICROSECOND)
        case dt.datetime():
            return _word(_INSTANT, (value - _EPOCH.replace(tzinfo=dt.timezone.utc)) // _MICROSECOND)
        case dt.date():
            return _word(_DATE, (value - _EPOCH.date()).days)
        case Decimal() | int():  # msgpack passes on only the integers that are too large for it
            return msgpack.ExtType(_DECIMAL, format(Decimal(value), "f").encode())
        case uuid.UUID():
            return msgpack.ExtType(_UUID, value.bytes)
    raise TypeError(
        f"cannot use a value of type {type(value).__name__}; use a number, text, bytes, a date, a datetime, "
        "a Decimal or a UUID"
    )


def _encode_or_upload(upload: Callable[[int], SharedMemory], value: object) -> object:
    if (
        isinstance(value, np.ndarray)
        and value.nbytes >= _SHARED_BYTES
        and value.ndim == 1
        and value.dtype in _ARRAY_TAGS
    ):
        room = upload(value.nbytes)
        np.asarray(room).view(value.dtype)[:] = value
        return msgpack.ExtType(_UPLOAD, struct.pack("<qq", _ARRAY_TAGS[value.dtype], room.handle.number))
    return _encode(value)


def _decode(memory_limit: int, tag: int, data: bytes) -> object:
    if tag in _ARRAYS:
        return np.frombuffer(data, _ARRAYS[tag])
    if tag == _UPLOAD:
        return SharedMemory(data, writable=True)
    if tag in (_SHARED, _SHARED_BRIEFLY):
        array = np.asarray(SharedMemory(data, writable=False))
        if tag == _SHARED_BRIEFLY:
            array = array.copy()
            array.flags.writeable = False
        return array
    if tag == _DECIMAL:
        return Decimal(data.decode())
    if tag == _UUID:
        return uuid.UUID(bytes=data)
    word = int.from_bytes(data, "little", signed=True)
    if tag == _HANDLE:
        return Handle(word, memory_limit)
    if tag == _DATE:
        return _after_epoch(word, _DAY).date()
    return _after_epoch(word, _MICROSECOND).replace(tzinfo=dt.timezone.utc if tag == _INSTANT else None)


def _after_epoch(count: int, unit: dt.timedelta) -> dt.datetime:
    """Times beyond Python's range, such as PostgreSQL's 'infinity', become its first or last."""
    try:
        return _EPOCH + count * unit
    except OverflowError:
        return dt.datetime.max if count > 0 else dt.datetime.min
