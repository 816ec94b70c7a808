"""A sample of the matrix of operators and types, on Spark. With GRAPHGEN_FULL_MATRIX=1 all of it runs."""

import dataclasses
import datetime as dt
import os

import matrix
import matrix_sources
import networkx as nx
import pyarrow as pa
from spark_session import add_tables, require_spark, settings

require_spark()

import graphgenpy.spark as ggs  # noqa: E402

# Java writes the least float as 4.9e-324, where the others write 5e-324.
LEAST = 5e-324
SOURCE = dataclasses.replace(
    matrix_sources.FRAME, holds=lambda value: 1.5e-310 if value == LEAST else matrix_sources.FRAME.holds(value)
)


class OnSpark:
    """As much of a `Database` as the matrix uses."""

    def __init__(self, session):
        self.session = session

    def extract(self, query, params):
        return as_graph(ggs.extract(self.session, query, params=params).nodes.toArrow())


def as_graph(nodes):
    """Return a table of nodes with the values that a local graph would hold."""
    columns = {}
    for name, column in zip(nodes.column_names, nodes.columns, strict=True):
        if column.type == pa.float32():
            column = column.cast(pa.string()).cast(pa.float64())
        columns[name] = [str(x) if isinstance(x, list | dt.timedelta) else x for x in column.to_pylist()]
    graph = nx.Graph()
    for row, node in enumerate(columns.pop("id")):
        graph.add_node(node, **{name: values[row] for name, values in columns.items()})
    return graph


def is_tried(expression):
    spells_least = expression[0] == "concat" and getattr(expression[1], "value", None) == LEAST
    return not spells_least and matrix.is_sampled(expression, 1 if os.environ.get("GRAPHGEN_FULL_MATRIX") else 251)


def test_the_matrix_on_spark(spark):
    add_tables(spark, {"cells": matrix_sources.frame(SOURCE)})
    with settings(spark, {"spark.sql.session.timeZone": "America/New_York", "spark.sql.ansi.enabled": "false"}):
        report = matrix.differences(OnSpark(spark), SOURCE, 3, is_tried)
    assert not report.differences, "\n".join(report.differences[:50])
    assert report.values > 1000
