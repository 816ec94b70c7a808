"""The NetworkX backend: the object that the entry point ``networkx.backends`` names.

NetworkX looks a function up here by its own name. Each takes a `Graph`, or a NetworkX graph that `convert_from_nx` has
wrapped, and returns what NetworkX would. One that cannot take its arguments raises `NotImplementedError`, after which
NetworkX runs its own version if it is configured to.
"""

from __future__ import annotations

from typing import Any

from .._graph import Graph
from .._optional import require
from .centrality import *  # noqa: F403
from .cohesion import *  # noqa: F403
from .paths import *  # noqa: F403
from .projection import *  # noqa: F403
from .view import Foreign


def convert_from_nx(graph: Any, **_options: object) -> Foreign:
    """Wrap a NetworkX graph. What a function needs of it is copied when that function runs."""
    return Foreign(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Expand a graph, under its memory budget, and pass anything else through."""
    if isinstance(result, Foreign):
        return result.original
    return result.to_networkx() if isinstance(result, Graph) else result


_SEEDED = "it expects the very partition that NetworkX's own random order gives"
_DECLINED_TESTS = {
    "test_louvain.py": {
        "test_karate_club_partition": _SEEDED,
        "test_undirected_selfloops": _SEEDED,
        "test_directed_partition": _SEEDED,
        "test_none_weight_param": _SEEDED,
        "test_multigraph": _SEEDED,
    },
    "test_strongly_connected.py": {
        "test_condensation_mapping_and_members": "it expects components in the order of NetworkX's own search",
    },
}


def on_start_tests(items: list[Any]) -> None:
    """Mark the tests of NetworkX's suite that pin down something its documentation leaves open."""
    pytest = require("pytest", "NetworkX's tests")
    for item in items:
        if reason := _DECLINED_TESTS.get(item.path.name, {}).get(item.name):
            item.add_marker(pytest.mark.xfail(reason=reason))
