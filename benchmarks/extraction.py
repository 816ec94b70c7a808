"""Tables to C-DUP against merely streaming the same rows, a weight threshold on a dense graph, and ego graphs."""

import subprocess
from statistics import median

import graphgenpy as gg

from .harness import WORKLOADS, Options, Postgres, Report, measure, show_bytes, show_seconds
from .harness.paths import ROOT

THRESHOLD = "Nodes(A) :- person(A). Edges(A, B, weight = count(G)) :- member(A, G), member(B, G), weight >= 3."
EGOS = """
    For member(Ego), Ego in $egos.
    Nodes(A) :- member(Ego, G), member(A, G).
    Edges(A, B) :- member(A, G), member(B, G).
"""


def to_cdup(clock, url, query):
    with clock:
        g = gg.connect(url).extract(query, representation="cdup", progress=False)
    return g.stats()


def threshold(clock, url):
    with clock:
        g = gg.connect(url).extract(THRESHOLD, progress=False)
    return g.number_of_edges()


def egos(clock, url):
    db = gg.connect(url)
    (rows,) = db._sql("SELECT DISTINCT person_id FROM member ORDER BY 1 LIMIT 1000")
    with clock:
        graphs = db.extract_each(EGOS, params={"egos": [person for (person,) in rows]}, progress=False)
        sizes = [g.number_of_edges() for _, g in graphs]
    return len(sizes), sum(sizes)


def streaming_seconds(url, query, repeats):
    with gg.connect(url) as db:
        command = ["go", "run", "./benchmarks/stream", url, *db.explain(query).sql]
    return median(float(subprocess.check_output(command, cwd=ROOT)) for _ in range(repeats))


def main():
    parser = Options.parser(__doc__)
    parser.add_argument("workloads", nargs="*", default=list(WORKLOADS), help="default: all")
    options = Options.parse(parser)
    report, rows, others = Report("extraction", options), [], []
    with Postgres() as server:
        for workload in map(options.workload, options.workloads):
            url, query = server.load(workload), workload.query()
            floor = streaming_seconds(url, query, options.repeats)
            run = measure(to_cdup, url, query, limits=options.limits)
            figures = ["", ""] if run.failure else [f"{run.seconds / floor:.2f}x", show_bytes(run.answer.bytes)]
            rows.append([workload.name, show_seconds(floor), run, *figures])
            report.progress(f"{workload.name}: {run}")
            if workload.name == "venues":
                run = measure(threshold, url, limits=options.limits)
                others.append(["`venues`, `weight >= 3`", run, run.failure or f"{run.answer:,} edges"])
            if workload.name == "papers":
                run = measure(egos, url, limits=options.limits)
                others.append(
                    ["`papers`, ego graphs", run, run.failure or "{:,} graphs, {:,} edges".format(*run.answer)]
                )
    header = ["Workload", "Streaming alone", "Extraction", "Ratio", "C-DUP size"]
    report.table("PostgreSQL tables to C-DUP", header, rows, "The target for the ratio is at most 2x.")
    if others:
        report.table("Thresholds and collections", ["Query", "Time and memory", "Result"], others)


if __name__ == "__main__":
    main()
