"""GraphGen beside GraphBLAS, SciPy, igraph, NetworKit, NetworkX and the self-join in DuckDB and in PostgreSQL.

Each job runs in its own process, and its answer is checked against ours outside the timer. The exit status is 1 if
answers differ or a job crashes. A missed target is reported, and is not an error.
"""

import sys

from .comparison.contest import PEERS, Contest
from .comparison.file_parts import frames, parquet, weights
from .comparison.server_parts import floor, mariadb, postgres, rounds, scaling, tasks, threads
from .comparison.targets import report_targets
from .harness import WORKLOADS, Options, Postgres, Report

# Each part measures, reports a table, and yields the targets that it can judge.
PARTS = {
    part.__name__: part
    for part in (frames, weights, parquet, floor, mariadb, postgres, tasks, rounds, threads, scaling)
}

_PACKAGES = ("python-graphblas", "scipy", "igraph", "networkit", "networkx", "duckdb", "adbc-driver-postgresql")


def main() -> int:
    parts = "\n".join(f"  {name:9} {part.__doc__}" for name, part in PARTS.items())
    parser = Options.parser(f"{__doc__}\nparts:\n{parts}")
    for name, choices in (("workloads", WORKLOADS), ("peers", PEERS), ("parts", PARTS)):
        described = f"any of {', '.join(choices)} (default: all)"
        parser.add_argument(f"--{name}", nargs="+", choices=choices, default=[*choices], metavar="NAME", help=described)
    parser.add_argument("--name", default="peers", help="of the files in build/results (default: peers)")
    options = Options.parse(parser)

    report = Report(options.name, options, _PACKAGES)
    with Postgres() as server:
        contest = Contest(options, server)
        targets = [target for name in options.parts for target in PARTS[name](contest, report)]
    report_targets(report, targets, full_size=options.scale >= 1)
    verdict = "\n".join(f"- {fault}" for fault in contest.faults) or "All agree."
    report.text(f"## Answers\n\n{contest.checks} pairs of answers were compared.\n\n{verdict}")
    Report.progress(f"saved as {report.path}")
    return 1 if contest.faults else 0


if __name__ == "__main__":
    sys.exit(main())
