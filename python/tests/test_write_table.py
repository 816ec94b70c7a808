"""`write_table` on each database that can be written, read back by plain SQL."""

import datetime as dt
import math
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import graphgenpy as gg
from graphgenpy._database import table_rows

SCRIPT = "CREATE TABLE m (a int, p int); INSERT INTO m VALUES (1, 7), (2, 7), (2, 8), (3, 8), (1, 9), (2, 9), (4, 5)"
TEXTS = ["007", "1e3", "=1+1", "", " a ", "NULL", "\\N", "it's", 'a"b', "a\tb\nc\\", "😀", "'); DROP TABLE m; --"]


@pytest.fixture(params=["postgresql", "mariadb", "sqlite"])
def engine(request):
    return request.param


@pytest.fixture
def db(engine, make_db):
    return make_db(engine, SCRIPT)


def read(db, table):
    (rows,) = db._sql(f'SELECT * FROM "{table}" ORDER BY 1, 2')
    return db.tables[table].columns, rows


def test_results_are_joined_by_id(db):
    g = db.project("m", "a", "p")
    db.write_table("scores", {"degree": g.degree(), "rank": g.pagerank()})
    assert read(db, "scores") == (("id", "degree", "rank"), [(v, g.degree[v], g.pagerank()[v]) for v in g])
    db.write_table("scores", {"hops": g.bfs(3), "note": {4: "alone", 9: None}}, replace=True)
    assert read(db, "scores")[1] == [(1, 2, None), (2, 1, None), (3, 0, None), (4, None, "alone"), (9, None, None)]
    db.write_table("one", g.degree())
    assert read(db, "one")[0] == ("id", "degree")


def test_a_graph_gives_its_edges(db):
    g = db.project("m", "a", "p", weight="count")
    g.add_edge(3, 4, weight=0.5, Source="by hand")
    db.write_table("pairs", g)
    assert read(db, "pairs") == (
        ("source", "target", "weight", "Source_"),
        [(1, 2, 2, None), (2, 3, 1, None), (3, 4, 0.5, "by hand")],
    )
    typed = db.extract("Edges(A:Actor, P:Film) :- m(A, P), A = 4.")
    db.write_table("typed", typed)
    assert read(db, "typed") == (("source_type", "source", "target_type", "target"), [("Actor", 4, "Film", 5)])
    db.write_table("typed", typed.degree(), replace=True)
    assert read(db, "typed") == (("type", "id", "degree"), [("Actor", 4, 1), ("Film", 5, 1)])
    db.write_table("pairs", g.subgraph([]), replace=True)
    assert read(db, "pairs")[1] == []


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_text_stays_text(db, frame):
    name = 'a "b" `c`; ?%s $1'
    db.write_table("t", frame({"n": list(range(len(TEXTS) + 1)), name: [*TEXTS, None]}))
    assert read(db, "t") == (("n", name), list(enumerate([*TEXTS, None])))


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pa.table])
def test_values_keep_their_types(db, frame):
    values = {"day": dt.date(1950, 1, 2), "at": dt.datetime(2050, 1, 2, 3, 4, 5, 6), "price": Decimal("1.25")}
    values |= {"yes": True, "data": b"\0\xff", "ratio": 1e-300}
    db.write_table("t", frame({"n": [1, 2]} | {name: [value, None] for name, value in values.items()}))
    g = db.extract(
        f"Nodes(N, {', '.join(f'{c} = X{c}' for c in values)}) :- t(N, {', '.join(f'X{c}' for c in values)})."
    )
    assert (dict(g.nodes[1]), dict(g.nodes[2])) == (values, {})


def test_values_that_need_another_form(db):
    key, instant = uuid.UUID(int=5), dt.datetime(2020, 1, 1, 12, tzinfo=dt.timezone(dt.timedelta(hours=2)))
    columns = {"big": [2**70 + 1], "key": [key], "at": [instant], "list": [["é", 1]], "wait": [dt.timedelta(minutes=1)]}
    db.write_table("t", columns | {"nan": np.array([math.nan])})
    ((big, found, at, *others),) = read(db, "t")[1]
    assert (Decimal(big), str(found), others) == (2**70 + 1, str(key), ['["é", 1]', 60, None])
    assert str(at).startswith("2020-01-01 10:00:00")


def test_a_description_keeps_its_index(db):
    g = db.project("m", "a", "p")
    db.write_table("t", g.describe(g.connected_components(), top=1))
    assert read(db, "t") == (("community", "size", "members", "groups"), [(0, 3, "[2]", "[7]"), (1, 1, "[4]", "[5]")])


def test_an_index_without_a_name_is_kept_unless_it_numbers_the_rows(make_db):
    db = make_db("sqlite", SCRIPT)
    frame = pd.DataFrame({"rank": {"Ann": 1, "Bo": 2}, "age": {"Ann": 7, "Bo": 8}})
    db.write_table("by_id", frame)
    db.write_table("numbered", frame.reset_index(drop=True)[1:])
    assert read(db, "by_id") == (("id", "rank", "age"), [("Ann", 1, 7), ("Bo", 2, 8)])
    assert read(db, "numbered") == (("rank", "age"), [(2, 8)])


def test_it_replaces_only_its_own_tables_and_only_if_asked(db):
    g = db.project("m", "a", "p")
    db.write_table("t", g)
    db.store(g, "kept")
    for name, replace, message in (
        ("m", True, "did not make"),
        ("t", False, "replace=True"),
        ("kept_graph", True, "part of"),
    ):
        with pytest.raises(gg.SourceError, match=message):
            db.write_table(name, g.degree(), replace)
    assert (len(read(db, "m")[1]), read(db, "t")[1], len(db.load("kept"))) == (7, [(1, 2), (2, 3)], 4)


def test_a_failure_part_of_the_way_leaves_the_old_table_whole(db, engine, monkeypatch):
    monkeypatch.setattr(table_rows, "_ROWS_AT_ONCE", 2)
    db.write_table("t", {"a": [1, 2, 3, 4, 5], "b": list("vwxyz")})
    before = read(db, "t")

    def interrupted():
        yield pa.record_batch({"a": [8, 9]})
        raise OSError("the stream broke")

    unfit = {"postgresql": "a\0b", "mariadb": math.inf, "sqlite": "\udc80"}[engine]
    for name in ("t", "new"):
        with pytest.raises(gg.SourceError, match='the column "x" holds'):
            db.write_table(name, {"x": [None] * 5 + [unfit]}, replace=True)
        with pytest.raises(OSError, match="the stream broke"):
            db.write_table(name, pa.RecordBatchReader.from_batches(pa.schema({"a": pa.int64()}), interrupted()), True)
    assert (read(db, "t"), sorted(db.tables)) == (before, ["m", "t"])
    assert len(before[1]) == 5


@pytest.mark.parametrize(
    ("name", "data", "error", "message"),
    [
        ("", {"a": [1]}, ValueError, "a table needs a name"),
        ("t" * 64, {"a": [1]}, ValueError, "1 to 63 bytes"),
        ("t", {}, ValueError, "at least one column"),
        ("t", {"ID": {1: 2}}, ValueError, "two columns would be called"),
        ("t", {"a": [1], "b": [1, 2]}, ValueError, "one length"),
        ("t", {"a": [object()]}, TypeError, "holds a object"),
        ("t", {1: 0.5}, TypeError, "a dict of results"),
        ("t", [(1, 2)], TypeError, "a dict of results"),
        ({"a": [1]}, "t", TypeError, "name first"),
    ],
)
def test_wrong_arguments(make_db, name, data, error, message):
    db = make_db("sqlite", SCRIPT)
    with pytest.raises(error, match=message):
        db.write_table(name, data)
    assert list(db.tables) == ["m"]


def test_files_and_frames_are_not_written_to():
    with pytest.raises(gg.SourceError, match=r"g\.write"):
        gg.connect({"m": {"a": [1]}}).write_table("t", {"a": [1]})
