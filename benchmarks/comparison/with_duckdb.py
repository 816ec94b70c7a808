"""The self-join in DuckDB."""

import os
import tempfile

import duckdb
import numpy as np

from ..harness import Clock
from .case import Case
from .peer import Tables, run_peer
from .self_join import HalfMatrix, edges_sql


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, _join)


def _join(tables: Tables) -> HalfMatrix:
    config = {
        "threads": os.environ["GOMAXPROCS"],
        "preserve_insertion_order": False,
        "temp_directory": tempfile.gettempdir(),
        "max_temp_directory_size": "8GB",
    }
    with duckdb.connect(config=config) as db:
        db.execute("SET enable_progress_bar = false")
        db.register("members", tables.members())
        edges = db.sql(edges_sql(tables, "SELECT * FROM members")).to_arrow_table()
    return HalfMatrix(tables, edges)
