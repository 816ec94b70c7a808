"""PageRank as a WASM plugin: with a gather against the built-in one, and walking against the same walk in Go.

It draws build/results/plugins.svg, which docs/images has a copy of.
"""

import math
import tempfile
from pathlib import Path

import graphgenpy as gg

from .harness import Clock, Options, Report, go_program, measure, show_seconds

_ROUNDS, _WALKING_ROUNDS = 20, 3


def built_in(clock: Clock, snapshot: Path) -> float:
    g = gg.load(snapshot)
    g.pagerank(max_iter=1, tol=0)
    with clock:
        scores = g.pagerank(max_iter=_ROUNDS, tol=0)
    return max(scores.values())


def plugin(clock: Clock, snapshot: Path, walk: bool) -> float:
    g, program = gg.load(snapshot), gg.Plugin("pagerank")
    g.run(program, max_supersteps=2)  # compiles it
    with clock:
        result = g.run(program, params={"max_iter": _WALKING_ROUNDS if walk else _ROUNDS, "tol": 0, "walk": walk})
    return max(result["pagerank"].values())


def in_go(clock: Clock, snapshot: Path) -> float:
    with clock:
        seconds, highest = go_program("walk", snapshot, _WALKING_ROUNDS).split()
    clock.seconds = float(seconds)
    return float(highest)


def draw(seconds: dict[str, dict[str, dict[str, float]]], path: Path) -> None:
    """Draw the seconds of each program, on each workload, as a plugin and in Go."""
    from .harness.bars import Measure, draw_bars  # the jobs import this module, and need no Matplotlib

    draw_bars(path, [Measure(name, values, show_seconds) for name, values in seconds.items()], baselines=["Native Go"])


def main() -> None:
    options = Options.parse(Options.parser(__doc__))
    report, limits, rows = Report("plugins", options), options.limits, []
    seconds: dict[str, dict[str, dict[str, float]]] = {"Gather": {}, "Walk": {}}
    for workload in map(options.workload, ("orders", "cast")):
        with tempfile.TemporaryDirectory() as folder:
            snapshot, g = Path(folder, "g.ggraph"), gg.connect(workload.folder()).extract(workload.query())
            g.degree()  # builds the cover, which the snapshot keeps
            g.save(snapshot)
            for name, peer, walk, most in (("Gather", built_in, False, 2), ("Walk", in_go, True, 5)):
                ours, theirs = measure(plugin, snapshot, walk, limits=limits), measure(peer, snapshot, limits=limits)
                if ours.failure or theirs.failure or not math.isclose(ours.answer, theirs.answer, rel_tol=1e-9):
                    raise SystemExit(
                        f"{workload.name}, {name}: {ours}, {ours.answer} against {theirs}, {theirs.answer}"
                    )
                seconds[name][workload.name] = {"Plugin": ours.seconds, "Native Go": theirs.seconds}
                times = [show_seconds(run.seconds) for run in (ours, theirs)]
                rows.append([workload.name, name, *times, f"{ours.seconds / theirs.seconds:.2f}x", f"at most {most}x"])
    note = f"{_ROUNDS} rounds with a gather, and {_WALKING_ROUNDS} walking. Compiling and the cover are not timed."
    report.table("PageRank", ["Workload", "Program", "Plugin", "Go", "Ratio", "Target"], rows, note)
    draw(seconds, report.picture("The time of PageRank as a plugin and in native Go"))


if __name__ == "__main__":
    main()
