"""What the parts of the benchmark put in their tables."""

from collections.abc import Callable

from ..harness import Measurement, Report

Runs = dict[str, dict[str, Measurement]]  # by workload, then by tool


def table_of_tools(report: Report, title: str, runs: Runs, note: str) -> None:
    tools = next(iter(runs.values()))
    report.table(title, ["Tool", *runs], [[tool, *(row[tool] for row in runs.values())] for tool in tools], note)


def figure(run: Measurement, name: str, show: Callable[[float], str]) -> str:
    return run.failure or show(run.figures[name])


def count(number: float) -> str:
    return f"{number:,.0f}"
