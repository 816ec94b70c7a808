"""PageRank on Spark: each representation against the same job on the expanded self-join.

One local session runs every job, each after a rehearsal on a small graph, which warms up the JVM and the workers.
The workload is `cast` at a tenth of --scale.
"""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from .harness import Clock, Options, Report, Workload, measure, show_bytes, show_seconds

ROUNDS = 20
ALPHA = 0.85
TARGET = 3
PEER, OURS = "self-join in plain Spark", "`extract`"
SHIPPED = {"`from_graph`, EXP": "exp", "`from_graph`, DEDUP-1": "dedup1", "`from_graph`, BITMAP": "bitmap"}


class Meter:
    """Records the time, the CPU time of all processes and the shuffle bytes of each phase of a job."""

    def __init__(self, spark, clock: Clock) -> None:
        self._context = spark.sparkContext._jsc.sc()
        self._clock = clock
        self.phases: dict[str, np.ndarray] = {}

    @contextmanager
    def __call__(self, phase: str) -> Iterator[None]:
        before = self._read()
        with self._clock:
            yield
        self.phases[phase] = self._read() - before

    def _read(self) -> np.ndarray:
        import psutil

        self._context.listenerBus().waitUntilEmpty()
        shuffled = self._context.statusStore().executorSummary("driver").totalShuffleWrite()
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        return np.array([self._clock.seconds, sum(sum(process.cpu_times()[:4]) for process in processes), shuffled])


def self_join(spark, _: Workload, rounds: int, meter: Meter):
    """The job as a careful user would write it: the arcs are shuffled once, and stay cached by source."""
    from pyspark.sql import functions as sf

    with meter("graph"):
        pairs = spark.sql(
            "SELECT a.person_id AS src, b.person_id AS dst FROM member a JOIN member b "
            "ON a.group_id = b.group_id AND a.person_id != b.person_id"
        )
        arcs = pairs.repartition(int(spark.conf.get("spark.sql.shuffle.partitions")), "src").distinct().persist()
        arcs.count()
    with meter("pagerank"):
        degrees = arcs.groupBy(sf.col("src").alias("id")).count()
        nodes = spark.table("person").join(degrees, "id", "left").repartition("id").persist()
        count = nodes.count()
        scores = nodes.withColumn("value", sf.lit(1 / count))
        for _ in range(rounds):
            stranded = scores.where("count IS NULL").agg(sf.sum("value")).first()[0] or 0
            sent = scores.where("count IS NOT NULL").selectExpr("id AS src", "value / count AS share")
            sums = arcs.join(sent.hint("shuffle_hash"), "src").groupBy(sf.col("dst").alias("id")).sum("share")
            value = ALPHA * sf.coalesce("sum(share)", sf.lit(0)) + (1 - ALPHA + ALPHA * stranded) / count
            scores = nodes.join(sums, "id", "left").select("id", "count", value.alias("value")).localCheckpoint()
    return scores.select("id", "value")


def extracted(spark, workload: Workload, rounds: int, meter: Meter):
    import graphgenpy.spark as ggs

    with meter("graph"):
        g = ggs.extract(spark, workload.query())
        g._adjacency.matrix(None)  # PageRank would deduplicate by itself; this keeps that out of its rounds
    with meter("pagerank"):
        return g.pagerank(ALPHA, max_iter=rounds, tol=0)


def shipped(representation: str, spark, workload: Workload, rounds: int, meter: Meter):
    import graphgenpy as gg
    import graphgenpy.spark as ggs

    with meter("graph"):
        g = ggs.from_graph(
            spark,
            gg.connect(workload.folder()).extract(workload.query(), representation=representation, progress=False),
        )
        g._adjacency.matrix(None)
    with meter("pagerank"):
        return g.pagerank(ALPHA, max_iter=rounds, tol=0)


JOBS: dict[str, Callable] = {PEER: self_join, OURS: extracted} | {
    name: partial(shipped, representation) for name, representation in SHIPPED.items()
}


def start_spark(threads: int, memory_bytes: int):
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.memory": f"{min(memory_bytes // 2, 8 << 30) >> 20}m",
        "spark.driver.extraJavaOptions": "-XX:+UseParallelGC",
        "spark.local.dir": tempfile.gettempdir(),
        "spark.log.level": "ERROR",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": threads,
        "spark.sql.warehouse.dir": tempfile.gettempdir(),
    }
    return SparkSession.builder.master(f"local[{threads}]").config(map=settings).getOrCreate()


def run_job(spark, clock: Clock, name: str, workload: Workload, rounds: int) -> dict:
    """Return the job's phases, and the largest relative difference of its scores from the local engine's."""
    import graphgenpy as gg

    for table, file in workload.files().items():
        spark.read.parquet(str(file)).createOrReplaceTempView(table)
    meter = Meter(spark, clock)
    scores = JOBS[name](spark, workload, rounds, meter).toArrow().sort_by("id")["value"].to_numpy()
    spark.catalog.clearCache()
    spark.sparkContext._jvm.System.gc()  # which is when Spark frees the job's checkpoints
    expected = gg.connect(workload.folder()).extract(workload.query()).pagerank(ALPHA, max_iter=rounds, tol=0)
    return {**meter.phases, "error": np.abs(scores / expected.to_numpy() - 1).max()}


def run_all(clock: Clock, names: list[str], workload: Workload, threads: int, memory_bytes: int) -> dict[str, dict]:
    results = {}
    with start_spark(threads, memory_bytes) as spark:
        for name in names:
            run_job(
                spark, Clock(), name, replace(workload, scale=workload.scale / 20), 1 if name in SHIPPED else ROUNDS
            )
            results[name] = run_job(spark, clock, name, workload, ROUNDS)
            Report.progress(f"{name}: {show_seconds((results[name]['graph'] + results[name]['pagerank'])[0])}")
    return results


def report_times(report: Report, results: dict[str, dict]) -> None:
    peer = results[PEER]["graph"] + results[PEER]["pagerank"]
    rows = []
    for name, result in results.items():
        graph, pagerank = result["graph"], result["pagerank"]
        seconds, cpu, _ = graph + pagerank
        times = map(show_seconds, (graph[0], pagerank[0], seconds, cpu))
        shuffles = map(show_bytes, (graph[2], pagerank[2]))
        rows.append([name, *times, f"{peer[0] / seconds:.1f}x", *shuffles, f"{result['error']:.0e}"])
    header = ["Job", "Graph", "PageRank", "Total", "CPU", "Speed-up", "Graph's shuffle", "PageRank's shuffle", "Error"]
    speedup = peer[0] / (results[OURS]["graph"] + results[OURS]["pagerank"])[0]
    note = (
        f"The target for {OURS} is {TARGET}x: {'met' if speedup >= TARGET else 'MISSED'}. Graph is everything before "
        "PageRank: the join, or extraction and deduplication, or local extraction, conversion and shipping. Error is "
        "the largest relative difference from the local engine's scores."
    )
    report.table(f"Tables to {ROUNDS} rounds of PageRank", header, rows, note)


def report_shuffles(report: Report, results: dict[str, dict], rows: int) -> None:
    table = [
        [name, f"{result['graph'][2] / rows:.1f} B", f"{result['pagerank'][2] / ROUNDS / rows:.1f} B"]
        for name, result in results.items()
    ]
    note = (
        f"Of {rows:,} rows. Each partition adds up its messages before it sends them, so a round shuffles more with "
        "more partitions: up to one message per arc when expanded, and two per row when condensed."
    )
    report.table("Shuffle per membership row", ["Job", "Graph", "A round"], table, note)


def main() -> None:
    parser = Options.parser(__doc__)
    parser.add_argument("--no-shipping", action="store_true", help="leave out the from_graph jobs")
    parser.set_defaults(time_limit=900.0, repeats=1)
    options = Options.parse(parser)
    report, workload = Report("spark_pagerank", options, ["pyspark"]), options.workload("cast", 0.1)
    names = [PEER, OURS] if options.no_shipping else list(JOBS)
    run = measure(run_all, names, workload, options.threads, options.limits.memory_bytes, limits=options.limits)
    if run.failure:
        raise SystemExit(f"the benchmark stopped: {run.failure}")
    report_times(report, run.answer)
    report_shuffles(report, run.answer, workload.rows())
    if max(result["error"] for result in run.answer.values()) > 1e-9:
        raise SystemExit("some scores are wrong")


if __name__ == "__main__":
    main()
