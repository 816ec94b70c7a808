"""`Database`, put together from its parts."""

from __future__ import annotations

from .._native import fork
from .catalog import Tables
from .store import Store
from .suggest.ranking import Suggestions


class Database(Suggestions, Store):
    """Tables to extract graphs from. It comes from `connect`, and is safe to use from several threads.

    Leaving a ``with`` block closes it.
    """

    def close(self) -> None:
        """Close the connections.

        Graphs that were extracted stay usable, apart from what asks the database: `Graph.why`, and `Graph.describe` if
        the graph has not yet read its groups.
        """
        self._closed = True
        if not fork.lost_engine():  # the connections are the parent's
            self._backend.close()

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Database, {'closed' if self._closed else self._backend.dialect}: {self._backend.label}>"

    def _repr_html_(self) -> str | None:
        return None if self._closed else Tables(self._call)._repr_html_(f"Database: {self._backend.label}")
