"""NetworkX's views, and the functions that it does not dispatch, against the same calls on NetworkX's own graph."""

import io
import json
import pickle
import random
from itertools import islice

import networkx as nx
import pytest

import graphgenpy as gg


@pytest.fixture(params=["undirected", "directed"])
def g(request):
    rng = random.Random(1)
    db = gg.connect({"m": {"a": [rng.randrange(12) for _ in range(25)], "p": [rng.randrange(9) for _ in range(25)]}})
    order = ", A < B" if request.param == "directed" else ""
    g = db.extract(f"Edges(A, B, weight = count(P)) :- m(A, P), m(B, P){order}.", directed=bool(order))
    g.add_edges_from([(1, 1, {"weight": 5}), (3, 1), (20, 3), (3, 6, {"weight": 2})])
    g.add_node(30, colour="red")
    return g


def written(write, graph):
    file = io.BytesIO()
    write(graph, file)
    return file.getvalue()


CALLS = {
    "adjacency": lambda G: ({v: dict(G[v]) for v in G}, dict(G.adj), dict(G.adjacency()), len(G.adj), len(G[1])),
    "membership": lambda G: (1 in G[3], 30 in G[3], "x" in G[3], 99 in G.adj, G[3].get(30), G[1][1]["weight"]),
    "edges": lambda G: (sorted(G.edges), len(G.edges), len(G.edges(data=True)), G.edges[1, 1], dict(G.edges.items())),
    "edge sets": lambda G: ((1, 3) in G.edges, (3, 30) in G.edges, (3, 1) in G.edges(), G.edges & {(3, 6), (7, 99)}),
    "edges at": lambda G: [sorted(G.edges(nodes)) for nodes in (3, [3, 1, 99], (1, 3), {1}, iter([6]), [], None)],
    "edge data": lambda G: (sorted(G.edges(3, "weight")), sorted(G.edges.data("weight", 0)), len(G.edges([1, 3]))),
    "degree": lambda G: ([G.degree[v] for v in G], list(G.degree), dict(G.degree), len(G.degree), G.degree(1)),
    "degrees": lambda G: (list(G.degree([3, 1, 99], "weight")), G.degree(1, weight="weight"), dict(G.degree())),
    "sizes": lambda G: (G.order(), G.size(), G.size("weight"), nx.density(G), list(G.nbunch_iter([99, 1])), G.name),
    "nodes": lambda G: (dict(G.nodes.data("colour")), len(nx.nodes(G))),
    "functions": lambda G: (nx.degree_histogram(G), list(nx.degree(G)), sorted(nx.edges(G, 3)), len(nx.edges(G))),
    "neighbours": lambda G: (nx.non_neighbors(G, 3), sorted(nx.all_neighbors(G, 3)), len(list(nx.non_edges(G)))),
    "loops": lambda G: (list(nx.selfloop_edges(G, "weight")), list(nx.nodes_with_selfloops(G))),
    "paths": lambda G: (nx.is_path(G, [20, 3, 6]), nx.is_path(G, [99, 3]), nx.path_weight(G, [3, 6], "weight")),
    "copies": lambda G: (nx.DiGraph(G).adj, nx.to_dict_of_dicts(G), json.dumps(nx.adjacency_data(G))),
    "files": lambda G: [written(write, G) for write in (nx.write_edgelist, nx.write_graphml_xml)],
    "layout": lambda G: {v: tuple(at) for v, at in nx.circular_layout(G).items()},
}


@pytest.mark.parametrize("call", CALLS)
def test_a_call_gives_what_networkx_gives(g, call):
    assert CALLS[call](g) == CALLS[call](g.to_networkx())


def test_the_calls_of_one_direction(g):
    def calls(G):
        if not G.is_directed():
            return nx.common_neighbors(G, 1, 3)
        degrees = [(G.in_degree[v], G.out_degree(v, "weight"), G.in_degree(v, "weight")) for v in G]
        return dict(G.pred), dict(G.succ), sorted(G.in_edges(3, "weight")), sorted(G.out_edges([1, 3])), degrees

    assert calls(g) == calls(g.to_networkx())


def test_edits_reach_the_graph(g):
    expected = g.to_networkx()
    for G in (g, expected):
        G[3][6]["weight"] += 1
        G.edges[3, 1]["note"] = "x"
        del G.adj[1][1]["weight"]
        nx.add_path(G, [40, 41, 3], weight=2)
        G.add_nodes_from([50, (51, {"colour": "blue"})], colour="green")
        G.remove_edges_from([(20, 3), (20, 99)])
        G.remove_nodes_from([2, 99])
        G.graph["name"] = "mine"
    assert nx.utils.graphs_equal(g.to_networkx(), expected)


def test_the_released_calls_keep_their_meaning():
    g = gg.connect({"m": {"a": ["weight", "bo", "bo", "cy"], "p": [1, 1, 2, 2]}}).project("m", "a", "p", weight="count")
    assert list(g.edges("weight")) == [("bo", "cy", 1), ("bo", "weight", 1)]
    assert list(g.edges(nbunch="weight")) == list(g.edges("weight", data=False)) == [("weight", "bo")]
    assert next(g.edges(True)) == ("bo", "cy", {"weight": 1})
    assert next(g.edges("missing", 7)) == next(gg.Graph.edges(g, "missing", default=7)) == ("bo", "cy", 7)
    assert list(g.degree()) == list(g.degree("weight")) == list(gg.Graph.degree(g)) == ["bo", "cy", "weight"]
    assert pickle.loads(pickle.dumps(g.degree))() == g.degree()
    edges = g.edges()
    g.remove_node("cy")
    g.close()
    assert (len(edges), list(islice(edges, 1)), list(edges), list(edges)) == (2, [("bo", "cy")], [("bo", "weight")], [])


def test_what_is_missing_is_a_key_error(g):
    for call in (lambda: g[99], lambda: g[3][30], lambda: g.degree[99], lambda: g.degree(99), lambda: g.edges(99)):
        with pytest.raises(gg.NodeNotFound):
            call()
    with pytest.raises(TypeError, match=r"list\(g.edges\)"):
        g.edges[0]
