"""Keeping a graph, or a result, in tables of the database."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

from .._errors import SourceError
from .._graph import Graph
from .._graph.graph import loaded
from .._graph.origin import snapshot_with_groups
from .._native import bridge, memory
from .base import DatabaseBase
from .sources.sqlite import SQLite
from .sources.sqlite_writer import transaction
from .table_rows import rows_of


class Store(DatabaseBase):
    """The part of `Database` that writes to it, and loads the graphs that it has stored."""

    def store(self, g: Graph, name: str, *, replace: bool = False) -> None:
        """Keep a graph, in its representation, in PostgreSQL, MySQL or SQLite.

        It makes the tables ``NAME_graph``, ``NAME_nodes`` and ``NAME_edges`` all or none, and never touches a
        table that it did not make.

        Parameters
        ----------
        g : Graph
            The graph to keep. `load` gives it back.
        name : str
            What to keep it under, in at most 57 bytes. The names of the three tables start with it.
        replace : bool
            Replace a graph that is stored under this name. Otherwise that is a `SourceError`.

        Raises
        ------
        SourceError
            If the name is taken, or the database cannot be written.
        """
        if not isinstance(g, Graph) or not isinstance(name, str):
            raise TypeError("store takes a Graph, and then a name for it")
        self._check_open()
        g._check_open()
        request = {"graph": g._handle, "name": name, "replace": bool(replace)}
        settings = {"memory_limit": g.memory_limit, "progress": g.progress}
        snapshot_with_groups(g, lambda groups: self._write("store", request | {"groups": groups}, {}, **settings))

    def write_table(
        self,
        name: str,
        data: Any,
        replace: bool = False,
        *,
        memory_limit: int | str | None = None,
        progress: bool | None = None,
    ) -> None:
        """Write a result as one table of PostgreSQL, MySQL or SQLite. The rows are streamed.

        The table appears only once it is whole, so a failure leaves the old one as it was. As `store` does, it never
        touches a table that graphgenpy did not make.

        Parameters
        ----------
        name : str
            The name of the table.
        data : dict, NodeValues, Graph or data frame
            A dict of results, such as ``{"rank": g.pagerank()}``, gives the column ``id`` and a column for each. A
            graph gives its edges as ``source``, ``target`` and their properties. A frame of pandas, Polars or Arrow,
            or a dict of lists, gives its columns, and a pandas index unless that is integers without a name.
        replace : bool
            Replace a table that was written under this name. Otherwise that is a `SourceError`.
        memory_limit : int or str, optional
            The most memory that the call may take, as for `extract`. If `data` is a graph, the default is its own.
        progress : bool, optional
            Whether to show a progress bar, as for `extract`. If `data` is a graph, the default is its own.

        Raises
        ------
        SourceError
            If the name is taken, or the database cannot be written or cannot hold a value as it is.
        """
        if not isinstance(name, str):
            raise TypeError(f"write_table takes the table's name first, and then the data, not a {type(name).__name__}")
        self._check_open()
        request: dict[str, object] = {"name": name, "replace": bool(replace), "dialect": self._backend.dialect}
        if isinstance(data, Graph):
            data._check_open()
            request["graph"] = data._handle
            memory_limit = data.memory_limit if memory_limit is None else memory_limit
            progress = data.progress if progress is None else progress
            self._write("write_table", request, {}, memory_limit=memory_limit, progress=progress)
            return
        with memory.budget(memory_limit):
            rows = rows_of(data)
            request["columns"] = [{"name": column, "kind": kind} for column, kind in rows.columns]
            self._write("write_table", request, {"rows": lambda _: next(rows.batches, [])}, progress=progress)

    def _write(self, operation: str, request: dict[str, object], handlers: bridge.Handlers, **settings: Any) -> None:
        """Run an operation in one transaction."""
        backend = self._backend
        if backend.dialect == "duckdb":
            instead = "g.save(path)" if operation == "store" else "g.nodes.set(..) and g.write('name.csv')"
            raise SourceError(f"{operation}() writes to servers and to SQLite; for files and data frames use {instead}")
        with ExitStack() as stack:
            if isinstance(backend, SQLite):
                handlers = {**handlers, **stack.enter_context(transaction(backend.path))}
            else:
                request["server"] = stack.enter_context(backend.session()).source["handle"]
            bridge.call(operation, request, handlers=handlers, **settings)

    def load(self, name: str, *, memory_limit: int | str | None = None, progress: bool | None = None) -> Graph:
        """Return a graph that `store` kept in this database.

        Parameters
        ----------
        name : str
            The name that it was stored under.
        memory_limit : int or str, optional
            The most memory that the call may take, in bytes or as a size such as ``"2GB"``. No call gets more than 70%
            of the free memory, which is also the default. The graph keeps this limit for later calls.
        progress : bool, optional
            Whether to show a progress bar. By default one appears in a terminal or a notebook if the work takes long.

        Returns
        -------
        Graph
            The graph as it was kept. It has no tie to the tables that it came from, so `Graph.why` does not work on it.

        Raises
        ------
        SourceError
            If no graph is stored under that name.
        """
        result = self._call("load_stored", {"name": name}, memory_limit=memory_limit, progress=progress)
        return loaded(result, memory_limit, progress)
