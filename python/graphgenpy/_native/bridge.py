"""Runs the native library's operations as jobs.

Python waits for a job in short slices. That one loop gives Ctrl-C, progress bars, streamed results and the questions
that a job asks, and Go never calls back into Python. Leaving the loop for any reason cancels the job.
"""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Callable, Generator, Mapping
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple

from .. import _errors
from .._display.progress import ProgressBar
from . import fork, library, wire

Handlers = Mapping[str, Callable[[Any], object]]
"""What answers a job's questions, by topic. An exception from a handler cancels the job and reaches the caller.

A handler for "item" is called before each item is yielded.
"""

observer: ContextVar[Callable[[str, Any], None] | None] = ContextVar("observer", default=None)
"""Hears the kind and the body of each event of this thread's jobs. An exception from it cancels the job."""


class Enclosing(NamedTuple):
    """A job whose memory budget is shared by the jobs that start within it."""

    job: library.Job
    memory_limit: int
    runs_users_code: bool = False  # whose calls are their own, and so do not take on the limit if they have none


enclosing: ContextVar[Enclosing | None] = ContextVar("enclosing", default=None)
"""The job that this thread is answering, or that stands for a `memory.budget` block."""

_SLICE_MILLISECONDS = 50
_LONG_LIST = 20_000  # a shorter one in a request takes too little to count
_LISTED_BYTES = 160  # what an element of a list takes on its way to an operation, besides three copies of any text
_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}


def parse_memory_limit(limit: int | str | None) -> int:
    """Return a limit such as 2_000_000, "2GB" or "512 MiB" in bytes, or 0 for None."""
    if limit is None:
        return 0
    if isinstance(limit, bool) or not isinstance(limit, (str, numbers.Real)):
        raise TypeError(f"memory_limit must be a number of bytes or a size such as '2GB', not {limit!r}")
    size = math.nan
    if not isinstance(limit, str):
        size = float(limit)
    elif match := re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i)?)?b?\s*", limit.lower()):
        size = float(match[1]) * (1024 if match[3] else 1000) ** _UNITS[match[2] or ""]
    if not size >= 1:
        raise ValueError(f"memory_limit must be a positive number of bytes or a size such as '2GB', not {limit!r}")
    return int(min(size, 2**60))


def open_block(memory_limit: int) -> Enclosing:
    """Start a job that does nothing, so that others can share its budget until it is closed."""
    outer = _enclosing_for(memory_limit)
    job = library.start("budget", wire.pack({}), memory_limit, outer and outer.job)
    return Enclosing(job, memory_limit or (outer.memory_limit if outer else 0))


def call_users_code(function: Callable[..., Any], *arguments: object) -> Any:
    """Call the user's function from a handler. Its own calls share the job's budget if they have its limit."""
    outer = enclosing.get()
    return _call_within(outer and outer._replace(runs_users_code=True), function, *arguments)


def _enclosing_for(memory_limit: int) -> Enclosing | None:
    """Return the job within which one with this limit starts."""
    outer = enclosing.get()
    return None if outer and outer.runs_users_code and memory_limit != outer.memory_limit else outer


def _call_within(outer: Enclosing | None, function: Callable[..., Any], *arguments: object) -> Any:
    token = enclosing.set(outer)
    try:
        return function(*arguments)
    finally:
        enclosing.reset(token)


class _Sender:
    """Packs one job's messages, and charges its budget for the large ones."""

    def __init__(self, memory_limit: int) -> None:
        self._memory_limit = memory_limit
        self._block: Enclosing | None = None  # opened only for a large request
        self._uploads: list[wire.SharedMemory] = []
        self._in_request = 0  # how many of the uploads the job may read at any time
        self._started: Enclosing | None = None

    def start(self, operation: str, request: Mapping[str, object]) -> Enclosing:
        if listed := _listed_bytes(request):
            _call_within(self._budget(), call, "reserve", {"bytes": listed, "what": "copying an argument"})
        packed = wire.pack(request, self._upload)
        self._in_request = len(self._uploads)
        outer = self._block or _enclosing_for(self._memory_limit)
        job = library.start(operation, packed, self._memory_limit, outer and outer.job)
        self._started = Enclosing(job, self._memory_limit or (outer.memory_limit if outer else 0))
        return self._started

    def reply(self, job: library.Job, answer: object) -> None:
        library.reply(job, wire.pack(answer, self._upload))  # `answer` keeps alive the arrays that it lends
        del self._uploads[self._in_request :]

    def close(self) -> None:
        for opened in (self._started, self._block):
            if opened:
                opened.job.close()
        self._uploads.clear()

    def _budget(self) -> Enclosing:
        if self._started:
            return self._started
        self._block = self._block or open_block(self._memory_limit)
        return self._block

    def _upload(self, size: int) -> wire.SharedMemory:
        self._uploads.append(_call_within(self._budget(), call, "upload", {"bytes": size}))
        return self._uploads[-1]


def _listed_bytes(request: Mapping[Any, object]) -> int:
    """Estimate what the long lists in a request, such as lists of ids, take until the operation has read them."""
    total = 0
    for part in request.values():
        if isinstance(part, dict):
            total += _listed_bytes(part)
        elif isinstance(part, (list, tuple)) and len(part) >= _LONG_LIST:
            sample = part[:: len(part) // 100]
            total += len(part) * (_LISTED_BYTES + 3 * len(wire.pack(sample)) // len(sample))
        elif isinstance(part, list) and part and isinstance(part[0], dict):  # such as columns with their names
            total += sum(_listed_bytes(item) for item in part if isinstance(item, dict))
    return total


def stream(
    operation: str,
    request: Mapping[str, object] | None = None,
    *,
    memory_limit: int | str | None = None,
    progress: bool | None = None,
    handlers: Handlers | None = None,
) -> Generator[Any, None, Any]:
    """Yield the items that an operation yields, and return its result. The job starts at the first `next`."""
    sender = _Sender(parse_memory_limit(memory_limit))
    bar = ProgressBar(progress)
    try:
        running = sender.start(operation, request or {})
        unpack = partial(wire.unpack, memory_limit=running.memory_limit)
        while True:
            event = library.wait(running.job, _SLICE_MILLISECONDS, unpack)
            kind = event["kind"]
            answer = None
            if observe := observer.get():
                observe(kind, event.get("body"))
            if kind == "progress":
                bar.show(*event["body"])
                continue
            if kind == "done":
                return event["body"]
            if kind == "error":
                raise _errors.from_event(event["body"])
            if kind == "item":
                if pause := (handlers or {}).get("item"):
                    pause(None)
                yield event.pop("body")
            elif kind == "warning":
                _errors.warn(event["body"])
            else:
                answer = _call_within(running, (handlers or {})[kind], event.pop("body"))
            sender.reply(running.job, answer)
    finally:
        sender.close()
        if not fork.lost_engine():  # the bar is the parent's, and another thread may have held its lock
            bar.close()


def call(
    operation: str,
    request: Mapping[str, object] | None = None,
    *,
    memory_limit: int | str | None = None,
    progress: bool | None = None,
    handlers: Handlers | None = None,
) -> Any:
    """Run an operation that yields nothing, and return its result."""
    return result(stream(operation, request, memory_limit=memory_limit, progress=progress, handlers=handlers))


def result(job: Generator[Any, None, Any]) -> Any:
    """Return the result of a `stream` that yields nothing."""
    try:
        next(job)
    except StopIteration as done:
        return done.value
    raise AssertionError("the operation yields items")
