"""The self-join in PostgreSQL. The server's memory is not counted."""

import numpy as np

from ..harness import Clock
from .case import Case
from .peer import Tables, run_peer
from .self_join import HalfMatrix, edges_sql


def run(clock: Clock, case: Case) -> np.ndarray:
    return run_peer(clock, case, _join)


def _join(tables: Tables) -> HalfMatrix:
    return HalfMatrix(tables, tables.fetch(edges_sql(tables, tables.case.workload.members_sql)))
