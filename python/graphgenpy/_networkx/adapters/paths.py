"""NetworkX's components and shortest paths."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter
from typing import Any

import networkx as nx

from ..._algorithms.values import NodeValues
from ..._errors import NoPathError
from ..._native.nodes import Node
from ..odd_numbers import INEXACT, require_exact_sum
from ..view import View, declines_on_value_error


def _count(labels: NodeValues[int]) -> int:
    return int(labels.to_numpy().max(initial=-1)) + 1


def _is_one(count: int) -> bool:
    if count == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return count == 1


def connected_components(G: Any) -> Iterator[set[Node]]:
    view = View(G)
    return iter(view.sets(view.graph.connected_components()))


def number_connected_components(G: Any) -> int:
    return _count(View(G).graph.connected_components())


def is_connected(G: Any) -> bool:
    return _is_one(number_connected_components(G))


def weakly_connected_components(G: Any) -> Iterator[set[Node]]:
    return connected_components(G)


def number_weakly_connected_components(G: Any) -> int:
    return number_connected_components(G)


def is_weakly_connected(G: Any) -> bool:
    return is_connected(G)


def node_connected_component(G: Any, n: Node) -> set[Node]:
    view = View(G)
    if n not in view:
        raise KeyError(n)
    return set(view.nodes(view.graph.bfs(view.id(n))))


def strongly_connected_components(G: Any) -> Iterator[set[Node]]:
    view = View(G)
    return iter(view.sets(view.graph.strongly_connected_components()))


def number_strongly_connected_components(G: Any) -> int:
    return _count(View(G).graph.strongly_connected_components())


def is_strongly_connected(G: Any) -> bool:
    return _is_one(number_strongly_connected_components(G))


def descendants(G: Any, source: Node) -> set[Node]:
    view = View(G)
    if source not in view:
        raise nx.NetworkXError(f"The node {source} is not in the graph.")
    return set(view.nodes(view.graph.bfs(view.id(source)))) - {source}


@declines_on_value_error
def single_source_dijkstra_path_length(
    G: Any, source: Node, cutoff: float | None = None, weight: Any = "weight"
) -> dict[Node, float]:
    view = View(G, weight, any_weights=True)
    lengths = view.to_dict(view.graph.shortest_path_lengths(view.id(source, "Source"), view.weight))
    if len(lengths) < len(view.graph):
        view.weights.require_finite()
    nearest_first = sorted(lengths.items(), key=itemgetter(1))
    require_exact_sum(nearest_first[-1][1])
    return {node: length for node, length in nearest_first if cutoff is None or not length > cutoff or node == source}


def single_source_shortest_path_length(G: Any, source: Node, cutoff: float | None = None) -> dict[Node, float]:
    levels = single_source_dijkstra_path_length(G, source, None, None)
    if cutoff is None:
        return levels
    return {node: level for node, level in levels.items() if level == 0 or cutoff > level - 1}  # 1.5 reaches level 2


def _path(view: View, source: Node, target: Node) -> list[Node]:
    try:
        path = view.graph.shortest_path(view.id(source, "Source"), view.id(target, "Target"), view.weight)
    except NoPathError:
        view.weights.require_finite()
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.") from None
    if view.weights.largest * len(path) >= INEXACT:
        require_exact_sum(_length(view, path))
    return path


def _length(view: View, path: list[Node]) -> float:
    if view.weight is None:
        return len(path) - 1
    length: float = sum(view.graph.get_edge_data(u, v).get(view.weight, 1) for u, v in pairwise(path))
    return length


def _dijkstra(G: Any, source: Node, target: Node, weight: Any) -> tuple[View, list[Node]]:
    view = View(G, weight, any_weights=True)
    if source in view and target not in view:
        raise nx.NetworkXNoPath(f"No path to {target}.")
    return view, _path(view, source, target)


@declines_on_value_error
def dijkstra_path(G: Any, source: Node, target: Node, weight: Any = "weight") -> list[Node]:
    view, path = _dijkstra(G, source, target, weight)
    return view.nodes(path)


@declines_on_value_error
def dijkstra_path_length(G: Any, source: Node, target: Node, weight: Any = "weight") -> float:
    return _length(*_dijkstra(G, source, target, weight))


def _check_method(method: str) -> None:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")


@declines_on_value_error
def shortest_path(
    G: Any, source: Node = None, target: Node = None, weight: Any = None, method: str = "dijkstra"
) -> list[Node]:
    _check_method(method)
    if source is None or target is None:
        raise NotImplementedError("graphgenpy finds a path only between a source and a target")
    view = View(G, weight, any_weights=True)
    return view.nodes(_path(view, source, target))


def bidirectional_shortest_path(G: Any, source: Node, target: Node) -> list[Node]:
    view = View(G)
    return view.nodes(_path(view, source, target))


@declines_on_value_error
def shortest_path_length(
    G: Any, source: Node = None, target: Node = None, weight: Any = None, method: str = "dijkstra"
) -> dict[Node, float] | float:
    _check_method(method)
    if source is None:
        raise NotImplementedError("graphgenpy measures paths only from a source")
    if target is None:
        return single_source_dijkstra_path_length(G, source, None, weight)
    if weight is None:
        return len(bidirectional_shortest_path(G, source, target)) - 1
    return dijkstra_path_length(G, source, target, weight)


def has_path(G: Any, source: Node, target: Node) -> bool:
    try:
        return bool(bidirectional_shortest_path(G, source, target))
    except nx.NetworkXNoPath:
        return False
