"""Draws measurements as a grid of bar charts, with a row for each measure and a column for each graph."""

import math
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

STYLE = {"font.size": 9, "axes.titlesize": 9, "svg.fonttype": "none", "svg.hashsalt": "", "font.family": "sans-serif"}

SUBJECT_COLOR, BASELINE_COLOR = "#1f6feb", "#9aa4b1"
_ROOM_FOR_LABELS = 1.6
_MOST_COLUMNS = 4  # the others go below these


class Measure(NamedTuple):
    """One row of the grid."""

    title: str
    values: dict[str, dict[str, float | str]]  # by column, and then by bar; a text says why there is no number
    show: Callable[[float], str]  # writes the label of a bar


def draw_bars(path: Path, measures: Sequence[Measure], baselines: Collection[str] = ()) -> None:
    """Write the grid as SVG. Each panel has a scale of its own, and the bars that `baselines` names are grey."""
    columns = list(measures[0].values)
    names = list(dict.fromkeys(name for bars in measures[0].values.values() for name in bars))
    colors = [BASELINE_COLOR if name in baselines else SUBJECT_COLOR for name in names]
    bands = math.ceil(len(columns) / _MOST_COLUMNS)
    width = math.ceil(len(columns) / bands)
    with rc_context(STYLE):
        band_height = 0.25 + len(measures) * max(0.2 + 0.19 * len(names), 0.9)
        figure = Figure((1.8 + 1.9 * width, bands * band_height), layout="constrained")
        grid = figure.subplots(bands * len(measures), width, sharey=True, squeeze=False)
        panels = [panel for band in np.vsplit(grid, bands) for panel in band.T]  # those of one column after another
        for place, (column, stack) in enumerate(zip(columns, panels, strict=False)):
            stack[0].set_title(column, loc="left", fontweight="bold")
            for axes, measure in zip(stack, measures, strict=True):
                _draw_panel(axes, names, colors, measure.values[column], measure.show)
                axes.set_ylabel("" if place % width else measure.title, fontweight="bold")
        for axes in np.ravel(panels[len(columns) :]):
            axes.set_visible(False)
        grid[0][0].invert_yaxis()
        figure.savefig(path, metadata={"Date": None})


def _draw_panel(
    axes: Axes, names: list[str], colors: list[str], values: dict[str, float | str], show: Callable[[float], str]
) -> None:
    cells = [values.get(name, "") for name in names]
    lengths = [0 if isinstance(cell, str) else cell for cell in cells]
    bars = axes.barh(names, lengths, color=colors)
    labels = axes.bar_label(bars, [cell if isinstance(cell, str) else show(cell) for cell in cells], padding=3)
    for label, cell in zip(labels, cells, strict=True):
        if isinstance(cell, str):
            label.set(color="#6e7781", style="italic")
    axes.set_xlim(0, _ROOM_FOR_LABELS * max(lengths) or 1)
    axes.set_xticks([])
    axes.tick_params(length=0)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
