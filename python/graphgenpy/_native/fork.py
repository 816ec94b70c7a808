"""What becomes of graphgenpy in a process that was forked.

A forked child has its parent's memory, but only one of its threads. Go's runtime cannot work without the others, and
nor can DuckDB, and a lock that one of them held is never released. So once the native library has been loaded, a child
refuses whatever would need it, and does not tidy up what it has inherited, which is still the parent's.
"""

from __future__ import annotations

import ctypes
import os
import weakref
from typing import TypeVar

from .._errors import GraphGenError

_T = TypeVar("_T")

_engine_process: int | None = None  # the process that the library's runtime lives in
_forked = False  # a later descendant can get that process's number again

_parents_own: dict[int, weakref.ref[object]] = {}
_during_fork: list[list[object]] = []  # a list for each thread that is forking


def note_engine() -> None:
    """Record that the native library is about to be loaded, unless a parent has done that."""
    global _engine_process
    if _engine_process is None:
        _engine_process = os.getpid()


def lost_engine() -> bool:
    """Return whether this process was forked from one that had loaded the native library."""
    return _forked or _engine_process not in (None, os.getpid())


def check() -> None:
    """Raise an error that says what to do, if the native library cannot run here."""
    if lost_engine():
        raise GraphGenError(
            "graphgenpy cannot run in a process that was forked after it was first used. Start workers with the "
            "'spawn' method: multiprocessing.get_context('spawn'). Graphs can be pickled and sent to them."
        )


def leave_to_parent(owner: _T) -> _T:
    """See that such a child never finalizes an object, nor anything that it refers to. Return the object."""
    key = id(owner)
    _parents_own[key] = weakref.ref(owner, lambda _: _parents_own.pop(key, None))
    return owner


def _before_fork() -> None:
    # The child drops what only the other threads referred to before any hook runs there.
    _during_fork.append([reference() for reference in _parents_own.copy().values()])


def _in_parent() -> None:
    if _during_fork:
        _during_fork.pop()


def _in_child() -> None:
    global _forked
    _forked = _engine_process is not None
    if _forked:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(_during_fork.copy()))  # a global would be cleared at exit
    _during_fork.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_in_parent, after_in_child=_in_child)
