"""Repeats the paper's experiments on generated data: sizes, deduplication, orders, algorithms and the Graph API.

It draws build/results/representations-*.svg, which docs/images has copies of.
"""

import json
import tempfile
from pathlib import Path

import graphgenpy as gg

from .harness import Options, Report, go_program, show_bytes, show_seconds
from .harness.bars import Measure, draw_bars

Runs = dict[str, dict[str, dict]]  # the records of the Go program, by graph and then by representation


def show_millions(count: float) -> str:
    return f"{count / 1e6:.2f}M"


def show_milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds >= 0.0005 else "< 1 ms"


def show_microseconds(microseconds: float) -> str:
    return f"{microseconds:.0f} µs"


# Each chart has these rows: a field of the records, with its title and the way to write it.
_CHARTS = {
    "size": {
        "edges": ("Stored edges", show_millions),
        "bytes": ("Memory", show_bytes),
        "build": ("Time to build", show_seconds),
    },
    "algorithms": {
        "degree": ("Degrees", show_milliseconds),
        "bfs": ("Breadth-first search", show_milliseconds),
        "pagerank": ("10 rounds of PageRank", show_milliseconds),
    },
    "api": {
        "neighbors": ("Listing neighbours", show_microseconds),
        "has_edge": ("Testing for an edge", show_microseconds),
        "add_remove_edge": ("Adding, removing an edge", show_microseconds),
        "remove_node": ("Removing a node", show_microseconds),
    },
    "order": {"edges": ("Stored edges", show_millions), "build": ("Time to build", show_seconds)},
}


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


def publish(report: Report, chart: str, runs: Runs) -> None:
    """Add a table for each row of a chart to the report, and draw the chart beside it."""
    measures = []
    for field, (title, show) in _CHARTS[chart].items():
        values = {graph: {name: r[field] for name, r in found.items() if field in r} for graph, found in runs.items()}
        names = dict.fromkeys(name for found in values.values() for name in found)
        rows = [[name, *(show(found[name]) if name in found else "" for found in values.values())] for name in names]
        report.table(f"{title} ({chart})", ["", *values], rows)
        measures.append(Measure(title, values, show))
    draw_bars(report.picture(f"The figures above as a chart ({chart})", chart), measures, baselines=("exp", "miner"))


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


def main() -> None:
    options = Options.parse(Options.parser(__doc__))
    report = Report("representations", options)
    runs: Runs = {}
    by_order: Runs = {}
    for r in run(options):
        if r["order"] == "random":
            runs.setdefault(r["dataset"], {})[r["name"]] = r
        if r["name"].startswith("dedup") and r["dataset"].endswith("groups"):
            by_order.setdefault(r["dataset"], {})[f"{r['name']}, {r['order']}"] = r
    for chart in _CHARTS:
        publish(report, chart, by_order if chart == "order" else runs)
    dedup2 = runs["cast"]["dedup2"]
    report.text(f"Of the {dedup2['edges']:,} edges that DEDUP-2 stores on cast, {dedup2['direct_edges']:,} are direct.")
    judge(report, runs["cast"])


if __name__ == "__main__":
    main()
