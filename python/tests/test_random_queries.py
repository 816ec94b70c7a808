"""The random trials of core/extract, on DuckDB. The answers come from the naive evaluator."""

import datetime as dt
import functools
import json
import os
import subprocess

import duckdb
import pytest
from checkout import ROOT

import graphgenpy as gg

SEEDS = range(100, 100 + int(os.environ.get("GRAPHGEN_TEST_SEEDS", "2")))

pytestmark = pytest.mark.filterwarnings("ignore::graphgenpy.GraphGenWarning")


def plain(value):
    """A value as it compares with one from JSON."""
    if isinstance(value, (list, tuple)):
        return tuple(map(plain, value))
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, float):
        return float(f"{round(value, 9):.10g}")
    return value.isoformat() if isinstance(value, dt.date) else value


def contents(key, g):
    arcs = {(u, v): plain(g.get_edge_data(u, v)) for u in g for v in g.neighbors(u)}
    return plain(key if isinstance(key, tuple) else (key,)), {v: plain(dict(g.nodes[v])) for v in g}, arcs


def expected(graph):
    nodes = {plain(v): plain(data) for v, data in graph["nodes"]}
    return plain(graph["key"]), nodes, {plain((u, v)): plain(data) for u, v, data in graph["arcs"]}


def params_of(trial):
    return trial["params"] | {name: dt.timedelta(seconds=seconds) for name, seconds in trial["durations"].items()}


def run(db, trial, postpone):
    options = {name: trial[name] for name in ("directed", "self_loops", "combine")}
    options |= {"params": params_of(trial), "postpone": postpone}
    if trial["looped"]:
        return list(db.extract_each(trial["query"], **options))
    return [((), db.extract(trial["query"], **options))]


@functools.cache
def generate(seed, *flags):
    command = ["go", "run", "./core/extract/internal/trials/print", f"-seed={seed}", *flags]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


def test_the_trials_use_every_construct():
    used = {name for seed in SEEDS for trial in generate(seed)["trials"] for name in trial["constructs"] or ()}
    assert used == set(generate(SEEDS[0])["constructs"])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "flags", [(), ("-ranges", "-trials=15"), ("-weights", "-trials=15")], ids=["any", "ranges", "weights"]
)
@pytest.mark.sweep
def test_duckdb_gives_the_oracles_graphs(seed, flags):
    generated = generate(seed, *flags)
    db = gg.connect(duckdb.connect().execute(";".join(generated["sql"])))
    for number, trial in enumerate(generated["trials"]):
        for postpone in ("all", "none" if number % 2 else "auto"):
            if trial["conflict"]:
                with pytest.raises(gg.QueryError, match="no parallel edges"):
                    run(db, trial, postpone)
                continue
            graphs = run(db, trial, postpone)
            assert [contents(*pair) for pair in graphs] == list(map(expected, trial["graphs"])), trial["query"]
            if trial["symmetric"] and trial["directed"] is None:
                assert not any(g.is_directed() for _, g in graphs), trial["query"]
        assert db.explain(trial["query"], params=params_of(trial)).sql
        if trial["range"]:
            assert "Range (" in str(db.explain(trial["query"], params=params_of(trial), postpone="all")), trial["query"]


def test_a_duckdb_table_with_a_list_of_texts_can_be_read():
    db = gg.connect(duckdb.connect().execute("CREATE TABLE post AS SELECT ['a', 'b'] AS tags"))
    g = db.extract("Edges(A, B) :- post(L), A in L, B in L.")
    assert list(g.edges()) == [("a", "b")]
    assert len(g.why("a", "b")) == 1
