"""The chart of time and memory."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..harness import Measurement, show_bytes, show_seconds

STYLE = {"font.size": 9, "axes.titlesize": 9, "svg.fonttype": "none", "svg.hashsalt": "", "font.family": "sans-serif"}

OUR_COLOUR, PEER_COLOUR = "#1f6feb", "#9aa4b1"
_ROOM_FOR_LABELS = 1.7


def draw_chart(runs: dict[str, dict[str, Measurement]], path: Path) -> None:
    """Draw a column per workload, with time above memory. Our result comes first in each workload."""
    tool_count = len(next(iter(runs.values())))
    with rc_context(STYLE):
        figure = Figure((1.5 + 1.7 * len(runs), 0.6 + 0.48 * tool_count), layout="constrained")
        times, memories = figure.subplots(2, len(runs), sharey=True, squeeze=False)
        for (workload, tools), time, memory in zip(runs.items(), times, memories, strict=True):
            time.set_title(workload, loc="left", fontweight="bold")
            _bars(time, tools, "seconds", show_seconds)
            _bars(memory, tools, "peak_bytes", show_bytes)
        times[0].invert_yaxis()
        times[0].set_ylabel("Time", fontweight="bold")
        memories[0].set_ylabel("Peak memory", fontweight="bold")
        figure.savefig(path, metadata={"Date": None})


def _bars(axes: Axes, tools: dict[str, Measurement], figure: str, show) -> None:
    lengths = [0 if run.failure else getattr(run, figure) for run in tools.values()]
    bars = axes.barh(list(tools), lengths, color=[OUR_COLOUR, *[PEER_COLOUR] * (len(tools) - 1)])
    failures = [run.failure for run in tools.values()]
    labels = axes.bar_label(bars, [f or show(length) for f, length in zip(failures, lengths, strict=True)], padding=3)
    for label, failure in zip(labels, failures, strict=True):
        if failure:
            label.set(color="#6e7781", style="italic")
    axes.set_xlim(0, _ROOM_FOR_LABELS * max(lengths) or 1)
    axes.set_xticks([])
    axes.tick_params(length=0)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
