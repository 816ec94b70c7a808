"""Every algorithm, from tables to result, against igraph's projection followed by its own version.

The parts are:

  igraph     Each algorithm of comparison/algorithms.py, from PostgreSQL. igraph projects once for each workload.
  leiden     The modularity of Leiden's communities beside igraph's. The default sizes are small, since igraph takes
             minutes on the larger ones; `--leiden-workloads orders=1 cast=0.25` asks for those.
  triangles  Triangles against python-graphblas, from data frames.
  venues     A few algorithms on `venues`, which no peer can project.

Our job runs first, and a peer is stopped once it has plainly lost, so its time is then a lower bound. Each job runs
once unless --repeats says otherwise. A missed target is reported, and is not an error. Counts of triangles that differ
are one.
"""

import argparse
import importlib
import multiprocessing
import time
from collections.abc import Iterator
from dataclasses import replace
from multiprocessing.connection import Connection

from .comparison.algorithms import ALGORITHMS, Algorithm, Race
from .comparison.targets import Target, against_best, report_targets
from .harness import WORKLOADS, Clock, Measurement, Options, Postgres, Report, Workload, measure, show_seconds

_PARTS = ("igraph", "leiden", "triangles", "venues")
_SCALES = {"orders": 1.0, "cast": 0.25}
_LEIDEN_SCALES = {"courses": 1.0, "papers": 0.03, "orders": 0.15, "cast": 0.03, "ratings": 0.05, "venues": 0.002}
_TRIANGLE_SCALES = {"cast": 0.25, "ratings": 1.0, "orders": 1.0}
_ON_VENUES = ("connected_components", "bfs", "louvain", "leiden")
_LOUVAIN_SECONDS = 25  # the target on venues, with two cores
_MODULARITY_SHARE = 0.99  # the target for Leiden's modularity, as a share of igraph's
_SAMPLE = 32  # sources for betweenness, and nodes for closeness
_PLAINLY = 1.5  # a peer has plainly lost once the target is met this many times over
_PATIENT_SECONDS = 1800  # for a job whose answer is needed


def sample_of(workload: Workload) -> list[int]:
    """Return people who are in many groups, and so in the large component."""
    frames = workload.frames()
    return frames.get("member", frames.get("orders"))["person_id"].value_counts().index[:_SAMPLE].tolist()


def ours(clock: Clock, url: str, query: str, name: str, sample: list[int]) -> float | None:
    """Return the modularity of the result, if the algorithm is judged by that too."""
    import graphgenpy as gg

    algorithm = ALGORITHMS[name]
    with clock:
        graph = gg.connect(url).extract(query)
        result = algorithm.ours(graph, sample)
    return graph.modularity(result) if algorithm.by_modularity else None


def theirs(
    clock: Clock, url: str, workload: Workload, our_seconds: dict[str, float], sample: list[int], least: float
) -> dict[str, Measurement]:
    """Project once, and then time each algorithm. Each gets `least` seconds, and more if it has not yet lost."""
    import pyarrow as pa

    from .comparison.case import PAGERANK, WEIGHTED, Case
    from .comparison.peer import Tables
    from .comparison.with_igraph import Projection

    task = WEIGHTED if any(ALGORITHMS[name].weighted for name in our_seconds) else PAGERANK
    with clock:
        tables = Tables(Case(workload, task, url, sample[0]))
        graph = Projection(tables)._graph
    rows, runs = tables.rows_of(pa.chunked_array([sample])).tolist(), {}
    for name, seconds in our_seconds.items():
        algorithm = ALGORITHMS[name]
        until_lost = _PLAINLY * algorithm.at_least * seconds - clock.seconds
        runs[name] = _in_forked_child(algorithm, graph, rows, max(least, until_lost))
    return runs


def _in_forked_child(algorithm: Algorithm, graph: object, sample: list[int], limit: float) -> Measurement:
    """Time igraph's version in a child, which shares the projection and can be stopped at any moment."""

    def run(sender: Connection) -> None:
        started = time.perf_counter()
        result = algorithm.igraphs(graph, sample)
        seconds = time.perf_counter() - started
        sender.send(Measurement(seconds, answer=result.modularity if algorithm.by_modularity else None))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=run, args=(sender,))
    child.start()
    sender.close()
    try:
        if receiver.poll(limit):
            return receiver.recv()
        return Measurement(limit, failure=f"over {show_seconds(limit)}")
    except EOFError:
        return Measurement(failure="failed")
    finally:
        child.kill()
        child.join()


def _modularity_target(workload: str, our_modularity: float | None, their_modularity: float | None) -> Target:
    """Where igraph finds no structure, its modularity is zero but for rounding, and ours only has to match that."""
    share = None
    if our_modularity is not None and their_modularity is not None:
        share = our_modularity / their_modularity if their_modularity > 1e-9 else float(our_modularity > -1e-9)
    return Target("Leiden's modularity over igraph's", workload, share, at_least=_MODULARITY_SHARE)


def race_igraph(server: Postgres, workload: Workload, options: Options, weight: str | None) -> dict[str, Race]:
    """Run the algorithms that read weights, or else those that do not. They need different projections."""
    names = [name for name in options.algorithms if ALGORITHMS[name].weighted == bool(weight)]
    if not names:
        return {}
    url, sample, runs = server.load(workload), sample_of(workload), {}
    for name in names:
        runs[name] = measure(ours, url, workload.query(weight), name, sample, limits=options.limits)
        Report.progress(f"{workload.name}, {name}: {runs[name]}")
    our_seconds = {name: run.seconds for name, run in runs.items() if ALGORITHMS[name].igraphs}
    patient = replace(options.limits, seconds=_PATIENT_SECONDS, repeats=1)
    projection = measure(theirs, url, workload, our_seconds, sample, options.peer_limit, limits=patient)
    peers = projection.answer or dict.fromkeys(our_seconds, Measurement(failure="not run"))
    return {name: Race(run, projection, peers.get(name)) for name, run in runs.items()}


def _targets_of(name: str, workload: str, race: Race) -> Iterator[Target]:
    if race.igraphs is None:
        yield against_best(name, workload, race.ours, {"igraph's projection": race.projection}, "seconds", 1)
        return
    in_all = replace(race.igraphs, seconds=race.projection.seconds + race.igraphs.seconds)
    yield against_best(name, workload, race.ours, {"igraph": in_all}, "seconds", ALGORITHMS[name].at_least)
    if ALGORITHMS[name].by_modularity and not race.igraphs.failure:
        yield _modularity_target(workload, race.ours.answer, race.igraphs.answer)


def compare_with_igraph(report: Report, server: Postgres, options: Options) -> list[Target]:
    from .comparison.algorithms_chart import draw_algorithms  # at the top, matplotlib would count in each job's memory

    header = ["Algorithm", "graphgenpy, from tables", "igraph's projection", "igraph, after projecting"]
    columns, targets = {}, []
    for workload in (options.workload(name, scale) for name, scale in options.workloads):
        title = f"{workload.name} at scale {workload.scale:g}"
        races = race_igraph(server, workload, options, None) | race_igraph(server, workload, options, "count")
        columns[title], rows = races, []
        for name, race in races.items():
            after = race.igraphs.failure or show_seconds(race.igraphs.seconds) if race.igraphs else "none"
            rows.append([name, race.ours, race.projection, after])
            targets += _targets_of(name, workload.name, race)
        report.table(title, header, rows)
    draw_algorithms(columns, report.picture("Each algorithm's time from the tables, beside igraph's"))
    return targets


def leiden_alone(clock: Clock, workload: Workload, in_igraph: bool) -> float:
    """Return the modularity of Leiden's communities. igraph is handed our copy of the edges, outside the clock."""
    import graphgenpy as gg

    graph, leiden = gg.connect(workload.frames()).extract(workload.query()), ALGORITHMS["leiden"]
    if in_igraph:
        graph = graph.to_igraph()
    with clock:
        communities = leiden.igraphs(graph, []) if in_igraph else leiden.ours(graph, [])
    return communities.modularity if in_igraph else graph.modularity(communities)


def compare_modularity(report: Report, options: Options) -> list[Target]:
    patient, rows, targets = replace(options.limits, seconds=_PATIENT_SECONDS, repeats=1), [], []
    for name, scale in options.leiden_workloads:
        workload = options.workload(name, scale)
        run, peer = (measure(leiden_alone, workload, in_igraph, limits=patient) for in_igraph in (False, True))
        cells = [job.failure or f"{job.answer:.5f} in {show_seconds(job.seconds)}" for job in (run, peer)]
        rows.append([f"{name} at scale {workload.scale:g}", *cells])
        targets.append(_modularity_target(name, run.answer, peer.answer))
        report.progress(f"{name}, leiden: {run}")
    report.table(
        "Leiden's modularity, and its time once the graph is built", ["Workload", "graphgenpy", "igraph"], rows
    )
    return targets


def our_triangles(clock: Clock, workload: Workload) -> int:
    import graphgenpy as gg

    frames = workload.frames()
    importlib.import_module("graphgenpy._database.sources.duckdb")  # no tool's imports are timed
    with clock:
        at_each_node = gg.connect(frames).extract(workload.query()).triangles()
    return int(at_each_node.to_numpy().sum()) // 3


def their_triangles(clock: Clock, workload: Workload, by_dot_products: bool) -> int:
    """Count with a masked product on the lower triangle. That gives only the total, where ours is for each node.

    The people with the most paths get the lowest numbers, which keeps the rows of the triangle short.
    """
    import numpy as np
    from graphblas import Matrix, select, semiring

    from .comparison.case import PAGERANK, Case
    from .comparison.peer import Tables

    Matrix(bool, 1, 1)  # starts the library
    tables = Tables(Case(workload, PAGERANK, None, 0))
    with clock:
        people, groups = tables.numbered_members()
        paths = np.bincount(people, np.bincount(groups)[groups])
        numbers = np.empty(len(paths), np.uint64)
        numbers[np.argsort(-paths)] = np.arange(len(paths))
        b = Matrix.from_coo(numbers[people], groups, True)
        lower = select.tril(b.mxm(b.T, semiring.any_pair[bool]).new(), -1).new()
        closed = lower.mxm(lower.T if by_dot_products else lower, semiring.plus_pair[int]).new(mask=lower.S)
        return int(closed.reduce_scalar(allow_empty=False).value)


def compare_triangles(report: Report, options: Options) -> list[Target]:
    methods, rows, targets = {"GraphBLAS, L @ L.T": True, "GraphBLAS, L @ L": False}, [], []
    for name, scale in _TRIANGLE_SCALES.items():
        workload = options.workload(name, scale)
        run = measure(our_triangles, workload, limits=options.limits)
        until_lost = replace(options.limits, seconds=round(max(options.peer_limit, _PLAINLY * run.seconds), 1))
        peers = {how: measure(their_triangles, workload, dot, limits=until_lost) for how, dot in methods.items()}
        counts = {job.answer for job in (run, *peers.values()) if not job.failure}
        if len(counts) > 1:
            raise RuntimeError(f"the counts of triangles on {name} differ: {sorted(counts)}")
        rows.append([f"{name} at scale {workload.scale:g}", run, *peers.values()])
        targets.append(against_best("Triangles", name, run, peers, "seconds", at_least=1))
        report.progress(f"{name}, triangles: {run}")
    report.table("Triangles, from data frames", ["Workload", "graphgenpy", *methods], rows)
    return targets


def time_venues(report: Report, server: Postgres, options: Options) -> list[Target]:
    names = [name for name in _ON_VENUES if name in options.algorithms]
    if not names:
        return []
    venues = options.workload("venues")
    job = (ours, server.load(venues), venues.query())
    patient = replace(options.limits, seconds=10 * options.time_limit)
    runs = {name: measure(*job, name, [venues.some_member()], limits=patient) for name in names}
    report.table("venues", ["Algorithm", "graphgenpy, from tables"], runs.items())
    if "louvain" not in runs:
        return []
    share = None if runs["louvain"].failure else runs["louvain"].seconds / _LOUVAIN_SECONDS
    return [Target(f"Louvain's time over {_LOUVAIN_SECONDS} s", "venues", share, at_most=1)]


def _add_workloads(
    parser: argparse.ArgumentParser, flag: str, scales: dict[str, float], known: tuple, what: str
) -> None:
    """Add an option that takes workloads as NAME or NAME=SCALE, and gives pairs of a name and a scale."""

    def workload(text: str) -> tuple[str, float]:
        name, _, scale = text.partition("=")
        if name not in known:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(known)}")
        return name, float(scale or scales.get(name, 1))

    default = " ".join(f"{name}={scale:g}" for name, scale in scales.items())
    help_text = f"{what} (default: {default})"
    parser.add_argument(
        flag, nargs="+", type=workload, default=[*scales.items()], metavar="NAME[=SCALE]", help=help_text
    )


def main() -> None:
    parser = Options.parser(__doc__)
    parser.set_defaults(repeats=1)
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=list(_PARTS))
    parser.add_argument("--algorithms", nargs="+", choices=ALGORITHMS, default=list(ALGORITHMS))
    _add_workloads(parser, "--workloads", _SCALES, WORKLOADS, "for the part igraph")
    _add_workloads(parser, "--leiden-workloads", _LEIDEN_SCALES, (*WORKLOADS, "events"), "for the part leiden")
    patience = "the least time that a peer gets for an algorithm, even if it has lost (default: 1)"
    parser.add_argument("--peer-limit", type=float, default=1, metavar="SECONDS", help=patience)
    options = Options.parse(parser)
    report, targets = Report("algorithms", options, ["igraph", "python-graphblas"]), []
    with Postgres() as server:
        if "igraph" in options.parts:
            targets += compare_with_igraph(report, server, options)
        if "leiden" in options.parts and "leiden" in options.algorithms:
            targets += compare_modularity(report, options)
        if "triangles" in options.parts and "triangles" in options.algorithms:
            targets += compare_triangles(report, options)
        if "venues" in options.parts:
            targets += time_venues(report, server, options)
    report_targets(report, targets, full_size=options.scale >= 1)


if __name__ == "__main__":
    main()
