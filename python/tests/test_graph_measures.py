"""Leiden, Katz, HITS, transitivity, the assortativities and conductance, against NetworkX on every kind of graph."""

import math

import networkx as nx
import numpy as np
import pytest
from edge_lists import linked

import graphgenpy as gg

SHARED = "m(A, G, S), m(B, G, T)"
RULES = {
    "plain": f"Edges(A, B) :- {SHARED}, A != B.",
    "loops": f"Edges(A, B, weight = count(G)) :- {SHARED}.",
    "cosine": f"Edges(A, B, weight = cosine(G)) :- {SHARED}, A != B.",
    "jaccard": f"Edges(A, B, weight = jaccard(G)) :- {SHARED}, A != B.",
    "directed": "Edges(A, B, weight = count(G)) :- m(A, G, _), other(B, G).",
    "window": f"Edges(A, B) :- {SHARED}, S - T <= 20, T - S <= 20, A != B.",
    "later": f"Edges(A, B, weight = count(G)) :- {SHARED}, S < T.",
    "layers": "Edges(A, B) :- m(A, G, _), other(C, G), other(C, H), m(B, H, _).",
}
CASES = [(rule, "auto") for rule in RULES] + [("plain", name) for name in ("cdup", "exp", "bitmap", "dedup1", "dedup2")]


@pytest.fixture(params=CASES, ids="-".join)
def extracted(request):
    rule, representation = request.param
    random = np.random.default_rng(3)
    tables = {
        "n": {"id": np.arange(60), "few": random.integers(3, size=60), "many": [*map(str, range(14)), None] * 4},
        "m": {
            "a": random.integers(60, size=130),
            "g": random.integers(14, size=130),
            "t": random.integers(99, size=130),
        },
        "other": {"a": random.integers(25, size=30), "g": random.integers(14, size=30)},
    }
    query = "Nodes(ID, Few, Many) :- n(ID, Few, Many). " + RULES[rule]
    options = {"self_loops": rule in ("loops", "directed", "later"), "representation": representation}
    return gg.connect(tables).extract(query, postpone="all", **options)


@pytest.fixture(params=["extracted", "edited"])
def g(request, extracted):
    if request.param == "edited":
        for u, v in list(extracted.to_networkx().edges)[::40]:
            extracted.remove_edge(u, v)
        extracted.add_edge(1, 70)
        extracted.add_edge(2, 2)
        extracted.remove_node(5)
    return extracted


def test_each_measure_is_networkxs(g):
    G, weight = g.to_networkx(), "weight"
    some, others = list(g)[::2], list(g)[1::4]
    close = lambda want: pytest.approx(want, abs=1e-9)  # noqa: E731

    assert g.transitivity() == close(nx.transitivity(G))
    for options in [{}, {"weight": weight}, {"nodes": some}, {"x": "in", "y": "out"}, {"x": "in", "nodes": some}]:
        assert g.degree_assortativity(**options) == close(nx.degree_pearson_correlation_coefficient(G, **options))
    for name in ("Few", "Many"):
        for nodes in (None, some):
            assert g.attribute_assortativity(name, nodes) == close(
                nx.attribute_assortativity_coefficient(G, name, nodes)
            )
    for arguments in [(some,), (some, others), (some, None, weight)]:
        assert g.conductance(*arguments) == close(nx.conductance(G, *arguments))

    for beta in (-2.0, {v: v % 3 - 0.5 for v in g}):
        want = nx.katz_centrality_numpy(G, 0.01, beta, normalized=False, weight=weight)
        assert dict(g.katz_centrality(0.01, beta, tol=1e-11, normalized=False, weight=weight)) == close(want)
    for ours, theirs in zip(g.hits(), nx.hits(G, tol=0), strict=True):
        assert dict(ours) == close(theirs)

    labels = g.leiden()
    for community in nx.utils.groups(dict(labels)).values():
        assert nx.is_connected(G.subgraph(community).to_undirected())
    assert g.modularity(labels) >= nx.community.modularity(G, nx.community.louvain_communities(G, seed=0)) - 0.005


def test_a_graph_without_edges():
    g = linked([(1, 2)])
    g.nodes.set(kind={1: "a", 2: "b"})
    g.remove_edge(1, 2)
    assert (g.transitivity(), dict(g.leiden())) == (0, {1: 0, 2: 1})
    assert [dict(scores) for scores in g.hits()] == [{1: 0.5, 2: 0.5}] * 2
    assert dict(g.katz_centrality(normalized=False)) == {1: 1, 2: 1}
    assert math.isnan(g.degree_assortativity())
    assert math.isnan(g.attribute_assortativity("kind"))
    nothing = g.subgraph([])
    assert (len(nothing.leiden()), len(nothing.katz_centrality()), len(nothing.hits()[0])) == (0, 0, 0)
    assert nothing.transitivity() == 0
    assert math.isnan(nothing.degree_assortativity())


def test_degrees_that_differ_only_by_rounding_have_no_correlation():
    pairs = [(0, 1), (2, 3), (0, 2), (1, 3), (0, 3), (1, 2)]
    assert math.isnan(linked(pairs, [0.1, 0.1, 0.2, 0.2, 0.3, 0.3]).degree_assortativity(weight="weight"))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: g.leiden(-1), ValueError, "resolution"),
        (lambda g: g.leiden(max_level=0), ValueError, "max_level"),
        (lambda g: g.leiden(), ValueError, "negative"),
        (lambda g: g.hits(), ValueError, "negative"),
        (lambda g: g.hits(nstart={1: -1}, weight=None), ValueError, "must not be negative"),
        (lambda g: g.katz_centrality(math.nan), ValueError, "alpha must be"),
        (lambda g: g.katz_centrality(beta={1: 1}), ValueError, "each of the 3 nodes"),
        (lambda g: g.katz_centrality(beta=np.ones(3)), TypeError, "beta, unless it maps ids"),
        (lambda g: g.katz_centrality(max_iter=0), gg.ConvergenceError, "raise max_iter"),
        (lambda g: g.degree_assortativity(x="both"), ValueError, "'in' or 'out'"),
        (lambda g: g.attribute_assortativity("knd"), ValueError, 'Did you mean "kind"'),
        (lambda g: g.attribute_assortativity({1: 1}), TypeError, "nodes.set"),
        (lambda g: g.conductance([]), ValueError, "not defined"),
        (lambda g: g.conductance([1], []), ValueError, "not defined"),
        (lambda g: g.conductance([1, 2], [2, 3]), ValueError, "node 2 is in both"),
        (lambda g: g.conductance([9]), gg.NodeNotFound, "9"),
    ],
)
def test_a_bad_argument_is_named(call, error, message):
    g = linked([(1, 2), (2, 3)], [1.0, -1.0])
    g.nodes.set(kind={1: "a", 2: "b", 3: "a"})
    with pytest.raises(error, match=message):
        call(g)
