"""The chart of every algorithm's time, beside igraph's."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from ..harness import show_bytes
from ..harness.bars import BASELINE_COLOR, STYLE, SUBJECT_COLOR
from .algorithms import Race

_OURS = {"marker": "o", "color": SUBJECT_COLOR}
_PROJECTION = {"marker": "|", "color": "#57606a", "markersize": 11, "markeredgewidth": 2}
_FINISHED = {"marker": "o", "color": BASELINE_COLOR}
_STOPPED = {"marker": ">", "color": BASELINE_COLOR, "markerfacecolor": "white"}
_LEGEND = {
    "GraphGen": _OURS,
    "igraph has projected": _PROJECTION,
    "igraph has its result": _FINISHED,
    "igraph was stopped": _STOPPED,
}


def draw_algorithms(races: dict[str, dict[str, Race]], path: Path) -> None:
    """Draw a column for each workload, and in it a row for each algorithm. All workloads have the same algorithms."""
    first = next(iter(races.values()))
    names = sorted(first, key=lambda name: sum(column[name].ours.seconds for column in races.values()))
    with rc_context(STYLE):
        figure = Figure((2 + 3.6 * len(races), 1.3 + 0.2 * len(names)), layout="constrained")
        columns = figure.subplots(1, len(races), sharex=True, sharey=True, squeeze=False)[0]
        for (workload, column), axes in zip(races.items(), columns, strict=True):
            axes.set_title(workload, loc="left", fontweight="bold")
            axes.set_title("GraphGen's memory", loc="right", color=SUBJECT_COLOR)
            _draw_column(axes, [column[name] for name in names])
        columns[0].set_yticks(range(len(names)), names)
        columns[0].set_ylim(len(names) - 0.5, -0.5)
        marks = [Line2D([], [], linestyle="", **mark) for mark in _LEGEND.values()]
        figure.legend(marks, _LEGEND, loc="outside upper center", ncols=len(marks), frameon=False)
        figure.savefig(path, metadata={"Date": None})


def _draw_column(axes: Axes, races: list[Race]) -> None:
    beside = axes.get_yaxis_transform()
    for row, race in enumerate(races):
        if not race.ours.failure:
            axes.plot(race.ours.seconds, row, **_OURS)
        memory = race.ours.failure or show_bytes(race.ours.peak_bytes)
        axes.text(1.01, row, memory, transform=beside, va="center", color=SUBJECT_COLOR, fontsize=8)
        if race.igraphs:
            mark = _STOPPED if race.igraphs.failure else _FINISHED
            axes.plot(race.projection.seconds + race.igraphs.seconds, row, **mark)
        axes.plot(race.projection.seconds, row, **_PROJECTION)
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("Seconds from the tables")
    axes.grid(color="#eaeef2")
    axes.tick_params(length=0, which="both")
    axes.spines[:].set_visible(False)
