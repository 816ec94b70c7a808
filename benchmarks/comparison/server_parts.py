"""The parts of the benchmark that start from a database server."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..harness import MariaDB, Measurement, Report, show_bytes, show_seconds
from . import with_graphgen
from .case import BFS, COMPONENTS, PAGERANK, ROUNDS, WEIGHTED, Case
from .cells import Runs, count, figure, table_of_tools
from .chart import draw_chart
from .contest import BIPARTITE, OURS, PEERS, Contest
from .targets import Target, against_best, ratio

_FASTER_THAN_ANY = {"courses": 1, "papers": 2, "orders": 4, "cast": 4}
_FASTER_THAN_IGRAPH = {"papers": 15, "orders": 15, "cast": 15}
_LEANER_THAN_ANY = {"papers": 2, "orders": 5, "cast": 4}
_COVER_FASTER_THAN_EXP = {"orders": 3, "cast": 3, "venues": 15}
_VENUES_BYTES = 600_000_000


def floor(contest: Contest, report: Report) -> Iterator[Target]:
    """Tables to C-DUP, beside streaming the same rows."""
    yield from _beside_the_floor(contest, report, map(contest.case, contest.workloads()), "", "pgx")


def mariadb(contest: Contest, report: Report) -> Iterator[Target]:
    """The same from MariaDB, for cast."""
    if not contest.workloads("cast"):
        return
    with MariaDB() as server:
        if not server.installed:
            report.text("MariaDB is not installed, so its part was left out.")
            return
        case = contest.case("cast", frames=True)
        case = replace(case, url=server.load(case.workload))
        yield from _beside_the_floor(contest, report, [case], " in MariaDB", "go-sql-driver/mysql")


def _beside_the_floor(
    contest: Contest, report: Report, cases: Iterable[Case], where: str, driver: str
) -> Iterator[Target]:
    rows = []
    for case in cases:
        name = case.workload.name
        stream = contest.measure("streaming the rows", with_graphgen.floor, case)
        ours = contest.measure("C-DUP", with_graphgen.condense, case)
        streamed = stream.failure or show_seconds(stream.seconds)
        rows.append([name, figure(stream, "rows", count), streamed, ours, figure(ours, "bytes", show_bytes)])
        yield Target(f"Tables{where} to C-DUP, over the floor", name, ratio(ours, stream), at_most=2)
    note = f"The floor is {driver} reading the statements of our plan, one after another, and discarding the rows."
    report.table(f"The floor{where}", ["Workload", "Rows", "Floor", "Tables to C-DUP", "Size of C-DUP"], rows, note)


def postgres(contest: Contest, report: Report) -> Iterator[Target]:
    """From PostgreSQL to PageRank, by every tool."""
    runs: Runs = {}
    igraph = PEERS["igraph"]
    for name in contest.workloads():
        case = contest.case(name)
        ours = contest.run(OURS, case)
        peers = {
            peer.name: contest.run(peer, case, insist=peer is igraph and name in _FASTER_THAN_IGRAPH)
            for peer in contest.peers
        }
        runs[name] = {OURS.name: ours} | peers
        only_igraph = {igraph.name: contest.known(igraph, case)}
        for measure, goals, rivals, compared in (
            ("Tables to PageRank, faster than the fastest peer", _FASTER_THAN_ANY, peers, "seconds"),
            ("Tables to PageRank, faster than igraph", _FASTER_THAN_IGRAPH, only_igraph, "seconds"),
            ("Peak memory, smaller than the leanest peer's", _LEANER_THAN_ANY, peers, "peak_bytes"),
        ):
            if name in goals:
                yield against_best(measure, name, ours, rivals, compared, goals[name])
    if "venues" in runs:
        yield from _venues_targets(runs)
    note = (
        f"Time and peak memory of one Python process, imports aside from the time, for {ROUNDS} rounds; igraph and "
        "NetworkX run until they converge. The server's memory is not counted. A peer is not tried after it has "
        "failed on a smaller workload, unless a target names it."
    )
    table_of_tools(report, "From PostgreSQL to PageRank", runs, note)
    draw_chart(runs, report.picture("Time and peak memory from PostgreSQL to PageRank", "postgres"))


def _venues_targets(runs: Runs) -> Iterator[Target]:
    ours = runs["venues"][OURS.name]
    share = ratio(ours, Measurement(peak_bytes=_VENUES_BYTES), "peak_bytes")
    yield Target(f"Peak memory, over {show_bytes(_VENUES_BYTES)}", "venues", share, at_most=1)
    scipy = {name: run for name, run in runs.get("cast", {}).items() if name == PEERS["scipy"].name}
    yield against_best("Tables to PageRank, faster than SciPy on cast", "venues", ours, scipy, "seconds", 1)


def tasks(contest: Contest, report: Report) -> Iterator[Target]:
    """Components, BFS and weighted PageRank, beside the peer that was fastest at PageRank, or else the first."""
    rows = []
    for name in contest.workloads("orders", "cast"):
        ranked = {peer: contest.known(peer, contest.case(name)) for peer in contest.peers}
        finished = [peer for peer, run in ranked.items() if not run.failure]
        peer = min(finished, key=lambda peer: ranked[peer].seconds, default=contest.peers[0])
        for task in (COMPONENTS, BFS, WEIGHTED):
            case = contest.case(name, task)
            ours, theirs = contest.run(OURS, case), contest.run(peer, case, insist=True)
            rows.append([name, task, ours, peer.name, theirs, contest.run(BIPARTITE, case)])
            measure = f"Tables to {task}, faster than expanding in the fastest peer"
            yield against_best(measure, name, ours, {peer.name: theirs}, "seconds", 8)
    header = ["Workload", "Task", OURS.name, "Fastest peer", "That peer, expanding", BIPARTITE.name]
    note = (
        "Duplicate paths do no harm to these three tasks, so someone who knows that can run them on the bipartite "
        "matrix. The last column does so."
    )
    report.table("From PostgreSQL to other results", header, rows, note)


def rounds(contest: Contest, report: Report) -> Iterator[Target]:
    """One round of PageRank on the cover and on our own EXP."""
    rows = []
    for name in contest.workloads():
        case = contest.case(name)
        cover, exp = (
            contest.measure(f"rounds on {form}", with_graphgen.one_round, case, form, repeats=1)
            for form in ("cover", "exp")
        )
        contest.check("the cover and EXP", case, cover, exp)
        times = [figure(run, "round", show_seconds) for run in (cover, exp)]
        sizes = [figure(run, "bytes", show_bytes) for run in (cover, exp)]
        rows.append([name, figure(cover, "edges", count), *times, *sizes])
        if goal := _COVER_FASTER_THAN_EXP.get(name):
            yield Target("One PageRank round, cover faster than EXP", name, ratio(exp, cover, "round"), goal)
    report.table("One round of PageRank", ["Workload", "Edges", "Cover", "EXP", "Size of cover", "Size of EXP"], rows)


def threads(contest: Contest, report: Report) -> Iterator[Target]:
    """Two threads against one."""
    rows = []
    for name in contest.workloads("orders", "cast"):
        case = contest.case(name)
        one, two = (
            contest.measure(f"threads: {number}", with_graphgen.deduplicate_and_rank, case, threads=number)
            for number in (1, 2)
        )
        contest.check("one thread and two", case, one, two)
        for stage in ("deduplication", "PageRank"):
            rows.append([name, stage, figure(one, stage, show_seconds), figure(two, stage, show_seconds)])
            yield Target(f"Two threads faster than one, {stage}", name, ratio(one, two, stage), 1.6)
    report.table("Threads", ["Workload", "Stage", "One thread", "Two threads"], rows)


def scaling(contest: Contest, report: Report) -> Iterator[Target]:
    """A tenth of the size, full size and ten times the size, on `cast`, whose groups do not grow with the scale."""
    scales, rows = (0.1, 1, 10), []
    for task in (COMPONENTS, PAGERANK) if contest.workloads("cast") else ():
        cases = [contest.case("cast", task, scale=scale) for scale in scales]
        runs = [contest.run(OURS, case) for case in cases[:2]]
        seconds = 10 * contest.options.time_limit
        runs.append(contest.measure(f"{task} by {OURS.name}", OURS.job, cases[2], seconds=seconds))
        rows.append([task, *runs])
        for step in (1, 2):
            sizes = f"cast, {cases[step - 1].workload.scale:g} to {cases[step].workload.scale:g}"
            for what, compared in (("time", "seconds"), ("memory", "peak_bytes")):
                growth = ratio(runs[step], runs[step - 1], compared)
                yield Target(f"Ten times the rows, {what} to {task}", sizes, growth, at_most=13)
    header = ["From PostgreSQL to", *(f"Scale {contest.options.scale * scale:g}" for scale in scales)]
    report.table("Scaling on cast", header, rows)
