"""`extract`, `extract_each`, `explain` and `project`: their arguments, parameters, query files and errors."""

import datetime as dt
import itertools
import pickle
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms import bipartite

import graphgenpy as gg

SHARED = "Edges(A, B) :- m(A, P), m(B, P)."
MEMBERSHIPS = """
    CREATE TABLE m (a integer, p integer, day date, price decimal(5, 2));
    INSERT INTO m VALUES (1, 10, '2020-01-01', 0.1), (2, 10, '2020-06-01', 0.2), (1, 11, '2021-01-01', 0.1),
        (2, 11, '2021-01-01', 0.1), (3, 11, '2021-02-01', 0.3), (4, 12, NULL, NULL);
"""


@pytest.fixture
def db(make_db, engine):
    return make_db(engine, MEMBERSHIPS)


@pytest.fixture
def lite(make_db):
    return make_db("sqlite", MEMBERSHIPS)


def test_the_papers_queries_run_as_printed(make_db, engine):
    db = make_db(
        engine,
        """
        CREATE TABLE Customer (id integer PRIMARY KEY, name text); CREATE TABLE LineItem (o integer, part integer);
        CREATE TABLE Orders (id integer PRIMARY KEY, customer integer);
        INSERT INTO Customer VALUES (1, 'Ann'), (2, 'Bo'), (3, 'Cy'); INSERT INTO Orders VALUES (7, 1), (8, 2), (9, 3);
        INSERT INTO LineItem VALUES (7, 50), (8, 50), (9, 51);
        CREATE TABLE Instructor (id integer, name text); CREATE TABLE Student (id integer, name text);
        CREATE TABLE TaughtCourse (id integer, course integer); CREATE TABLE TookCourse (id integer, course integer);
        INSERT INTO Instructor VALUES (1, 'Di'); INSERT INTO Student VALUES (1, 'Ed'), (2, 'Flo');
        INSERT INTO TaughtCourse VALUES (1, 5); INSERT INTO TookCourse VALUES (1, 5), (2, 5);
        """,
    )
    q2 = db.extract("""[Q2] Nodes(ID, Name) :- Customer(ID, Name).
        Edges(ID1, ID2) :- Orders(order_key1, ID1),LineItem(order_key1, part_key),
            Orders(order_key2, ID2),LineItem(order_key2,part_key).""")
    assert (list(q2), list(q2.edges()), q2.is_directed(), q2.why(2, 1)) == ([1, 2, 3], [(1, 2)], False, [50])
    with pytest.warns(gg.GraphGenWarning, match="give the nodes types"):
        q3 = db.extract("""[Q3] Nodes(ID, Name) :- Instructor(ID, Name).
            Nodes(ID, Name) :- Student(ID, Name).
            Edges(ID1, ID2) :- TaughtCourse(ID1, courseId), TookCourse(ID2, courseId)""")
    assert (list(q3.edges()), q3.is_directed(), q3.nodes[1]["Name"]) == ([(1, 2)], True, "Di")


@pytest.mark.parametrize(
    ("weight", "peer"),
    [
        ("count", bipartite.weighted_projected_graph),
        ("newman", bipartite.collaboration_weighted_projected_graph),
        ("jaccard", bipartite.overlap_weighted_projected_graph),
    ],
)
def test_project_agrees_with_networkx(weight, peer):
    dice = random.Random(1)
    rows = [(dice.randrange(40), f"g{dice.randrange(25)}") for _ in range(150)]
    db = gg.connect({"m": {"a": [a for a, _ in rows], "p": [p for _, p in rows]}})
    want = {(min(u, v), max(u, v)): w for u, v, w in peer(nx.Graph(rows), {a for a, _ in rows}).edges(data="weight")}
    for least in (None, float(np.mean(list(want.values())))):
        g = db.project("m", "a", "p", weight=weight, min_weight=least)
        kept = {pair: w for pair, w in want.items() if w >= (least or 0)}
        assert {(u, v): data["weight"] for u, v, data in g.edges(data=True)} == pytest.approx(kept)


def test_project_writes_rules_that_run(lite):
    g = lite.project("m", "a", "p", max_group_size=2)
    assert (list(g), list(g.edges())) == ([1, 2, 3, 4], [(1, 2)])
    assert list(lite.extract(g.query).edges()) == [(1, 2)]
    assert list(lite.project("m", "a", "p", min_weight=2).edges(data=True)) == [(1, 2, {"weight": 2})]
    assert lite.project("M", "A", ["p", "day"], directed=True).why(2, 1) == [(11, dt.date(2021, 1, 1))]


@pytest.mark.usefixtures("postgres_server")
def test_project_quotes_names(make_db):
    table = {'the "id"': [1, 2], "not": [5, 5]}
    db = gg.connect({"Edges": table, "a.b c": table})
    for name in db.tables:
        assert list(db.project(name, 'the "id"', "not", max_group_size=9).edges()) == [(1, 2)]
    server = make_db("postgresql", "CREATE SCHEMA s; CREATE TABLE s.t AS SELECT generate_series(1, 2) a, 0 p")
    assert list(server.project("s.t", "a", "p").edges()) == [(1, 2)]


@pytest.mark.parametrize(
    ("condition", "value"),
    [
        ("D < $x", dt.date(2021, 1, 15)),
        ("D < $x", dt.datetime.fromisoformat("2021-01-01 00:00:01")),
        ("D < $x", "2021-01-15"),
        ("X <= $x", Decimal("0.20")),
        ("X in $x", [0.1, 0.2, None]),
        ("A <= $x", np.int64(2)),
        ("A in $x", np.array([1, 2])),
        ("A in $x", {"1", "2"}),
        ("A not in $x", range(3, 70_000)),
    ],
)
def test_parameters_of_every_type(db, condition, value):
    query = f"In(A, P) :- m(A, P, D, X), {condition}. Edges(A, B, weight = count(P)) :- In(A, P), In(B, P)."
    assert list(db.extract(query, params={"x": value}).edges(data=True)) == [(1, 2, {"weight": 2})]


def test_a_number_in_one_file_meets_the_same_text_in_another():
    db = gg.connect({"l": {"a": [1], "k": [7]}, "r": {"b": [2, 3, 4], "k": ["7", "007", "x"]}})
    for postpone in ("all", "none"):
        assert list(db.extract("Edges(A, B) :- l(A, K), r(B, K).", postpone=postpone).edges()) == [(1, 2)]


@pytest.mark.parametrize(
    ("test", "clean", "odd"),
    [("X > 9", ["10", "08"], ["1,250", "8"]), ("X >= '2020-02-01'", ["2020/03/14", "2020/01/14"], ["04/03/2020"] * 2)],
)
def test_text_is_not_ordered_alphabetically_against_a_number_or_a_date(test, clean, odd):
    def edges(values):
        db = gg.connect({"t": {"a": [1, 3], "b": [2, 4], "x": values}})
        return list(db.extract(f"Edges(A, B) :- t(A, B, X), {test}.").edges())

    assert edges(clean) == [(1, 2)]
    with pytest.raises(gg.SourceError, match=f"(?s){odd[0]}.*write (number|date)"):
        edges(odd)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_query_files(lite, tmp_path, encoding):
    path = tmp_path / "query.dl"
    path.write_bytes(f"% Jörn\r\nNodes(A, größe = 'é') :- m(A).\r\n{SHARED}\r\n".encode(encoding))
    g = lite.extract(path)
    assert (g.number_of_edges(), g.nodes[1]["größe"]) == (3, "é")


def test_a_query_file_in_another_encoding_is_refused(lite, tmp_path):
    path = tmp_path / "query.dl"
    path.write_bytes(f"{SHARED}\n% Jörn".encode("cp1252"))
    with pytest.raises(gg.QueryError, match=r"line 2 .* as UTF-8"):
        lite.extract(path)


def test_a_query_error_has_its_place(db):
    with pytest.raises(gg.QueryError, match=r"Did you mean price\?") as raised:
        db.extract("Nodes(A) :- m(A).\nEdges(A, B) :- m(A, prise: B).")
    assert (raised.value.line, raised.value.column) == (2, 21)
    assert db.extract(SHARED).number_of_edges() == 3


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda db: db.extract(None), TypeError, "a query is text"),
        (lambda db: db.extract("coauthors.dl"), gg.QueryError, "pathlib.Path"),
        (lambda db: db.extract(SHARED, postpone="some"), ValueError, '"auto", "all" or "none"'),
        (lambda db: db.extract(SHARED, directed="yes"), TypeError, "directed"),
        (lambda db: db.extract(SHARED, representation="dense"), ValueError, "dense"),
        (lambda db: db.extract(SHARED, params=[1]), TypeError, "params"),
        (lambda db: db.extract(SHARED, params={"x": object()}), TypeError, "type object"),
        (lambda db: db.extract("For m(_, P)." + SHARED), gg.QueryError, "Use extract_each"),
        (lambda db: db.extract_each(SHARED), gg.QueryError, "needs a For statement"),
        (lambda db: db.extract("Edges(A, B, P) :- m(A, P), m(B, P)."), gg.QueryError, "10 and 11.*aggregate"),
        (lambda db: db.project("m", "a", []), ValueError, "via"),
        (lambda db: db.project("m", "a", "p", weight="dice"), ValueError, "'newman'"),
        (lambda db: db.project("m", "a", "p", min_weight="2"), TypeError, "min_weight"),
        (lambda db: db.project("m", "a", "pp"), gg.QueryError, r"Did you mean p\?"),
        (lambda db: db.extract(SHARED).why(1, 99), gg.NodeNotFound, "99"),
        (lambda db: pickle.loads(pickle.dumps(db.extract(SHARED))).why(1, 2), gg.GraphGenError, "Extract it again"),
    ],
)
def test_bad_arguments(lite, call, error, message):
    with pytest.raises(error, match=message):
        call(lite)


def test_a_loop_is_lazy_and_leaves_the_database_usable(db):
    graphs = db.extract_each("For m(_, P, D), Y = year(D), Y > 2000." + SHARED)
    (key, _), (_, g) = itertools.islice(graphs, 2)
    assert key == (10, dt.date(2020, 1, 1), 2020)
    assert g.why(1, 2) == [10]
    assert db.extract(SHARED).number_of_edges() == 3
    assert [g.number_of_edges() for _, g in graphs] == [3, 3]
    assert list(db.extract_each("For m(_, P), P > 99." + SHARED)) == []


def test_why_does_not_depend_on_the_plan_or_the_representation(db):
    for postpone in ("all", "none"):
        g = db.extract(SHARED, postpone=postpone).convert("exp").subgraph([1, 2, 4])
        assert (g.why(1, 2), g.why(1, 4)) == ([10, 11], [])


def test_one_huge_group_is_never_expanded():
    n = 100_000
    db = gg.connect({"m": {"a": np.arange(n), "p": np.zeros(n, dtype=int)}})
    g, plan = db.extract(SHARED), db.explain(SHARED)
    assert g.number_of_edges() == 4_999_950_000
    assert plan.estimated_edges == pytest.approx(4_999_950_000, rel=0.01)
    assert plan.condensed_bytes == pytest.approx(g.stats().bytes, rel=0.1)
    assert set(g.degree().to_numpy()) == {n - 1}
    assert g.connected_components().to_numpy().max() == 0
    assert g.pagerank()[7] == pytest.approx(1 / n)
    with pytest.raises(gg.MemoryLimitError) as raised:
        db.extract(SHARED, representation="exp", memory_limit="1GB")
    assert raised.value.needed == pytest.approx(plan.expanded_bytes, rel=0.1)


def test_explain_shows_each_decision(make_db, engine):
    db = make_db(engine, MEMBERSHIPS + "CREATE TABLE pub (id integer PRIMARY KEY, venue integer);")
    plan = db.explain("Edges(A, B) :- m(A, P), pub(P, V), pub(Q, V), m(B, Q), V > $v.", params={"v": 77})
    assert [(join.on, join.postponed) for join in plan.joins] == [(("P",), False), (("V",), True), (("Q",), False)]
    assert len(plan.sql) == 1
    assert "77" not in plan.sql[0]
    for part in ("P is a key of pub", plan.sql[0], "with 77", "mirror image", "Undirected", "Expanded size"):
        assert part in str(plan)
    cyclic = db.explain("Edges(A, B) :- m(A, B), m(B, C), m(C, A).")
    assert not cyclic.condensed
    assert "form a cycle" in str(cyclic)
