"""Accounts that shared a link within an hour, from data frames, beside a NumPy sweep and DuckDB's range join.

Both peers list the pairs and hand them to SciPy. Each answer is checked against ours, outside the timer. The exit
status is 1 if answers differ.
"""

import sys

from .comparison import windows
from .comparison.answers import agree
from .comparison.case import COMPONENTS, PAGERANK, Case
from .comparison.targets import Target, against_best, ratio, report_targets
from .comparison.with_graphgen import run as graphgen
from .harness import Clock, Measurement, Options, Report, measure

PEERS = {"NumPy sweep": windows.sweep, "DuckDB range join": windows.range_join}
FASTER_AND_SMALLER = {COMPONENTS: (15, 12), PAGERANK: (5, 6)}
MOST_GROWTH = 15


def one_large_group(clock: Clock, rows: int) -> tuple[int, int]:
    """Count and search one group in which a row reaches a quarter of the rows on either side of it."""
    import numpy as np
    import pandas as pd

    import graphgenpy as gg

    event = pd.DataFrame({"person": np.random.default_rng(1).permutation(rows), "at": np.arange(rows)})
    query = f"Edges(A, B) :- event(A, S), event(B, T), abs(S - T) <= {rows // 4}, A != B."
    with clock:
        g = gg.connect({"event": event}).extract(query, memory_limit="1GB", progress=False)
        return g.number_of_edges(), len(g.bfs(0))


def compare(options: Options, report: Report, faults: list[str]) -> tuple[dict[str, Measurement], list[Target]]:
    """Return our run of each task, and the targets against the peers."""
    ours, columns, targets = {}, [], []
    for task, (faster, smaller) in FASTER_AND_SMALLER.items():
        case = Case(options.workload("events"), task, None, 0)
        ours[task] = measure(graphgen, case, limits=options.limits)
        peers = {name: measure(PEERS[name], case, limits=options.limits) for name in options.peers}
        shortcut = measure(windows.consecutive_rows, case, limits=options.limits) if task == COMPONENTS else None
        for name, run in (peers | {"NumPy on consecutive rows": shortcut}).items():
            if run and not run.failure and (ours[task].failure or not agree(task, ours[task].answer, run.answer)):
                faults.append(f"{name} differs on {task}")
        columns.append([ours[task], *peers.values(), shortcut or "does not apply"])
        targets.append(against_best(f"{task}: faster", "events", ours[task], peers, "seconds", faster))
        targets.append(against_best(f"{task}: less memory", "events", ours[task], peers, "peak_bytes", smaller))
    tools = ["GraphGen", *options.peers, "NumPy, consecutive rows only"]
    report.table("From data frames", ["Tool", *FASTER_AND_SMALLER], zip(tools, *columns, strict=True))
    return ours, targets


def grow(options: Options, report: Report, ours: dict[str, Measurement], faults: list[str]) -> list[Target]:
    """Return the targets for ten times the rows."""
    runs = {}
    for task, large in ours.items():
        case = Case(options.workload("events", 0.1), task, None, 0)
        runs[f"events, {task}"] = measure(graphgen, case, limits=options.limits), large
    sizes = [int(rows * options.scale) for rows in (200_000, 2_000_000)]
    groups = [measure(one_large_group, rows, limits=options.limits) for rows in sizes]
    for rows, run in zip(sizes, groups, strict=True):
        reach = rows // 4
        if run.answer != (rows * reach - reach * (reach + 1) // 2, rows):
            faults.append(f"one group of {rows:,} rows gave {run.failure or run.answer}")
    runs[f"one group of {sizes[0]:,} rows, counted and searched"] = tuple(groups)
    report.table("Growth", ["Job", "Smaller", "Ten times the rows"], [[job, *pair] for job, pair in runs.items()])
    return [
        Target(f"ten times the rows: {name}", job, ratio(large, small, figure), at_most=MOST_GROWTH)
        for job, (small, large) in runs.items()
        for name, figure in (("time", "seconds"), ("memory", "peak_bytes"))
    ]


def main() -> int:
    parser = Options.parser(__doc__)
    described = f"any of {', '.join(map(repr, PEERS))} (default: all)"
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=[*PEERS], metavar="NAME", help=described)
    options = Options.parse(parser)
    report = Report("events", options, ("numpy", "scipy", "duckdb"))
    faults: list[str] = []
    ours, targets = compare(options, report, faults)
    targets += grow(options, report, ours, faults)
    report_targets(report, targets, full_size=options.scale >= 1)
    report.text("## Answers\n\n" + ("\n".join(f"- {fault}" for fault in faults) or "All agree."))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
