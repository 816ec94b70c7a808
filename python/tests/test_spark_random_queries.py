"""Some of the random trials of core/extract, on Spark. The answers come from the naive evaluator.

A trial takes Spark some seconds, so only a few run. GRAPHGEN_SPARK_TRIALS says how many to take of each seed.
"""

import os

import duckdb
import pytest
import spark_session
from test_random_queries import SEEDS, expected, generate, params_of, plain

import graphgenpy as gg

spark_session.require_spark()

import graphgenpy.spark as ggs  # noqa: E402

TRIALS = int(os.environ.get("GRAPHGEN_SPARK_TRIALS", "2"))

pytestmark = pytest.mark.filterwarnings("ignore::graphgenpy.GraphGenWarning")


def most_varied(trials, count=TRIALS):
    """Take, each time, the trial with the most constructs that those before it lack."""
    left = [trial for trial in trials if not trial["looped"]]
    left.sort(key=lambda trial: not trial["graphs"][0]["arcs"])
    seen = set()
    for _ in range(min(count, len(left))):
        trial = max(left, key=lambda trial: len(set(trial["constructs"] or ()) - seen))
        left.remove(trial)
        seen.update(trial["constructs"] or ())
        yield trial


def contents(g):
    def node(value):
        return plain(spark_session.plain(value))

    def properties(row, ids):
        return {name: plain(x) for name, x in list(row.asDict().items())[ids:] if x is not None}

    nodes = {node(row[0]): properties(row, 1) for row in g.nodes.collect()}
    rows = g.edges(both_directions=True).collect()
    arcs = {(node(row[0]), node(row[1])): properties(row, 2) for row in rows}
    assert len(arcs) == len(rows)
    return (), nodes, arcs


def check(spark, trial):
    options = {name: trial[name] for name in ("directed", "self_loops", "combine")} | {"params": params_of(trial)}
    if trial["conflict"]:
        with pytest.raises(gg.QueryError, match="no parallel edges"):
            ggs.extract(spark, trial["query"], **options)
    else:
        assert contents(ggs.extract(spark, trial["query"], **options)) == expected(trial["graphs"][0]), trial["query"]


def load(spark, seed, *flags):
    """Make a view of each table of a seed, and return its trials."""
    generated = generate(seed, *flags)
    with duckdb.connect().execute(";".join(generated["sql"])) as db:
        tables = {table["name"]: db.table(table["name"]).to_arrow_table() for table in generated["tables"]}
    spark_session.add_tables(spark, tables)
    return generated["trials"]


@pytest.mark.parametrize("seed", SEEDS)
def test_spark_gives_the_oracles_graphs(spark, seed):
    with spark_session.settings(spark, {"spark.sql.session.timeZone": "Australia/Lord_Howe"}):
        for trial in most_varied(load(spark, seed)):
            check(spark, trial)


@pytest.mark.parametrize("flag", ["-ranges", "-weights"])
def test_spark_gives_the_oracles_ranges_and_weights(spark, flag):
    for trial in most_varied(load(spark, SEEDS[0], flag, "-trials=40"), TRIALS // 2):
        check(spark, trial)
