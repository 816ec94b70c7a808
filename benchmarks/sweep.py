"""From data frames to PageRank on a grid of shapes, beside the fastest of GraphBLAS, SciPy and NumPy's dense product.

The shapes differ in the size of the groups, in the groups for each node, and in their skew: how many times as likely
the busiest node is to be drawn as the node in the middle. Each tool takes all the shapes in one process, after a tiny
one whose time is its fixed start-up cost. The exit status is 1 if answers differ.
"""

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .comparison import with_graphblas, with_graphgen, with_numpy, with_scipy
from .comparison.answers import agree
from .comparison.case import PAGERANK, Case
from .comparison.grid import MOST_PATHS, Shape, whole_grid
from .comparison.sweep_chart import draw_sweep
from .harness import Clock, Measurement, Options, Report, measure, show_seconds

_SHORT_SECONDS = 0.5  # a shape that takes less is run again, and its best time counts
_OURS = "GraphGen"


def _is_small_when_dense(shape: Shape) -> bool:
    return shape.people**2 * max(shape.groups, 1000) <= 3e11


def _has_few_paths(shape: Shape) -> bool:
    return shape.groups * shape.size**2 <= 5 * MOST_PATHS


# Each tool, and the shapes that it is tried on. The rest would take it minutes, or more memory than there is.
_TOOLS: dict[str, tuple[Callable, Callable[[Shape], bool]]] = {
    _OURS: (with_graphgen.run, lambda _: True),
    "GraphBLAS": (with_graphblas.run, lambda _: True),
    "SciPy": (with_scipy.run, _has_few_paths),
    "NumPy": (with_numpy.run, _is_small_when_dense),
}


def take_shapes(clock: Clock, tool: str, grid: list[Shape], repeats: int) -> dict[str, np.ndarray]:
    """Run one tool on every shape that suits it, and put each time among the clock's figures."""
    job, suits = _TOOLS[tool]

    def run(shape: Shape) -> tuple[float, np.ndarray]:
        own = Clock()
        scores = job(own, Case(shape, PAGERANK, None, 1))
        return own.seconds, scores

    answers = {}
    with clock:
        clock.figures["start-up"], _ = run(Shape("tiny"))
        for shape in filter(suits, grid):
            seconds, answers[shape.label] = run(shape)
            for _ in range(repeats - 1 if seconds < _SHORT_SECONDS else 0):
                seconds = min(seconds, run(shape)[0])
            clock.figures[shape.label] = seconds
    return answers


def main() -> int:
    parser = Options.parser(__doc__)
    parser.add_argument("--peers", nargs="+", choices=[*_TOOLS][1:], default=[*_TOOLS][1:], help="(default: all)")
    options = Options.parse(parser)
    report = Report("sweep", options, ("python-graphblas", "scipy", "numpy"))
    grid = whole_grid(options)
    limits = replace(options.limits, seconds=options.time_limit * len(grid), repeats=1)
    runs = {}
    for tool in (_OURS, *options.peers):
        runs[tool] = measure(take_shapes, tool, grid, options.repeats, limits=limits)
        Report.progress(f"{tool}: {runs[tool]}")
        if runs[tool].failure:
            return 1
    ours = runs.pop(_OURS)
    _report_times(report, grid, ours, runs)
    wrong = [
        f"- {label}: {peer} gave another answer"
        for peer, run in runs.items()
        for label, scores in run.answer.items()
        if not agree(PAGERANK, ours.answer[label], scores)
    ]
    report.text("\n".join(["## Answers\n", *(wrong or ["All agree."])]))
    return 1 if wrong else 0


def _report_times(report: Report, grid: list[Shape], ours: Measurement, peers: dict[str, Measurement]) -> None:
    rows, ratios = [], {}
    for shape in grid:
        times = {peer: run.figures[shape.label] for peer, run in peers.items() if shape.label in run.figures}
        if times:
            peer, seconds = min(times, key=times.get), ours.figures[shape.label]
            ratio = ratios[shape.skew, shape.size, shape.groups_per_node] = times[peer] / seconds
            shown = show_seconds(seconds), peer, show_seconds(times[peer]), f"{ratio:.1f}x"
            rows.append([shape.label, f"{shape.people:,}", *shown])
    start_up = (f"{tool} {show_seconds(run.figures['start-up'])}" for tool, run in ({_OURS: ours} | peers).items())
    header = ["Shape", "Nodes", _OURS, "Fastest peer", "Its time", "Faster"]
    report.table("From data frames to PageRank", header, rows, f"Start-up: {', '.join(start_up)}.")
    draw_sweep(ratios, report.picture("How many times as fast as the fastest peer"))


if __name__ == "__main__":
    sys.exit(main())
