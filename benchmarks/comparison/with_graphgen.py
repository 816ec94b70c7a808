"""Our jobs. They use only the public API, with its defaults."""

import importlib
import time

import numpy as np

import graphgenpy as gg

from ..harness import Clock, go_program
from .case import BFS, COMPONENTS, ROUNDS, THRESHOLD, Case

_ENOUGH_SECONDS = 0.3


def run(clock: Clock, case: Case) -> np.ndarray:
    source = case.url or case.workload.frames()
    if case.url is None:
        # No tool's imports are timed, and graphgenpy would import this module on first use.
        importlib.import_module("graphgenpy._database.sources.tables")
    with clock:
        g = gg.connect(source).extract(case.query)
        result = None if case.task == THRESHOLD else _solve(g, case)
    if result is None:
        result = g.degree(weight="weight")
    if case.task != BFS:
        return result.to_numpy()
    distances = dict(result.items())
    return np.array([distances.get(node, -1) for node in g])


def _solve(g: gg.Graph, case: Case) -> gg.NodeValues:
    if case.task == COMPONENTS:
        return g.connected_components()
    if case.task == BFS:
        return g.bfs(case.start)
    return g.pagerank(max_iter=ROUNDS, tol=0)


def _extract(case: Case, representation: str) -> gg.Graph:
    return gg.connect(case.url or case.workload.folder()).extract(case.query, representation=representation)


def from_parquet(clock: Clock, case: Case) -> None:
    with clock:
        g = gg.connect(case.workload.folder()).extract(case.query)
        _solve(g, case)
    clock.figures |= {"nodes": len(g), "arcs": 2 * g.number_of_edges()}


def converge(clock: Clock, case: Case) -> np.ndarray:
    with clock:
        return _extract(case, "auto").pagerank(tol=1e-8).to_numpy()


def condense(clock: Clock, case: Case) -> None:
    with clock:
        g = _extract(case, "cdup")
    clock.figures["bytes"] = g.stats().bytes


def floor(clock: Clock, case: Case) -> None:
    """Stream the rows that `condense` reads. The Go program's own time leaves out starting it."""
    statements = gg.connect(case.url).explain(case.query).sql
    with clock:
        seconds, rows = go_program("floor", case.url, *statements).split()
    clock.seconds, clock.figures["rows"] = float(seconds), int(rows)


def one_round(clock: Clock, case: Case, representation: str) -> np.ndarray:
    """Time a round of PageRank as the difference between many rounds and one, which leaves out the set-up."""
    g = _extract(case, representation)

    def seconds(rounds: int) -> float:
        started = time.perf_counter()
        g.pagerank(max_iter=rounds, tol=0)
        return time.perf_counter() - started

    with clock:
        scores = g.pagerank(max_iter=2, tol=0)
        rounds, one = 5, seconds(1)
        while (extra := seconds(1 + rounds) - one) < _ENOUGH_SECONDS:
            rounds *= 4
    clock.figures |= {"round": extra / rounds, "bytes": g.stats().bytes, "edges": g.number_of_edges()}
    return scores.to_numpy()


def deduplicate_and_rank(clock: Clock, case: Case) -> np.ndarray:
    g = _extract(case, "cdup")
    with clock.lap("deduplication"):
        g = g.convert("cover")
    with clock.lap("PageRank"):
        scores = g.pagerank(max_iter=ROUNDS, tol=0)
    return scores.to_numpy()
