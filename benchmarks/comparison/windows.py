"""The peers on `events`, which link the people who were in one group within an hour of each other."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from ..harness import Clock
from .case import COMPONENTS, Case
from .power_iteration import power_iteration

WINDOW = 3600
_PAIRS_AT_A_TIME = 1 << 20  # so that a batch's arrays stay in the cache


class _Events:
    """The rows, with each person as a number, and each group's times moved clear of the other groups'."""

    def __init__(self, frames: dict[str, pd.DataFrame]) -> None:
        event, ids = frames["event"], pd.Index(frames["person"]["id"]).sort_values()
        self.people = len(ids)
        self.person = ids.get_indexer(event["person_id"]).astype(np.int32)
        seconds = event["at_second"].to_numpy()
        self.time = pd.factorize(event["group_id"])[0] * (np.ptp(seconds) + 2 * WINDOW + 1) + seconds

    def in_order(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.time)
        return self.person[order], self.time[order]


def sweep(clock: Clock, case: Case) -> np.ndarray:
    """Sort the rows, find each one's window by binary search, and list the pairs in batches on every thread."""
    frames = case.workload.frames()
    with clock:
        events = _Events(frames)
        person, time = events.in_order()
        ends = time.searchsorted(time + WINDOW, "right")
        if case.task == COMPONENTS:  # which needs each pair of rows only one way, and does not mind repeats
            return _components(_list_pairs(events.people, person, np.arange(1, len(time) + 1), ends, distinct=False))
        return _pagerank(_list_pairs(events.people, person, time.searchsorted(time - WINDOW), ends, distinct=True))


def _list_pairs(n: int, person: np.ndarray, starts: np.ndarray, ends: np.ndarray, distinct: bool) -> sparse.csr_array:
    """Link each row's person to those from its start to its end. If `distinct`, once each and only to higher ones."""
    by_person = np.argsort(person, kind="stable")
    first_rows = person[by_person].searchsorted(np.arange(n + 1))
    starts, lengths = starts[by_person], (ends - starts)[by_person]
    before = np.r_[0, lengths.cumsum()]
    cuts = np.unique(np.r_[0, before[first_rows].searchsorted(np.arange(0, before[-1], _PAIRS_AT_A_TIME)), n])

    def batch(lo: int, hi: int) -> tuple[np.ndarray, np.ndarray]:
        rows = slice(first_rows[lo], first_rows[hi])
        offsets = before[first_rows[lo : hi + 1]] - before[rows.start]
        shifts = starts[rows] - (before[rows] - before[rows.start])
        targets = person[np.repeat(shifts, lengths[rows]) + np.arange(offsets[-1])]
        if not distinct:
            return targets, np.diff(offsets)
        sources = np.repeat(np.arange(lo, hi, dtype=np.int32), np.diff(offsets))
        higher = targets > sources
        pairs = np.sort(sources[higher].astype(np.int64) << 32 | targets[higher])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        return pairs.astype(np.int32), np.diff(pairs.searchsorted(np.arange(lo, hi + 1) << 32))

    with ThreadPoolExecutor(int(os.environ["GOMAXPROCS"])) as pool:
        targets, degrees = map(np.concatenate, zip(*pool.map(batch, cuts[:-1], cuts[1:]), strict=True))
    offsets = np.r_[0, degrees.cumsum()].astype(np.int32 if len(targets) < 2**31 else np.int64)
    return sparse.csr_array((np.ones(len(targets)), targets, offsets), (n, n))


def range_join(clock: Clock, case: Case) -> np.ndarray:
    """Join each hour with itself and with the next. On the group alone, DuckDB would try every pair of its rows."""
    import duckdb

    frames = case.workload.frames()
    config = {
        "threads": os.environ["GOMAXPROCS"],
        "preserve_insertion_order": False,
        "temp_directory": tempfile.gettempdir(),
        "max_temp_directory_size": "8GB",
    }
    with clock:
        events = _Events(frames)
        with duckdb.connect(config=config) as db:
            db.execute("SET enable_progress_bar = false")
            db.register("e", pd.DataFrame({"person": events.person, "t": events.time, "hour": events.time // WINDOW}))
            pairs = db.sql(f"""
                SELECT least(a.person, b.person) AS low, greatest(a.person, b.person) AS high
                FROM e a JOIN e b ON a.hour = b.hour AND a.person < b.person
                UNION ALL
                SELECT least(a.person, b.person), greatest(a.person, b.person)
                FROM e a JOIN e b ON a.hour + 1 = b.hour AND b.t <= a.t + {WINDOW} AND a.person != b.person
            """).fetchnumpy()
        # SciPy removes the repeats as it makes its rows, in less time and memory than DISTINCT.
        ones = np.ones(len(pairs["low"]), bool)
        half = sparse.csr_array((ones, (pairs.pop("low"), pairs.pop("high"))), (events.people,) * 2)
        half = sparse.csr_array((np.ones(half.nnz), half.indices, half.indptr), half.shape)
        return _components(half) if case.task == COMPONENTS else _pagerank(half)


def consecutive_rows(clock: Clock, case: Case) -> np.ndarray:
    """Link only rows that follow each other. That is another graph, but it has the same components."""
    frames = case.workload.frames()
    with clock:
        events = _Events(frames)
        person, time = events.in_order()
        near = np.diff(time) <= WINDOW
        ends = person[:-1][near], person[1:][near]
        return _components(sparse.csr_array((np.ones(len(ends[0])), ends), (events.people,) * 2))


def _components(half: sparse.csr_array) -> np.ndarray:
    """Strong components would spare SciPy a transposed copy, but on a matrix with repeats they did not finish."""
    return csgraph.connected_components(half, connection="weak")[1]


def _pagerank(half: sparse.csr_array) -> np.ndarray:
    """The matrix has each edge once. Its two products run on a thread each."""
    with ThreadPoolExecutor(min(2, int(os.environ["GOMAXPROCS"]))) as pool:
        return power_iteration(lambda x: sum(pool.map(lambda way: way @ x, (half, half.T))), half.shape[0])
