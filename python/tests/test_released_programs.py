"""What programs that were written against the first release do, and which later features could get in the way of."""

import math

import networkx as nx
import pytest

import graphgenpy as gg
from graphgenpy._cli import main

EDGES = [(0, 1), (1, 2), (0, 2), (2, 3)]


def both(weights):
    """Return a NetworkX graph with the weights, and the same as a `Graph`."""
    G = nx.Graph([(u, v, {"weight": weight}) for (u, v), weight in zip(EDGES, weights, strict=True)])
    g = gg.connect({"t": {"a": [0], "b": [1]}}).extract("Edges(A, B) :- t(A, B).", directed=False)
    g.add_edges_from(G.edges(data=True))
    return G, g


NEGATIVE, ZERO, TINY, BLOCKED = [1, 2, -0.5, 3], [0, 0, 0, 0], [1e-120, 1, 2, 1], [1, math.inf, 2, 1]


@pytest.mark.parametrize(
    ("function", "options", "weights"),
    [
        (nx.eigenvector_centrality, {"weight": "weight"}, NEGATIVE),
        (nx.clustering, {"weight": "weight"}, NEGATIVE),
        (nx.community.modularity, {"communities": [{0, 1}, {2, 3}]}, NEGATIVE),
        (nx.pagerank, {}, ZERO),
        (nx.pagerank, {}, TINY),
        (nx.pagerank, {"personalization": dict(enumerate(TINY)), "nstart": dict(enumerate(TINY))}, [1, 2, 3, 4]),
        (nx.closeness_centrality, {"distance": "weight"}, TINY),
        (nx.single_source_dijkstra_path_length, {"source": 0}, ZERO),
        (nx.dijkstra_path_length, {"source": 1, "target": 3}, BLOCKED),
    ],
)
def test_the_backend_answers_where_odd_weights_do_no_harm(function, options, weights):
    G, g = both(weights)
    expected = pytest.approx(function(G, **options), abs=1e-4)
    assert function(g, **options) == expected
    assert function(G, **options, backend="graphgenpy") == expected


@pytest.mark.parametrize("weights", [NEGATIVE, [1, math.nan, 1, 1], "abcd"])
def test_an_invalid_weight_in_a_graph_is_a_value_error_in_the_backend_too(weights):
    with pytest.raises(ValueError, match="weight"):
        nx.dijkstra_path(both(weights)[1], 0, 3)


def test_a_projection_leaves_out_attributes_that_are_none():
    B = nx.Graph([(1, "a"), (2, "a")])
    B.nodes[1]["age"] = None
    with pytest.warns(gg.GraphGenWarning, match="None"):
        g = nx.bipartite.projected_graph(B, [1, 2], backend="graphgenpy")
    assert list(g.edges()) == [(1, 2)]


def test_an_infinite_weight_outvotes_all_others():
    labels = both(BLOCKED)[1].label_propagation("weight")
    assert labels[1] == labels[2]


def test_views_still_pass_for_methods_and_graph_can_be_assigned():
    g = both(TINY)[1]
    assert [method.__name__ for method in (g.degree, g.in_degree, g.edges)] == ["degree", "in_degree", "edges"]
    g.graph = {"year": 2020}
    assert g.graph == {"year": 2020}


@pytest.mark.parametrize("flags", ["-p alpha=.5 --top +2", "--p alpha=0.5 --top 2", "--p=alpha=5.e-1 --to 2"])
def test_the_command_reads_numbers_and_shortened_flags(flags, tmp_path, capsys):
    g = both([1, 2, 3, 4])[1]
    g.save(tmp_path / "g.ggraph")
    assert main(["run", "pagerank", str(tmp_path / "g.ggraph"), *flags.split()]) == 0
    assert capsys.readouterr().out.split()[1:] == [f"{node},{score}" for node, score in g.pagerank(0.5).top(2)]


def test_a_vertex_program_does_not_pass_its_limit_on_to_other_graphs():
    count = 200_000
    large = gg.connect({"t": {"a": range(count), "b": [0] * count}}).extract("Edges(A, B) :- t(A, B).")
    small = both(TINY)[1]
    small.memory_limit = "2MB"

    class Consulting(gg.VertexProgram):
        columns = ("size",)

        def compute(self, step):
            step.values["size"][:] = len(large.pagerank(max_iter=1, tol=0))
            step.halted[:] = True

    assert small.run(Consulting)["size"][0] == count
