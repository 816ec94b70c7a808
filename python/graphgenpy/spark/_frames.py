"""How DataFrames are kept on the cluster, and the few operations on them that every module needs."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterable
from typing import Any

from pyspark.errors import PySparkException
from pyspark.sql import Column, DataFrame, SparkSession, Window
from pyspark.sql import functions as sf

MOST_DIGITS = 38  # of a decimal
_ROWS_PER_PARTITION = 100_000


def pin(frame: DataFrame, *, eager: bool = True) -> DataFrame:
    """Store a frame's rows and forget its lineage. Spark frees them some time after the result is collected.

    They go to the checkpoint directory if there is one, and otherwise stay on the executors.
    """
    frame = frame.toDF(*frame.columns)  # Spark cannot join a checkpoint to a plan whose columns it has inherited
    if _has_checkpoint_directory(frame.sparkSession):
        cached = frame.persist()  # a reliable checkpoint would compute the frame twice
        try:
            return cached.checkpoint()
        finally:
            cached.unpersist()
    return frame.localCheckpoint(eager)


def pin_and_count(frame: DataFrame) -> tuple[DataFrame, int]:
    """Pin a frame, and give Spark its true size.

    A checkpoint inherits the estimated size of its plan, and that of a join is a product. A loop that joins a frame
    with itself would double the digits of the estimate in each round, until planning took longer than running.
    """
    cached = frame.persist()
    try:
        rows = cached.count()
        return pin(cached), rows
    finally:
        cached.unpersist()


def _has_checkpoint_directory(session: SparkSession) -> bool:
    with contextlib.suppress(PySparkException):  # Spark Connect has no context
        if session.sparkContext.getCheckpointDir():
            return True
    return bool(session.conf.get("spark.checkpoint.dir", None))


def partitions_for(session: SparkSession, rows: int) -> int:
    """Return how many partitions suit so many rows: the session's number, unless that would make them tiny."""
    setting = session.conf.get("spark.sql.shuffle.partitions") or ""
    return min(max(2, rows // _ROWS_PER_PARTITION), int(setting) if setting.isdigit() else 200)


class Cache(contextlib.ExitStack):
    """The tables that every round of a loop reads. Each is partitioned once, so that rounds shuffle only messages."""

    def __init__(self, partitions: int) -> None:
        super().__init__()
        self._partitions = partitions

    def by(self, key: str, frame: DataFrame) -> DataFrame:
        """Return the frame, partitioned by a column and in memory until the cache is closed."""
        cached = frame.repartition(self._partitions, key).persist()
        self.callback(cached.unpersist)
        cached.count()  # the optimiser sees the partitioning of a cache only once it is filled
        return cached


def union(frames: Iterable[DataFrame]) -> DataFrame:
    """Return the rows of one or more frames, whose columns match by position."""
    return functools.reduce(lambda one, other: one.union(other), frames)


def reverse(arcs: DataFrame) -> DataFrame:
    """Exchange the values of `src` and `dst`."""
    return arcs.withColumns({"src": sf.col("dst"), "dst": sf.col("src")})


def starts_of_parts(counts: DataFrame) -> DataFrame:
    """Given a `count` for each `part` of some sorted rows, return each part's `start`: the total of those before it."""
    before = Window.partitionBy(sf.col("part") < 0).orderBy("part")  # Spark logs a warning for any window without a key
    return sf.broadcast(counts.select("part", (sf.sum("count").over(before) - sf.col("count")).alias("start")))


def summary(frame: DataFrame, **aggregates: Column) -> dict[str, Any]:
    """Bring one row of aggregates to the driver."""
    return frame.agg(*(column.alias(name) for name, column in aggregates.items())).collect()[0].asDict()
