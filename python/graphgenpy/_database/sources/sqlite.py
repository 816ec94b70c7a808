"""A SQLite file, which the native library reads.

File locks belong to the process, so the library's SQLite and Python's own cannot see each other's. If both open a file
in WAL mode, the second wipes the index that the first is using, and whichever closes a file drops the other's locks.
So the library reads such a file through a copy that Python's SQLite makes, and keeps until the file changes.
"""

from __future__ import annotations

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ..._errors import SourceError
from .backend import Backend, Session
from .scratch import ScratchFolder

_BUSY_SECONDS = 5.0
_MOST_BYTES_COPIED_AT_ONCE = 200_000_000


def _open_descriptors(path: Path) -> int:
    """Return how many times this process has the file open."""
    count = 0
    with suppress(OSError):
        wanted = path.stat()
        for descriptor in os.listdir("/dev/fd"):
            with suppress(OSError):
                count += os.path.samestat(os.fstat(int(descriptor)), wanted)
    return count


def _connect(path: Path, timeout: float = _BUSY_SECONDS) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.as_uri()}?mode=ro", timeout=timeout, uri=True, check_same_thread=False)


def is_sqlite(path: Path) -> bool:
    """Return whether a file is a SQLite database. Opening it any other way would drop this process's locks on it."""
    try:
        with closing(_connect(path.resolve())) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.DatabaseError as error:
        return "not a database" not in str(error)
    return True


class SQLite(Backend):
    dialect = "sqlite"

    def __init__(self, path: Path, keep: ScratchFolder | None = None) -> None:
        self.path = path.resolve()
        self.label = str(path)
        self._keep = keep  # a temporary folder that holds the file
        self._lock = threading.Lock()
        self._readers = 0  # the jobs that have the file itself open
        self._watcher: sqlite3.Connection | None = None  # it can tell when another connection has committed
        self._inode = 0
        self._copy: tuple[object, ScratchFolder] | None = None

    @contextmanager
    def session(self) -> Iterator[Session]:
        with self._lock:
            try:
                copy = self._current_copy() if self._is_shared() else None
            except (sqlite3.Error, OSError) as error:
                raise SourceError(
                    f"SQLite file {self.label}: {error}. Check that it can be read, and try again."
                ) from None
            if copy is None:
                self._readers += 1
        try:
            yield Session({"sqlite": str(copy.path / self.path.name if copy else self.path)}, {})
        finally:
            if copy is None:
                self._readers -= 1

    def answers_at_once(self) -> bool:
        """It does unless it is locked, or is large and would have to be copied first."""
        try:
            with self._lock:
                if self._readers:  # closing a connection would drop their locks
                    return False
                with closing(_connect(self.path, timeout=0)) as connection:
                    connection.execute("PRAGMA schema_version")
                return self.path.stat().st_size <= _MOST_BYTES_COPIED_AT_ONCE or not self._is_shared()
        except (sqlite3.Error, OSError):
            return False

    def _is_shared(self) -> bool:
        if _open_descriptors(self.path) > self._readers:
            return True
        if self._readers:
            return False
        with closing(_connect(self.path)) as connection:
            return bool(connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal")

    def _current_copy(self) -> ScratchFolder:
        """Return a folder with a copy of the file. It is removed when no job and no later call can use it."""
        inode = self.path.stat().st_ino
        if self._watcher is None or self._inode != inode:
            self.close()
            self._watcher = _connect(self.path)
            self._inode = inode
        version = self._watcher.execute("PRAGMA data_version").fetchone()
        if self._copy is None or self._copy[0] != version:
            folder = ScratchFolder()
            with closing(sqlite3.connect(folder.path / self.path.name)) as target:
                self._watcher.execute("BEGIN")
                try:  # one snapshot, copied in pieces so that Ctrl-C is heard
                    self._watcher.execute("SELECT count(*) FROM sqlite_master").fetchall()
                    target.execute("PRAGMA synchronous = OFF")
                    self._watcher.backup(target, pages=4096, progress=lambda *_: None)
                finally:
                    self._watcher.rollback()
                target.execute("PRAGMA journal_mode = DELETE")
            self._copy = version, folder
        return self._copy[1]

    def close(self) -> None:
        if self._watcher is not None:
            self._watcher.close()
        self._watcher = self._copy = None

    def __del__(self) -> None:
        self.close()
