"""NetworkX's assortativities and conductance."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ..._native.nodes import Node
from ..view import Foreign, View, declines_on_value_error


def _ids_among(view: View, nodes: Iterable[Node] | None) -> list[Node] | None:
    """Translate some nodes, and drop those that are not in the graph, as NetworkX does."""
    return None if nodes is None else [view.id(node) for node in nodes if node in view]


@declines_on_value_error
def degree_assortativity_coefficient(
    G: Any, x: str = "out", y: str = "in", weight: Any = None, nodes: Iterable[Node] | None = None
) -> float:
    view = View(G, weight)
    view.weights.require_near_one()
    return view.graph.degree_assortativity(x, y, view.weight, _ids_among(view, nodes))


def degree_pearson_correlation_coefficient(
    G: Any, x: str = "out", y: str = "in", weight: Any = None, nodes: Iterable[Node] | None = None
) -> float:
    return degree_assortativity_coefficient(G, x, y, weight, nodes)


def attribute_assortativity_coefficient(G: Any, attribute: Any, nodes: Iterable[Node] | None = None) -> float:
    view = View(G)
    sources = _ids_among(view, nodes)
    if not isinstance(G, Foreign):
        return view.graph.attribute_assortativity(attribute, sources)
    numbers: dict[Hashable, int] = {}
    labels = [numbers.setdefault(G.original.nodes[node].get(attribute), len(numbers)) for node in G.nodes]
    return float(
        view.graph._call("attribute_assortativity", name="", labels=np.array(labels, np.uint32), nodes=sources)
    )


@declines_on_value_error
def conductance(G: Any, S: Iterable[Node], T: Iterable[Node] | None = None, weight: Any = None) -> float:
    view = View(G, weight)
    inside, outside = _ids_among(view, S) or [], _ids_among(view, T)
    if any(len(set(side)) < len(side) for side in (inside, outside or [])):
        raise NotImplementedError("NetworkX counts a repeated node's degree again, and graphgenpy does not; pass sets")
    return view.graph.conductance(inside, outside, view.weight)
