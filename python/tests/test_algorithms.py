"""The algorithms, against NetworkX and igraph."""

import itertools
import random

import igraph
import networkx as nx
import numpy as np
import pytest

import graphgenpy as gg

QUERIES = {
    "undirected": "Edges(A, B, weight = count(C)) :- member(A, C), member(B, C).",
    "directed": "Edges(A, B, weight = count(C)) :- member(A, C), fan(B, C).",
    "layered": "Edges(A, B) :- member(A, C), fan(X, C), fan(X, D), member(B, D). Edges(A, B) :- fan(A, C), fan(B, C).",
}


def random_graph(kind, seed):
    rng = random.Random(seed)

    def table(rows):
        return {"who": [rng.randrange(50) for _ in range(rows)], "club": [rng.randrange(22) for _ in range(rows)]}

    db = gg.connect({"member": table(90), "fan": table(15 if kind == "layered" else 70)})
    return db.extract(QUERIES[kind], postpone="all")


def partition(labels):
    return {frozenset(v for v in labels if labels[v] == label) for label in set(labels.values())}


def assert_matches_networkx(g):
    G, source = g.to_networkx(), g.degree().top(1)[0][0]
    weak = nx.weakly_connected_components if G.is_directed() else nx.connected_components
    for found, expected in [
        (g.degree(weight="weight"), dict(G.degree(weight="weight"))),
        (g.pagerank(tol=1e-12), nx.pagerank(G, tol=1e-14, max_iter=1000)),
        (
            g.pagerank(0.5, {source: 1}, tol=1e-12, weight=None),
            nx.pagerank(G, 0.5, {source: 1}, tol=1e-14, weight=None),
        ),
        (g.bfs(source), nx.single_source_shortest_path_length(G, source)),
        (g.shortest_path_lengths(source), nx.single_source_dijkstra_path_length(G, source)),
        (g.clustering(), nx.clustering(G)),
        (g.core_number(), nx.core_number(G)),
        (g.betweenness_centrality(), nx.betweenness_centrality(G)),
        (g.closeness_centrality(), nx.closeness_centrality(G)),
        (g.eigenvector_centrality(tol=1e-12), nx.eigenvector_centrality(G, max_iter=9999, tol=1e-13)),
    ]:
        assert dict(found) == pytest.approx(expected, abs=1e-8), found.name
    assert partition(g.connected_components()) == set(map(frozenset, weak(G)))
    assert partition(g.strongly_connected_components()) == set(
        map(frozenset, nx.strongly_connected_components(G.to_directed()))
    )
    communities = g.louvain()
    assert g.modularity(communities) == pytest.approx(nx.community.modularity(G, partition(communities)))
    return G


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", QUERIES)
def test_random_condensed_graphs(kind, seed):
    g = random_graph(kind, seed)
    G = assert_matches_networkx(g)
    assert dict(g.clustering("weight")) == pytest.approx(nx.clustering(G, weight="weight"))
    assert dict(g.betweenness_centrality(weight="weight")) == pytest.approx(
        nx.betweenness_centrality(G, weight="weight")
    )
    source = g.degree().top(1)[0][0]
    for target, length in nx.single_source_dijkstra_path_length(G, source).items():
        steps = itertools.pairwise(g.shortest_path(source, target))
        assert sum(G.edges[step].get("weight", 1) for step in steps) == length
    if not g.is_directed():
        assert dict(g.triangles()) == nx.triangles(G)
        scores = sorted(
            (s for *_, s in nx.jaccard_coefficient(G, [(source, v) for v in G if v != source])), reverse=True
        )
        assert [score for _, score in g.similar(source, 3)] == pytest.approx(scores[:3])
        density, nodes = g.densest_subgraph()
        assert density == pytest.approx(G.subgraph(nodes).number_of_edges() / len(nodes))


def test_real_graphs(shared):
    chinook = gg.connect(shared / "data/chinook/chinook.sqlite")
    assert_matches_networkx(
        chinook.extract("Edges(A, B) :- Invoice(I, A), InvoiceLine(_, I, T), Invoice(J, B), InvoiceLine(_, J, T).")
    )
    baseball = gg.connect(shared / "data/baseball")
    assert_matches_networkx(
        baseball.extract(
            "Edges(A, B, weight = newman(Y, T)) :- "
            "Salaries(Y, T, 'NL', A), Salaries(Y, T, 'NL', B), Y >= 2015, T < 'MIA'."
        )
    )


@pytest.mark.parametrize("weight", [None, "count"])
def test_louvain_is_as_good_as_igraphs(weight):
    g = gg.demo(0.05).project("AuthorPub", "author_id", "pub_id", weight=weight)
    igraph.set_random_number_generator(random.Random(0))
    theirs = g.to_igraph().community_multilevel(weights=weight and "weight").membership
    assert g.modularity(g.louvain()) >= 0.99 * g.modularity(dict(zip(g, theirs, strict=True)))


@pytest.mark.parametrize("kind", QUERIES)
def test_copies_and_the_operator_hold_the_same_matrix(kind):
    g = random_graph(kind, 0)
    edges, matrix = list(g.edges(data="weight", default=1)), np.zeros((len(g), len(g)))
    rows = {node: row for row, node in enumerate(g)}
    for u, v, weight in edges + ([] if g.is_directed() else [(v, u, w) for u, v, w in edges]):
        matrix[rows[u], rows[v]] = weight
    x = np.arange(len(g))
    assert np.array_equal(g.to_scipy().toarray(), matrix)
    assert np.array_equal(nx.to_numpy_array(g.to_networkx()), matrix)
    assert np.allclose([g.as_operator() @ x, g.as_operator().T @ x], [matrix @ x, matrix.T @ x])
    assert g.to_igraph().get_edgelist() == [(rows[u], rows[v]) for u, v, _ in edges]
    assert g.to_pandas()[["source", "target"]].values.tolist() == [[u, v] for u, v, _ in edges]


@pytest.mark.parametrize("copy", ["to_networkx", "to_igraph", "to_scipy", "to_pandas"])
def test_a_copy_that_is_too_large_is_refused(copy):
    g = gg.connect({"m": {"a": range(5000), "c": [0] * 5000}}).project("m", "a", "c", memory_limit="50MB")
    with pytest.raises(gg.MemoryLimitError, match="memory_limit") as raised:
        getattr(g, copy)()
    assert raised.value.needed > raised.value.allowed == 50_000_000


def test_an_empty_graph():
    g = gg.connect({"t": {"a": [1], "b": [2]}}).extract("Edges(A, B) :- t(A, C), t(B, C), C > 5.")
    for name in ("degree", "pagerank", "connected_components", "triangles", "clustering", "core_number", "louvain"):
        assert getattr(g, name)() == {}
    assert g.betweenness_centrality() == g.closeness_centrality() == g.label_propagation() == {}


def test_bad_input():
    g = gg.connect({"t": {"a": [1, 3], "b": [2, 4], "w": [-1, 1]}}).extract("Edges(A, B, weight = W) :- t(A, B, W).")
    with pytest.raises(gg.NodeNotFound):
        g.bfs(9)
    with pytest.raises(gg.NoPathError):
        g.shortest_path(1, 4, weight=None)
    with pytest.raises(gg.ConvergenceError, match="max_iter"):
        g.pagerank(max_iter=1, weight=None)
    for call in (g.pagerank, g.louvain, lambda: g.shortest_path_lengths(1)):
        with pytest.raises(ValueError, match="weight"):
            call()
