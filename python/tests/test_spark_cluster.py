"""graphgenpy.spark on two executor processes, with Spark's own optimisations and a checkpoint directory."""

import os
import sys

from spark_graphs import SHARED_GROUP, random_tables
from spark_session import add_tables, assert_same, require_spark, spark_session

import graphgenpy as gg

require_spark()

import graphgenpy.spark as ggs  # noqa: E402


def test_two_executors_agree_with_the_local_engine_and_never_import_graphgenpy(tmp_path):
    tables, options = random_tables(7), {"max_iter": 2, "tol": 0}
    local = gg.connect(tables).extract(SHARED_GROUP)
    with spark_session("local-cluster[2,1,1024]", tmp_path, interpreted=False) as spark:
        add_tables(spark, tables)
        g = ggs.extract(spark, SHARED_GROUP)
        assert_same(g.degree(), local.degree())
        assert_same(g.connected_components(), local.connected_components())
        spark.sparkContext.setCheckpointDir(str(tmp_path / "checkpoints"))
        assert_same(g.pagerank(**options), local.pagerank(**options))
        assert any((tmp_path / "checkpoints").glob("*/rdd-*"))

        def describe_worker(_):
            return [(os.getppid(), "graphgenpy" in sys.modules)]

        # A barrier stage runs its tasks at once, so one is on each executor.
        workers = spark.sparkContext.parallelize([0, 1], 2).barrier().mapPartitions(describe_worker).collect()
    assert len({parent for parent, _ in workers}) == 2
    assert not any(imported for _, imported in workers)
