"""graphgenpy.spark against the local engine, on one Spark process."""

import datetime as dt
import doctest
import json
import re
import uuid
from decimal import Decimal

import pytest
from checkout import ROOT
from spark_graphs import SHARED_GROUP, add_members, columns, path, random_tables, two_stars
from spark_session import assert_same, assert_same_edges, require_spark, values

import graphgenpy as gg

require_spark()

import graphgenpy.spark as ggs  # noqa: E402
from graphgenpy.spark import _components, _dedup, _graph, _ship, _sums  # noqa: E402

ROUNDS = {"max_iter": 2, "tol": 0}


@pytest.fixture
def small_limits(monkeypatch):
    """Makes small graphs have large groups and several blocks per partition."""
    monkeypatch.setattr(_dedup, "_LARGE_BITS", 4)
    monkeypatch.setattr(_sums, "_BLOCK_BYTES", 2000)


def test_shared_groups_with_large_groups_hubs_and_a_long_path(both, small_limits, monkeypatch):
    monkeypatch.setattr(_components, "_LINKS_PER_TASK", 150)
    g, local = both(add_members(random_tables(1), path(100_000, 300) + two_stars(200_000, 120)), SHARED_GROUP)
    assert g.representation == "cdup"
    assert_same(g.degree(), local.degree())
    assert_same(g.pagerank(**ROUNDS), local.pagerank(**ROUNDS))
    assert_same(g.connected_components(), local.connected_components())


def test_directed_layers_beside_weighted_edges_and_through_parquet(spark, both, small_limits, tmp_path):
    query = """
        Edges(A, B) :- member(A, T), part(T, L, K), part(U, L, K), likes(B, U).
        Edges(A, B) :- likes(A, T), member(B, T), A != B.
        Edges(A, B, weight = W) :- link(A, B, W).
    """
    g, local = both(add_members(random_tables(2), two_stars(200_000, 120)), query, self_loops=True)
    g.write_parquet(tmp_path)
    g = ggs.read_parquet(spark, tmp_path)
    assert g.query == query
    assert_same_edges(g, local)
    assert_same(g.degree(), local.degree())
    options = {"alpha": 0.6, "personalization": dict(zip(list(local)[::7], range(1000), strict=False)), **ROUNDS}
    assert_same(g.pagerank(**options), local.pagerank(**options))
    assert_same(g.connected_components(), local.connected_components())


@pytest.mark.parametrize(("other", "self_loops"), [("member", True), ("likes", False)])
def test_count_and_newman_weights_stay_condensed(both, other, self_loops):
    query = f"Nodes(P) :- person(P). Edges(A, B, n = count(G), weight = newman(G)) :- member(A, G), {other}(B, G)."
    g, local = both(random_tables(3), query, self_loops=self_loops)
    assert g.representation == "cdup"
    assert_same(g.pagerank(**ROUNDS), local.pagerank(**ROUNDS))
    if self_loops:
        assert_same(g.degree("n"), local.degree("n"))
        assert_same_edges(g, local)


@pytest.mark.filterwarnings("ignore:line 7. nothing connects")
def test_the_language_in_spark_sql(both):
    tables = random_tables(4, graphs=8)
    days = [dt.date(2019 + p % 3, 1 + p % 12, 1) for p in range(20)]
    tables["odd name"] = {"the `id`": [str(p) for p in range(20)], "order": days, "cost": [Decimal("1.50")] * 20}
    query = """
        Nodes(P, Name) :- person(P, Name), Name != $text, lower(Name) like 'é%'.
        Busy(P, n = count(T)) :- member(P, T), n >= 2.
        Edges(A, B, shared = count(T)) :- member(A, T), member(B, T), shared >= 2.
        Edges(A, B, near = jaccard(T), angle = cosine(T)) :- likes(A, T), likes(B, T), A != B.
        Edges(A, B) :- member(A, T), likes(B, T), Busy(A), not link(A, B), T in $teams.
        Edges(A, B) :- "odd name"(A, D, 1.5), "odd name"(B, E), year(D) = 2020, E >= '2021-06-01'.
    """
    params = {"text": "'); DROP TABLE person; --", "teams": [0, 1, 1000, 2001, 3000]}
    g, local = both(tables, query, params=params, directed=False)
    assert_same_edges(g, local)
    assert dict(g.nodes.collect()) == {node: local.nodes[node]["Name"] for node in local}


def test_typed_ids_of_different_spark_types(both):
    tables = {"takes": {"student": [7, 8, 9], "course": ["a", "a", "b"]}, "teaches": {"name": ["7"], "course": ["a"]}}
    g, _ = both(tables, "Edges(T:Teacher, S:Student) :- teaches(T, C), takes(S, C).")
    scores = values(g.pagerank(personalization={("Student", 7): 1}, alpha=0))
    assert scores == {("Teacher", "7"): 0, ("Student", "7"): 1, ("Student", "8"): 0}


def test_one_huge_group_and_another_that_overlaps_it(spark):
    first, second = spark.range(100_000).selectExpr("id", "1"), spark.range(95_000, 105_000).selectExpr("id", "2")
    first.union(second).createOrReplaceTempView("crowd")
    g = ggs.extract(spark, "Edges(A, B) :- crowd(A, G), crowd(B, G).")
    assert dict(g.degree().groupBy("value").count().collect()) == {99_999: 95_000, 104_999: 5_000, 9_999: 5_000}


@pytest.mark.parametrize("name", ["teammates", "movies rated by one user"])
def test_real_data(spark, shared, name):
    case = next(case for case in json.loads((shared / "cases.json").read_text()) if case["name"] == name)
    with gg.connect(shared / "data" / case["source"]) as db:
        local = db.extract(case["query"])
    schemas = {
        "baseball": {"People": "player string", "Salaries": "year int, team string, league string, player string"},
        "movielens": {"movies": "movie int, title string", "ratings": "user int, movie int"},
    }
    for table, schema in schemas[case["source"]].items():
        file = shared / "data" / case["source"] / f"{table}.csv"
        spark.read.csv(str(file), schema, header=True, escape='"').createOrReplaceTempView(table)
    g = ggs.extract(spark, case["query"])
    degrees, labels = values(g.degree()), values(g.connected_components())
    assert (degrees, labels) == (dict(local.degree()), dict(local.connected_components()))
    found = len(degrees), sum(degrees.values()) // 2, len(set(labels.values()))
    assert found == (case["expect"]["nodes"], case["expect"]["edges"], case["expect"]["components"])
    assert_same(g.pagerank(**ROUNDS), local.pagerank(**ROUNDS))


@pytest.mark.parametrize("representation", ["exp", "dedup1", "bitmap"])
def test_a_local_graph_is_shipped_in_its_own_form(spark, monkeypatch, representation):
    monkeypatch.setattr(_ship, "_PIECE_ROWS", 300)
    monkeypatch.setattr(_ship, "SLAB_BITS", 40)
    monkeypatch.setattr(_dedup, "_group_lists", None)  # so any deduplication on the cluster fails
    query = "Edges(A, B) :- member(A, T), part(T, U), likes(B, U). Edges(A, B, weight = W) :- link(A, B, W)."
    options = {"self_loops": True, "postpone": "all", "preprocess": False, "representation": representation}
    local = gg.connect(random_tables(5, graphs=20)).extract(query, **options)
    g = ggs.from_graph(spark, local)
    assert g.representation == representation
    assert_same(g.degree(), local.degree())
    assert_same(g.pagerank(**ROUNDS), local.pagerank(**ROUNDS))
    assert_same(g.connected_components(), local.connected_components())


def test_a_shipped_graph_keeps_its_edits_weights_and_properties(spark, tmp_path):
    query = "Edges(A, B, weight = count(G)) :- member(A, G), member(B, G)."
    local = gg.connect(random_tables(6, graphs=8)).extract(query, representation="bitmap")
    ggs.from_graph(spark, local).write_parquet(tmp_path)
    g = ggs.read_parquet(spark, tmp_path)
    g.write_parquet(tmp_path, overwrite=True)
    assert (g.representation, g.number_of_edges()) == ("bitmap", local.number_of_edges())
    assert_same_edges(g, local)
    key, noon = uuid.UUID(int=7), dt.datetime(2020, 1, 1, 12)
    local.remove_edge(*next(iter(local.edges())))
    local.add_node(-5, ID=key, at=noon)
    local.add_edge(-5, 0, weight=0.5)
    g = ggs.from_graph(spark, local)
    assert_same(g.degree("weight"), local.degree("weight"))
    assert g.nodes.where("id = -5").first().asDict() == {"id": -5, "ID_": str(key), "at": noon}


def test_a_graph_without_nodes(both):
    g, _ = both({"t": {"a": [1], "b": [2]}}, "Edges(A, B) :- t(A, G), t(B, G), G > 5.")
    assert values(g.degree()) == values(g.pagerank()) == values(g.connected_components()) == {}


def test_pagerank_converges_or_says_why_not(spark):
    local = gg.connect({"t": columns("a b w x", [(1, 2, -1, "a"), (2, 3, 1, "b")])}).extract(
        "Edges(A,B,W,X) :- t(A,B,W,X)."
    )
    g = ggs.from_graph(spark, local)
    assert_same(g.pagerank(tol=0.2), local.pagerank(tol=0.2))
    for options, error, message in [
        ({"max_iter": 1}, gg.ConvergenceError, "did not converge to tol=1e-06 in 1 rounds"),
        ({"alpha": 2}, ValueError, "between 0 and 1"),
        ({"tol": -1}, ValueError, "cannot be negative"),
        ({"weight": "W"}, ValueError, "zero or more"),
        ({"weight": "X"}, ValueError, "holds string"),
        ({"personalization": {9: 1}}, gg.NodeNotFound, "no node 9"),
        ({"personalization": {"1": 1}}, gg.NodeNotFound, "no node '1'"),
        ({"personalization": spark.sql("SELECT 1 AS id, 0 AS value")}, ValueError, "a positive one"),
    ]:
        with pytest.raises(error, match=message):
            g.pagerank(**options)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("For t(A). Edges(A, B) :- t(A, B).", "cannot run For"),
        ("Edges(A, B) :- tt(A, B).", "no table tt.*Did you mean t"),
        ("Edges(A, B) :- t(A, _, B).", "ids are string and others are int"),
        ("Edges(A, B, w = min(M)) :- t(A, B, _, M).", "Spark cannot run this rule"),
        ("Edges(A, B, C) :- t(A, B, C).", "from 1 to 2 gets two values of C, 'x' and 'y'"),
    ],
)
def test_a_rule_that_cannot_run_is_refused(spark, query, message):
    spark.sql("SELECT 1 a, 2 b, explode(array('x', 'y')) c, map(1, 2) m").createOrReplaceTempView("t")
    with pytest.raises(gg.QueryError, match=message) as caught:
        ggs.extract(spark, query)
    assert caught.value.line == 1


def test_tables_in_a_schema_and_ids_that_collide(spark):
    spark.sql("CREATE SCHEMA school")
    spark.sql("CREATE TABLE school.pupil USING parquet AS SELECT 7 id, explode(array('Bo', 'Al')) name")
    spark.sql("CREATE VIEW staff AS SELECT 7 id")
    with pytest.warns(gg.GraphGenWarning) as warnings:
        g = ggs.extract(spark, "Nodes(P, Name) :- School.Pupil(P, Name). Nodes(P) :- staff(P).")
    assert re.search("ids in common, such as 7.*several values of Name", " ".join(str(w.message) for w in warnings))
    assert g.nodes.collect() == [(7, "Al")]


def test_parquet_folders_are_neither_lost_nor_half_read(spark, tmp_path):
    with pytest.raises(gg.FormatError, match="holds no graph"):
        ggs.read_parquet(spark, tmp_path)
    (tmp_path / "nodes").mkdir()
    g = ggs.from_graph(spark, gg.connect({"t": {"a": [1]}}).extract("Nodes(A) :- t(A)."))
    with pytest.raises(FileExistsError, match="overwrite=True"):
        g.write_parquet(tmp_path)
    with pytest.raises(gg.FormatError, match="not written to the end"):
        ggs.read_parquet(spark, tmp_path)


def test_listing_edges_starts_no_job(spark):
    spark.range(4).selectExpr("id", "id % 2").createOrReplaceTempView("pairs")
    g = ggs.extract(spark, "Edges(A, B) :- pairs(A, G), pairs(B, G).")
    jobs = spark.sparkContext.statusTracker().getJobIdsForGroup
    spark.sparkContext.setJobGroup("edges", "")
    edges = g.edges(both_directions=True)
    assert (g.nodes.columns, edges.columns, jobs("edges")) == (["id"], ["src", "dst"], [])
    assert sorted(edges.collect()) == [(0, 2), (1, 3), (2, 0), (3, 1)]
    assert jobs("edges")


def test_the_manual_and_the_docstrings_run(spark, tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "spark.md").read_text()
    names = {}
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)
    result = doctest.testmod(_graph, extraglobs=names)
    assert result.attempted > 0
    assert result.failed == 0
