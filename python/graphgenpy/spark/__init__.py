"""Condensed graphs on Apache Spark, for tables that outgrow one machine.

The driver plans, and Spark does the rest. Executors need NumPy, pandas and PyArrow, as for any PySpark job that runs
Python, but not graphgenpy.
"""

from .._optional import require as _require

_require("pyspark", "graphgenpy.spark")

from ._graph import SparkGraph, extract, from_graph, read_parquet  # noqa: E402

__all__ = ["SparkGraph", "extract", "from_graph", "read_parquet"]
