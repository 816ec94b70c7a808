"""What every benchmark shares: generated tables, a server that holds them, measured jobs, options and a report.

A job is a module-level function that takes a `Clock` first. It runs in a process of its own::

    def pagerank(clock, url, query):
        with clock:
            scores = gg.connect(url).extract(query).pagerank()
        return scores.to_numpy()

    def main():
        options = Options.parse(Options.parser(__doc__))
        report, cast = Report("example", options), options.workload("cast")
        with Postgres() as server:
            run = measure(pagerank, server.load(cast), cast.query(), limits=options.limits)
        report.table("PageRank", ["Workload", "Time and memory"], [[cast.name, run]])

A job's memory includes whatever its module imports, so this package imports large libraries only where it uses them.
"""

from .clock import Clock
from .jobs import Limits, Measurement, go_program, measure
from .mariadb import MariaDB
from .options import Options
from .postgres import Postgres
from .public import public_data
from .report import Report, show_bytes, show_seconds
from .workloads import WORKLOADS, Drawn, Workload

__all__ = [
    "WORKLOADS",
    "Clock",
    "Drawn",
    "Limits",
    "MariaDB",
    "Measurement",
    "Options",
    "Postgres",
    "Report",
    "Workload",
    "go_program",
    "measure",
    "public_data",
    "show_bytes",
    "show_seconds",
]
