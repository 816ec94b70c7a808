"""Where a graph came from, and the groups behind its edges. Every graph that is made from another shares its origin."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .._errors import GraphGenError, MemoryLimitError
from .._native.graph import GraphBase
from .._native.wire import Handle

_T = TypeVar("_T")
_MOST_EDGES_READ_UNASKED = 2_000_000  # stored edges, of which a membership takes two


@dataclass
class Origin:
    """The database and the query of a graph, or for a loaded graph only the groups that its snapshot held.

    Extraction forgets what the groups are called, and some of the groups too. Most graphs are never described, so they
    are read when they are first needed.
    """

    call: Callable[..., Any] | None = None  # runs an operation on the database, and keeps the database alive
    request: Mapping[str, object] = field(default_factory=dict)  # the query and its parameters
    key: tuple[object, ...] = ()  # the values of the `For` variables, if the graph is one of a collection
    reads_unasked: bool = False  # whether the groups are cheap enough to read in case they are needed later
    groups: Handle | None = None


def note_extraction(graph: GraphBase, call: Callable[..., Any], request: Mapping[str, object]) -> None:
    """Give a graph that has just been extracted its origin."""
    graph._origin = Origin(
        call, request, reads_unasked=graph._call("stats")["stored_edges"] <= _MOST_EDGES_READ_UNASKED
    )


def note_loading(graph: GraphBase) -> None:
    """Give a graph that has just been loaded the groups of its snapshot."""
    graph._origin = Origin(groups=graph._call("stored_groups"))


def read_groups(graph: GraphBase) -> Handle:
    """Return a graph's groups, from its database unless they are known. An error says why they cannot be had."""
    origin: Origin = graph._origin or Origin()
    if origin.groups is None:
        if origin.call is None:
            raise GraphGenError("this graph was saved without them. Extract it again, and save it with groups=True")
        request = {**origin.request, "key": origin.key}
        origin.groups = origin.call("read_groups", request, memory_limit=graph.memory_limit, progress=graph.progress)
    return origin.groups


def groups_to_keep(graph: GraphBase) -> Handle | None:
    """Return the groups for a graph that may outlive its database, if they are known or are cheap to read."""
    origin: Origin = graph._origin or Origin()
    if origin.reads_unasked:
        with suppress(GraphGenError, ValueError):  # the graph itself needs no database, which may be closed or changed
            read_groups(graph)
        origin.reads_unasked = False  # one attempt is enough, since a server that is gone makes each of them wait
    return origin.groups


def snapshot_with_groups(graph: GraphBase, write: Callable[[Handle | None], _T]) -> _T:
    """Call `write` with the groups to keep. If the snapshot then does not fit in memory, call it without them."""
    if (groups := groups_to_keep(graph)) is not None:
        with suppress(MemoryLimitError):
            return write(groups)
    return write(None)
