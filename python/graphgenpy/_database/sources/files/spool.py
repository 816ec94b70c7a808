"""Keeps a table that was parsed from text: in memory if it is small, and otherwise in temporary Parquet files.

A column's type is known only once every block has been read, and a late block may widen it. The blocks before the last
such change are then read a second time, so no block is ever held as text for long.
"""

from __future__ import annotations

import glob
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

import pyarrow as pa

from ...._errors import SourceError, intercept_warnings
from ..open_table import ArrowColumns, PlainColumns
from ..scratch import ScratchFolder
from .parquet_columns import parquet_columns

HELD_BYTES = 1 << 24


class Reader(Protocol):
    most_bytes: int  # that reading and spooling a file of any size take, as measured with a margin

    def blocks(self) -> Iterator[Any]:
        """Yield at least one Arrow table. Each has the columns and types that fit all the blocks read so far.

        Each call must cut the rows into the same blocks.
        """


class _Run:
    """Consecutive blocks with one schema."""

    def __init__(self, schema: Any, stack: ExitStack) -> None:
        self.schema = schema
        self.held: list[Any] = []
        self.folder: ScratchFolder | None = None
        self._bytes = 0
        self._stack = stack
        self._writer: Any = None

    def add(self, block: Any) -> None:
        self.held.append(block)
        self._bytes += block.get_total_buffer_size()
        if self._bytes > HELD_BYTES:
            self.write()

    def write(self) -> str:
        """Move what is held to the run's file, and return that file's path."""
        import pyarrow.parquet as pq

        self.folder = self.folder or ScratchFolder()
        path = str(self.folder.path / "rows.parquet")
        if self._writer is None:
            options = {"compression": "none", "use_dictionary": False, "write_statistics": False}
            self._writer = self._stack.enter_context(pq.ParquetWriter(path, self.schema, **options))
        if self.held:
            self._writer.write_table(pa.concat_tables(self.held), row_group_size=1 << 18)
        self.held, self._bytes = [], 0
        return path


class Spool:
    """All the rows of a reader. Its files live as long as it does."""

    def __init__(self, reader: Reader, label: str) -> None:
        self._table = None
        self._paths: list[Path] = []
        try:
            with ExitStack() as stack:
                runs = _read(reader, label, stack)
                if any(run.folder for run in runs):
                    self._paths = [Path(run.write()) for run in runs]
                    self._folders = [run.folder for run in runs]  # each is removed when nothing refers to it
                else:
                    self._table = pa.concat_tables([block for run in runs for block in run.held])
        except OSError as error:
            raise SourceError(
                f"cannot keep the rows of {label} in a temporary file: {error}. Free some space, or set TMPDIR."
            ) from None
        pa.default_memory_pool().release_unused()
        self.plain: PlainColumns | None = parquet_columns(self._paths) if self._paths else ArrowColumns(self._table)

    def relation(self, connection: Any) -> Any:
        """Return what a DuckDB connection can register."""
        if not self._paths:
            return self._table
        return connection.read_parquet([glob.escape(str(path)) for path in self._paths], hive_partitioning=False)


def _read(reader: Reader, label: str, stack: ExitStack) -> list[_Run]:
    run = None
    outdated = 0
    for number, block in enumerate(reader.blocks()):
        if run is None or block.schema != run.schema:
            stack.close()
            run, outdated = _Run(block.schema, stack), number
        run.add(block)
    assert run
    if not outdated:
        return [run]
    start = _Run(run.schema, stack)
    with intercept_warnings():  # they were given the first time
        for block in islice(reader.blocks(), outdated):
            if block.schema != run.schema:
                raise SourceError(f"{label} changed while it was being read; try again")
            start.add(block)
    return [start, run]
