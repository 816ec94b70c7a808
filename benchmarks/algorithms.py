"""Every algorithm, from tables to result, against igraph's projection followed by its own version.

Triangles are also timed against python-graphblas, and three algorithms on `venues`, which no peer can project. A missed
target is reported, and is not an error. Counts of triangles that differ are one.
"""

import importlib
import os
import signal
import time
from collections.abc import Callable
from dataclasses import replace

from .comparison.targets import Target, against_best, report_targets
from .harness import Clock, Options, Postgres, Report, Workload, measure, show_bytes, show_seconds

_SCALES = {"orders": 1, "cast": 0.25}
_TRIANGLE_SCALES = {"cast": 0.25, "ratings": 1, "orders": 1}
_PARTS = ("igraph", "triangles", "venues")
_LOUVAIN_SECONDS = 25  # the target on venues, with two cores
_SAMPLE = 32  # sources for betweenness, and nodes for closeness

# By name: ours, and igraph's or None. Each takes the graph and a sample of its nodes.
ALGORITHMS: dict[str, tuple[Callable, Callable | None]] = {
    "degree": (lambda g, s: g.degree(), lambda g, s: g.degree()),
    "pagerank": (lambda g, s: g.pagerank(), lambda g, s: g.pagerank()),
    "connected_components": (lambda g, s: g.connected_components(), lambda g, s: g.connected_components("weak")),
    "strongly_connected_components": (
        lambda g, s: g.strongly_connected_components(),
        lambda g, s: g.connected_components("strong"),
    ),
    "bfs": (lambda g, s: g.bfs(s[0]), lambda g, s: g.bfs(s[0])),
    "shortest_path": (lambda g, s: g.shortest_path(s[0], s[1]), lambda g, s: g.get_shortest_path(s[0], s[1])),
    "shortest_path_lengths": (lambda g, s: g.shortest_path_lengths(s[0]), lambda g, s: g.distances(s[0])),
    "triangles": (lambda g, s: g.triangles(), lambda g, s: g.transitivity_local_undirected()),
    "clustering": (lambda g, s: g.clustering(), lambda g, s: g.transitivity_local_undirected(mode="zero")),
    "core_number": (lambda g, s: g.core_number(), lambda g, s: g.coreness()),
    "betweenness_centrality": (lambda g, s: g.betweenness_centrality(sources=s), lambda g, s: g.betweenness(sources=s)),
    "closeness_centrality": (lambda g, s: g.closeness_centrality(nodes=s), lambda g, s: g.closeness(s)),
    "eigenvector_centrality": (lambda g, s: g.eigenvector_centrality(), lambda g, s: g.eigenvector_centrality()),
    "label_propagation": (lambda g, s: g.label_propagation(), lambda g, s: g.community_label_propagation()),
    "louvain": (lambda g, s: g.louvain(), lambda g, s: g.community_multilevel()),
    "modularity": (
        lambda g, s: g.modularity(g.connected_components()),
        lambda g, s: g.modularity(g.connected_components()),
    ),
    "densest_subgraph": (lambda g, s: g.densest_subgraph(), None),
    "similar": (
        lambda g, s: g.similar(s[0]),
        lambda g, s: g.similarity_jaccard(pairs=[(s[0], v) for v in range(g.vcount())]),
    ),
}


def sample_of(workload: Workload) -> list[int]:
    """Return people who are in many groups, and so in the large component."""
    frames = workload.frames()
    return frames.get("member", frames.get("orders"))["person_id"].value_counts().index[:_SAMPLE].tolist()


def ours(clock: Clock, url: str, query: str, name: str, sample: list[int]) -> None:
    import graphgenpy as gg

    with clock:
        ALGORITHMS[name][0](gg.connect(url).extract(query), sample)


def theirs(clock: Clock, url: str, workload: Workload, names: list[str], sample: list[int], limit: int) -> dict:
    """Project once. Each algorithm then runs in a forked child, which an alarm ends at the limit."""
    import pyarrow as pa

    from .comparison.case import PAGERANK, Case
    from .comparison.peer import Tables
    from .comparison.with_igraph import Projection

    with clock:
        tables = Tables(Case(workload, PAGERANK, url, sample[0]))
        graph = Projection(tables)._graph
    rows, found = tables.rows_of(pa.chunked_array([sample])).tolist(), {}
    for name in names:
        started = time.perf_counter()
        if (child := os.fork()) == 0:
            signal.alarm(limit)
            try:
                (ALGORITHMS[name][1] or (lambda g, s: None))(graph, rows)
                os._exit(0)
            finally:
                os._exit(1)
        status = os.waitpid(child, 0)[1]
        if os.WIFEXITED(status) and os.WEXITSTATUS(status):
            raise RuntimeError(f"igraph failed at {name}")
        found[name] = (time.perf_counter() - started, status == 0)
    return found


def compare(report: Report, server: Postgres, workload: Workload, options: Options) -> None:
    url, sample, names = server.load(workload), sample_of(workload), options.algorithms
    patient = replace(options.limits, seconds=1800, repeats=1)
    peer, rows = measure(theirs, url, workload, names, sample, options.peer_limit, limits=patient), []
    for name in names:
        run = measure(ours, url, workload.query(), name, sample, limits=options.limits)
        seconds, finished = (peer.answer or {}).get(name, (0, False))
        alone = (
            "none"
            if ALGORITHMS[name][1] is None
            else show_seconds(seconds)
            if finished
            else f"over {options.peer_limit} s"
        )
        ratio = "" if run.failure else f"{'' if finished else 'over '}{(peer.seconds + seconds) / run.seconds:.0f}x"
        rows.append([name, run, alone, ratio])
        report.progress(f"{workload.name}, {name}: {run}")
    note = f"igraph's projection: {peer.failure or show_seconds(peer.seconds)} and {show_bytes(peer.peak_bytes)}."
    header = ["Algorithm", "graphgenpy, from tables", "igraph, after projecting", "Faster, from tables"]
    report.table(f"{workload.name} at scale {workload.scale:g}", header, rows, note)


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
        peers = {how: measure(their_triangles, workload, dot, limits=options.limits) for how, dot in methods.items()}
        counts = {job.answer for job in (run, *peers.values()) if not job.failure}
        if len(counts) > 1:
            raise RuntimeError(f"the counts of triangles on {name} differ: {sorted(counts)}")
        rows.append([f"{name} at scale {workload.scale:g}", run, *peers.values()])
        targets.append(against_best("Triangles", name, run, peers, "seconds", at_least=1))
        report.progress(f"{name}, triangles: {run}")
    report.table("Triangles, from data frames", ["Workload", "graphgenpy", *methods], rows)
    return targets


def time_venues(report: Report, server: Postgres, options: Options) -> list[Target]:
    venues = options.workload("venues")
    job = (ours, server.load(venues), venues.query())
    names = [name for name in ("connected_components", "bfs", "louvain") if name in options.algorithms]
    patient = replace(options.limits, seconds=10 * options.time_limit)
    runs = {name: measure(*job, name, [venues.some_member()], limits=patient) for name in names}
    report.table("venues", ["Algorithm", "graphgenpy, from tables"], runs.items())
    if "louvain" not in runs:
        return []
    share = None if runs["louvain"].failure else runs["louvain"].seconds / _LOUVAIN_SECONDS
    return [Target(f"Louvain's time over {_LOUVAIN_SECONDS} s", "venues", share, at_most=1)]


def main() -> None:
    parser = Options.parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=list(_PARTS))
    parser.add_argument("--algorithms", nargs="+", choices=ALGORITHMS, default=list(ALGORITHMS))
    parser.add_argument("--peer-limit", type=int, default=10, metavar="SECONDS", help="of each of igraph's algorithms")
    parser.add_argument("--workloads", nargs="*", default=list(_SCALES), choices=_SCALES, help="to compare with igraph")
    options = Options.parse(parser)
    report, targets = Report("algorithms", options, ["igraph", "python-graphblas"]), []
    with Postgres() as server:
        if "igraph" in options.parts:
            for name in options.workloads:
                compare(report, server, options.workload(name, _SCALES[name]), options)
        if "triangles" in options.parts and "triangles" in options.algorithms:
            targets += compare_triangles(report, options)
        if "venues" in options.parts:
            targets += time_venues(report, server, options)
    report_targets(report, targets, full_size=options.scale >= 1)


if __name__ == "__main__":
    main()
