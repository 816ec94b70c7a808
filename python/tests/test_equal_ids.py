"""Ids that Python holds equal are one node, as they are one key of a dict."""

import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import graphgenpy as gg

ONES = [True, 1, 1.0, Decimal(1), Decimal("1.00"), Fraction(1), np.True_, np.int8(1), np.uint64(1), np.float32(1)]
OTHERS = [False, 0, -0.0, Decimal("-0"), 0.5, Decimal("0.50"), 0.1, Decimal("0.1"), Decimal("0.10"), "1", 2**53 + 1]
OTHERS += [2.0**53, 2**70, 2.0**70, 2**70 + 1, float("inf"), Decimal("Infinity"), ("T", 1), ("T", True), -(2**63)]


def project(members):
    return gg.connect({"m": {"a": members, "p": [7] * len(members)}}).project("m", "a", "p")


@pytest.mark.parametrize("ids", [[1, 2], [True, False], [1.0, 2.5], [Decimal("1.0"), Decimal("2.5")]], ids=str)
def test_every_look_up_finds_an_equal_id(ids):
    g, other = project(ids), ids[1]
    for one in ONES:
        assert one in g
        assert g.has_edge(one, other)
        assert list(g.neighbors(one)) == [other]
        assert (g.degree()[one], g.bfs(one)[other], len(g.subgraph([one])), len(g.ego(one))) == (1, 1, 1, 2)
        assert g.why(one, other) == [7]


@pytest.mark.parametrize("seed", range(20))
def test_edits_agree_with_networkx(seed):
    rng = random.Random(seed)
    g, expected = project([1, 2]), nx.Graph([(1, 2)])
    plain = [one for one in ONES if not isinstance(one, np.generic)]  # NumPy cannot compare its own with a Decimal
    for _ in range(40):
        u, v = rng.choices(plain + OTHERS, k=2)
        assert (u in g) == (u in expected)
        removes = u in expected and rng.random() < 0.3
        for graph in (g, expected):
            graph.remove_node(u) if removes else graph.add_edge(u, v)
        assert len(g) == len(expected)
        if rng.random() < 0.2:
            assert dict(g.degree()) == dict(expected.degree())
    g = pickle.loads(pickle.dumps(g))
    assert all(g.has_edge(u, v) == expected.has_edge(u, v) for u, v in itertools.combinations(expected, 2))


def test_extracting_a_boolean_beside_an_equal_number_warns():
    db = gg.connect({"t": {"flag": [True, False], "item": [1, 2]}})
    with pytest.warns(gg.GraphGenWarning, match="the ids true and 1 are two nodes"):
        db.extract("Edges(A, B) :- t(A, B).")
    typed = db.extract("Edges(A:Flag, B:Item) :- t(A, B).")
    assert len(dict(typed.degree())) == 4
