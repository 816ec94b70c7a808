"""`project` with times, periods and values, against pandas' self-joins and dense products."""

import datetime as dt
import itertools

import numpy as np
import pandas as pd
import pytest
from edge_lists import weights

import graphgenpy as gg

CREW, TAGS = gg.split("crew", ";"), gg.split("tags", "|")
SHAPES = [("who", "place"), ("who", ["place", "floor"]), ("who", TAGS), (CREW, "place"), (["who", "floor"], "place")]
MINUTE = dt.timedelta(minutes=1)


def random_rows():
    """Ties, repeated rows, names twice in a cell, periods that end before they start, and NULLs in each detail."""
    dice = np.random.default_rng(3)
    count = 70

    def with_nulls(values):
        return pd.Series(values, dtype="Int64").mask(dice.random(count) < 0.1)

    def cells(values, sep):
        return [sep.join(dice.choice(list(values), dice.integers(4))) for _ in range(count)]

    starts = dice.integers(40, size=count)
    rows = pd.DataFrame(
        {
            "who": dice.choice(list("abcdefghijkl"), count),
            "crew": cells("mnopqrst", "; "),
            "place": with_nulls(dice.integers(5, size=count)),
            "floor": dice.integers(2, size=count),
            "tags": cells("uvwxyz", "|"),
            "from": with_nulls(starts),
            "to": with_nulls(starts + dice.integers(-1, 6, size=count)),
            "stars": with_nulls(dice.integers(-2, 6, size=count)),
        }
    )
    rows["at"] = pd.Timestamp("2024-02-29 23:40") + pd.to_timedelta(rows["from"].astype(float), unit="min")
    return pd.concat([rows, rows.head(6)], ignore_index=True)


def memberships(rows, node, via, details):
    """Return a row for each `node` and `group` of each `row`, unless one of them or of the details is NULL."""
    nodes, groups = (part if isinstance(part, list) else [part] if part else [] for part in (node, via))
    rows = rows.reset_index(names="row")
    for part in nodes + groups:
        if not isinstance(part, str):
            pieces = [sorted({x.strip() for x in cell.split(part.sep)} - {""}) for cell in rows[part.column]]
            rows = rows.assign(**{part.column: pieces}).explode(part.column, ignore_index=True)
    nodes, groups = ([getattr(part, "column", part) for part in parts] for parts in (nodes, groups))
    rows = rows.dropna(subset=[*nodes, *groups, *details])
    records = rows.to_dict("records")
    return rows.assign(
        node=["|".join(str(record[name]) for name in nodes) for record in records],
        group=[str([record[name] for name in groups]) for record in records],
    )


@pytest.mark.parametrize(("node", "via"), [*SHAPES, ("who", None), (CREW, None), ([CREW, "floor"], None)], ids=str)
@pytest.mark.parametrize(
    ("timing", "meet"),
    [
        ({"time": "from", "within": 3}, "abs(from_x - from_y) <= 3"),
        ({"time": "at", "within": 2 * MINUTE}, "abs(from_x - from_y) <= 2"),
        ({"during": ("from", "to")}, "from_x <= to_y and from_y <= to_x"),
    ],
    ids=["numbers", "times", "periods"],
)
def test_only_rows_that_meet_in_time_link_their_nodes(node, via, timing, meet):
    rows = random_rows()
    members = memberships(rows, node, via, timing.get("during", ["from"]))
    members = members[["node", "group"]].join(members[["from", "to"]].astype(float))
    matches = members.merge(members, on="group").query(meet)
    pairs = matches.query("node_x < node_y").groupby(["node_x", "node_y"])["group"]
    counts = dict(pairs.size() if via is None else pairs.nunique())
    db = gg.connect({"visit": rows})

    g = db.project("visit", node, via, **timing)
    assert (list(g.edges()), g.is_directed()) == (sorted(counts), False)
    assert set(matches["node_x"]) <= set(g) <= set(members["node"])
    assert weights(db.project("visit", node, via, weight="count", **timing)) == counts
    g = db.project("visit", node, via, min_weight=2, **timing)
    assert weights(g) == weights(db.extract(g.query)) == {pair: n for pair, n in counts.items() if n >= 2}


def test_a_group_is_too_large_by_all_its_members_whenever_they_came():
    rows = {"who": list("abcdef"), "place": [1, 1, 1, 2, 2, 2], "at": [0, 1, 50, 0, 1, None]}
    g = gg.connect({"visit": rows}).project("visit", "who", "place", time="at", within=5, max_group_size=2)
    assert (list(g), list(g.edges())) == (list("abcde"), [("d", "e")])


def test_times_and_periods_on_every_source(make_db, engine):
    script = """
        CREATE TABLE stay (who text, ward integer, came timestamp NULL, day date, gone date);
        INSERT INTO stay VALUES ('a', 1, '2024-01-01 10:00:00', '2024-01-01', '2024-01-03'),
            ('b', 1, '2024-01-01 10:01:00', '2024-01-03', '2024-01-04'),
            ('c', 1, '2024-01-01 10:02:01', '2024-01-06', NULL), ('d', 2, '2024-01-01 10:00:00', '2024-01-01', NULL);
    """
    db = make_db(engine, script)
    for timing in {"time": "came", "within": MINUTE}, {"time": "day", "within": 2}, {"during": ["day", "gone"]}:
        assert list(db.project("stay", "who", "ward", **timing).edges()) == [("a", "b")]


@pytest.mark.parametrize(
    ("within", "written"),
    [
        (dt.timedelta(0), "0 seconds"),
        (dt.timedelta(weeks=1), "7 days"),
        (pd.Timedelta("1h"), "1 hour"),
        (np.timedelta64(90, "s"), "90 seconds"),
        (dt.timedelta(milliseconds=1500), "1500 milliseconds"),
        (dt.timedelta(days=400, microseconds=7), "34560000000.007 milliseconds"),
    ],
)
def test_a_duration_is_written_into_the_rules_exactly(within, written):
    start = pd.Timestamp("2024-01-01")
    times = [start, start + within, start - within - pd.Timedelta(microseconds=1)]
    g = gg.connect({"t": pd.DataFrame({"who": [1, 2, 3], "at": times})}).project("t", "who", time="at", within=within)
    assert g.query == f"Edges(A, B) :- t(who: A, at: S), t(who: B, at: T), abs(S - T) <= {written}."
    assert list(g.edges()) == [(1, 2)]


def test_a_detail_may_be_a_column_of_the_id_or_be_named_like_a_variable():
    db = gg.connect({"t": {"S": [1, 2, 9], "Row": ["x;x", "y", "z"], "X": [1, 1, 1]}})
    assert list(db.project("t", "S", time="S", within=1).edges()) == [(1, 2)]
    g = db.project("t", ["S", gg.split("Row", ";")], time="S", within=1, weight="count")
    assert weights(g) == {("1|x", "2|y"): 1}
    assert list(db.project("t", "S", "X", during=("S", "S")).edges()) == []


@pytest.mark.parametrize(("node", "via"), [*SHAPES, (CREW, None)], ids=str)
@pytest.mark.parametrize(
    ("weight", "value"), [("association", None), ("overlap", None), ("dot", "stars"), ("cosine", "stars")]
)
def test_weights_are_those_of_the_dense_product(node, via, weight, value):
    rows = random_rows()
    members = memberships(rows, node, via or "row", [value] if value else [])
    held = pd.crosstab(members["node"], members["group"]).clip(upper=1)
    values = members.pivot_table(value, "node", "group", "sum", fill_value=0) if value else held
    product = values.to_numpy(float) @ values.to_numpy(float).T
    own = product.diagonal()
    divisor = {
        "association": np.outer(own, own),
        "overlap": np.minimum.outer(own, own),
        "dot": np.ones_like(product),
        "cosine": np.sqrt(np.outer(own, own)),
    }[weight]
    dense = np.divide(product, divisor, out=np.zeros_like(product), where=divisor > 0)
    shared = held.to_numpy() @ held.to_numpy().T
    pairs = itertools.combinations(enumerate(held.index), 2)
    expected = {(u, v): dense[i, j] for (i, u), (j, v) in pairs if shared[i, j]}
    db = gg.connect({"rating": rows})

    g = db.project("rating", node, via, weight=weight, value=value)
    assert (list(g), weights(g), g.is_directed()) == (list(held.index), pytest.approx(expected), False)
    assert db.explain(g.query).condensed
    least = -0.01 if value else 0.51 * max(expected.values())
    g = db.project("rating", node, via, weight=weight, value=value, min_weight=least)
    assert weights(g) == pytest.approx({pair: w for pair, w in expected.items() if w >= least})


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"time": "at"}, ValueError, "time needs within"),
        ({"within": 5}, ValueError, "within needs time"),
        ({"time": "at", "within": 60}, TypeError, r"'at' holds times.*timedelta\(seconds=60\)"),
        ({"time": "from", "within": MINUTE}, TypeError, "'from' does not hold times"),
        ({"time": "from", "within": 1.5 * MINUTE}, TypeError, "within=90 if it holds seconds, or within=90000 if"),
        ({"time": "at", "within": "5min"}, TypeError, "must be a duration such as"),
        ({"time": "at", "within": -MINUTE}, ValueError, "cannot be negative"),
        ({"time": "from", "within": float("nan")}, ValueError, "must be finite"),
        ({"time": "from", "within": True}, TypeError, "must be a number"),
        ({"time": ("from", "to"), "within": 1}, TypeError, "pass during"),
        ({"time": "form", "within": 1}, gg.QueryError, "Did you mean from"),
        ({"during": "to"}, TypeError, "two columns"),
        ({"during": ("from", "to", "at")}, TypeError, "two columns"),
        ({"during": ("from", "to"), "within": 1}, ValueError, "during cannot go with"),
        ({"during": ("from", "to"), "weight": "jaccard"}, ValueError, 'only weight is "count"'),
        ({"during": ("from", "to"), "via": None, "max_group_size": 5}, ValueError, "max_group_size needs via"),
        ({"during": ("from", "to"), "value": "stars", "weight": "dot"}, ValueError, "value cannot go with"),
        ({"weight": "dot"}, ValueError, "needs value"),
        ({"value": "stars"}, ValueError, 'needs weight="dot" or weight="cosine"'),
        ({"value": "stars", "weight": "count"}, ValueError, 'needs weight="dot" or weight="cosine"'),
        ({"value": ["stars"], "weight": "dot"}, TypeError, "one column"),
        ({"value": "tags", "weight": "dot"}, gg.QueryError, "needs numbers"),
    ],
)
def test_options_that_do_not_fit(options, error, message):
    with pytest.raises(error, match=message):
        gg.connect({"visit": random_rows()}).project("visit", "who", **{"via": "place", **options})
