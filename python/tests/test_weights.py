"""Weights that are computed from groups and their values, against dense products of NumPy."""

import pickle
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import graphgenpy as gg

NODES, GROUPS = 14, 9
BOTH = "rating(A, P, X), rating(B, P, Y)"


def random_matrix(seed, least=1):
    """Return which nodes are in which groups, and their values there. Every node is in some group."""
    dice = np.random.default_rng(seed)
    member = dice.random((NODES, GROUPS)) < 0.35
    member[np.arange(NODES), dice.integers(GROUPS, size=NODES)] = True
    return member, member * dice.integers(least, 6, member.shape)


MEMBER, STARS = random_matrix(0)
IDF = np.arange(1, GROUPS + 1) / 4


def table(member, values):
    node, group = np.nonzero(member)
    return {"node": node, "grp": group, "x": values[member]}


def cosines(a, b):
    return a @ b.T / np.outer(np.linalg.norm(a, axis=1), np.linalg.norm(b, axis=1))


SHARED, SIZES = MEMBER.astype(int) @ MEMBER.T, MEMBER.sum(axis=1)
WEIGHTS = {
    "cosine(P)": cosines(1.0 * MEMBER, 1.0 * MEMBER),
    "association(P)": SHARED / np.outer(SIZES, SIZES),
    "overlap(P)": SHARED / np.minimum.outer(SIZES, SIZES),
    "sum(X * Y)": STARS @ STARS.T,
    "sum(all X * Y * W)": STARS * IDF @ STARS.T,
    "valued_cosine(X, Y, P)": cosines(STARS, STARS),
    "valued_cosine(X * W, Y * W, P)": cosines(STARS * IDF, STARS * IDF),
}


def rule(weight, rest=""):
    return f"Edges(A, B, weight = {weight}) :- {BOTH}, idf(P, W){rest}."


@pytest.fixture(scope="module")
def db():
    with gg.connect({"rating": table(MEMBER, STARS), "idf": {"grp": np.arange(GROUPS), "w": IDF}}) as connected:
        yield connected


def matrix_of(g):
    """Return the weights as the edges give them, with NaN where there is no edge."""
    matrix = np.full((NODES, NODES), np.nan)
    for u, v, weight in g.edges(data="weight"):
        matrix[u, v] = weight
        if not g.is_directed():
            matrix[v, u] = weight
    return matrix


def assert_weights(g, weights, arcs):
    np.testing.assert_allclose(matrix_of(g), np.where(arcs, weights, np.nan), atol=1e-12)
    nodes = list(g.nodes)
    dense = np.where(arcs, weights, 0)[np.ix_(nodes, nodes)]
    operator, identity = g.as_operator(), np.eye(len(nodes))
    np.testing.assert_allclose(operator @ identity, dense, atol=1e-12)
    np.testing.assert_allclose(operator.T @ identity, dense.T, atol=1e-12)


ARCS = (SHARED > 0) & ~np.eye(NODES, dtype=bool)


@pytest.mark.parametrize("weight", WEIGHTS)
def test_a_weight_is_the_dense_product_under_any_plan(db, weight):
    assert "Case 1, condensed" in str(db.explain(rule(weight)))
    bound = np.median(WEIGHTS[weight][ARCS]) + 1e-6
    for postpone in ("auto", "none"):
        g = db.extract(rule(weight), postpone=postpone, self_loops=True)
        assert not g.is_directed()
        assert_weights(g, WEIGHTS[weight], SHARED > 0)
        heavy = db.extract(rule(weight, ", weight > $bound"), params={"bound": bound}, postpone=postpone)
        assert_weights(heavy, WEIGHTS[weight], ARCS & (WEIGHTS[weight] > bound))
    assert_weights(db.extract(rule(weight, ", A < B"), directed=True), WEIGHTS[weight], np.triu(ARCS))


@pytest.mark.parametrize("weight", WEIGHTS)
def test_algorithms_use_the_weight(db, weight):
    g, expected = db.extract(rule(weight)), nx.from_numpy_array(WEIGHTS[weight] * ARCS)
    assert dict(g.degree(weight="weight")) == pytest.approx(dict(expected.degree(weight="weight")))
    assert dict(g.pagerank(tol=1e-12)) == pytest.approx(nx.pagerank(expected, tol=1e-13, max_iter=1000))
    centrality = nx.eigenvector_centrality_numpy(expected, weight="weight")
    assert dict(g.eigenvector_centrality(tol=1e-12, weight="weight")) == pytest.approx(centrality, abs=1e-6)
    halves = [set(range(6)), set(range(6, NODES))]
    assert g.modularity(halves) == pytest.approx(nx.community.modularity(expected, halves))
    scores = [score for _, score in g.similar(0, k=3, measure="weight")]
    assert scores == pytest.approx(sorted(WEIGHTS[weight][0][ARCS[0]], reverse=True)[:3])
    other = int(ARCS[0].argmax())
    assert g.why(0, other) == np.flatnonzero(MEMBER[0] & MEMBER[other]).tolist()


@pytest.mark.parametrize("weight", ["association(P)", "sum(all X * Y * W)", "valued_cosine(X, Y, P)"])
def test_a_weight_survives_files_pickles_stores_and_edits(db, weight, make_db, tmp_path):
    g, weights, arcs = db.extract(rule(weight)), WEIGHTS[weight].copy(), ARCS.copy()
    (u, v), (s, t) = np.argwhere(ARCS)[0], np.argwhere(ARCS)[-1]
    g.remove_edge(int(u), int(v))
    g.add_edge(int(s), int(t), weight=7.5)
    g.remove_node(5)
    arcs[[u, v], [v, u]] = arcs[5] = arcs[:, 5] = False
    weights[[s, t], [t, s]] = 7.5
    g.save(tmp_path / "g.graphgen")
    store = make_db("sqlite", "CREATE TABLE t (x integer);")
    store.store(g, "g")
    for copy in (g, gg.load(tmp_path / "g.graphgen"), pickle.loads(pickle.dumps(g)), store.load("g")):
        assert_weights(copy, weights, arcs)
    assert {(a, b): w for a, b, w in g.to_networkx().edges(data="weight")} == {
        (a, b): w for a, b, w in g.edges(data="weight")
    }


def test_two_tables_give_a_directed_product_of_whole_vectors():
    (asked, asks), (has, holds) = random_matrix(1, least=-2), random_matrix(2, least=-2)
    has[:, 0] = holds[:, 0] = 0  # a group that only the first table has
    db = gg.connect({"query": table(asked, asks), "document": table(has, holds)})
    with np.errstate(invalid="ignore"):
        expected = {"sum(X * Y)": asks @ holds.T, "valued_cosine(X, Y, P)": np.nan_to_num(cosines(asks, holds))}
    arcs = asked.astype(int) @ has.T > 0
    assert (expected["sum(X * Y)"][arcs] == 0).any(), "an edge that weighs 0 is still an edge"
    for weight, weights in expected.items():
        for postpone in ("auto", "none"):
            query = f"Edges(A, B, weight = {weight}) :- query(A, P, X), document(B, P, Y)."
            g = db.extract(query, self_loops=True, postpone=postpone)
            assert g.is_directed()
            assert_weights(g, weights, arcs)
            with pytest.raises(ValueError, match="weights of zero or more"):
                g.pagerank()


def ratings(*rows):
    return gg.connect({"rating": dict(zip(("node", "grp", "x"), map(list, zip(*rows, strict=True)), strict=True))})


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [
        (3, 4, 12),
        (0.5, 4.0, 2.0),
        (Decimal("0.10"), Decimal("0.30"), Decimal("0.0300")),
        (Decimal("123456789.123456789"), Decimal(2), Decimal("246913578.246913578000000000")),
        (2_000_000_001, 2_000_000_003, 4_000_000_008_000_000_003),
        (float("inf"), 2.0, float("inf")),
        (None, 2, None),
    ],
)
def test_a_dot_product_has_the_type_and_the_digits_that_sql_gives(x, y, expected):
    db = ratings((1, 1, x), (2, 1, y))
    for postpone in ("auto", "none"):
        [(_, _, weight)] = db.extract(f"Edges(A, B, weight = sum(X * Y)) :- {BOTH}.", postpone=postpone).edges(
            data="weight"
        )
        assert repr(weight) == repr(expected)


def test_a_plain_sum_takes_equal_rows_once_and_says_so():
    db = ratings((1, 1, 2), (1, 1, 2), (1, 1, 3), (2, 1, 10))
    assert list(db.extract(f"Edges(A, B, w = sum(all X * Y)) :- {BOTH}.").edges(data="w")) == [(1, 2, 70)]
    with pytest.warns(gg.GraphGenWarning, match=r"sum\(all X \* Y\)"):
        assert list(db.extract(f"Edges(A, B, w = sum(X * Y)) :- {BOTH}.").edges(data="w")) == [(1, 2, 50)]


@pytest.mark.parametrize("weight", ["cosine(P)", "association(P)", "sum(X * Y)", "valued_cosine(X, Y, P)"])
def test_billions_of_arcs_are_never_visited(weight):
    n = 50_000
    x = np.arange(n) % 5 + 1
    db = gg.connect({"rating": {"node": np.arange(n), "grp": np.zeros(n, int), "x": x}})
    g = db.extract(f"Edges(A, B, weight = {weight}) :- {BOTH}.", memory_limit="200MB")
    strengths = x * (x.sum() - x) if weight.startswith("sum") else np.full(n, n - 1)
    np.testing.assert_allclose(g.as_operator() @ np.ones(n), strengths)
    assert sum(g.pagerank().values()) == pytest.approx(1)
    shares = strengths / np.linalg.norm(strengths)
    assert g.eigenvector_centrality(weight="weight").to_numpy() == pytest.approx(shares, rel=1e-3)
    g.remove_edge(0, 1)
    alone = -np.square(strengths / strengths.sum()).sum()
    assert g.modularity([[v] for v in range(n)]) == pytest.approx(alone)


def test_a_vertex_program_gathers_weighted_sums(db):
    class Spread(gg.VertexProgram):
        columns, gather, weighted = ["amount"], "sum", True

        def compute(self, step):
            if step.number < 2:
                step.values["amount"][:] = step.gathered if step.number else np.arange(NODES)
            step.halted[:] = step.number > 0

    for weight, weights in WEIGHTS.items():
        gathered = db.extract(rule(weight)).run(Spread)["amount"].to_numpy()
        np.testing.assert_allclose(gathered, weights * ARCS @ np.arange(NODES))
