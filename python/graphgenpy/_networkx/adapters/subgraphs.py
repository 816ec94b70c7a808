"""NetworkX's cores and spanning trees. Each returns a `Graph` for a `Graph`, and one of NetworkX's own for those."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ..._graph import Graph
from ..._native import bridge
from ..._native.nodes import Node
from ..odd_numbers import survey
from ..view import Foreign
from . import cohesion

Edge = tuple[Node, Node, dict[Any, Any]]

_SPANNING_ALGORITHMS = ("kruskal", "prim", "boruvka", "borůvka")


def _by_core_number(G: Any, cores: Mapping[Node, int] | None, choose: Callable[[int, int], bool]) -> Any:
    """Return the subgraph of the nodes that `choose` accepts, given each one's core number and the highest."""
    if cores is None:
        cores = cohesion.core_number(G)
    if not cores:
        raise NotImplementedError("there are no core numbers")  # whether NetworkX fails then depends on k
    highest = max(cores.values())
    nodes = [node for node, core in cores.items() if choose(core, highest)]
    return G.original.subgraph(nodes).copy() if isinstance(G, Foreign) else G.subgraph(nodes)


def k_core(G: Any, k: int | None = None, core_number: Mapping[Node, int] | None = None) -> Any:
    is_plain = core_number is None and (k is None or isinstance(k, int))
    if isinstance(G, Graph) and is_plain and not G._call("number_of_selfloops"):
        return G.k_core(k)
    return _by_core_number(G, core_number, lambda core, highest: core >= (highest if k is None else k))


def k_shell(G: Any, k: int | None = None, core_number: Mapping[Node, int] | None = None) -> Any:
    return _by_core_number(G, core_number, lambda core, highest: core == (highest if k is None else k))


def k_crust(G: Any, k: int | None = None, core_number: Mapping[Node, int] | None = None) -> Any:
    return _by_core_number(G, core_number, lambda core, highest: core <= (highest - 1 if k is None else k))


def _check_spanning(G: Any, weight: Any, algorithm: str) -> None:
    if algorithm not in _SPANNING_ALGORITHMS:
        raise ValueError(f"{algorithm} is not a valid choice for an algorithm.")
    if G.is_directed() or G.is_multigraph() or callable(weight):
        raise NotImplementedError("graphgenpy spans only an undirected graph without parallel edges, by a named weight")
    if algorithm != "kruskal" and isinstance(G, Foreign):
        raise NotImplementedError("graphgenpy breaks ties as Kruskal's method does")


def _span_graph(G: Graph, weight: Any, ignore_nan: bool, maximum: bool) -> Graph:
    weights = survey(G, weight)
    if (weights.nan and not ignore_nan) or 2**53 <= weights.largest < math.inf:
        raise NotImplementedError("graphgenpy compares weights as floats, and one is NaN or too large to be exact")
    span = G.maximum_spanning_tree if maximum else G.minimum_spanning_tree
    return span(weight, ignore_nan=ignore_nan)


def _span_foreign(G: Foreign, weight: Any, ignore_nan: bool, maximum: bool) -> list[Edge]:
    """Weigh each edge by its place in NetworkX's order, so that ties and numbers of any type fall as they do there."""
    edges: list[Edge] = []
    for edge in G.original.edges(data=True):
        if None in edge[2]:
            raise NotImplementedError("NetworkX reads the edge attribute None as a partition")
        if not math.isnan(edge[2].get(weight, 1)):
            edges.append(edge)
        elif not ignore_nan:
            raise NotImplementedError(f"the weight of the edge {edge[:2]} is NaN")
    edges.sort(key=lambda edge: edge[2].get(weight, 1), reverse=maximum)
    places = [place for place, (u, v, _) in enumerate(edges) if G.rows[u] != G.rows[v]]
    sources, targets = (np.array([G.rows[edges[place][end]] for place in places], np.uint32) for end in (0, 1))
    arcs = {"from": np.concatenate([sources, targets]), "to": np.concatenate([targets, sources])}
    request = {"nodes": len(G.nodes), "directed": False, "arcs": arcs, "weights": places + places}
    tree = Graph._from_result(bridge.call("from_arcs", request)).minimum_spanning_tree()
    return [edges[place] for place in sorted(place for *_, place in tree.edges(data="weight"))]


def _spanning_edges(G: Any, algorithm: str, weight: Any, data: bool, ignore_nan: bool, maximum: bool) -> Iterator[Any]:
    _check_spanning(G, weight, algorithm)
    if isinstance(G, Foreign):
        edges = _span_foreign(G, weight, ignore_nan, maximum)
    else:
        edges = list(_span_graph(G, weight, ignore_nan, maximum).edges(data=True))
        edges.sort(key=lambda edge: edge[2].get(weight, 1), reverse=maximum)
    return iter(edges) if data else ((u, v) for u, v, _ in edges)


def _spanning_tree(G: Any, weight: Any, algorithm: str, ignore_nan: bool, maximum: bool) -> Any:
    _check_spanning(G, weight, algorithm)
    if not isinstance(G, Foreign):
        return _span_graph(G, weight, ignore_nan, maximum)
    tree = type(G.original)()
    tree.graph.update(G.original.graph)
    tree.add_nodes_from(G.original.nodes.items())
    tree.add_edges_from(_span_foreign(G, weight, ignore_nan, maximum))
    return tree


def minimum_spanning_edges(
    G: Any,
    algorithm: str = "kruskal",
    weight: Any = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
) -> Iterator[Any]:
    return _spanning_edges(G, algorithm, weight, data, ignore_nan, maximum=False)


def maximum_spanning_edges(
    G: Any,
    algorithm: str = "kruskal",
    weight: Any = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
) -> Iterator[Any]:
    return _spanning_edges(G, algorithm, weight, data, ignore_nan, maximum=True)


def minimum_spanning_tree(G: Any, weight: Any = "weight", algorithm: str = "kruskal", ignore_nan: bool = False) -> Any:
    return _spanning_tree(G, weight, algorithm, ignore_nan, maximum=False)


def maximum_spanning_tree(G: Any, weight: Any = "weight", algorithm: str = "kruskal", ignore_nan: bool = False) -> Any:
    return _spanning_tree(G, weight, algorithm, ignore_nan, maximum=True)
