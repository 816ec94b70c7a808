"""The exceptions and the warning that graphgenpy raises."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any


class GraphGenError(Exception):
    """The base of every error that graphgenpy defines."""


class QueryError(GraphGenError):
    """The extraction query is wrong.

    Parameters
    ----------
    message : str
        What is wrong.
    line : int, optional
        Sets the attribute `line`.
    column : int, optional
        Sets the attribute `column`.

    Attributes
    ----------
    line : int or None
        The line of the query that is at fault, counted from 1. It is None if no one place is.
    column : int or None
        The place in that line, counted from 1.
    """

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class SourceError(GraphGenError):
    """A database or a table file could not be read or written."""


class MemoryLimitError(GraphGenError):
    """The work does not fit its ``memory_limit``, or the free memory. Nothing was changed.

    Parameters
    ----------
    message : str
        What did not fit.
    needed : int
        Sets the attribute `needed`.
    allowed : int
        Sets the attribute `allowed`.

    Attributes
    ----------
    needed : int
        The work needs at least so many bytes.
    allowed : int
        The bytes that it was allowed.
    """

    def __init__(self, message: str, needed: int = 0, allowed: int = 0) -> None:
        super().__init__(message)
        self.needed = needed
        self.allowed = allowed


class FormatError(GraphGenError):
    """A snapshot or a stored graph is damaged, or comes from a newer release."""


class FileError(GraphGenError, OSError):
    """A graph file could not be read or written. Any previous file is intact. It is also an ``OSError``."""


class PluginError(GraphGenError):
    """A plugin or vertex program failed, or broke one of its limits."""


class ConvergenceError(GraphGenError):
    """An iterative algorithm ran out of rounds."""


class NodeNotFound(GraphGenError, KeyError):  # noqa: N818 (NetworkX's name)
    """The graph has no node with this id. It is also a ``KeyError``."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes


class NoPathError(GraphGenError, ValueError):
    """No path leads from one node to another. It is also a ``ValueError``.

    A shortest path, an eccentricity or a diameter then does not exist.
    """


class GraphGenWarning(UserWarning):
    """Something worked, but perhaps not as intended."""


_BY_KIND: dict[str, type[Exception]] = {
    "source": SourceError,
    "format": FormatError,
    "file": FileError,
    "plugin": PluginError,
    "convergence": ConvergenceError,
    "node_not_found": NodeNotFound,
    "no_path": NoPathError,
    "argument": ValueError,
}


def from_event(error: Mapping[str, Any]) -> Exception:
    """Return the exception for an error that a job reported."""
    kind = error["kind"]
    message = error["message"]
    if kind == "query":
        return QueryError(message, error["line"] or None, error["column"] or None)
    if kind == "memory_limit":
        return MemoryLimitError(message, error["needed"], error["allowed"])
    return _BY_KIND.get(kind, GraphGenError)(message)


_interceptors: ContextVar[tuple[Callable[[str], str | None], ...]] = ContextVar("interceptors", default=())


@contextmanager
def intercept_warnings(intercept: Callable[[str], str | None] = lambda _: None) -> Iterator[None]:
    """Pass this thread's warnings to a function, which returns the text to give instead, or None to give none.

    By default all are dropped. Unlike `warnings.catch_warnings`, this leaves other threads alone.
    """
    token = _interceptors.set((intercept, *_interceptors.get()))
    try:
        yield
    finally:
        _interceptors.reset(token)


def warn(message: str) -> None:
    """Raise a `GraphGenWarning` that points at the user's code."""
    for intercept in _interceptors.get():
        if (replacement := intercept(message)) is None:
            return
        message = replacement
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, GraphGenWarning, stacklevel=level)
