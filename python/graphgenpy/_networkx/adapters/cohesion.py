"""NetworkX's triangles, cores and communities."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, ValuesView
from typing import Any

import networkx as nx
from networkx.algorithms.community.quality import NotAPartition

from ..._algorithms.values import NodeValues
from ..._native.nodes import Node
from ..odd_numbers import require_ordinary
from ..view import Foreign, View, declines_on_value_error, draw_seed


def _select(view: View, values: NodeValues[Any], nodes: Any) -> Any:
    """Return the value of one node, or a dict for several, as NetworkX's `nodes` arguments ask."""
    if nodes is None:
        return view.to_dict(values)
    if nodes in view:
        return values[view.id(nodes)]
    if not isinstance(nodes, Iterable):
        raise nx.NetworkXError(f"Node {nodes} is not in the graph.")
    found = view.to_dict(values)
    return {node: found[node] for node in nodes if node in found}


def triangles(G: Any, nodes: Any = None) -> Any:
    view = View(G)
    return _select(view, view.graph.triangles(), nodes)


@declines_on_value_error
def clustering(G: Any, nodes: Any = None, weight: Any = None) -> Any:
    view = View(G, weight, any_weights=True)
    view.refuse_foreign_extremes()
    return _select(view, view.graph.clustering(view.weight), nodes)


def average_clustering(G: Any, nodes: Any = None, weight: Any = None, count_zeros: bool = True) -> float:
    scores: list[float] = [score for score in clustering(G, nodes, weight).values() if count_zeros or score]
    return sum(scores) / len(scores)


def transitivity(G: Any) -> float:
    return View(G).graph.transitivity()


def core_number(G: Any) -> dict[Node, int]:
    view = View(G)
    try:
        return view.to_dict(view.graph.core_number())
    except ValueError as error:
        raise nx.NetworkXNotImplemented(f"Input graph has self loops which is not permitted: {error}") from None


def densest_subgraph(G: Any, iterations: int = 1, *, method: str = "fista") -> tuple[float, set[Node]]:
    if method not in ("fista", "greedy++"):
        raise ValueError(f"{method} is not a valid choice for an algorithm.")
    if method == "fista" and isinstance(G, Foreign):
        raise NotImplementedError("graphgenpy runs Greedy++, which may need more iterations than FISTA")
    view = View(G)
    view.refuse_loops()
    if iterations < 1 and view.graph.number_of_edges():
        raise ValueError(f"The number of iterations must be an integer >= 1. Provided: {iterations}")
    density, nodes = view.graph.densest_subgraph(max(iterations, 1))  # both methods converge to the same density
    return density, set(view.nodes(nodes))


@declines_on_value_error
def louvain_communities(
    G: Any,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    max_level: int | None = None,
    seed: Any = None,
) -> list[set[Node]]:
    require_ordinary(resolution, threshold)
    if max_level is not None or threshold > 1e-7:
        raise NotImplementedError("graphgenpy does not stop Louvain early by `max_level` or `threshold`")
    view = View(G, weight, any_weights=True)
    view.refuse_foreign_extremes()
    return view.sets(view.graph.louvain(resolution, view.weight, draw_seed(seed)))


def leiden_communities(
    G: Any, weight: Any = "weight", resolution: float = 1, max_level: int | None = None, seed: Any = None
) -> list[set[Node]]:
    view = View(G, weight)
    return view.sets(view.graph.leiden(resolution, view.weight, draw_seed(seed), max_level=max_level))


def leiden_partitions(
    G: Any, weight: Any = "weight", resolution: float = 1, seed: Any = None
) -> Iterator[list[set[Node]]]:
    view = View(G, weight)
    arguments = (resolution, view.weight, draw_seed(seed))
    final = view.sets(view.graph.leiden(*arguments))
    for level in itertools.count(1):  # no level is kept, so each partition repeats the work of the one before
        partition = view.sets(view.graph.leiden(*arguments, max_level=level))
        is_final = partition == final
        yield partition
        if is_final:
            return


@declines_on_value_error
def modularity(G: Any, communities: Iterable[Iterable[Node]], weight: Any = "weight", resolution: float = 1) -> float:
    view = View(G, weight, any_weights=True)
    view.refuse_foreign_extremes()
    require_ordinary(resolution)
    sets = [list(community) for community in communities]
    labels = view.ids({node: label for label, community in enumerate(sets) for node in community}) or {}
    if not len(labels) == len(view.graph) == sum(map(len, sets)):
        raise NotAPartition(G, sets)
    return view.graph.modularity(labels, view.weight, resolution)


@declines_on_value_error
def fast_label_propagation_communities(G: Any, *, weight: Any = None, seed: Any = None) -> Iterator[set[Node]]:
    view = View(G, weight, any_weights=True)
    view.refuse_loops()
    return iter(view.sets(view.graph.label_propagation(view.weight, draw_seed(seed))))


def asyn_lpa_communities(G: Any, weight: Any = None, seed: Any = None) -> Iterator[set[Node]]:
    if G.is_directed():
        raise NotImplementedError(
            "graphgenpy lets directed edges vote both ways, as fast_label_propagation_communities does"
        )
    return fast_label_propagation_communities(G, weight=weight, seed=seed)


def label_propagation_communities(G: Any) -> ValuesView[set[Node]]:
    return dict(enumerate(fast_label_propagation_communities(G, seed=0))).values()
