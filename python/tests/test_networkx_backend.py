"""graphgenpy as a NetworkX backend. NetworkX finds it by its entry points, so the package must be installed."""

import os
import re
import subprocess
import sys

import networkx as nx
import pytest
from networkx.algorithms import bipartite

import graphgenpy as gg

# The modules of NetworkX's own suite that test the functions that we dispatch.
NETWORKX_TESTS = """
    link_analysis.tests.test_pagerank
    centrality.tests.test_betweenness_centrality centrality.tests.test_closeness_centrality
    centrality.tests.test_degree_centrality centrality.tests.test_eigenvector_centrality
    components.tests.test_connected components.tests.test_strongly_connected components.tests.test_weakly_connected
    community.tests.test_louvain community.tests.test_label_propagation community.tests.test_quality
    shortest_paths.tests.test_generic shortest_paths.tests.test_unweighted shortest_paths.tests.test_weighted
    approximation.tests.test_density bipartite.tests.test_project tests.test_cluster tests.test_core tests.test_dag
""".split()  # noqa: SIM905


@pytest.fixture
def g():
    return gg.connect({"m": {"a": [1, 2, 3, 3, 4, 5], "c": list("aaabbc")}}).project("m", "a", "c", weight="count")


@pytest.mark.parametrize(
    "function", [nx.pagerank, nx.triangles, nx.clustering, nx.core_number, nx.betweenness_centrality]
)
def test_a_function_takes_our_graph_and_returns_a_dict(g, function):
    found = function(g)
    assert type(found) is dict
    assert found == pytest.approx(function(g.to_networkx()), abs=1e-5)


def test_components_and_paths_have_networkxs_types_and_errors(g):
    assert list(nx.connected_components(g)) == [{1, 2, 3, 4}, {5}]
    assert nx.shortest_path(g, 1, 4) == [1, 3, 4]
    with pytest.raises(nx.NetworkXNoPath):
        nx.shortest_path(g, 1, 5)


@pytest.mark.parametrize("project", [bipartite.projected_graph, bipartite.weighted_projected_graph])
def test_a_projection_stays_condensed(project):
    B = nx.davis_southern_women_graph()
    condensed = project(B, B.graph["top"], backend="graphgenpy")
    assert condensed.stats().virtual_nodes > 0
    assert nx.utils.graphs_equal(condensed.to_networkx(), project(B, B.graph["top"]))


def test_falling_back_respects_the_memory_budget(g):
    with nx.config(fallback_to_nx=True):
        assert list(nx.bridges(g)) == [(3, 4)]
        huge = gg.connect({"m": {"a": range(5000), "c": [0] * 5000}}).project("m", "a", "c", memory_limit="50MB")
        with pytest.raises(gg.MemoryLimitError):
            nx.has_bridges(huge)


def test_networkxs_own_tests_pass(tmp_path):
    modules = [f"networkx.algorithms.{name}" for name in NETWORKX_TESTS]
    settings = {"NETWORKX_TEST_BACKEND": "graphgenpy", "NETWORKX_FALLBACK_TO_NX": "True"}
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "--pyargs", *modules]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-8000:]
    assert int(re.search(r"(\d+) passed", run.stdout)[1]) > 400
