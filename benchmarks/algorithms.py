"""Every algorithm, from tables to result, against igraph's projection followed by its own version."""

import os
import signal
import time
from collections.abc import Callable
from dataclasses import replace

from .harness import Clock, Options, Postgres, Report, Workload, measure, show_bytes, show_seconds

_SCALES = {"orders": 1, "cast": 0.25}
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


def main() -> None:
    parser = Options.parser(__doc__)
    parser.add_argument("--algorithms", nargs="+", choices=ALGORITHMS, default=list(ALGORITHMS))
    parser.add_argument("--peer-limit", type=int, default=10, metavar="SECONDS", help="of each of igraph's algorithms")
    parser.add_argument("--workloads", nargs="*", default=list(_SCALES), choices=_SCALES, help="besides venues")
    options = Options.parse(parser)
    report, venues = Report("algorithms", options, ["igraph"]), options.workload("venues")
    with Postgres() as server:
        for name in options.workloads:
            compare(report, server, options.workload(name, _SCALES[name]), options)
        job = (ours, server.load(venues), venues.query())
        names = [name for name in ("connected_components", "bfs", "louvain") if name in options.algorithms]
        patient = replace(options.limits, seconds=10 * options.time_limit)
        rows = [[name, measure(*job, name, [venues.some_member()], limits=patient)] for name in names]
        report.table("venues", ["Algorithm", "graphgenpy, from tables"], rows)


if __name__ == "__main__":
    main()
