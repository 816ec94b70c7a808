"""graphgenpy as a NetworkX backend. NetworkX finds it by its entry points, so the package must be installed."""

import json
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
    link_analysis.tests.test_pagerank link_analysis.tests.test_hits centrality.tests.test_katz_centrality
    community.tests.test_leiden assortativity.tests.test_correlation tests.test_cuts
    centrality.tests.test_betweenness_centrality centrality.tests.test_closeness_centrality
    centrality.tests.test_degree_centrality centrality.tests.test_eigenvector_centrality
    components.tests.test_connected components.tests.test_strongly_connected components.tests.test_weakly_connected
    community.tests.test_louvain community.tests.test_label_propagation community.tests.test_quality
    shortest_paths.tests.test_generic shortest_paths.tests.test_unweighted shortest_paths.tests.test_weighted
    tests.test_link_prediction
    approximation.tests.test_density bipartite.tests.test_project tests.test_cluster tests.test_core tests.test_dag
    centrality.tests.test_harmonic_centrality components.tests.test_biconnected tree.tests.test_mst
    tests.test_bridges tests.test_distance_measures
""".split()  # noqa: SIM905

# How many calls of that suite each adapter must answer: about three quarters of what it does under NetworkX 3.6.
# An adapter that is not listed must answer at least one.
FEWEST_ANSWERS = {
    "articulation_points": 6,
    "asyn_lpa_communities": 5,
    "attribute_assortativity_coefficient": 2,
    "average_clustering": 15,
    "betweenness_centrality": 47,
    "bidirectional_shortest_path": 3,
    "bridges": 2,
    "center": 12,
    "closeness_centrality": 15,
    "clustering": 41,
    "conductance": 2,
    "connected_components": 6,
    "core_number": 18,
    "degree_assortativity_coefficient": 4,
    "degree_centrality": 4,
    "degree_pearson_correlation_coefficient": 2,
    "densest_subgraph": 10,
    "descendants": 25,
    "diameter": 12,
    "dijkstra_path": 6,
    "dijkstra_path_length": 3,
    "eccentricity": 28,
    "eigenvector_centrality": 3,
    "fast_label_propagation_communities": 10,
    "harmonic_centrality": 10,
    "has_path": 70,
    "hits": 2,
    "in_degree_centrality": 2,
    "is_biconnected": 5,
    "is_connected": 18,
    "is_strongly_connected": 14,
    "is_weakly_connected": 4,
    "k_core": 3,
    "k_crust": 3,
    "k_shell": 3,
    "katz_centrality": 12,
    "label_propagation_communities": 4,
    "leiden_communities": 15,
    "louvain_communities": 15,
    "maximum_spanning_edges": 2,
    "minimum_spanning_edges": 7,
    "minimum_spanning_tree": 3,
    "modularity": 39,
    "node_connected_component": 1,
    "number_connected_components": 5,
    "number_strongly_connected_components": 3,
    "number_weakly_connected_components": 4,
    "out_degree_centrality": 2,
    "pagerank": 9,
    "periphery": 6,
    "projected_graph": 6,
    "radius": 12,
    "shortest_path": 9,
    "shortest_path_length": 15,
    "single_source_dijkstra_path_length": 65,
    "single_source_shortest_path_length": 69,
    "strongly_connected_components": 9,
    "transitivity": 3,
    "triangles": 11,
    "weakly_connected_components": 6,
    "weighted_projected_graph": 9,
}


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
        assert nx.is_chordal(g)
        huge = gg.connect({"m": {"a": range(5000), "c": [0] * 5000}}).project("m", "a", "c", memory_limit="50MB")
        with pytest.raises(gg.MemoryLimitError):
            nx.is_chordal(huge)


def test_networkxs_own_tests_pass_and_reach_each_adapter(tmp_path):
    modules = [f"networkx.algorithms.{name}" for name in NETWORKX_TESTS]
    plugin_folder = os.path.dirname(__file__)
    settings = {
        "NETWORKX_TEST_BACKEND": "graphgenpy",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "PYTHONPATH": os.pathsep.join(filter(None, [plugin_folder, os.environ.get("PYTHONPATH")])),
    }
    options = ["-q", "--tb=short", "-p", "no:cacheprovider", "-p", "networkx_calls"]
    options += ["-k", "not test_use_bounds_on_off_consistency"]  # 16,000 calls, which we answer alike either way
    command = [sys.executable, "-m", "pytest", *options, "--pyargs", *modules]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-8000:]
    assert int(re.search(r"(\d+) passed", run.stdout)[1]) > 400

    answered = json.loads((tmp_path / "answered.json").read_text())
    assert set(answered) >= set(FEWEST_ANSWERS)
    assert {name: count for name, count in answered.items() if count < FEWEST_ANSWERS.get(name, 1)} == {}
