"""Charges what Python allocates to the memory budget that the native library keeps.

A call that runs one job needs nothing from here, because the library charges the job's arguments and its result. One
that builds something large in Python opens a `budget`, and asks to `reserve` the memory first::

    with memory.budget(graph.memory_limit):
        edges = graph.number_of_edges()
        memory.reserve(16 * edges, f"listing {edges:,} edges")
        ends = np.empty((edges, 2), np.int64)

A generator must not yield within such a block, or the caller's own calls would join it.
"""

from __future__ import annotations

import mmap
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext, suppress
from typing import Any

import numpy as np
import numpy.typing as npt

from . import bridge
from .wire import Handle, as_list

Limit = int | str | None

SMALL = 4 << 20
"""The bytes below which it is not worth asking the budget."""

DICT_ENTRY = 110
"""The bytes of an entry of a large dict or set, without its key and value, while the table is being doubled."""

_KEPT_BY_GLIBC = 32 << 20


@contextmanager
def budget(limit: Limit = None) -> Iterator[None]:
    """Make the jobs and reservations of a block share one limit. Within another block or a job, it is that one's."""
    block = bridge.open_block(bridge.parse_memory_limit(limit))
    token = bridge.enclosing.set(block)
    try:
        yield
    finally:
        bridge.enclosing.reset(token)
        block.job.close()


def reserve(size: int, what: str, limit: Limit = None) -> None:
    """Raise `MemoryLimitError` unless Python may allocate so many bytes. They count until the innermost `budget` ends.

    The phrase `what` is the subject of the message: "copying 5,000 edges".
    """
    bridge.call("reserve", {"bytes": int(min(size, 2**62)), "what": what}, memory_limit=limit)


def allocating(size: int, what: str, limit: Limit = None) -> AbstractContextManager[None]:
    """Return a `budget` with one reservation. For a small size it does nothing, and so costs no time."""
    return nullcontext() if size < SMALL else _reserved(size, what, limit)


@contextmanager
def _reserved(size: int, what: str, limit: Limit) -> Iterator[None]:
    with budget(limit):
        reserve(size, what)
        yield


def hold(size: int, what: str) -> Handle:
    """Reserve memory until the handle is closed or collected, for something that no one block of code spans."""
    handle: Handle = bridge.call("hold", {"bytes": int(size), "what": what})
    return handle


@contextmanager
def locked(lock: threading.Lock | threading.RLock) -> Iterator[None]:
    """Hold a lock within a job's handler. While this waits, nobody waits for the job's memory, as the holder might."""
    with ExitStack() as stack:
        if lock.acquire(blocking=False):
            stack.callback(lock.release)
        else:
            with closing(bridge.call("stall")):
                stack.enter_context(lock)
        yield


def empty(length: int, dtype: npt.DTypeLike) -> npt.NDArray[Any]:
    """Return an array whose memory goes back to the system when it is dropped.

    glibc keeps a freed block of up to 32 MiB for the thread that had it, so calls that take turns in several threads
    would add up.
    """
    element = np.dtype(dtype)
    size = length * element.itemsize
    if sys.platform != "linux" or element.hasobject or not SMALL <= size <= _KEPT_BY_GLIBC:
        return np.empty(length, element)
    pages = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
    with suppress(OSError):  # it is only advice, which NumPy gives too
        pages.madvise(mmap.MADV_HUGEPAGE)
    return np.ndarray(length, element, pages)


def current_limit() -> int:
    """Return the limit of the job that this thread is answering, or of the innermost `budget`. 0 is none."""
    outer = bridge.enclosing.get()
    return outer.memory_limit if outer and not outer.runs_users_code else 0


def object_bytes(column: Any) -> int:
    """Estimate what a value of the column takes as a Python object, with a reference to it, from a sample."""
    sample = as_list(column[:: 1 + len(column) // 1000])
    return 16 + sum(map(_size, sample)) // max(len(sample), 1)


def _size(value: object) -> int:
    if isinstance(value, tuple):  # a typed id
        return sys.getsizeof(value) + sum(map(_size, value))
    return sys.getsizeof(value) + (48 if type(value).__name__ == "UUID" else 0)  # which holds an integer
