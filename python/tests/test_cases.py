"""Queries on real data, with answers from plain SQL and SciPy."""

import json
import sqlite3
from contextlib import closing

import psycopg
import pytest
from checkout import HAS_REAL_DATA, SHARED

import graphgenpy as gg

CASES = json.loads((SHARED / "cases.json").read_text()) if HAS_REAL_DATA else []
POSTPONEMENTS = ["auto", "all", "none"]


def postponed_each_way(cases):
    """Where the database's own join would give tens of millions of rows, it is not asked to."""
    ways = [
        pytest.param(case, postpone, id=f"{case['name']}-{postpone}")
        for case in cases
        for postpone in POSTPONEMENTS
        if postpone != "none" or case["expect"]["edges"] < 1_000_000
    ]
    return pytest.mark.parametrize(("case", "postpone"), ways)


def check(db, case, postpone):
    g, expect = db.extract(case["query"], postpone=postpone), case["expect"]
    assert (g.is_directed(), len(g), g.number_of_edges()) == (expect["directed"], expect["nodes"], expect["edges"])
    assert g.connected_components().to_numpy().max() + 1 == expect["components"]
    ranks = g.pagerank(tol=1e-10)
    assert [ranks[node] for node, _ in expect["pagerank"]] == pytest.approx(
        [x for _, x in expect["pagerank"]], rel=1e-6
    )
    if "total_weight" in expect:
        assert g.degree(weight="weight").to_numpy().sum() / 2 == pytest.approx(expect["total_weight"])


@postponed_each_way(CASES)
def test_from_files(shared, explained, case, postpone):
    data, source = shared / "data", case["source"]
    with gg.connect(data / source if isinstance(source, str) else {name: data / source[name] for name in source}) as db:
        check(db, case, postpone)
    assert explained == [case["query"]]


@pytest.fixture(scope="module")
def chinook_in_postgres(shared, new_postgres):
    """The tables with their primary keys and statistics, under names in lower case."""
    url, path = new_postgres(), shared / "data" / "chinook" / "chinook.sqlite"
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as lite, psycopg.connect(url) as server:
        for (table,) in lite.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall():
            columns = lite.execute("SELECT name, type, pk FROM pragma_table_info(?)", [table]).fetchall()
            types = ", ".join(f"{name} {'integer' if kind == 'INTEGER' else 'text'}" for name, kind, _ in columns)
            key = ", ".join(name for name, _, in_key in columns if in_key)
            server.execute(f"CREATE TABLE {table} ({types}, PRIMARY KEY ({key}))")
            with server.cursor().copy(f"COPY {table} FROM STDIN") as copy:
                for row in lite.execute(f"SELECT * FROM {table}"):
                    copy.write_row(row)
            server.execute(f"ANALYZE {table}")
    with gg.connect(url) as db:
        yield db


@postponed_each_way([case for case in CASES if case["source"] == "chinook/chinook.sqlite"])
def test_from_postgresql(chinook_in_postgres, case, postpone):
    check(chinook_in_postgres, case, postpone)
