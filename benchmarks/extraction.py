"""A weight threshold on a dense graph, and a collection of ego graphs."""

import graphgenpy as gg

from .harness import Options, Postgres, Report, measure, show_bytes

THRESHOLD = "Nodes(A) :- person(A). Edges(A, B, weight = count(G)) :- member(A, G), member(B, G), weight >= 3."
EGOS = """
    For member(Ego), Ego in $egos.
    Nodes(A) :- member(Ego, G), member(A, G).
    Edges(A, B) :- member(A, G), member(B, G).
"""


def threshold(clock, url):
    with clock:
        g = gg.connect(url).extract(THRESHOLD, progress=False)
    return f"{g.number_of_edges():,} edges in {show_bytes(g.stats().bytes)}"


def egos(clock, url):
    db = gg.connect(url)
    (rows,) = db._sql("SELECT DISTINCT person_id FROM member ORDER BY 1 LIMIT 1000")
    with clock:
        graphs = db.extract_each(EGOS, params={"egos": [person for (person,) in rows]}, progress=False)
        sizes = [g.number_of_edges() for _, g in graphs]
    return f"{len(sizes):,} graphs, {sum(sizes):,} edges"


def main():
    options = Options.parse(Options.parser(__doc__))
    report, rows = Report("extraction", options), []
    with Postgres() as server:
        for name, query, job in (("venues", "`weight >= 3`", threshold), ("papers", "Ego graphs", egos)):
            run = measure(job, server.load(options.workload(name)), limits=options.limits)
            rows.append([name, query, run, run.answer])
    report.table("Thresholds and collections", ["Workload", "Query", "Time and memory", "Result"], rows)


if __name__ == "__main__":
    main()
