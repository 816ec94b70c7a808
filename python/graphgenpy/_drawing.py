"""`Graph.draw`: a picture in a notebook, through the ipysigma widget."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, cast

from . import _arguments as check
from ._graph_base import GraphBase
from ._optional import require
from ._picture import Picture
from ._survey import Survey, text
from ._table import Node

if TYPE_CHECKING:
    from ._graph import Graph

_MOST_NODES = 5000
_ALL_EDGES = 3000


class Drawing(GraphBase):
    """The part of `Graph` that draws it."""

    def draw(
        self,
        *,
        color: Mapping[Node, Any] | str | None = None,
        size: Mapping[Node, float] | str | None = None,
        label: Mapping[Node, Any] | str | None = None,
        max_nodes: int = 300,
        height: int = 560,
    ) -> Any:
        """Return an interactive picture for a notebook. It works offline, and needs the ``draw`` extra.

        A larger graph is shown by connected patches around its central nodes, and where edges are dense each node
        keeps its heaviest. The picture's title says what is left out. To choose for yourself, draw an `ego` or a
        `subgraph`.

        Parameters
        ----------
        color, size, label : NodeValues, mapping or str, optional
            A value per node, or the name of a node property. Floats are coloured on a gradient, and anything else by
            category. By default, colour shows the community, size the PageRank, and the label a name or the id.
        max_nodes : int
            Up to 5,000.
        height : int
            In pixels.

        Returns
        -------
        ipysigma.Sigma
        """
        ipysigma, networkx = require("ipysigma", "draw()"), require("networkx", "draw()")
        if not 0 < check.integer("max_nodes", max_nodes) <= _MOST_NODES:
            raise ValueError(f"max_nodes must be from 1 to {_MOST_NODES:,}, not {max_nodes}")
        with cast("Graph", self).copy() as graph:
            survey = Survey(graph)
            picture = Picture(survey, max_nodes, _ALL_EDGES).first()
            shown = picture["nodes"]
            nodes = survey.ids([node["row"] for node in shown])
            properties = [dict(graph.nodes[node]) for node in nodes]

        def choose(argument: str, given: Any, name: str, key: str) -> tuple[str, list[Any]]:
            if given is None:
                return _attribute(name), [node[key] for node in shown]
            return _values(argument, given, nodes, properties, survey)

        color_name, colors = choose("color", color, "community", "community")
        size_name, sizes = choose("size", size, "PageRank", "rank")
        _, labels = choose("label", label, "label", "label")
        if not all(value is None or isinstance(value, numbers.Real) for value in sizes):
            raise TypeError("size needs a number per node, as g.degree() gives")
        graded = any(isinstance(value, float) for value in colors)
        if color_name == size_name and colors != sizes:
            color_name += "(color)"

        alike = len({node["id"] for node in shown}) < len(shown)  # such as 1 and "1"
        keys = {node["row"]: f"{node['id']} #{node['row']}" if alike else node["id"] for node in shown}
        drawn = networkx.DiGraph() if self._directed else networkx.Graph()
        for node, found, shade, area, name in zip(shown, properties, colors, sizes, labels, strict=True):
            attributes = {_attribute(key): _plain(value) for key, value in found.items()}
            attributes[color_name] = _plain(shade) if graded else escape(text(shade))
            attributes[size_name] = _plain(area)
            drawn.add_node(keys[node["row"]], **attributes, label=node["id"] if name is None else text(name))
        drawn.add_weighted_edges_from((keys[u], keys[v], _plain(weight) or 1) for u, v, weight in picture["edges"])
        return ipysigma.Sigma(
            drawn,
            name=_title(picture, len(survey.ranks)),
            height=height,
            start_layout=3,
            node_color=color_name,
            node_color_gradient="Viridis" if graded else None,
            node_size=size_name,
            node_size_range=(3, 14),
        )


def _attribute(name: str) -> str:
    """The widget shows names and categories as HTML. The space keeps a property such as `x` from steering it."""
    return f"{escape(name)} "


def _plain(value: object) -> object:
    """Return a value that survives JSON."""
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**53:
        return int(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return None if value is None else text(value)


def _values(
    argument: str, given: Any, nodes: Sequence[Node], properties: Sequence[Mapping[str, Any]], survey: Survey
) -> tuple[str, list[Any]]:
    if isinstance(given, str):
        if given not in survey.properties:
            known = ", ".join(survey.properties) or "none"
            raise ValueError(f"{argument}: there is no node property {given!r}; the graph has {known}")
        return _attribute(given), [found.get(given) for found in properties]
    if not hasattr(given, "items"):
        raise TypeError(f"{argument} must be a result such as g.degree(), a mapping from ids, or a property's name")
    return _attribute(str(getattr(given, "name", None) or argument)), [given.get(node) for node in nodes]


def _title(picture: Mapping[str, Any], nodes: int) -> str | None:
    shown, edges, among = len(picture["nodes"]), len(picture["edges"]), picture["among"]
    parts = [f"{shown:,} of {nodes:,} nodes"] * (shown < nodes)
    parts += [f"{edges:,} of the {among:,} edges among them"] * (edges < among)
    if parts and shown == nodes:
        parts.insert(0, "all the nodes")
    return f"A sample: {', and '.join(parts)}" if parts else None
