"""Starts Spark on loopback for the tests. One JVM serves them all, and ends with the process."""

import importlib.util
import os
import shutil
import sys
from contextlib import contextmanager

import pytest

# The tables are tiny, so optimising and verifying code would take longer than the work. Java's quick compiler comes
# with too little room for all of Spark, so it is given more.
_JAVA = (
    "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -XX:MetaspaceSize=256m"
    " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)
_SETTINGS = {
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "2g",
    "spark.driver.extraJavaOptions": _JAVA,
    "spark.executor.extraJavaOptions": _JAVA,
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "ERROR",
    "spark.locality.wait": "0",
    "spark.buffer.pageSize": "1m",
    "spark.executorEnv.PYTHONPATH": os.path.dirname(__file__),
    "spark.python.daemon.module": "spark_daemon",
    "spark.python.sql.dataFrameDebugging.enabled": "false",
    "spark.sql.shuffle.partitions": "2",
}
_INTERPRETED = {
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.constraintPropagation.enabled": "false",
}


def require_spark():
    """Skip the calling module where Spark cannot run, except in CI."""
    java = shutil.which("java") or shutil.which(os.path.join(os.environ.get("JAVA_HOME", ""), "bin", "java"))
    missing = "pyspark" if importlib.util.find_spec("pyspark") is None else None if java else "Java"
    if missing and os.environ.get("CI"):
        pytest.fail(f"the Spark tests need {missing}", pytrace=False)
    if missing:
        pytest.skip(f"the Spark tests were skipped: {missing} is missing", allow_module_level=True)


@contextmanager
def spark_session(master, folder, *, interpreted):
    from pyspark.sql import SparkSession

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "127.0.0.1")
        patch.setenv("SPARK_SCALA_VERSION", "2.13")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        settings = _SETTINGS | {"spark.sql.warehouse.dir": str(folder)}
        session = SparkSession.builder.master(master).config(map=settings).getOrCreate()
        for name, value in _INTERPRETED.items() if interpreted else ():
            session.conf.set(name, value)
        try:
            yield session
        finally:
            session.stop()


@contextmanager
def settings(session, changes):
    """Change some of a session's settings for a while."""
    before = {name: session.conf.get(name) for name in changes}
    for name, value in changes.items():
        session.conf.set(name, value)
    try:
        yield
    finally:
        for name, value in before.items():
            session.conf.set(name, value)


def add_tables(session, tables):
    """Make a view of each table, which is a mapping from names to columns."""
    import pyarrow as pa
    from pyspark.sql.pandas.types import from_arrow_schema

    for name, columns in tables.items():
        table = pa.table(columns)
        schema = from_arrow_schema(table.schema, prefer_timestamp_ntz=True)
        session.createDataFrame(table, schema).coalesce(2).createOrReplaceTempView(f"`{name}`")


def plain(value):
    """Return an id as the local engine has it."""
    if not isinstance(value, tuple):
        return value
    return value.key if value.type is None else tuple(value)


def values(frame):
    assert frame.columns == ["id", "value"]
    rows = frame.collect()
    found = {plain(node): value for node, value in rows}
    assert len(found) == len(rows)
    return found


def assert_same(frame, local):
    """Integers must be equal and integers, and floats equal but for rounding."""
    found, expected = values(frame), dict(local)
    assert {type(value) for value in found.values()} == {type(value) for value in expected.values()}
    assert found == pytest.approx(expected, rel=1e-11, abs=1e-15)


def assert_same_edges(g, local):
    assert g.is_directed() == local.is_directed()
    frame = g.edges()
    names, rows = frame.columns[2:], frame.collect()
    found = {
        (plain(u), plain(v)): {name: x for name, x in zip(names, rest, strict=True) if x is not None}
        for u, v, *rest in rows
    }
    assert len(rows) == len(found) > 0
    assert found == {(u, v): pytest.approx(data) for u, v, data in local.edges(data=True)}
