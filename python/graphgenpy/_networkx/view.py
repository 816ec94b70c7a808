"""What lets one function serve both a `Graph` and a NetworkX graph, whose nodes may be any hashable objects."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import networkx as nx
import numpy as np

from .._algorithms.values import NodeValues
from .._graph import Graph
from .._native import bridge
from .._native.memory import DICT_ENTRY
from .._native.nodes import BATCH, Node
from .odd_numbers import as_float_or_integer, require_shares, survey

_F = TypeVar("_F", bound=Callable[..., Any])


class Foreign:
    """A NetworkX graph that was handed to the backend, with the copies that have been made of it.

    NetworkX keeps this object in the graph's cache, and drops it when the graph changes.
    """

    __networkx_backend__ = "graphgenpy"

    def __init__(self, original: Any) -> None:
        self.original = original
        self.nodes = list(original)
        self.rows = {node: row for row, node in enumerate(self.nodes)}
        self._copies: dict[Any, Graph] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_copies": {}}  # pickling a NetworkX graph takes its cache along

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def arcs(self) -> dict[str, Any]:
        """Return the rows of each arc's ends. An undirected edge is two arcs."""
        adjacency = [self.original._adj[node] for node in self.nodes]
        sources = np.repeat(np.arange(len(adjacency), dtype=np.uint32), [len(targets) for targets in adjacency])
        targets = np.fromiter((self.rows[v] for targets in adjacency for v in targets), np.uint32, len(sources))
        return {"from": sources, "to": targets}

    def copy(self, weight: Any) -> Graph:
        """Return the graph over the rows of the nodes, with the given edge attribute as ``"weight"``."""
        if self.is_multigraph():
            raise NotImplementedError("graphgenpy has no parallel edges")
        if weight not in self._copies:
            request = {"nodes": len(self.nodes), "directed": self.is_directed(), "arcs": self.arcs()}
            if weight is not None:
                adjacency = self.original._adj
                request["weights"] = [
                    as_float_or_integer(d.get(weight, 1)) for u in self.nodes for d in adjacency[u].values()
                ]
            self._copies[weight] = Graph._from_result(bridge.call("from_arcs", request))
        return self._copies[weight]


class View:
    """The `Graph` behind a function's argument, and the translation of nodes to and from its ids.

    It declines weights that are not ordinary numbers, unless `any_weights` is set. That is for a function
    whose method gives the right answer or a `ValueError` for any, or which itself checks `weights`, their `Survey`.
    """

    def __init__(self, given: Graph | Foreign, weight: Any = None, *, any_weights: bool = False) -> None:
        if callable(weight):
            raise NotImplementedError("graphgenpy takes a weight by name, not as a function")
        self._foreign = given if isinstance(given, Foreign) else None
        self.graph = given.copy(weight) if isinstance(given, Foreign) else given
        self.weight = "weight" if self._foreign and weight is not None else weight
        self.weights = survey(self.graph, self.weight)
        if not any_weights:
            self.weights.require_ordinary()

    def __contains__(self, node: Node) -> bool:
        return node in (self._foreign.original if self._foreign else self.graph)

    def id(self, node: Node, role: str = "Node") -> Node:
        """Return the graph's id for one of the caller's nodes."""
        if node not in self:
            raise nx.NodeNotFound(f"{role} {node} is not in G")
        return self._foreign.rows[node] if self._foreign else node

    def ids(self, values: Mapping[Node, float] | None) -> dict[Node, float] | None:
        """Translate the keys of a mapping, and drop those that are not nodes. Its values must pass `require_shares`."""
        if values is None:
            return None
        require_shares(*values.values())
        known = self._foreign.rows if self._foreign else {node: node for node in self.graph}
        return {known[node]: value for node, value in values.items() if node in known}

    def nodes(self, ids: Iterable[Node]) -> list[Node]:
        """Return the caller's nodes for some of the graph's ids."""
        return [self._foreign.nodes[row] for row in ids] if self._foreign else list(ids)

    def to_dict(self, values: NodeValues[Any]) -> dict[Node, Any]:
        """Return a result as a dict from the caller's nodes."""
        with _allocating(values):
            return dict(zip(self.nodes(values), values.values(), strict=True))

    def sets(self, labels: NodeValues[int]) -> list[set[Node]]:
        """Return the nodes of each label, in the order of their first nodes."""
        sets: dict[int, set[Node]] = {}
        with _allocating(labels):
            for node, label in zip(self.nodes(labels), labels.values(), strict=True):
                sets.setdefault(label, set()).add(node)
        return list(sets.values())

    def refuse_foreign_extremes(self) -> None:
        """Leave a NetworkX graph to NetworkX if its weights may break its sums. A `Graph` gets the true answer."""
        if self._foreign:
            self.weights.require_moderate()

    def refuse_loops(self) -> None:
        """Decline a graph with self-loops, for a function in which NetworkX counts them and `Graph` does not."""
        if self.graph._call("number_of_selfloops"):
            raise NotImplementedError("graphgenpy would ignore the self-loops")


def _allocating(values: NodeValues[Any]) -> AbstractContextManager[None]:
    """Reserve the memory of a result as NetworkX has it: a dict or sets, which an adapter may copy once more."""
    each = 2 * DICT_ENTRY + (values._table.id_bytes() if len(values) > BATCH else 0)
    return values._table.allocating(len(values) * each, "making a dict or sets of")


def declines_on_value_error(function: _F) -> _F:
    """Make an adapter decline a foreign graph for which `Graph` raises `ValueError`, as for a negative weight.

    If the caller passed a `Graph`, the error stays as it is, since it says more than NetworkX's "not implemented"
    would.
    """

    @functools.wraps(function)
    def run(G: Graph | Foreign, *args: Any, **kwargs: Any) -> Any:
        try:
            return function(G, *args, **kwargs)
        except ValueError as error:
            if isinstance(G, Foreign):
                raise NotImplementedError(str(error)) from error
            raise

    return cast("_F", run)


def draw_seed(seed: Any) -> int:
    """Return a seed from the random generator that NetworkX has made of the caller's."""
    return int(nx.utils.create_py_random_state(seed).random() * 2**53)
