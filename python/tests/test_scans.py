"""Frames and Parquet files that are read without DuckDB give what DuckDB gives: graphs, types, warnings and errors."""

import datetime as dt
import subprocess
import sys
import warnings
from dataclasses import replace
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import graphgenpy as gg
from graphgenpy._database.sources import open_table, scan
from graphgenpy._database.sources.files import parquet_columns
from graphgenpy._database.sources.tables_session import TablesSession
from graphgenpy._native import bridge

SHARED = "Edges(A, B) :- m(A, P), m(B, P)."
QUERIES = [
    "Nodes(A, P) :- m(A, P). Edges(A, B) :- m(A, P), m(B, P).",  # as a property and as a key
    "Edges(P, Q, n = count(*)) :- m(A, P), m(A, Q).",  # as an id, and in a probe for repeated rows
]
PICKS = [0, 1, None, 2, 1, 0, None, None, None, None, 2, 2, 0]


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(open_table, "BATCH_ROWS", 3)
    monkeypatch.setattr(parquet_columns, "BATCH_ROWS", 3)


def outcome(tables, queries):
    """Return all that a user can see of some queries, and how many statements they sent to DuckDB."""
    seen, topics = [], []
    token = bridge.observer.set(lambda topic, _: topics.append(topic))
    with warnings.catch_warnings(record=True) as caught, gg.connect(tables) as db:
        warnings.simplefilter("always")
        try:
            seen += [(table.columns, table.types, table.rows) for table in db.tables.values()]
            for query in queries:
                g = db.extract(query)
                seen += [repr([(v, dict(g.nodes[v])) for v in g]), repr(list(g.edges(data=True)))]
        except gg.GraphGenError as error:
            seen.append(repr(error))
        finally:
            bridge.observer.reset(token)
    return [*seen, *(str(warning.message) for warning in caught)], topics.count("query")


def assert_as_with_duckdb(tables, queries=QUERIES):
    found, _ = outcome(tables, queries)
    session, opened = TablesSession.session, TablesSession._open
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TablesSession, "session", lambda self: session(self)._replace(source={"hosted": "duckdb"}))
        patch.setattr(TablesSession, "_open", lambda self, name: replace(opened(self, name), plain=None))
        expected, _ = outcome(tables, queries)
    assert found == expected
    return found


def extremes(dtype):
    return pa.array([np.iinfo(dtype).min, 7, np.iinfo(dtype).max], pa.from_numpy_dtype(dtype))


TIMES = [dt.datetime(1969, 12, 31, 23, 59, 59), dt.datetime(2024, 5, 6, 12), dt.datetime(2200, 1, 1)]
VALUES = {
    **{dtype: extremes(dtype) for dtype in ("int8", "int16", "int32", "int64", "uint8", "uint16", "uint32")},
    "close integers": pa.array([10, 12, 11]),
    "far integers": pa.array([0, 2**32 - 2, 2**31]),
    "around 32 bits": pa.array([1, 2**32 - 1, 2**32]),
    "uint64": pa.array([0, 7, 2**63 - 1], pa.uint64()),
    "booleans": pa.array([True, False, True]),
    "floats": pa.array([0.1, float("inf"), 2.0**60]),
    "zeros and NaN": pa.array([0.0, -0.0, float("nan")]),
    "float32": pa.array([0.1, 1e-30, 3.0], pa.float32()),
    "texts": pa.array(["", "é\0", "x" * 300]),
    "spellings": pa.array(["Ann Lee", "ann  lee", "Bo"], pa.large_string()),
    "lists in text": pa.array(["a; b", "b; c; d", "d; a"]),
    "categories": pa.array(["x", "y", "z"]).dictionary_encode(),
    "a NULL category": pa.DictionaryArray.from_arrays(pa.array([0, 1, 2], pa.int8()), ["x", None, "z"]),
    "decimals": pa.array([Decimal("1.50"), Decimal("-0.01"), Decimal(3)], pa.decimal128(9, 2)),
    "tiny decimals": pa.array([Decimal("1e-30"), Decimal("0.5"), Decimal(0)], pa.decimal128(38, 38)),
    "dates": pa.array([time.date() for time in TIMES]),
    **{f"times in {unit}": pa.array(TIMES, pa.timestamp(unit)) for unit in ("s", "ms", "us", "ns")},
    **{f"instants in {unit}": pa.array(TIMES, pa.timestamp(unit, "Asia/Tokyo")) for unit in ("ms", "us")},
    "durations": pa.array([1, 2, 3], pa.duration("s")),
    "bytes": pa.array([b"\xff", b"", b"x"]),
    "lists": pa.array([[1], [1, 2], []]),
}


def members(values):
    """Return a table whose columns are cut into different chunks, and start within their buffers."""
    p = values.take(pa.array([0, *PICKS]))[1:]
    a = pa.array([0, 0, 1, 2, 3, 4, 5, None, 6, 7, 8, 9, 0, None, 11])[2:]
    return pa.table({"a": pa.chunked_array([a[:4], a[4:4], a[4:]]), "p": pa.chunked_array([p[:1], p[1:8], p[8:]])})


@pytest.mark.parametrize("name", VALUES)
def test_each_type_in_an_arrow_table(name):
    assert_as_with_duckdb({"m": members(VALUES[name])})


@pytest.mark.parametrize("name", [name for name in VALUES if name != "a NULL category"])  # which Arrow cannot write
def test_each_type_in_parquet(name, tmp_path):
    pq.write_table(members(VALUES[name]), tmp_path / "m.parquet", row_group_size=5)
    assert_as_with_duckdb(tmp_path / "m.parquet")


def test_integers_beyond_a_signed_word_are_the_same_ids():
    assert_as_with_duckdb({"m": members(extremes("uint64"))}, [SHARED, "Edges(A, P) :- m(A, P)."])


NUMBERS = np.array([5, 6, 5, 7, 6, 5])
FRAMES = {
    "NumPy": lambda: {"a": np.arange(6, dtype=np.uint16), "p": NUMBERS},
    "strided": lambda: {"a": np.arange(12)[::-2], "p": NUMBERS.astype(">i4")},
    "masked": lambda: {"a": range(6), "p": np.ma.masked_equal(NUMBERS, 6)},
    "two dimensions": lambda: pd.DataFrame(np.column_stack([np.arange(6), NUMBERS])),
    "nullable": lambda: pd.DataFrame({"a": [1, 2, None, 4], "p": [5, 5, 5, None]}, dtype="Int32"),
    "NaN for NULL": lambda: pd.DataFrame({"a": [1, 2, None, 4], "p": [5, 5, 5, None]}),
    "Arrow-backed": lambda: members(VALUES["texts"]).to_pandas(types_mapper=pd.ArrowDtype),
    "categorical": lambda: pd.DataFrame({"a": [1, 2, 3, 4], "p": ["x", None, "x", "y"]}, dtype="category"),
    "named index": lambda: pd.DataFrame({"p": ["x", "x", "y"]}, pd.Index([1, 2, 3], name="a")),
    "doubtful objects": lambda: {"a": [1, 2, 3], "p": [1, "1", 1.0]},
    "Polars": lambda: pl.DataFrame({"a": [1, 2, 3, 4], "p": ["x", "y", None, "y"]}).slice(1),
    "Polars categories": lambda: pl.DataFrame({"a": [1, 2, 3], "p": pl.Series(["x", "y", "x"], dtype=pl.Categorical)}),
    "views": lambda: {"a": range(4), "p": pa.array(["x" * 20, None, "x" * 20, "y"], pa.string_view())},
    "no rows": lambda: members(VALUES["texts"]).slice(0, 0),
    "no columns": dict,
    "only NULLs": lambda: pa.table({"a": [1, 2], "p": pa.array([None, None], pa.int64())}),
    "repeated rows": lambda: {"a": [1, 1, 1, 2], "p": [5, 5, 6, 6]},
    "odd names": lambda: pa.table([[1, 2], [5, 5]], ['"a" IS NOT NULL', '"A" is not null']),
}


@pytest.mark.parametrize("name", FRAMES)
def test_each_kind_of_frame(name):
    assert_as_with_duckdb({"m": FRAMES[name]()})


@pytest.mark.parametrize("options", [{"store_schema": False}, {"version": "1.0"}, {"flavor": "spark"}])
def test_parquet_from_older_writers(options, tmp_path):
    names = ["uint32", "categories", "times in ms", "instants in us"]
    columns = {"a": [1, 2, 3], **{name: VALUES[name] for name in names}}
    pq.write_table(pa.table(columns), tmp_path / "m.parquet", **options)
    assert_as_with_duckdb(tmp_path, ["Nodes(A, P, Q, R, S) :- m(A, P, Q, R, S). Edges(A, A) :- m(A)."])


@pytest.mark.parametrize("value", ["uuid()", "'x'::ENUM('x')", "'1'::JSON", "1::HUGEINT", "{'a': 1}", "'12:00'::TIME"])
def test_parquet_with_types_of_duckdb(value, tmp_path):
    duckdb.sql(f"SELECT range AS a, {value} AS p FROM range(3)").write_parquet(str(tmp_path / "m.parquet"))
    assert_as_with_duckdb(tmp_path)


@pytest.mark.parametrize("folders", [("", ""), ("year=1", "year=2")])
def test_parquet_in_parts(folders, tmp_path):
    for number, folder in enumerate(folders):
        (tmp_path / folder).mkdir(exist_ok=True)
        pq.write_table(members(VALUES["texts"]).slice(6 * number, 6), tmp_path / folder / f"part-{number}.parquet")
    assert_as_with_duckdb({"m": tmp_path, "one": tmp_path / folders[0] / "part-0.parquet"})


def test_text_that_is_not_utf8(tmp_path):
    table = pa.table({"a": range(6), "p": pa.array([b"x"] * 5 + [b"\xff"]).view(pa.string())})
    pq.write_table(table, tmp_path / "m.parquet")
    assert "SourceError" in assert_as_with_duckdb(tmp_path)[-1]
    assert_as_with_duckdb({"m": table})


@pytest.mark.parametrize("damaged", [slice(300, 400), slice(-20, None)], ids=["a page", "the footer"])
def test_a_damaged_file_is_named(damaged, tmp_path):
    path = tmp_path / "m.parquet"
    pq.write_table(pa.table({"a": range(40), "p": range(40)}), path, row_group_size=10)
    data = bytearray(path.read_bytes())
    data[damaged] = b"\xff" * len(data[damaged])
    path.write_bytes(data)
    with pytest.raises(gg.SourceError, match=r"cannot read .*m\.parquet"):
        gg.connect(path).extract(SHARED)


def test_duckdb_takes_over_where_arrow_fails(monkeypatch):
    fetch = scan.Scan.fetch

    def fail_later(self):
        if self.rows_given:
            raise pa.ArrowNotImplementedError
        return fetch(self)

    monkeypatch.setattr(scan.Scan, "fetch", fail_later)
    assert_as_with_duckdb({"m": members(VALUES["texts"])})


@pytest.mark.parametrize("name", ["close integers", "spellings", "times in us"])
def test_plain_queries_and_their_probes_are_all_scans(name):
    table = members(VALUES[name]).drop_null()
    assert outcome({"m": table}, QUERIES)[1] == 0


def test_duckdb_is_not_imported_for_scans(tmp_path):
    pq.write_table(members(VALUES["texts"]), tmp_path / "m.parquet")
    code = f"""if True:
        import sys, numpy as np, graphgenpy as gg
        for source in {{"m": {{"a": np.arange(3), "p": np.ones(3, int)}}}}, {str(tmp_path)!r}:
            print(gg.connect(source).extract({SHARED!r}).number_of_edges(), "duckdb" in sys.modules)
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["3", "False", "3", "False"]


def test_a_graph_keeps_nothing_of_its_frame():
    columns = {"a": np.array([1, 2, 3]), "p": np.array([5, 5, 6])}
    db = gg.connect({"m": columns})
    before = db.extract(QUERIES[0])
    columns["a"] += 10
    columns["p"][:] = 7
    assert (list(before.edges()), before.nodes[3]["P"]) == ([(1, 2)], 6)
    assert list(db.extract(SHARED).edges()) == [(11, 12), (11, 13), (12, 13)]


def test_an_interrupted_scan_leaves_the_database_usable():
    db = gg.connect({"m": {"a": np.arange(30), "p": np.arange(30) // 2}})
    fetches = iter(range(4))

    def interrupt(topic, _):
        if topic == "fetch" and next(fetches, None) is None:
            raise KeyboardInterrupt

    token = bridge.observer.set(interrupt)
    with pytest.raises(KeyboardInterrupt):
        db.extract(SHARED)
    bridge.observer.reset(token)
    assert db.extract(SHARED).number_of_edges() == 15
