"""The NetworkX backend: the object that the entry point ``networkx.backends`` names.

NetworkX looks a function up here by its own name. Each takes a `Graph`, or a NetworkX graph that `convert_from_nx` has
wrapped, and returns what NetworkX would. One that cannot take its arguments raises `NotImplementedError`, after which
NetworkX runs its own version if it is configured to.
"""

from __future__ import annotations

from typing import Any

from .._graph import Graph
from .centrality import *  # noqa: F403
from .cohesion import *  # noqa: F403
from .paths import *  # noqa: F403
from .projection import *  # noqa: F403
from .view import Foreign


def convert_from_nx(graph: Any, **_options: object) -> Foreign:
    """Wrap a NetworkX graph. What a function needs of it is copied when that function runs."""
    return Foreign(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:  # noqa: ARG001 (NetworkX's signature)
    """Expand a graph, under its memory budget, and pass anything else through."""
    if isinstance(result, Foreign):
        return result.original
    return result.to_networkx() if isinstance(result, Graph) else result
