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
from typing import Any

from .. import _errors
from .._display.progress import ProgressBar
from . import library, wire

Handlers = Mapping[str, Callable[[Any], object]]
"""What answers a job's questions, by topic. An exception from a handler cancels the job and reaches the caller.

A handler for "item" is called before each item is yielded.
"""

observer: ContextVar[Callable[[str, Any], None] | None] = ContextVar("observer", default=None)
"""Hears the kind and the body of each event of this thread's jobs. An exception from it cancels the job."""

_SLICE_MILLISECONDS = 50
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


def stream(
    operation: str,
    request: Mapping[str, object] | None = None,
    *,
    memory_limit: int | str | None = None,
    progress: bool | None = None,
    handlers: Handlers | None = None,
) -> Generator[Any, None, Any]:
    """Yield the items that an operation yields, and return its result. The job starts at the first `next`."""
    job = library.start(operation, wire.pack(request or {}), parse_memory_limit(memory_limit))
    bar = ProgressBar(progress)
    try:
        while True:
            event = library.wait(job, _SLICE_MILLISECONDS, wire.unpack)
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
                answer = (handlers or {})[kind](event["body"])
            library.reply(job, wire.pack(answer))  # `answer` keeps alive the arrays that it lends
    finally:
        job.close()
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
