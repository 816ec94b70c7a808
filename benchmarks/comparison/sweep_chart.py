"""The chart of the sweep over shapes."""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from ..harness.bars import STYLE

_DARKEST = 2.3  # the base-10 logarithm of the ratio that has the deepest colour


def draw_sweep(ratios: dict[tuple[int, int, int], float], path: Path) -> None:
    """Draw a grid for each skew. A ratio's key is its skew, its size of group and its groups for each node."""
    skews, sizes, loads = (sorted(set(values)) for values in zip(*ratios, strict=True))
    with rc_context(STYLE):
        figure = Figure((0.9 + 2.6 * len(skews), 3.1), layout="constrained")
        figure.suptitle("How many times as fast as the fastest peer, from data frames to PageRank", fontweight="bold")
        grids = figure.subplots(1, len(skews), sharey=True, squeeze=False)[0]
        for skew, axes in zip(skews, grids, strict=True):
            cells = np.array([[ratios.get((skew, size, load), np.nan) for load in loads] for size in sizes])
            axes.pcolormesh(np.log10(cells), cmap="RdBu", vmin=-_DARKEST, vmax=_DARKEST, edgecolors="white")
            for (row, column), ratio in np.ndenumerate(cells):
                label = "" if np.isnan(ratio) else f"{ratio:.{1 if ratio < 10 else 0}f}"
                axes.text(column + 0.5, row + 0.5, label, ha="center", va="center", color="w" if ratio > 20 else "k")
            axes.set_title("Every node equally busy" if skew == 1 else f"Busiest node {skew:,}x the median")
            axes.set_xticks(np.arange(len(loads)) + 0.5, [f"{load:,}" for load in loads])
            axes.set_yticks(np.arange(len(sizes)) + 0.5, [f"{size:,}" for size in sizes])
            axes.set_xlabel("Groups for each node")
            axes.tick_params(length=0)
            axes.spines[:].set_visible(False)
        grids[0].set_ylabel("Members of a group")
        figure.savefig(path, metadata={"Date": None})
