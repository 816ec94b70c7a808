"""NetworkX's link prediction."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import networkx as nx

from ..._native.nodes import Node
from ..view import Foreign, View

_Scores = Iterator[tuple[Node, Node, float]]

_BATCH = 1 << 16


def jaccard_coefficient(G: Any, ebunch: Any = None) -> _Scores:
    return _predict(G, ebunch, "jaccard")


def adamic_adar_index(G: Any, ebunch: Any = None) -> _Scores:
    return _predict(G, ebunch, "adamic_adar")


def resource_allocation_index(G: Any, ebunch: Any = None) -> _Scores:
    return _predict(G, ebunch, "resource_allocation")


def preferential_attachment(G: Any, ebunch: Any = None) -> _Scores:
    return ((u, v, int(score)) for u, v, score in _predict(G, ebunch, "preferential_attachment"))


def _predict(G: Any, ebunch: Any, measure: str) -> _Scores:
    """Check the nodes at once, as NetworkX does, and score the pairs in batches as they are asked for."""
    view = View(G)
    if ebunch is None:
        return _score(view, nx.non_edges(G.original) if isinstance(G, Foreign) else _non_edges(G), measure)
    pairs = [(u, v) for u, v in ebunch]
    for node in dict.fromkeys(itertools.chain.from_iterable(pairs)):
        if node not in view:
            raise nx.NodeNotFound(f"Node {node} not in G.")
    return _score(view, iter(pairs), measure)


def _non_edges(graph: Any) -> Iterator[tuple[Node, Node]]:
    nodes = list(graph)
    for row, u in enumerate(nodes):
        neighbors = set(graph.neighbors(u))
        yield from ((u, v) for v in nodes[row + 1 :] if v not in neighbors)


def _score(view: View, pairs: Iterator[tuple[Node, Node]], measure: str) -> _Scores:
    while batch := list(itertools.islice(pairs, _BATCH)):
        ids = {node: view.id(node) for node in set(itertools.chain.from_iterable(batch))}
        scores = view.graph._link_scores([(ids[u], ids[v]) for u, v in batch], measure, None, count_loops=True)
        yield from ((u, v, score) for (u, v), score in zip(batch, scores.tolist(), strict=True))
