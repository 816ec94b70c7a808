"""The parts of the benchmark that need no server: they start from data frames or from Parquet files."""

from collections.abc import Iterator

from ..harness import Drawn, Measurement, Report, public_data, show_bytes
from . import with_graphgen
from .case import COSINE, PAGERANK, THRESHOLD, Case
from .cells import Runs, count, figure, table_of_tools
from .chart import draw_chart
from .contest import BIPARTITE, OURS, PEERS, Contest, Tool
from .targets import Target, against_best, ratio

_FASTER_THAN_ANY = {"papers": 4, "cast": 6, "ratings": 3}
_LEANER_THAN_FASTEST = {"papers": 3, "cast": 5, "ratings": 2}
_PARQUET_BYTES = 2_500_000_000


def _matrix_libraries(contest: Contest) -> list[Tool]:
    """The other peers are far behind these from PostgreSQL, and reading the rows is the least of their time."""
    return [peer for peer in contest.peers if peer in (PEERS["graphblas"], PEERS["scipy"])]


def frames(contest: Contest, report: Report) -> Iterator[Target]:
    """From pandas data frames to PageRank, with the public data sets if they are present."""
    cases = {name: contest.case(name, frames=True) for name in contest.workloads()}
    cases |= {data.name: Case(data, PAGERANK, None, 0) for data in public_data()}
    runs: Runs = {}
    for name, case in cases.items():
        ours = contest.run(OURS, case)
        peers = {peer.name: contest.run(peer, case) for peer in _matrix_libraries(contest)}
        runs[name] = {OURS.name: ours} | peers
        if name in _FASTER_THAN_ANY:
            measure = "Frames to PageRank, faster than the fastest peer"
            yield against_best(measure, name, ours, peers, "seconds", _FASTER_THAN_ANY[name])
            fastest = sorted(peers.items(), key=lambda peer: (peer[1].failure is not None, peer[1].seconds))[:1]
            measure = "Peak memory from frames, smaller than the fastest peer's"
            yield against_best(measure, name, ours, dict(fastest), "peak_bytes", _LEANER_THAN_FASTEST[name])
    table_of_tools(report, "From data frames to PageRank", runs, "The memory includes pandas and the frames.")
    draw_chart(runs, report.picture("Time and peak memory from data frames to PageRank", "frames"))


def weights(contest: Contest, report: Report) -> Iterator[Target]:
    """From data frames to PageRank with cosine weights, and to the pairs that share many groups."""
    rows = []
    for name, task, peers, goal in (
        ("cast", COSINE, [BIPARTITE], 1),
        ("ratings", THRESHOLD, _matrix_libraries(contest), 4),
    ):
        if not contest.workloads(name):
            continue
        case = contest.case(name, task, frames=True)
        ours = contest.run(OURS, case)
        for peer in peers:
            theirs = contest.run(peer, case, insist=True)
            rows.append([name, task, ours, peer.name, theirs])
            least = 1 if peer is PEERS["graphblas"] else goal
            measure = f"Frames to {task}, faster than {peer.name}"
            yield against_best(measure, name, ours, {peer.name: theirs}, "seconds", least)
    report.table("Weights, from data frames", ["Workload", "Task", OURS.name, "Peer", "That peer"], rows)


def parquet(contest: Contest, report: Report) -> Iterator[Target]:
    """From Parquet files to PageRank, on graphs that no peer can hold."""
    options, rows = contest.options, []

    def drawn(people: int, groups: int, size: int) -> Drawn:
        people, size = int(people * options.scale), int(size * options.scale)
        return Drawn("drawn", seed=options.seed, people=people, groups=groups, size=max(size, 2))

    for name, workload, is_judged in (
        ("crowds", options.workload("crowds"), True),
        ("drawn at random", drawn(10_000_000, 12_000, 2_500), True),
        ("drawn at random", drawn(20_000_000, 1_200, 40_000), False),
    ):
        case = Case(workload, PAGERANK, None, 0)
        written = count(workload.rows())
        run = contest.measure("Parquet", with_graphgen.from_parquet, case, seconds=3 * options.time_limit)
        rows.append([name, written, figure(run, "nodes", count), figure(run, "arcs", count), run])
        if is_judged:
            share = ratio(run, Measurement(peak_bytes=_PARQUET_BYTES), "peak_bytes")
            yield Target(f"Peak memory from Parquet, over {show_bytes(_PARQUET_BYTES)}", name, share, at_most=1)
    report.table("From Parquet to PageRank", ["Groups", "Rows", "Nodes", "Arcs", "Time and memory"], rows)
