"""What the first argument of `edges` and `degree` means: the name of a property, or nodes, as in NetworkX."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._native.graph import GraphBase
from ..._native.nodes import Node
from ..nodes import has_node, own_id


def names_property(graph: GraphBase, first: object) -> bool:
    """Return whether a first argument is a property's name. Text is, unless it is a node and no edge property."""
    if not isinstance(first, str):
        return False
    return not has_node(graph, first) or first in (graph._call("edge_property_names") or ())


def chosen_nodes(graph: GraphBase, nbunch: Any) -> list[Node]:
    """Return the one node that is given, which has to be in the graph, or those of a collection that are, each once."""
    is_collection = isinstance(nbunch, Iterable) and not isinstance(nbunch, (str, bytes))
    if not is_collection or is_one_node(graph, nbunch):
        return [own_id(graph, nbunch)]
    return list(dict.fromkeys(node for node in nbunch if has_node(graph, node)))


def is_one_node(graph: GraphBase, nbunch: Any) -> bool:
    """Return whether `nbunch` is a node itself. A typed id is a tuple, and so may a collection of two ids be."""
    if isinstance(nbunch, (list, np.ndarray)):
        return False
    return has_node(graph, nbunch)
