"""Runs the tools on cases, once each, and checks their answers against ours."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..harness import WORKLOADS, Measurement, Options, Postgres, Report, Workload, measure
from . import (
    with_duckdb,
    with_graphblas,
    with_graphgen,
    with_igraph,
    with_networkit,
    with_networkx,
    with_postgres,
    with_scipy,
)
from .answers import agree
from .case import PAGERANK, WEIGHTED, Case


@dataclass(frozen=True)
class Tool:
    name: str
    job: Callable
    own_solver: bool = False  # its PageRank is not the same rounds of the same iteration as ours


OURS = Tool("GraphGen", with_graphgen.run)
BIPARTITE = Tool("SciPy, unexpanded", with_scipy.run_bipartite)
PEERS = {
    "graphblas": Tool("GraphBLAS", with_graphblas.run),
    "scipy": Tool("SciPy", with_scipy.run),
    "igraph": Tool("igraph", with_igraph.run, own_solver=True),
    "networkit": Tool("NetworKit", with_networkit.run, own_solver=True),
    "networkx": Tool("NetworkX", with_networkx.run, own_solver=True),
    "duckdb": Tool("DuckDB join", with_duckdb.run),
    "postgres": Tool("PostgreSQL join", with_postgres.run),
}
NOT_TRIED = Measurement(failure="not tried")


class Contest:
    """Keeps every result, so that the parts of the benchmark share their runs."""

    def __init__(self, options: Options, server: Postgres) -> None:
        self.options = options
        self.peers = [PEERS[name] for name in options.peers]
        self.checks = 0
        self.faults: list[str] = []
        self._server = server
        self._results: dict[tuple[Tool, Case], Measurement] = {}
        self._converged: dict[tuple[Workload, str], Measurement] = {}

    def workloads(self, *among: str) -> list[str]:
        """Return the chosen workloads, smallest first."""
        return [name for name in WORKLOADS if name in self.options.workloads and name in (among or WORKLOADS)]

    def case(self, name: str, task: str = PAGERANK, *, frames: bool = False, scale: float = 1) -> Case:
        workload = self.options.workload(name, scale)
        return Case(workload, task, None if frames else self._server.load(workload), workload.some_member())

    def measure(self, what: str, job: Callable, case: Case, *args: object, **limits: float) -> Measurement:
        """Run a job, with any changes to the limits."""
        result = measure(job, case, *args, limits=replace(self.options.limits, **limits))
        subject = f"{case.workload.label} from {case.source}, {what}"
        Report.progress(f"{subject}: {result}")
        if result.failure and result.failure.startswith("failed"):
            self.faults.append(f"{subject} {result.failure}")
        return result

    def run(self, tool: Tool, case: Case, *, insist: bool = False) -> Measurement:
        """Run a tool, unless it has failed on a workload no larger than this one and the caller does not `insist`."""
        if (tool, case) not in self._results:
            if tool is not OURS and not insist and self._has_failed(tool, case):
                return NOT_TRIED
            result = self.measure(f"{case.task} by {tool.name}", tool.job, case)
            self._results[tool, case] = result
            if tool is not OURS:
                self._check_peer(tool, case, result)
        return self._results[tool, case]

    def known(self, tool: Tool, case: Case) -> Measurement:
        return self._results.get((tool, case), NOT_TRIED)

    def check(
        self, what: str, case: Case, a: Measurement, b: Measurement, converged: Measurement | None = None
    ) -> None:
        """Compare the answers of two jobs, if there are both."""
        if not (a.failure or b.failure or (converged and converged.failure)):
            self.checks += 1
            if not agree(case.task, a.answer, b.answer, converged and converged.answer):
                self.faults.append(f"{case.workload.label}, {case.task}: {what} gave different answers")

    def _check_peer(self, tool: Tool, case: Case, result: Measurement) -> None:
        converged = None
        if tool.own_solver and case.task in (PAGERANK, WEIGHTED) and not result.failure:
            converged = self._converged_scores(case)
        self.check(f"{OURS.name} and {tool.name}", case, self.run(OURS, case), result, converged)

    def _converged_scores(self, case: Case) -> Measurement:
        key = case.workload, case.task
        if key not in self._converged:
            self._converged[key] = self.measure("converged scores", with_graphgen.converge, case, repeats=1)
        return self._converged[key]

    def _has_failed(self, tool: Tool, case: Case) -> bool:
        if case.workload.name not in WORKLOADS:
            return False
        no_larger = WORKLOADS[: WORKLOADS.index(case.workload.name) + 1]
        return any(
            tried is tool and result.failure and other.workload.name in no_larger
            for (tried, other), result in self._results.items()
        )
