"""Writing graph files against NetworkX's writers, and loading a snapshot against extracting again."""

import tempfile
from pathlib import Path

import graphgenpy as gg

from .harness import Clock, Options, Postgres, Report, measure


def write(clock: Clock, url: str, query: str, extension: str) -> int:
    g = gg.connect(url).extract(query)
    with tempfile.TemporaryDirectory() as folder, clock:
        g.write(Path(folder, f"g.{extension}"))
    return g.number_of_edges()


def write_with_networkx(clock: Clock, url: str, query: str, extension: str) -> int:
    import networkx as nx

    graph = gg.connect(url).extract(query).to_networkx()
    with tempfile.TemporaryDirectory() as folder, clock:
        getattr(nx, f"write_{extension}")(graph, Path(folder, f"g.{extension}"))
    return graph.number_of_edges()


def extract(clock: Clock, url: str, query: str, representation: str, snapshot: Path) -> int:
    with clock:
        g = gg.connect(url).extract(query, representation=representation)
    g.save(snapshot)
    return g.number_of_edges()


def load(clock: Clock, snapshot: Path) -> int:
    with clock:
        g = gg.load(snapshot)
    return g.number_of_edges()


def versus(label: str, fast, slow) -> list:
    if fast.failure or slow.failure:
        return [label, fast, slow, ""]
    if fast.answer != slow.answer:
        raise SystemExit(f"{label}: {fast.answer} edges against {slow.answer}")
    return [label, fast, slow, f"{slow.seconds / fast.seconds:.0f}x"]


def main() -> None:
    options = Options.parse(Options.parser(__doc__))
    report, limits = Report("files", options, ["networkx", "lxml"]), options.limits
    courses, cast = options.workload("courses"), options.workload("cast")
    with Postgres() as server, tempfile.TemporaryDirectory() as folder:
        source = (server.load(courses), courses.query())
        rows = [
            versus(
                extension, *(measure(job, *source, extension, limits=limits) for job in (write, write_with_networkx))
            )
            for extension in ("graphml", "gml")
        ]
        report.table("Writing courses (target: 20x)", ["Format", "graphgenpy", "NetworkX", "Faster"], rows)

        larger = [options.workload("courses", scale) for scale in (1, 4)]
        runs = [measure(write, server.load(w), w.query(), "graphml", limits=limits) for w in larger]
        report.table("Memory as the edges grow", ["Edges", "GraphML"], [[f"{run.answer or 0:,}", run] for run in runs])

        snapshot, rows = Path(folder, "cast.ggraph"), []
        for representation in ("cover", "bitmap", "dedup1"):
            again = measure(extract, server.load(cast), cast.query(), representation, snapshot, limits=limits)
            rows.append(versus(representation, measure(load, snapshot, limits=limits), again))
        report.table("A snapshot of cast (target: 10x)", ["Representation", "Loading", "Extracting", "Faster"], rows)


if __name__ == "__main__":
    main()
