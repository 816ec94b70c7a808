"""The NetworkX backend: the object that the entry point ``networkx.backends`` names.

NetworkX looks a function up here by its own name. A graph and NetworkX's arguments go in, and what NetworkX would
return comes out.

- An *adapter* is our version of one NetworkX function. The adapters are in `adapters`.
- A *foreign* graph is one of NetworkX's own, which `convert_from_nx` has wrapped. An adapter takes either that or a
  `Graph`, and a `View` hides the difference.
- An adapter *declines* arguments that it cannot take by raising `NotImplementedError`. NetworkX then *falls back* on
  its own version, if it is configured to.
"""

from __future__ import annotations

from typing import Any

from .._errors import intercept_warnings
from .._graph import Graph
from .._optional import require
from .adapters import find_adapters
from .view import Foreign

# In NetworkX an edge that lacks the named weight weighs 1, and nothing warns of it.
globals().update({name: intercept_warnings()(adapter) for name, adapter in find_adapters().items()})


def convert_from_nx(graph: Any, **_options: object) -> Foreign:
    """Wrap a NetworkX graph. What a function needs of it is copied when that function runs."""
    return Foreign(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Expand a graph, under its memory budget, and pass anything else through."""
    if isinstance(result, Foreign):
        return result.original
    return result.to_networkx() if isinstance(result, Graph) else result


_SEEDED = "it expects the very partition that NetworkX's own random order gives"
_EXPECTED_FAILURES = {
    "test_louvain.py": {
        "test_karate_club_partition": _SEEDED,
        "test_undirected_selfloops": _SEEDED,
        "test_directed_partition": _SEEDED,
        "test_none_weight_param": _SEEDED,
        "test_multigraph": _SEEDED,
    },
    "test_leiden.py": {"test_quality": "it passes a multigraph, and NetworkX has no Leiden to fall back on"},
    "test_strongly_connected.py": {
        "test_condensation_mapping_and_members": "it expects components in the order of NetworkX's own search",
    },
}


def on_start_tests(items: list[Any]) -> None:
    """Mark the tests of NetworkX's suite that pin down something its documentation leaves open."""
    pytest = require("pytest", "NetworkX's tests")
    for item in items:
        if reason := _EXPECTED_FAILURES.get(item.path.name, {}).get(item.name):
            item.add_marker(pytest.mark.xfail(reason=reason))
