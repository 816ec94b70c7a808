"""Repeats the paper's experiments on generated data: sizes, deduplication, orders, algorithms and the Graph API."""

import json
import tempfile
from pathlib import Path

import graphgenpy as gg

from .harness import Options, Report, go_program, show_bytes, show_seconds

_OPERATIONS = ("neighbors", "has_edge", "add_remove_edge", "remove_node")


def run(options: Options) -> list[dict]:
    cast = options.workload("cast", 0.1)
    with tempfile.TemporaryDirectory() as scratch:
        snapshot = Path(scratch, "cast.ggraph")
        gg.connect(cast.folder()).extract(cast.query(), representation="cdup").save(snapshot)
        lines = go_program("experiments", snapshot)
    records = [json.loads(line) for line in lines.splitlines()]
    for r in records:
        r["name"] = " ".join(filter(None, [r["representation"] != "bitmap" and r["representation"], r["algorithm"]]))
    return records


def tabulate(report: Report, title: str, runs: dict[str, dict[str, dict]], cell) -> None:
    names = dict.fromkeys(name for found in runs.values() for name in found)
    rows = [[name, *(cell(found[name]) if name in found else "" for found in runs.values())] for name in names]
    report.table(title, ["", *runs], rows)


def judge(report: Report, cast: dict[str, dict]) -> None:
    exp, rows = cast["exp"], []
    for name, r in cast.items():
        if r["representation"] in ("bitmap", "dedup1", "dedup2"):
            rows.append([f"{name}: time over expanding", r["build"] / exp["build"], 5 if "bitmap" in name else 50])
        if r["representation"] == "bitmap":
            rows.append([f"{name}: bytes over EXP's", r["bytes"] / exp["bytes"], 0.2])
    rows.append(["bitmaps, bitmap2 over bitmap1", cast["bitmap2"]["bitmaps"] / cast["bitmap1"]["bitmaps"], 1])
    verdicts = [[what, f"{ratio:.2f}", most, "met" if ratio <= most else "MISSED"] for what, ratio, most in rows]
    report.table("Targets on cast", ["Measure", "Ratio", "At most", ""], verdicts)


def draw(runs: dict[str, dict[str, dict]], path: Path) -> None:
    from matplotlib.figure import Figure

    names = list(runs["cast"])
    measures = {
        "bytes": ("memory, MB", 1e-6),
        "build": ("time to build, s", 1),
        "pagerank": ("10 PageRank rounds, s", 1),
    }
    figure = Figure(figsize=(12, 8), layout="constrained")
    grid = figure.subplots(len(measures), len(runs), sharey=True)
    for row, (key, (label, unit)) in zip(grid, measures.items(), strict=True):
        for axes, (dataset, found) in zip(row, runs.items(), strict=True):
            values = [found.get(name, {}).get(key, 0) * unit for name in names]
            bars = axes.barh(names, values, color=["#999" if name in ("exp", "miner") else "#2b6cb0" for name in names])
            axes.bar_label(bars, [f"{value:.3g}" if value >= 0.005 else "" for value in values], padding=2, fontsize=8)
            axes.set(xlabel=label, xlim=(0, 1.25 * max(values)), title=dataset if key == "bytes" else "")
            axes.spines[["top", "right"]].set_visible(False)
    grid[0][0].invert_yaxis()
    figure.savefig(path, dpi=90)


def main() -> None:
    options = Options.parse(Options.parser(__doc__))
    report, records = Report("representations", options), run(options)
    runs: dict[str, dict[str, dict]] = {}
    for r in records:
        if r["order"] == "random":
            runs.setdefault(r["dataset"], {})[r["name"]] = r
    tabulate(report, "Stored edges and memory", runs, lambda r: f"{r['edges'] / 1e6:.2f}M, {show_bytes(r['bytes'])}")
    tabulate(report, "Time to build", runs, lambda r: show_seconds(r["build"]))
    orders: dict[str, dict[str, dict]] = {}
    for r in records:
        if r["name"].startswith("dedup") and r["dataset"].endswith("groups"):
            orders.setdefault(f"{r['dataset']}, {r['order']}", {})[r["name"]] = r
    tabulate(report, "Orders", orders, lambda r: f"{r['edges'] / 1e6:.2f}M, {show_seconds(r['build'])}")
    usable = {dataset: {name: r for name, r in found.items() if name != "miner"} for dataset, found in runs.items()}
    algorithms = ("degree", "bfs", "pagerank")
    tabulate(
        report,
        "Degree / BFS / 10 PageRank rounds, in ms",
        usable,
        lambda r: " / ".join(f"{1000 * r[a]:.0f}" for a in algorithms),
    )
    tabulate(
        report, f"{' / '.join(_OPERATIONS)}, in µs", usable, lambda r: " / ".join(f"{r[o]:.0f}" for o in _OPERATIONS)
    )
    judge(report, runs["cast"])
    draw(runs, report.path.with_suffix(".png"))


if __name__ == "__main__":
    main()
