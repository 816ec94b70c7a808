"""Weights that are computed from groups on Spark, against the local engine."""

import random
from decimal import Decimal

import pytest
from spark_graphs import columns
from spark_session import add_tables, assert_same, assert_same_edges, require_spark, settings, values

import graphgenpy as gg

require_spark()

import graphgenpy.spark as ggs  # noqa: E402
from graphgenpy.spark import _weighted_sums  # noqa: E402


def random_ratings(seed):
    """Repeated memberships, values of 0, and groups that only one of two such tables has."""
    dice = random.Random(seed)
    rows = []
    for _ in range(80):
        stars = dice.randrange(6)
        signed = dice.choice([None, Decimal("-1.25"), Decimal("0.10"), Decimal("2.00")])
        rows.append((dice.randrange(25), dice.randrange(seed, 14 + seed), stars, stars / 2, signed))
    return columns("who film stars half signed", [*rows, *rows[:5], (30, 1, 0, 0.0, None), (31, 99, 3, 1.5, None)])


TABLES = {
    "rating": random_ratings(0),
    "wish": random_ratings(3),
    "film": {"id": list(range(17)), "idf": [1 / (1 + k) for k in range(17)]},
}
SOME = "Nodes(A) :- rating(A), A != 4."


@pytest.fixture
def unlisted(monkeypatch):
    """Fails a sum that lists the edges."""
    monkeypatch.setattr(_weighted_sums.WeightedSums, "_arcs", None)


def test_weights_of_sizes_between_two_tables(spark, both, tmp_path):
    head = "Edges(A, B, a = association(F), o = overlap(F), j = jaccard(F), c = cosine(F))"
    g, local = both(TABLES, f"{SOME} {head} :- rating(A, F), wish(B, F).", self_loops=True)
    g.write_parquet(tmp_path)
    g = ggs.read_parquet(spark, tmp_path)
    assert (g.representation, g._graph.edge_properties) == ("cdup", [])
    assert {(u, v): rest for u, v, *rest in g.edges().collect()} == {
        (u, v): [data[name] for name in "aojc"] for u, v, data in local.edges(data=True)
    }
    assert_same(g.degree("o"), local.degree("o"))


@pytest.mark.parametrize(
    ("weight", "body"),
    [
        ("association(F)", "rating(A, F), wish(B, F)"),
        ("valued_cosine(X, Y, F)", "rating(A, F, X), rating(B, F, Y)"),
        ("sum(all X * Y * I)", "rating(A, F, half: X), wish(B, F, Y), film(F, I)"),
    ],
)
@pytest.mark.usefixtures("unlisted")
def test_weights_that_factor_are_summed_without_listing(spark, both, weight, body):
    query = f"{SOME} Edges(A, B, weight = {weight}) :- {body}."
    g, local = both(TABLES, query)
    assert (g.representation, g._graph.arcs) == ("cdup", None)
    assert_same(g.degree("weight"), local.degree("weight"))
    shipped = ggs.from_graph(spark, gg.connect(TABLES).extract(query, representation="cdup", preprocess=False))
    assert list(shipped._graph.shares) == ["weight"]
    assert_same_edges(shipped, local)


def test_a_dot_product_of_decimals_with_nulls_and_negative_values(both):
    g, local = both(TABLES, "Edges(A, B, weight = sum(all X * Y)) :- rating(A, F, signed: X), rating(B, F, signed: Y).")
    assert {(u, v): weight for u, v, weight in g.edges().collect()} == {
        (u, v): weight for u, v, weight in local.edges(data="weight")
    }
    assert values(g.degree("weight")) == pytest.approx(dict(local.degree("weight")))
    with pytest.raises(ValueError, match="zero or more"):
        g.pagerank()


@pytest.mark.filterwarnings("ignore:line 1. sum takes rows")
def test_a_threshold_on_a_dot_product_of_distinct_values(both):
    assert_same_edges(*both(TABLES, "Edges(A, B, n = sum(X * Y)) :- rating(A, F, X), rating(B, F, Y), n >= 12."))


@pytest.mark.usefixtures("unlisted")
def test_a_huge_value_does_not_wipe_out_the_small_ones_in_its_group(both):
    tables = {"t": columns("who film x", [(1, 1, 1e12), (2, 1, 1e-7), (3, 1, 2e-7), (2, 2, 1.0), (4, 2, 0.0)])}
    g, local = both(tables, "Edges(A, B, weight = sum(all X * Y)) :- t(A, F, X), t(B, F, Y).")
    assert values(g.degree("weight")) == pytest.approx({1: 3e5, 2: 1e5, 3: 2e5, 4: 0}, rel=1e-12, abs=0)
    assert_same(g.pagerank(max_iter=1, tol=0), local.pagerank(max_iter=1, tol=0))


@pytest.mark.parametrize("x", [Decimal("123456.000007"), 3_000_000_000])
def test_products_are_neither_rounded_nor_wrapped_around(spark, x):
    add_tables(spark, {"t": {"who": [1, 2, 1, 2], "film": [1, 1, 2, 2], "x": [x] * 4}})
    with settings(spark, {"spark.sql.ansi.enabled": "false"}):
        g = ggs.extract(spark, "Edges(A, B, weight = sum(all X * Y)) :- t(A, F, X), t(B, F, Y).")
        assert g.edges().collect() == [(1, 2, 2 * x * x)]
