"""Near, later and overlapping rules over data frames and DuckDB, against joins that are written in plain SQL."""

import collections
import contextlib
import datetime as dt
import decimal
import itertools
import math
import sqlite3

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import graphgenpy as gg

pytestmark = pytest.mark.filterwarnings("ignore::graphgenpy.GraphGenWarning")

NOON = dt.datetime(2020, 1, 1, 12)
MOMENTS = [NOON + dt.timedelta(microseconds=n) for n in (0, 1, 59_999_999, 60_000_000, 60_000_001, -60_000_000)]
TENTHS = [0.1, 0.2, 0.3, 0.1 + 0.2, 0.4, 0.7, 0.8, -0.0, 0.0, math.nan, math.inf, -math.inf]

# Each entry has the values of a column, and a width as a rule and as SQL write it. Text has no width.
COLUMNS = {
    "integers": (pa.array([-3, 0, 1, 2, 5, 2**53, 2**53 + 1, 2**53 + 3]), "2", "2"),
    "bytes": (pa.array([0, 1, 3, 200, 250], pa.uint8()), "1.5", "1.5"),
    "floats": (pa.array(TENTHS), "0.1", "0.1::DOUBLE"),
    "decimals": (pa.array([decimal.Decimal(n) / 100 for n in (-10, 0, 10, 20, 30, 35)]), "0.1", "0.1"),
    "dates": (pa.array([dt.date(2020, 2, 27) + dt.timedelta(days=n) for n in (0, 1, 2, 3, 9)]), "2", "2"),
    "timestamps": (pa.array(MOMENTS), "1 minute", "INTERVAL 1 MINUTE"),
    "instants": (pa.array(MOMENTS, pa.timestamp("us", "Asia/Tokyo")), "1 minute", "INTERVAL 1 MINUTE"),
    "unsigned": (pa.array([0, 1, 2**63 - 1, 2**63, 2**64 - 1], pa.uint64()), None, None),
    "nanoseconds": (pa.array([0, 1, 999, 1000, 1001], pa.timestamp("ns")), None, None),
    "texts": (pa.array(["", "a", "A", "a ", "ä", "Z", "\U0001f600", "\uff5e"]), None, None),
}
RANGES = [
    "S < T",
    "S <= F, T <= E",
    "S < F, T < E",
    "abs(S - T) <= W",
    "S - T < W, T - S < W",
    "T >= S - W, T <= S + W",
    "S < T, T <= S + W",
    "S - T > W",
]


def table_of(values):
    """Each value and NULL for a node of its own in one group, and then some more rows for the first nodes."""
    values = pa.concat_arrays([values, pa.nulls(1, values.type)])
    rng, n = np.random.default_rng(1), len(values)
    return pa.table(
        {
            "id": np.concatenate([np.arange(n), rng.integers(0, 3, n)]),
            "grp": np.concatenate([np.zeros(n, int), rng.integers(0, 2, n)]),
            "s": values.take(np.tile(np.arange(n), 2)),
            "e": values.take(rng.integers(0, n, 2 * n)),
        }
    )


def arcs(g):
    return {(u, v): g.get_edge_data(u, v).get("weight") for u in g for v in g.neighbors(u)}


def is_range(db, query, **options):
    return "Range (" in str(db.explain(query, **options))


@pytest.mark.parametrize("name", COLUMNS)
def test_a_range_gives_what_the_join_gives(name):
    values, width, sql_width = COLUMNS[name]
    connection = duckdb.connect()
    connection.from_arrow(table_of(values)).create("t")
    widened = "::INTEGER" if name == "bytes" else ""
    # In a frame, NaN is a missing value.
    db = gg.connect(connection if name == "floats" else {"t": table_of(values)})
    for condition in RANGES:
        if width is None and "W" in condition:
            continue
        query = f"Edges(A, B, weight = count(*)) :- t(A, G, S, E), t(B, G, T, F), {condition.replace('W', str(width))}."
        test = condition.replace(", ", " AND ").replace("abs(S - T)", "greatest(S - T, T - S)")
        if condition == "T >= S - W, T <= S + W":
            test += " OR S >= T - W AND S <= T + W"
        joined = connection.execute(
            f"SELECT A, B, count(*) FILTER ({test.replace('W', str(sql_width))}) AS n FROM "
            f"(SELECT id A, grp, s{widened} S, e E FROM t) JOIN (SELECT id B, grp, s{widened} T, e F FROM t) "
            "USING (grp) GROUP BY A, B HAVING n > 0"
        )
        assert arcs(db.extract(query, self_loops=True)) == {(a, b): n for a, b, n in joined.fetchall()}, query
        assert is_range(db, query), query


@pytest.mark.parametrize("condition", ["S < T, T <= S + 1 second", "abs(S - T) <= 1 second, S < T"])
def test_nanoseconds_count_in_a_comparison_as_they_do_in_the_join(condition):
    db = gg.connect({"t": table_of(pa.array([0, 1, 999, 10**9, 10**9 + 1, 10**9 + 1000], pa.timestamp("ns")))})
    query = f"Edges(A, B, weight = count(*)) :- t(A, G, S), t(B, G, T), {condition}."
    assert arcs(db.extract(query)) == arcs(db.extract(query, postpone="none"))
    assert is_range(db, query)


@pytest.mark.parametrize("postpone", ["auto", "none"])
@pytest.mark.parametrize(
    ("window", "holds"),
    [
        ("T >= S - 0.1, T <= S + 0.1", lambda s, t: s - 0.1 <= t <= s + 0.1),
        ("S > T - $w, S < T + $w", lambda s, t: t - 0.3 < s < t + 0.3),
        ("S - T <= $w, T - $w <= S", lambda s, t: s - t <= 0.3 and t - 0.3 <= s),
        ("T - S >= -0.3, T <= S + $w", lambda s, t: t - s >= -0.3 and t <= s + 0.3),
    ],
)
def test_a_rounded_window_may_hold_either_way_round(window, holds, postpone):
    rows = [(i % 17, i % 2, (i // 2 - 8) / 10) for i in range(60)]
    db = gg.connect({"t": pd.DataFrame(rows, columns=["id", "grp", "at"])})
    pairs = [(a, b, g, s, t) for a, g, s in rows for b, h, t in rows if g == h and a != b]
    written = collections.Counter((a, b) for a, b, _, s, t in pairs if holds(s, t))
    matches = [(a, b, g) for a, b, g, s, t in pairs if holds(s, t) or holds(t, s)]
    either = collections.Counter(match[:2] for match in matches)
    assert either != written

    def extract(weight, **options):
        query = f"Edges(A, B{weight}) :- t(A, G, S), t(B, G, T), {window}."
        return db.extract(query, params={"w": 0.3} if "$" in window else {}, postpone=postpone, **options)

    assert arcs(extract(", weight = count(*)", directed=True)) == written
    assert arcs(extract(", weight = count(*)")) == either
    assert arcs(extract(", weight = count(*)", directed=False, combine="sum")) == either
    assert arcs(extract(", weight = count(G)")) == collections.Counter(match[:2] for match in set(matches))
    plain = extract("")
    assert not plain.is_directed()
    assert set(arcs(plain)) == set(either)
    asked = {*(set(either) - set(written)), *sorted(written)[::10]}  # each answer takes a query
    assert {(a, b, g) for a, b in asked for g in plain.why(a, b)} == {match for match in matches if match[:2] in asked}


def test_the_counts_of_a_rounded_window_are_not_stored():
    n = np.arange(60_000)
    db = gg.connect({"t": pd.DataFrame({"id": n, "at": n / 10})})
    query = "Edges(A, B, weight = count(*)) :- t(A, S), t(B, T), T >= S - 1000.1, T <= S + 1000.1."
    g = db.extract(query, memory_limit="50MB")
    assert not g.is_directed()
    assert g.get_edge_data(0, 10_001) == {"weight": 1}


def test_a_difference_that_overflows_does_not_wrap_around():
    db = gg.connect({"t": {"id": [1, 2, 3, 4], "at": [-(2**63), -(2**63) + 1, 2**63 - 2, 2**63 - 1]}})
    assert list(db.extract("Edges(A, B) :- t(A, S), t(B, T), abs(S - T) <= 5.").edges()) == [(1, 2), (3, 4)]
    assert list(db.extract("Edges(A, B) :- t(A, S), t(B, T), T - S > 5.").edges()) == [(1, 3), (1, 4), (2, 3), (2, 4)]


@pytest.fixture(scope="module")
def shares():
    rows = [("ann", "x", 0), ("bo", "x", 30), ("cy", "x", 100), ("ann", "y", 500), ("bo", "y", 510), ("cy", "y", 0)]
    share = pd.DataFrame(rows, columns=["account", "link", "second"])
    share["at"] = NOON + pd.to_timedelta(share.pop("second"), unit="s")
    return gg.connect({"share": share, "span": {"seconds": [10, 70]}})


SHARED = "share(A, L, S), share(B, L, T)"


def test_why_names_only_the_groups_in_which_the_two_are_near(shares):
    g = shares.extract(f"Edges(A, B) :- {SHARED}, abs(S - T) <= $w.", params={"w": dt.timedelta(seconds=70)})
    assert not g.is_directed()
    assert (g.why("ann", "bo"), g.why("cy", "bo"), g.why("ann", "cy")) == (["x", "y"], ["x"], [])


def test_each_graph_of_a_collection_may_have_its_own_window(shares):
    query = f"For span(N). Edges(A, B, weight = count(L)) :- {SHARED}, abs(S - T) <= N seconds."
    assert {n: list(g.edges(data="weight")) for n, g in shares.extract_each(query)} == {
        10: [("ann", "bo", 1)],
        70: [("ann", "bo", 2), ("bo", "cy", 1)],
    }
    assert is_range(shares, query)


def test_ordered_ids_do_not_stand_in_the_way_of_a_range_in_an_undirected_graph(shares):
    query = f"Edges(A, B, weight = count(L)) :- {SHARED}, abs(S - T) <= 70 seconds, A < B."
    assert list(shares.extract(query, directed=False).edges(data="weight")) == [("ann", "bo", 2), ("bo", "cy", 1)]
    assert is_range(shares, query, directed=False)
    assert "make more than one range" in str(shares.explain(query))


def test_times_written_as_text_make_a_range():
    db = gg.connect({"stay": {"id": [1, 2, 3], "day": ["30/01/2020", "01/02/2020", "14/03/2020"]}})
    query = "Edges(A, B) :- stay(A, S), stay(B, T), abs(S - T) <= 2 days."
    assert list(db.extract(query).edges()) == [(1, 2)]
    assert is_range(db, query)


@pytest.mark.parametrize("window", ["T >= S - W, T <= S + W", "Lo = S - W, Hi = S + W, Lo <= T, T <= Hi"])
@pytest.mark.parametrize(
    ("texts", "width"),
    [
        (["9", "10", "100", "11"], "1"),
        (["31/01/2020", "01/02/2020", "14/03/2020", "02/02/2020"], "1 day"),
        (["2020-01-31 10:00", "2020-01-31T10:01", "2020-01-31 11:00", "2020-01-31 10:02"], "1 minute"),
    ],
)
def test_sqlite_text_is_read_where_it_meets_a_computed_bound(tmp_path, texts, width, window):
    with contextlib.closing(sqlite3.connect(tmp_path / "t.db")) as connection:
        pd.DataFrame({"id": [1, 2, 3, 4], "at": texts}).to_sql("t", connection, index=False)
    g = gg.connect(tmp_path / "t.db").extract(f"Edges(A, B) :- t(A, S), t(B, T), {window.replace('W', width)}.")
    assert list(g.edges()) == [(1, 2), (2, 4)]


def test_a_window_over_values_that_are_out_of_order_is_still_undirected(tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "t.db")) as connection:
        connection.executescript(
            "CREATE TABLE t (id integer, at real); INSERT INTO t VALUES (1, 0.3), (2, 0.4), (3, ''), (4, 5)"
        )
    db = gg.connect(tmp_path / "t.db")
    for weight, value in ("", None), (", weight = count(*)", 1):
        g = db.extract(f"Edges(A, B{weight}) :- t(A, S), t(B, T), T >= S - 0.1, T <= S + 0.1.")
        assert arcs(g) == {(1, 2): value, (2, 1): value}


@pytest.mark.parametrize(
    ("condition", "degrees"),
    [("abs(S - T) <= 10000", (10_000, 20_000)), ("A < B", (59_999, 29_999)), ("S <= F, T <= E", (10_000, 20_000))],
)
def test_a_billion_pairs_are_never_listed(condition, degrees):
    n = np.arange(60_000)
    db = gg.connect({"t": pd.DataFrame({"id": n, "grp": 0, "s": n, "e": n + 10_000})})
    query = f"Edges(A, B) :- t(A, G, S, E), t(B, G, T, F), {condition}."
    g = db.extract(query, memory_limit="200MB")
    assert tuple(len(list(g.neighbors(v))) for v in (0, 30_000)) == degrees
    assert db.explain(query).estimated_edges == pytest.approx(1.8e9 if condition == "A < B" else 5.5e8, rel=0.05)


def test_further_joins_on_both_sides_stay_condensed_however_large():
    people, teams = 3000, 3
    member = pd.DataFrame({"person": np.arange(people), "team": np.arange(people) % teams})
    rows = itertools.product(range(teams), range(2000))
    visit = pd.DataFrame([(team, place, team * 10) for team, place in rows], columns=["team", "place", "at"])
    query = "Edges(A, B) :- member(A, X), visit(X, P, S), visit(Y, P, T), member(B, Y), S < T, T <= S + 10."
    g = gg.connect({"member": member, "visit": visit}).extract(query, memory_limit="20MB")
    assert [{v % teams for v in g.neighbors(u)} for u in range(teams)] == [{1}, {2}, set()]
    assert g.stats().stored_edges < 20_000
