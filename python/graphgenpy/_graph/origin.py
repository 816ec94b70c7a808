"""Where a graph came from, and the groups behind its edges. Every graph that is made from another shares its origin."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .._errors import GraphGenError, MemoryLimitError, intercept_warnings, warn
from .._native.graph import GraphBase
from .._native.wire import Handle

_T = TypeVar("_T")
_MOST_EDGES_READ_UNASKED = 2_000_000  # stored edges, of which a membership takes two
_MOST_SECONDS_READ_UNASKED = 3.0  # of the extraction; a small graph may come from a slow query


@dataclass
class Origin:
    """The database and the query of a graph, or for a loaded graph only the groups that its snapshot held.

    Extraction forgets what the groups are called, and some of the groups too. Most graphs are never described, so they
    are read when they are first needed. The checksum then tells whether the tables still give the same graph.
    """

    call: Callable[..., Any] | None = None  # runs an operation on the database, and keeps the database alive
    request: Mapping[str, object] = field(default_factory=dict)  # the query and its parameters
    options: Mapping[str, object] = field(default_factory=dict)  # how the graph was built
    checksum: int | None = None
    key: tuple[object, ...] = ()  # the values of the `For` variables, if the graph is one of a collection
    is_small: bool = False  # whether the groups are few enough to read in case they are needed later
    answers_at_once: Callable[[], bool] | None = None  # asks the database; None if it is not to be read unasked
    groups: Handle | None = None
    is_outdated: bool = False  # whether the groups are from tables that had changed since the extraction


def note_extraction(graph: GraphBase, origin: Origin, seconds: float, answers_at_once: Callable[[], bool]) -> None:
    """Give a graph the origin of an extraction that has just taken so many seconds."""
    origin.is_small = graph._call("stats")["stored_edges"] <= _MOST_EDGES_READ_UNASKED
    if origin.is_small and seconds <= _MOST_SECONDS_READ_UNASKED:
        origin.answers_at_once = answers_at_once
    graph._origin = origin


def note_loading(graph: GraphBase) -> None:
    """Give a graph that has just been loaded the groups of its snapshot."""
    graph._origin = Origin(groups=graph._call("stored_groups"))


def read_groups(graph: GraphBase, *, is_fresh: bool = False) -> Handle:
    """Return a graph's groups, from its database unless they are known. An error says why they cannot be had.

    It warns each time if they are of tables that have changed. That is not checked for a graph that `is_fresh`, which
    means that this same call of the user's has extracted it.
    """
    origin: Origin = graph._origin or Origin()
    if origin.groups is None:
        if origin.call is None:
            raise GraphGenError("this graph was saved without them. Extract it again, and save it with groups=True")
        checksum = None if is_fresh else origin.checksum
        request = {**origin.request, **origin.options, "key": origin.key, "checksum": checksum}
        found = origin.call("read_groups", request, memory_limit=graph.memory_limit, progress=graph.progress)
        origin.is_outdated = found["changed"]
        origin.groups = found["groups"]
    if origin.is_outdated:
        warn(
            "the tables seem to have changed since this graph was extracted. Its groups were read after that, and may "
            "not be those that made its edges. To be sure, extract it again."
        )
    return origin.groups


def read_groups_if_small(graph: GraphBase, *, is_fresh: bool = False) -> None:
    """Read the groups of a graph that may outlive its database. Nobody has asked for them, so a failure is no error."""
    origin: Origin = graph._origin or Origin()
    if origin.is_small and origin.groups is None:
        with suppress(GraphGenError, ValueError, OSError):  # the database may be closed, or its tables gone
            read_groups(graph, is_fresh=is_fresh)


def groups_at_hand(graph: GraphBase) -> Handle | None:
    """Return the groups if they are known to be the graph's own, or can be read without a wait. It never warns."""
    origin: Origin = graph._origin or Origin()
    if origin.groups is None and origin.answers_at_once is not None and origin.answers_at_once():
        with intercept_warnings():
            read_groups_if_small(graph)
        origin.answers_at_once = None  # what has failed would fail again
    return None if origin.is_outdated else origin.groups


def snapshot_with_groups(graph: GraphBase, write: Callable[[Handle | None], _T]) -> _T:
    """Call `write` with the groups at hand. If the snapshot then does not fit in memory, call it without them."""
    if (groups := groups_at_hand(graph)) is not None:
        with suppress(MemoryLimitError):
            return write(groups)
    return write(None)
