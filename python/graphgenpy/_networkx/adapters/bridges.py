"""NetworkX's articulation points and bridges."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..._native.nodes import Node
from ..view import View


def articulation_points(G: Any) -> Iterator[Node]:
    view = View(G)
    return iter(view.nodes(view.graph.articulation_points()))


def is_biconnected(G: Any) -> bool:
    graph = View(G).graph
    return len(graph) > 1 and not graph.connected_components().to_numpy().any() and not graph.articulation_points()


def bridges(G: Any, root: Node = None) -> Iterator[tuple[Node, Node]]:
    view = View(G)
    found = view.graph.bridges()
    if root is not None:
        component = set(view.graph.bfs(view.id(root, "Root node")))
        found = [(u, v) for u, v in found if u in component]
    return zip(view.nodes(u for u, _ in found), view.nodes(v for _, v in found), strict=True)


def has_bridges(G: Any, root: Node = None) -> bool:
    return next(bridges(G, root), None) is not None
