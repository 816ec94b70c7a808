"""The native library. With pycore/cshim, this is all that knows the C ABI.

The library is loaded on first use, because Go's runtime does not survive a fork: importing graphgenpy and then
starting forked workers has to work. ctypes releases the GIL for the length of each call.
"""

from __future__ import annotations

import ctypes
import functools
import os
import sys
from collections.abc import Callable
from ctypes import c_char_p, c_int64, c_void_p
from pathlib import Path
from typing import TypeVar

from .._errors import GraphGenError, MemoryLimitError
from . import fork

_T = TypeVar("_T")

BUILT_FILES = Path(__file__).parents[1] / "_lib"
"""The folder in which the build puts the shared library and the bundled plugins."""

_RUNTIME_ADDRESSES = 1400 << 20
_THREAD_ADDRESSES = 72 << 20  # a stack, and an arena of the C allocator


class Job(c_int64):
    """A running operation, which is cancelled when it is closed or collected.

    ctypes makes this object as the C call returns. With a plain number, Ctrl-C at that moment would lose the job.
    """

    def close(self) -> None:
        number = self.value
        self.value = 0
        if number:
            release(number)

    def __del__(self, _exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if not _exiting():
            self.close()


_SIGNATURES = {
    "graphgen_start_within": (Job, [c_int64, c_char_p, c_char_p, c_int64, c_int64]),
    "graphgen_wait": (c_void_p, [c_int64, c_int64, ctypes.POINTER(c_int64)]),
    "graphgen_free": (None, [c_void_p]),
    "graphgen_reply": (None, [c_int64, c_char_p, c_int64]),
    "graphgen_release": (None, [c_int64]),
}


def _check_address_space() -> None:
    """Go's runtime reserves far more addresses than it uses, and ends the process if it cannot have them."""
    if sys.platform != "linux":
        return
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    needed = mapped + _RUNTIME_ADDRESSES + _THREAD_ADDRESSES * (len(os.sched_getaffinity(0)) + 2)
    if needed > limit:
        raise MemoryLimitError(
            f"graphgenpy needs {needed / 1e9:.1f} GB of address space to start, though little of it is memory, but "
            f"{limit / 1e9:.1f} GB is allowed. Raise `ulimit -v`, and limit it by memory_limit or a container",
            needed,
            limit,
        )


@functools.cache
def _load() -> ctypes.CDLL:
    _check_address_space()
    fork.note_engine()  # first, because another thread may fork while this one loads
    suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    try:
        library = ctypes.CDLL(str(BUILT_FILES / f"libgraphgen.{suffix}"))
    except OSError as error:
        raise GraphGenError(
            f"graphgenpy's native library did not load ({error}). Reinstall graphgenpy, or in a checkout run "
            "`go run ./cmd/graphgenpy-build library`."
        ) from None
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype = result
        function.argtypes = arguments
    return library


def _library() -> ctypes.CDLL:
    fork.check()
    return _load()


def ensure_usable() -> None:
    """Load the library, or raise the reason why it cannot run. Call this before taking a lock for a job."""
    _library()


def start(operation: str, request: bytes, memory_limit: int, within: Job | None) -> Job:
    """Begin an operation. Within another job it shares that job's budget, unless it has a different limit."""
    job: Job = _library().graphgen_start_within(within or 0, operation.encode(), request, len(request), memory_limit)
    return job


def wait(job: Job, milliseconds: int, decode: Callable[[memoryview], _T]) -> _T:
    """Return the job's next event, or its progress. `decode` must not keep the memory that it is lent."""
    library = _library()
    size = c_int64()
    event = library.graphgen_wait(job, milliseconds, ctypes.byref(size))
    try:
        return decode(memoryview((ctypes.c_ubyte * _padded(size.value)).from_address(event))[: size.value])
    finally:
        library.graphgen_free(event)


def _padded(size: int) -> int:
    """Round up to a power of two, because ctypes makes a new class for each length of array."""
    return 1 << size.bit_length()


def reply(job: Job, answer: bytes) -> None:
    """Answer the question that the job last asked."""
    _library().graphgen_reply(job, answer, len(answer))


def release(handle: int) -> None:
    """Give up a handle. A forked child has none to give up."""
    if not fork.lost_engine():
        _load().graphgen_release(handle)
