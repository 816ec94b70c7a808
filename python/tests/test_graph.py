"""Reading and editing a graph, against NetworkX."""

import datetime as dt
import pickle
import random
import uuid
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms import bipartite

import graphgenpy as gg

CLUBS = "Edges(A, B, weight = count(C)) :- member(A, C), member(B, C)."
REPRESENTATIONS = [
    ("auto", None),
    ("cdup", None),
    ("exp", None),
    ("cover", None),
    ("dedup2", None),
    *(("bitmap", name) for name in ("bitmap1", "bitmap2")),
    *(("dedup1", name) for name in ("naive-virtual", "naive-real", "greedy-real", "greedy-virtual")),
]


def clubs(seed=0):
    """Return a weighted graph, and the same from NetworkX's own projection."""
    rng = random.Random(seed)
    rows = {(rng.randrange(40), f"club {rng.randrange(7)}") for _ in range(75)}
    people, names = zip(*rows, strict=True)
    g = gg.connect({"member": {"person": people, "club": names}}).extract(CLUBS)
    return g, bipartite.weighted_projected_graph(nx.Graph(list(rows)), set(people))


def assert_same(g, expected):
    assert list(g) == sorted(expected)
    assert g.number_of_edges() == expected.number_of_edges()
    assert list(g.edges(data=True)) == sorted((*sorted(ends), data) for *ends, data in expected.edges(data=True))
    assert dict(g.degree(weight="weight")) == dict(expected.degree(weight="weight"))
    for v in expected:
        assert list(g.neighbors(v)) == sorted(expected[v])


@pytest.mark.parametrize(("representation", "algorithm"), REPRESENTATIONS)
def test_every_representation_follows_networkx_through_edits(representation, algorithm):
    g, expected = clubs()
    g = g.convert(representation, algorithm=algorithm)
    assert representation in ("auto", g.stats().representation)
    assert_same(g, expected)
    rng = random.Random(1)
    for step in range(40):
        (u, v), w = rng.choice(sorted(expected.edges)), rng.randrange(45)
        for graph in (g, expected):
            graph.remove_edge(u, v)
            if step % 3 == 0:
                graph.add_edge(u, w, weight=step + 1)
            if step % 10 == 0:
                graph.remove_node(v)
        assert g.has_edge(u, v) == expected.has_edge(u, v)
        assert g.get_edge_data(u, w) == expected.get_edge_data(u, w)
    assert_same(g, expected)
    centre = min(expected)
    assert dict(g.bfs(centre)) == nx.single_source_shortest_path_length(expected, centre)
    assert_same(g.ego(centre), nx.ego_graph(expected, centre))
    assert_same(g.subgraph(range(0, 99, 2)), expected.subgraph(range(0, 99, 2)))
    assert_same(g.convert("exp"), expected)


def test_a_directed_graph_has_predecessors():
    g = gg.connect({"t": {"a": [1, 2, 3], "b": [3, 3, 1]}}).extract("Edges(A, B) :- t(A, B).")
    assert (g.is_directed(), list(g.predecessors(3)), list(g.neighbors(3))) == (True, [1, 2], [1])
    g.remove_edge(1, 3)
    assert list(g.predecessors(3)) == [2]


VALUES = [
    True,
    -(2**63),
    2**53 + 1,
    0.5,
    "",
    "Jörn 李 😀",
    b"\0",
    Decimal("1.50"),
    dt.date(1969, 12, 31),
    dt.datetime(2020, 1, 2, 3, 4, 5, 6),
    dt.datetime(2020, 1, 2, tzinfo=dt.timezone.utc),
    uuid.UUID(int=7),
]


def test_ids_and_properties_keep_their_types():
    g, _ = clubs()
    for value in VALUES:
        g.add_node(("Thing", value), value=value)
    found = {node[1]: data["value"] for node, data in g.nodes(data=True) if isinstance(node, tuple)}
    assert {(type(v), type(found[v]), found[v]) for v in VALUES} == {(type(v), type(v), v) for v in VALUES}


def test_node_properties_can_be_set_and_removed():
    g, _ = clubs()
    v, other = list(g)[:2]
    before = g.copy()
    g.nodes[v]["colour"] = "red"
    g.nodes[other].update(size=np.int32(3))
    assert (dict(g.nodes[v]), dict(before.nodes[v])) == ({"colour": "red"}, {})
    assert g.nodes.to_pandas().loc[other, "size"] == 3
    del g.nodes[v]["colour"]
    assert "colour" not in g.nodes[v]


def test_bad_arguments_change_nothing():
    g, expected = clubs()
    assert not any(node in g for node in (None, "1", [1], object(), 1.5, 2**70))
    with pytest.raises(gg.NodeNotFound, match=r'^node "7" is not in the graph, whose ids look like \d'):
        g.neighbors("7")
    with pytest.raises(KeyError):
        g.nodes[999]
    with pytest.raises(ValueError, match="no edge"):
        g.remove_edge(min(g), min(g))
    with pytest.raises(TypeError, match="type set"):
        g.add_edge(1, 999, tags={"a"})
    with pytest.raises(ValueError, match="cover"):
        g.convert("zip")
    assert_same(g, expected)


def test_results_outlive_their_graph():
    g, expected = clubs()
    with g:
        degrees = g.degree()
    with pytest.raises(ValueError, match="closed"):
        g.degree()
    ranked = sorted(expected.degree, key=lambda pair: (-pair[1], pair[0]))
    for values in (degrees, pickle.loads(pickle.dumps(degrees))):
        assert (values.top(3), values.top(0), values.top(999)) == (ranked[:3], [], ranked)
        assert values.to_pandas().to_dict() == values == dict(expected.degree)
        assert values.get(999) is None
        assert not values.to_numpy().flags.writeable
