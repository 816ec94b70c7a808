"""DuckDB's part of a call's memory limit, where the database is one that we have opened."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..._native import memory
from .backend import literal

_LEAST_BYTES = 48 << 20  # with less, DuckDB cannot group rows even by spilling them
_BYTES_PER_THREAD = 24 << 20

_lock = threading.Lock()
_limited: dict[str, tuple[int, str, int]] = {}  # by file: how many jobs limit it, and the settings that it had


def share() -> int:
    """Return the bytes that are set aside while DuckDB runs a statement of the current job, or 0 if it has no limit.

    The engine needs most when the rows have all arrived, and by then it has this back.
    """
    return memory.current_limit() // 3


def apply_share(connection: Any) -> None:
    """Make the connection's database spill to disk what does not fit its share."""
    allowed = max(share(), _LEAST_BYTES)
    _, threads = _settings(connection)
    _set(connection, f"{allowed}B", min(threads, allowed // _BYTES_PER_THREAD))


@contextmanager
def sharing(connection: Any, path: str) -> Iterator[None]:
    """Apply the share for a while. The settings belong to the file, which the user may have open too."""
    with _lock:
        jobs, limit, threads = _limited.get(path) or (0, *_settings(connection))
        _limited[path] = jobs + 1, limit, threads
    try:
        apply_share(connection)
        yield
    finally:
        with _lock:
            jobs, limit, threads = _limited.pop(path)
            if jobs > 1:
                _limited[path] = jobs - 1, limit, threads
            else:
                _set(connection, limit, threads)


def _settings(connection: Any) -> tuple[str, int]:
    limit, threads = connection.execute("SELECT current_setting('memory_limit'), current_setting('threads')").fetchone()
    return limit, threads


def _set(connection: Any, limit: str, threads: int) -> None:
    connection.execute(f"SET memory_limit = {literal(limit)}; SET threads = {threads}")
