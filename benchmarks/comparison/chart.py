"""The chart of time and memory."""

from pathlib import Path

from ..harness import show_bytes, show_seconds
from ..harness.bars import Measure, draw_bars
from .cells import Runs


def draw_chart(runs: Runs, path: Path) -> None:
    """Draw a column for each workload, with time above memory. Our result comes first in each workload."""

    def values(figure: str) -> dict[str, dict[str, float | str]]:
        return {
            workload: {tool: run.failure or getattr(run, figure) for tool, run in tools.items()}
            for workload, tools in runs.items()
        }

    _, *peers = next(iter(runs.values()))
    time = Measure("Time", values("seconds"), show_seconds)
    draw_bars(path, [time, Measure("Memory", values("peak_bytes"), show_bytes)], baselines=peers)
