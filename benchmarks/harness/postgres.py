"""A throwaway PostgreSQL that holds workloads."""

import subprocess

from .paths import ROOT
from .workloads import Workload

_SETTINGS = (
    "shared_buffers=1GB",
    "work_mem=512MB",
    "maintenance_work_mem=512MB",
    "max_wal_size=8GB",
    "temp_file_limit=8GB",
    "client_connection_check_interval=200ms",  # or the query of a job that was stopped would slow the next one
)


class Postgres:
    """A server on loopback that lives for a `with` block. It starts when the first workload is loaded."""

    def __init__(self) -> None:
        self._server: subprocess.Popen | None = None
        self._first_database = ""
        self._urls: dict[Workload, str] = {}

    def __enter__(self) -> "Postgres":
        return self

    def __exit__(self, *_: object) -> None:
        if self._server is not None:
            self._server.communicate()  # it stops when its standard input closes

    def load(self, workload: Workload) -> str:
        """Return the URL of a database with the workload's tables, their primary keys and fresh statistics."""
        if workload not in self._urls:
            url = self._create(f"workload{len(self._urls)}")
            _ingest(url, workload)
            self._urls[workload] = url
        return self._urls[workload]

    def _create(self, database: str) -> str:
        if self._server is None:
            command = ["go", "run", "./internal/testserver/serve", *_SETTINGS]
            self._server = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            self._first_database = self._server.stdout.readline().strip()
        if not self._first_database:
            raise SystemExit("PostgreSQL did not start; its reason is above")
        with _connect(self._first_database) as connection, connection.cursor() as cursor:
            cursor.execute(f"CREATE DATABASE {database}")
        return f"{self._first_database.rpartition('/')[0]}/{database}"


def _connect(url: str):
    from adbc_driver_postgresql import dbapi

    return dbapi.connect(url, autocommit=True)


def _ingest(url: str, workload: Workload) -> None:
    import pyarrow.parquet as pq

    with _connect(url) as connection, connection.cursor() as cursor:
        for table, file in workload.files().items():
            rows = pq.read_table(file)
            cursor.adbc_ingest(table, rows)
            constraints = (
                "ADD PRIMARY KEY (id)" if c == "id" else f"ALTER {c} SET NOT NULL" for c in rows.column_names
            )
            cursor.execute(f"ALTER TABLE {table} {', '.join(constraints)}")
            cursor.execute(f"VACUUM (FREEZE, ANALYZE) {table}")  # or the first reader would pay to set hint bits
        cursor.execute("CHECKPOINT")
