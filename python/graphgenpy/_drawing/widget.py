"""`Graph.draw`: a picture in a notebook, through the ipysigma widget."""

from __future__ import annotations

import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from typing import Any

import numpy as np

from .._algorithms import arguments as check
from .._algorithms.values import NodeValues
from .._errors import intercept_warnings
from .._native.wire import as_array, as_list
from .._optional import require
from . import styling
from .descriptions import Description, Descriptions
from .drawable import Drawable
from .overview import Overview, text
from .picture import Picture

_MOST_NODES = 5000
_ALL_EDGES = 3000
_MOST_NODES_LAID_OUT = 500  # the cost is quadratic, so the browser lays out larger pictures
_SPACING = 10  # between the places at which nodes start, in the units of the widget's layout
_OFF_CENTRE = 1 / 7  # NetworkX 3.4 divides by each node's distance from the origin, where the first one starts
_LONGEST_NAME = 40  # in the legend
_NAME_OF_COMMUNITIES = re.compile("communit|cluster|component", re.IGNORECASE)


@dataclass(frozen=True)
class _Values:
    """What colour, size or label was asked to show."""

    name: str
    drawn: list[Any]  # for the nodes of the picture
    column: Any = None  # for all the nodes by row, if they are at hand


def draw(whole: Drawable, *, color: Any, size: Any, label: Any, max_nodes: int, height: int) -> Any:
    """Return the widget for a graph. `Graph.draw` describes the arguments."""
    ipysigma = require("ipysigma", "draw()")
    networkx = require("networkx", "draw()")
    if not 0 < check.integer("max_nodes", max_nodes) <= _MOST_NODES:
        raise ValueError(f"max_nodes must be from 1 to {_MOST_NODES:,}, not {max_nodes}")
    with whole.copy() as graph:
        overview = Overview(graph)
        picture = Picture(overview, max_nodes, _ALL_EDGES).first()
        shown = picture["nodes"]
        rows = [node["row"] for node in shown]
        properties = [dict(graph.nodes[node]) for node in overview.ids(rows)]

        def choose(argument: str, given: Any, name: str, key: str, column: Any = None) -> _Values:
            if given is None:
                return _Values(name, [node[key] for node in shown], column)
            return _values(argument, given, rows, overview)

        colors = choose("color", color, "community", "community", overview.communities)
        sizes = choose("size", size, "PageRank", "rank")
        labels = choose("label", label, "label", "label")
        if not all(value is None or isinstance(value, (numbers.Real, Decimal)) for value in sizes.drawn):
            raise TypeError("size needs a number per node, as g.degree() gives")
        shades, coloring = _coloring(colors, rows, overview)

    size_name = _attribute(sizes.name)
    color_name = _attribute(colors.name)
    if color_name == size_name and shades != sizes.drawn:
        color_name += "(color)"
    alike = len({node["id"] for node in shown}) < len(shown)  # such as 1 and "1"
    keys = {node["row"]: f"{node['id']} #{node['row']}" if alike else node["id"] for node in shown}
    drawn = networkx.DiGraph() if whole.is_directed() else networkx.Graph()
    for node, found, shade, area, name in zip(shown, properties, shades, sizes.drawn, labels.drawn, strict=True):
        attributes = {_attribute(key): _plain(value) for key, value in found.items()}
        attributes[color_name] = shade
        attributes[size_name] = _amount(area)
        drawn.add_node(keys[node["row"]], **attributes, label=node["id"] if name is None else text(name))
    drawn.add_weighted_edges_from((keys[u], keys[v], _plain(weight) or 1) for u, v, weight in picture["edges"])
    return ipysigma.Sigma(
        drawn,
        name=_title(picture, len(overview.ranks)),
        height=height,
        layout={keys[row]: {"x": float(x), "y": float(y)} for row, (x, y) in _places(picture, networkx).items()},
        start_layout=3 if len(shown) > _MOST_NODES_LAID_OUT else False,
        camera_state={"x": 0.62, "y": 0.5, "ratio": 1.08, "angle": 0},  # clear of the legend, which is on the right
        layout_settings={"edgeWeightInfluence": 0},  # weights in the hundreds would make the nodes swing about
        label_density=1,
        label_grid_cell_size=110,
        label_rendered_size_threshold=0,
        node_color=color_name,
        node_size=size_name,
        node_size_range=(3, 14),
        edge_size=None,
        default_edge_size=0.7,
        raw_edge_color=None,
        default_edge_color="#d3d8e0",
        raw_edge_label=None,
        **coloring,
    )


def _places(picture: Mapping[str, Any], networkx: Any) -> dict[int, Any]:
    """Return where each row goes. The widget's own layout runs for a time, so on a busy machine it ends in a tangle."""
    places = {node["row"]: _SPACING * np.array([node["start"]["x"], node["start"]["y"]]) for node in picture["nodes"]}
    if not 2 < len(places) <= _MOST_NODES_LAID_OUT:
        return places
    plain = networkx.empty_graph(places)
    plain.add_edges_from((u, v) for u, v, _ in picture["edges"] if u != v)
    starts = {row: place + _OFF_CENTRE for row, place in places.items()}
    return dict(networkx.forceatlas2_layout(plain, starts, scaling_ratio=10, strong_gravity=True, gravity=0.4))


def _coloring(colors: _Values, rows: list[int], overview: Overview) -> tuple[list[Any], dict[str, Any]]:
    """Return each node's value as the widget's legend is to show it, and the widget's settings for colour."""
    if colors.column is None:  # the integers of a plain mapping are labels, since nothing says that they are amounts
        graded = any(isinstance(value, (float, Decimal)) for value in colors.drawn)
    else:
        graded = styling.is_graded(colors.name, colors.column)
    scale = styling.Scale.of(colors.drawn) if graded else None
    if scale is not None:
        settings = {
            "node_color_gradient": "Viridis",
            "node_color_scale": "log" if scale.logarithmic else None,
            "default_node_color": styling.MISSING_COLOUR,
        }
        return list(map(_amount, colors.drawn)), settings
    categories = [None if value is None else escape(text(value)) for value in colors.drawn]
    missing = "no value"
    if _NAME_OF_COMMUNITIES.search(colors.name) and None not in categories and not graded:
        with intercept_warnings():  # a picture does without the groups if their database has been closed
            categories = _described(colors, rows, overview)
        missing = "no edges"
    palette = styling.assign_colours(categories)
    if None in categories:
        palette.setdefault(missing, styling.MISSING_COLOUR)
    shades = [missing if category is None else category for category in categories]
    return shades, {"node_color_palette": palette or None, "default_node_color": styling.OTHER_COLOUR}


def _described(colors: _Values, rows: list[int], overview: Overview) -> list[str | None]:
    """Return each node's community with its description, and None for a node that is alone and has no edge."""
    if not rows:
        return []
    labels = colors.drawn if colors.column is None else as_list(colors.column)
    number_of = {label: number for number, label in enumerate(dict.fromkeys(labels))}  # a label may be of any type
    numbered = np.array([number_of[label] for label in labels])
    if colors.column is None:
        with overview.graph.subgraph(overview.ids(rows)) as part:
            descriptions = Descriptions(overview, part, np.array(rows), numbered, unasked=True)
    else:
        descriptions = Descriptions(overview, overview.graph, np.arange(len(labels)), numbered, unasked=True)
    found = {label: descriptions.of(number_of[label]) for label in set(colors.drawn)}
    return [
        _entry(label, found[label]) if overview.degrees[row] or found[label].size > 1 else None
        for row, label in zip(rows, colors.drawn, strict=True)
    ]


def _entry(label: object, description: Description) -> str:
    def listed(names: Sequence[str]) -> str:
        return ", ".join(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names)

    size = f"{description.size:,} {'node' if description.size == 1 else 'nodes'}"
    groups = f"; in {listed(description.groups)}" if description.groups else ""
    return escape(f"{text(label)} ({size}): {listed(description.members)}{groups}")


def _attribute(name: str) -> str:
    """Return a property's name as the widget must be given it.

    The widget shows names as HTML. It also takes some names, such as `x`, for its own settings, which the trailing
    space prevents.
    """
    return f"{escape(name)} "


def _plain(value: object) -> object:
    """Return a value that survives JSON."""
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**53:
        return int(value)
    if isinstance(value, float):
        return styling.as_number(value)
    return None if value is None else text(value)


def _amount(value: object) -> object:
    """Return a number that survives JSON, rounded if it must be, or None."""
    plain = _plain(value)
    return styling.as_number(value) if isinstance(plain, str) else plain


def _values(argument: str, given: Any, rows: list[int], overview: Overview) -> _Values:
    if isinstance(given, str):
        if given not in overview.properties:
            known = ", ".join(overview.properties) or "none"
            raise ValueError(f"{argument}: there is no node property {given!r}; the graph has {known}")
        values = overview.properties[given]
        return _Values(given, as_list(as_array(values)[rows]), values)
    if not hasattr(given, "items"):
        raise TypeError(f"{argument} must be a result such as g.degree(), a mapping from ids, or a property's name")
    name = str(getattr(given, "name", None) or argument)
    column: Any = None
    if isinstance(given, NodeValues) and overview.has_rows_of(given):
        column = given.to_numpy()
    elif _NAME_OF_COMMUNITIES.search(name):  # the legend gives their sizes in the whole graph
        column = tuple(given.get(node) for node in overview.graph.nodes)
    return _Values(name, [given.get(node) for node in overview.ids(rows)], column)


def _title(picture: Mapping[str, Any], nodes: int) -> str | None:
    """Say what the picture leaves out, if it leaves out anything."""
    shown = len(picture["nodes"])
    edges = len(picture["edges"])
    among = picture["among"]
    if shown == nodes and edges == among:
        return None
    title = f"A sample: {shown:,} of {nodes:,} nodes" if shown < nodes else "A sample: all the nodes"
    if edges < among:
        title += f", and {edges:,} of the {among:,} edges among them"
    return title
