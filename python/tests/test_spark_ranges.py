"""Ranges on Spark, against Spark's own join and the local engine. Each key of the table is a case of its own."""

import datetime as dt
import math
import random
import re
from decimal import Decimal

import pyarrow as pa
import pytest
from spark_graphs import columns
from spark_session import add_tables, assert_same, assert_same_edges, require_spark, settings, values

require_spark()

import graphgenpy.spark as ggs  # noqa: E402


def random_events(seed):
    """Ties, NULLs, repeated rows, nodes with many rows under one key, and periods that are empty, inverted or long."""
    dice = random.Random(seed)
    floats = [math.nan, math.inf, -math.inf, -0.0, 1e-20, 1e300, *(k / 10 for k in range(-6, 9))]
    extremes = [-(2**63), 1 - 2**63, 2**63 - 2, 2**63 - 1]

    def perhaps(value):
        return value if dice.random() < 0.93 else None

    rows = []
    for key, (size, people) in enumerate([(1, 1), (2, 9), (9, 2), (25, 30), (60, 12), (70, 60)]):
        for _ in range(size):
            start = dice.randrange(-10, 30)
            end = start + dice.choice([-4, -1, 0, 0, 1, 2, 3, 5, 40])
            at = dt.datetime(2024, 3, 10, 7) + dt.timedelta(seconds=20 * start, microseconds=dice.randrange(2))
            details = [
                dice.choice([*extremes, *range(12)]),
                dice.choice(floats),
                Decimal(start) / 4 + dice.choice([0, Decimal("1e-18")]),
                at,
                dt.date(1970, 1, 1) + dt.timedelta(start),
                dt.date(1970, 1, 1) + dt.timedelta(end),
            ]
            rows.append([perhaps(value) for value in [dice.randrange(people), f"key {key}", *details]])
    table = columns("who place n x price at came went", rows + rows[::9])
    return table | {"price": pa.array(table["price"], pa.decimal128(38, 18))}


TABLES = {"event": random_events(1), "other": random_events(2)}


def listed(frame):
    return sorted(map(tuple, frame.collect()))


def test_near_times_count_their_keys(spark, both):
    query = """
        Edges(A, B, weight = count(G)) :- event(A, G, at: S), event(B, G, at: T), abs(S - T) <= 60 seconds.
    """
    with settings(spark, {"spark.sql.session.timeZone": "America/New_York"}):  # whose clocks jump among these times
        g, local = both(TABLES, query, self_loops=True)
    assert (g.representation, g.is_directed()) == ("cdup", False)
    assert_same_edges(g, local)
    assert_same(g.degree("weight"), local.degree("weight"))
    assert_same_edges(ggs.from_graph(spark, local), local)


def test_a_rounded_window_counts_the_rows_that_meet_either_way_round(both):
    query = "Edges(A, B, weight = count(*)) :- event(A, G, x: S), event(B, G, x: T), T - S >= -0.3, T <= S + 0.3."
    g, local = both(TABLES, query, self_loops=True)
    assert (g.representation, g.is_directed()) == ("cdup", False)
    assert_same_edges(g, local)


def test_a_window_whose_values_do_not_rise_together_is_left_to_sparks_join(both):
    tables = {"t": columns("who width x", [(k, math.inf, x) for k, x in enumerate([-math.inf, 0.0, 1.0, math.inf])])}
    g, local = both(tables, "Edges(A, B, n = count(*)) :- t(A, W, S), t(B, W, T), T >= S - W, T <= S + W.")
    assert (g.representation, g.is_directed()) == ("exp", False)
    assert_same_edges(g, local)


def test_later_dates_count_their_rows_in_both_directions(both):
    query = """
        Nodes(A) :- event(A), A != 3.
        Edges(A, B, weight = count(*)) :- event(A, G, came: S), other(B, G, came: T), S < T, T <= S + 7 days.
    """
    g, local = both(TABLES, query, directed=False, combine="sum")
    assert g.representation == "cdup"
    assert_same(g.degree("weight"), local.degree("weight"))


@pytest.mark.parametrize(
    ("source", "target", "condition", "sql"),
    [
        ("n: S", "n: T", "S - 2 < T, T <= S + 3", "b.n - 0BD - a.n BETWEEN -1 AND 3"),
        ("price: S", "price: T", "abs(S - T) < 1", "abs(a.price::DECIMAL(30, 18) - b.price::DECIMAL(30, 18)) < 1"),
        ("came: F, went: T", "came: F2, went: T2", "F < T2, F2 + 1 <= T", "a.came < b.went AND b.came + 1 <= a.went"),
        ("x: X, came: S", "x: Y, came: T", "X <= Y, T < S", "a.x <= b.x AND b.came < a.came"),
    ],
    ids=["integers at their limits", "decimals", "overlap", "values of two types"],
)
def test_each_pair_of_rows_that_sparks_join_matches_has_one_path(spark, source, target, condition, sql):
    add_tables(spark, TABLES)
    query = f"Edges(A, B, n = count(*)) :- event(A, G, {source}), other(B, G, {target}), {condition}."
    g = ggs.extract(spark, query, self_loops=True)
    join = f"event a JOIN other b ON a.place = b.place AND {sql} WHERE a.who + b.who IS NOT NULL"
    assert g.representation == "cdup"
    assert listed(g.edges()) == listed(spark.sql(f"SELECT a.who, b.who, count(*) FROM {join} GROUP BY 1, 2"))


def test_a_threshold_on_near_floats_without_a_key(both):
    query = "Edges(A, B, n = count(*)) :- event(A, x: S), event(B, x: T), abs(S - T) <= 0.3, A != B, n >= 3."
    g, local = both(TABLES, query)
    assert_same_edges(g, local)
    assert sorted(node for (node,) in g.nodes.collect()) == list(local)


def test_one_large_group_is_never_joined_with_itself(spark):
    """A few periods span the whole group. No join compares values, and no step makes nearly as many rows as pairs."""
    count = 3000
    periods = spark.range(count).selectExpr("id", "id AS start", f"IF(id % 1000 = 0, {count}, id + 3) AS end")
    periods.createOrReplaceTempView("period")
    history = spark._jsparkSession.sharedState().statusStore()
    earlier = history.executionsList().last().executionId() if history.executionsCount() else -1
    query = """
        Edges(A, B) :- period(A, From1), period(B, From2), From1 < From2.
        Edges(A, B) :- period(A, From1, To1), period(B, From2, To2), From1 <= To2, From2 <= To1.
    """
    g = ggs.extract(spark, query)
    assert set(values(g.connected_components()).values()) == {0}
    assert g._graph.count_rows() < 4 * count * math.log2(count)

    spark.sparkContext._jsc.sc().listenerBus().waitUntilEmpty()
    runs = spark._jvm.scala.jdk.javaapi.CollectionConverters.asJava(history.executionsList())
    runs = [run for run in runs if run.executionId() > earlier]
    plans = "\n".join(run.physicalPlanDescription() for run in runs)
    conditions = re.findall(r"Join condition: (.*)", plans)
    assert conditions
    assert [condition for condition in conditions if re.search("[<>]", condition)] == []
    figures = " ".join(history.executionMetrics(run.executionId()).values().mkString(";") for run in runs)
    counts = [int(figure.replace(",", "")) for figure in re.findall(r"(?<=;)[\d,]+(?=;)", figures)]
    assert count < max(counts) < 8 * count * math.log2(count)
