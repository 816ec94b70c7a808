"""NetworkX's measures of distance: harmonic centrality, and eccentricity with its extremes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import networkx as nx

from ..._errors import NoPathError
from ..._native.nodes import Node
from ..._native.wire import as_list
from ..odd_numbers import require_exact_sum
from ..view import View

_T = TypeVar("_T")


def _bunch(view: View, nodes: Any) -> list[Node] | None:
    """Return the graph's ids for one node, or for those of several that it has, as NetworkX reads an `nbunch`."""
    if nodes is None:
        return None
    if nodes in view:
        return [view.id(nodes)]
    if not isinstance(nodes, Iterable):
        raise nx.NetworkXError(f"Node {nodes} is not in the graph.")
    return [view.id(node) for node in nodes if node in view]


def harmonic_centrality(G: Any, nbunch: Any = None, distance: Any = None, sources: Any = None) -> dict[Node, float]:
    view = View(G, distance)
    return view.to_dict(view.graph.harmonic_centrality(_bunch(view, nbunch), view.weight, _bunch(view, sources)))


def _if_connected(view: View, measure: Callable[[], _T]) -> _T:
    try:
        return measure()
    except NoPathError as error:
        reason = "digraph is not strongly connected" if view.graph.is_directed() else "graph is not connected"
        raise nx.NetworkXError(f"Found infinite path length because the {reason}") from error


def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Any = None) -> dict[Node, float] | float:
    if sp is not None:
        raise NotImplementedError("graphgenpy finds the distances itself, and takes no `sp`")
    view = View(G, weight)
    values = _if_connected(view, lambda: view.graph.eccentricity(_bunch(view, v), view.weight))
    require_exact_sum(values.to_numpy().max(initial=0))
    return values[view.id(v)] if v is not None and v in view else view.to_dict(values)


def _extreme(operation: str, G: Any, weight: Any) -> tuple[View, Any]:
    """Run one of the operations that are named for an end of the eccentricities. They always use bounds."""
    view = View(G, weight)
    if len(view.graph) == 0:
        raise NotImplementedError("the graph has no nodes")  # NetworkX's error depends on the other arguments
    return view, _if_connected(view, lambda: view.graph._call(operation, weight=view.weight))


def diameter(G: Any, e: Mapping[Node, float] | None = None, usebounds: bool = False, weight: Any = None) -> float:
    return max(e.values()) if e is not None else require_exact_sum(_extreme("diameter", G, weight)[1])


def radius(G: Any, e: Mapping[Node, float] | None = None, usebounds: bool = False, weight: Any = None) -> float:
    return min(e.values()) if e is not None else require_exact_sum(_extreme("radius", G, weight)[1])


def _extreme_nodes(operation: str, G: Any, weight: Any) -> list[Node]:
    view, ids = _extreme(operation, G, weight)
    view.weights.require_exact_sums(len(view.graph))
    return view.nodes(as_list(ids))


def _having(e: Mapping[Node, float], extreme: float) -> list[Node]:
    return [node for node, value in e.items() if value == extreme]


def periphery(G: Any, e: Mapping[Node, float] | None = None, usebounds: bool = False, weight: Any = None) -> list[Node]:
    if e is not None:
        return _having(e, max(e.values()))
    return _extreme_nodes("periphery", G, weight)


def center(G: Any, e: Mapping[Node, float] | None = None, usebounds: bool = False, weight: Any = None) -> list[Node]:
    if e is not None:
        return _having(e, min(e.values()))
    return _extreme_nodes("center", G, weight)
