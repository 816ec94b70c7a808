"""Extraction: the methods of `Database` that take a query."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from time import monotonic
from typing import Any

from .._errors import QueryError, intercept_warnings, warn
from .._graph import Graph
from .._graph.nodes import node_records
from .._graph.origin import Origin, note_extraction, read_groups_if_small
from .base import DatabaseBase
from .node_table import NodeSource, choose_node_source, find_table, one_warning_of_repeats
from .plan import Plan, plan_from_result
from .projection import Columns, Projection
from .query_text import Query, query_request, spell
from .timing import Within, choose_timing


def _build_options(self_loops: bool, representation: str, preprocess: bool) -> dict[str, object]:
    if not isinstance(representation, str):
        raise TypeError(f"representation must be a name such as 'auto' or 'cdup', not {representation!r}")
    return {"self_loops": bool(self_loops), "representation": representation, "preprocess": bool(preprocess)}


def _warn_unless_matched(graph: Graph, source: NodeSource) -> None:
    """Warn if the table of nodes gave no node a property. Otherwise the first node usually ends the search."""
    wanted = set(source.properties)
    if wanted and len(graph) and all(wanted.isdisjoint(found) for found in node_records(graph._table())):
        warn(
            f"no node has a property from {source.table}. Check that its {', '.join(source.key)} holds ids such as "
            f"{next(iter(graph))!r}, or name its key after the table, as in nodes=(table, column)."
        )


class Queries(DatabaseBase):
    """The part of `Database` that runs queries."""

    def extract(
        self,
        query: Query,
        *,
        params: Mapping[str, object] | None = None,
        directed: bool | None = None,
        combine: str | None = None,
        self_loops: bool = False,
        representation: str = "auto",
        postpone: str = "auto",
        preprocess: bool = True,
        memory_limit: int | str | None = None,
        progress: bool | None = None,
    ) -> Graph:
        """Return the graph that a query declares, without running its large joins.

        Parameters
        ----------
        query : str, pathlib.Path or Suggestion
            The ``Nodes`` and ``Edges`` rules as text, the path of a file that holds them, or one of the results of
            `Database.suggest`.
        params : mapping, optional
            A value for each ``$name`` in the query: a number, text, a time or a ``timedelta``. For ``X in $name`` it is
            a collection of values.
        directed : bool, optional
            By default the graph is undirected if its rules are symmetric in the two ids. True keeps both directions of
            such a graph as separate edges. False makes any graph undirected, by adding the reverse of every edge.
        combine : {"sum", "min", "max", "mean"}, optional
            What an edge's property is when several rules give it a value, or both directions do under
            ``directed=False``. By default, different values are an error.
        self_loops : bool
            Whether to keep edges from a node to itself.
        representation : {"auto", "cdup", "exp", "bitmap", "dedup1", "dedup2", "cover"}
            How to store the graph; see `Graph.convert`. With ``"auto"`` it stays condensed unless expanding it costs
            little, and each algorithm builds what it needs.
        postpone : {"auto", "all", "none"}
            Which joins are kept as groups instead of being run. ``"auto"`` postpones all but those known to be small.
            The graph has the same nodes and edges with each.
        preprocess : bool
            Whether to replace a group by its edges where the group is too small to save space.
        memory_limit : int or str, optional
            The most memory that the call may take, in bytes or as a size such as ``"2GB"``. No call gets more than 70%
            of the free memory, which is also the default. The graph keeps this limit for later calls.
        progress : bool, optional
            Whether to show a progress bar. By default one appears in a terminal or a notebook if the work takes long.

        Returns
        -------
        Graph
            The graph, in memory. Later changes to the tables do not reach it.

        Raises
        ------
        QueryError
            If the query is wrong.
        SourceError
            If the database fails. There is never a partial graph.
        MemoryLimitError
            If the graph does not fit.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Bo", "Cy"], "film": [1, 1, 2, 2]}})
        >>> g = db.extract("Edges(A, B) :- cast(A, F), cast(B, F).")
        >>> list(g.edges())
        [('Ann', 'Bo'), ('Bo', 'Cy')]
        """
        request = query_request(query, params, directed, postpone, combine)
        options = _build_options(self_loops, representation, preprocess)
        settings: dict[str, Any] = {"memory_limit": memory_limit, "progress": progress}
        start = monotonic()
        result = self._call("extract", request | options, **settings)
        graph = Graph._from_result(result, **settings)
        origin = Origin(self._call, request, options, result["checksum"])
        note_extraction(graph, origin, monotonic() - start, self._answers_at_once)
        return graph

    def extract_each(
        self,
        query: Query,
        *,
        params: Mapping[str, object] | None = None,
        directed: bool | None = None,
        combine: str | None = None,
        self_loops: bool = False,
        representation: str = "auto",
        postpone: str = "auto",
        preprocess: bool = True,
        memory_limit: int | str | None = None,
        progress: bool | None = None,
    ) -> Iterator[tuple[Any, Graph]]:
        """Return the graphs of a query with a ``For`` statement, such as one for each year, one at a time.

        They are fetched in batches that fit `memory_limit`. All come from one state of the database, which is held
        until the iterator is exhausted or dropped.

        Parameters
        ----------
        query : str or pathlib.Path
            A ``For`` statement and the rules as text, or the path of a file that holds them.
        params : mapping, optional
            A value for each ``$name`` in the query: a number, text, a time or a ``timedelta``. For ``X in $name`` it is
            a collection of values.
        directed : bool, optional
            By default the graph is undirected if its rules are symmetric in the two ids. True keeps both directions of
            such a graph as separate edges. False makes any graph undirected, by adding the reverse of every edge.
        combine : {"sum", "min", "max", "mean"}, optional
            What an edge's property is when several rules give it a value, or both directions do under
            ``directed=False``. By default, different values are an error.
        self_loops : bool
            Whether to keep edges from a node to itself.
        representation : {"auto", "cdup", "exp", "bitmap", "dedup1", "dedup2", "cover"}
            How to store the graph; see `Graph.convert`. With ``"auto"`` it stays condensed unless expanding it costs
            little, and each algorithm builds what it needs.
        postpone : {"auto", "all", "none"}
            Which joins are kept as groups instead of being run. ``"auto"`` postpones all but those known to be small.
            The graph has the same nodes and edges with each.
        preprocess : bool
            Whether to replace a group by its edges where the group is too small to save space.
        memory_limit : int or str, optional
            The most memory that the call may take, in bytes or as a size such as ``"2GB"``. No call gets more than 70%
            of the free memory, which is also the default. Each graph keeps this limit for later calls.
        progress : bool, optional
            Whether to show a progress bar. By default one appears in a terminal or a notebook if the work takes long.

        Returns
        -------
        iterator of (key, Graph)
            In the order of the keys. A key is the value of the `For` variable, or a tuple if there are several.

        Raises
        ------
        QueryError
            If the query is wrong. This call raises it, and not the loop over its result.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Bo", "Cy"], "film": [1, 1, 2, 2]}})
        >>> for film, g in db.extract_each("For cast(_, F). Edges(A, B) :- cast(A, F), cast(B, F)."):
        ...     print(film, list(g.edges()))
        1 [('Ann', 'Bo')]
        2 [('Bo', 'Cy')]
        """
        request = query_request(query, params, directed, postpone, combine)
        options = _build_options(self_loops, representation, preprocess)
        settings: dict[str, Any] = {"memory_limit": memory_limit, "progress": progress}

        def graphs() -> Generator[Any, None, None]:
            with closing(self._stream("extract_each", request | options, **settings)) as items:
                item = next(items, None)
                yield None
                while item is not None:
                    key = item["key"]
                    origin = Origin(self._call, request, options, item["graph"]["checksum"], key)
                    graph = Graph._from_result(item["graph"], origin=origin, **settings)
                    yield key[0] if len(key) == 1 else key, graph
                    item = next(items, None)

        iterator = graphs()
        next(iterator)  # runs up to the first graph, so that a wrong query raises here and not where graphs are used
        return iterator

    def project(
        self,
        table: str,
        node: Columns,
        via: Columns | None = None,
        *,
        nodes: str | Sequence[str] | None = None,
        weight: str | None = None,
        min_weight: float | None = None,
        max_group_size: int | None = None,
        value: str | None = None,
        time: str | None = None,
        within: Within | None = None,
        during: Sequence[str] | None = None,
        **options: Any,
    ) -> Graph:
        """Return the graph that links the values of one column which share a value of another.

        With the actors of a table as `node` and its films as `via`, each film is a *group*, and two actors have an edge
        if they share one.

        Parameters
        ----------
        table : str
            The name of the table, or ``"schema.table"``.
        node : str, split or list
            The column of the nodes' ids, or ``gg.split(column, sep)`` if each cell holds several. A list of columns
            gives one text id, such as ``"Ada|Lovelace"``, and each column becomes a property. A row in which one of
            them is NULL has no id, and is left out with a warning.
        via : str, split or list, optional
            The column or columns whose values are the groups, any of which may be split. Without it, each row is a
            group of the nodes in its cell, unless `time` or `during` is given: then time alone links the rows.
        nodes : str or tuple, optional
            A table, keyed by the ids, whose other columns become the nodes' properties, and so give them names. The
            nodes and the edges stay the same. Its key is found from the foreign keys or the columns' names, or can
            follow the table, as in ``("actor", "code")``.
        weight : str, optional
            How to weigh an edge by the groups that its ends share. By default edges have no weight. ``"count"`` is the
            number of shared groups, and ``"newman"`` adds 1 / (size - 1) for each. Four weights divide the count:
            ``"jaccard"`` by the number of groups that either end is in, ``"association"`` by the product of the ends'
            numbers of groups, ``"cosine"`` by the root of that product, and ``"overlap"`` by the lesser number.
            ``"dot"`` needs `value`. With `time` or `during` it can only be ``"count"``: the number of groups in which
            the two meet, or without `via`, the number of pairs of rows that do.
        min_weight : number, optional
            Keeps only the edges that weigh at least this. Without `weight`, they are weighed by ``"count"``.
        max_group_size : int, optional
            Ignores the groups that have more members. Those members are still nodes.
        value : str, optional
            A column of numbers, such as ratings or quantities. With it `weight` is ``"dot"``, the dot product of two
            nodes' values, or ``"cosine"``. The values of a node's rows in one group are added up first.
        time : str, optional
            A column of times or numbers. Two rows then link their nodes only if they are at most `within` apart.
        within : timedelta or number, optional
            How far apart two rows may be in `time`. It is a duration for times. A number is in the column's own unit,
            and for dates it means days.
        during : (str, str), optional
            The columns of each row's start and end. Two rows then link their nodes only if they overlap or touch.
            A row whose `value`, `time`, start or end is NULL is left out.
        **options
            Any keyword argument of `extract`, such as `self_loops` or `memory_limit`.

        Returns
        -------
        Graph
            The graph, kept condensed. Its ``query`` shows the rules that were written, as a start for a query of your
            own.

        Raises
        ------
        QueryError
            If the table or a column does not exist.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Ann", "Bo"], "film": [1, 1, 2, 2]}})
        >>> g = db.project("cast", "actor", "film", weight="count")
        >>> g.get_edge_data("Ann", "Bo")
        {'weight': 2}
        >>> print(g.query)
        Edges(A, B, weight = count(G)) :- cast(actor: A, film: G), cast(actor: B, film: G).
        >>> db = gg.connect({"share": {"account": ["a", "b", "c"], "link": [7, 7, 7], "second": [0, 45, 100]}})
        >>> list(db.project("share", "account", "link", time="second", within=60).edges())
        [('a', 'b'), ('b', 'c')]
        """
        timing = choose_timing(time, within, during)
        row_key = self._row_key(table) if via is None else ()
        projection = Projection(self._spell_table(table), node, via, row_key, timing=timing, value=value)
        source = None if nodes is None else choose_node_source(self.tables, nodes, table, projection.id_columns())
        if source is not None:
            projection.take_properties(source)
        repeats = nullcontext() if source is None else intercept_warnings(one_warning_of_repeats(source.table))
        try:
            with intercept_warnings(projection.advise), repeats:
                graph = self.extract(projection.rules(weight, min_weight, max_group_size), **options)
        except QueryError as error:
            if timing is not None and (misfit := timing.misfit(error)):
                raise misfit from None
            raise
        if incomplete := projection.incomplete_ids():
            with self.extract(incomplete, progress=graph.progress) as columns:
                if len(columns):
                    warn(
                        f"some rows of {table} have only a part of a node's id, and were left out: {min(columns)} is "
                        "NULL in them. To keep them, fill that column, or start from the graph's query and put "
                        "coalesce(N, '') in place of its variable N within key(..)."
                    )
        if source is not None:
            _warn_unless_matched(graph, source)
            read_groups_if_small(graph, is_fresh=True)  # whoever asks for names may describe the graph after closing
        return graph

    def _row_key(self, table: str) -> tuple[str, ...]:
        """Return the columns that are declared to tell a table's rows apart."""
        found = find_table(self.tables, table)
        return found._row_key if found else ()

    def _spell_table(self, table: str) -> str:
        """Return a table's name as a query must write it. A dot follows a schema, unless a table has it in its name."""
        whole = spell(table)
        schema, dot, name = table.partition(".")
        if not dot:
            return whole
        known = self.tables.get(table)
        return ".".join(map(spell, known._path if known else (schema, name)))

    def explain(
        self,
        query: Query,
        *,
        params: Mapping[str, object] | None = None,
        directed: bool | None = None,
        combine: str | None = None,
        postpone: str = "auto",
    ) -> Plan:
        """Return how a query would be extracted: which joins are postponed and why, the SQL, and the size both ways.

        Where the catalog has no statistics for a part of the query, the database counts that part's rows by key. No
        large join is run.

        Parameters
        ----------
        query : str, pathlib.Path or Suggestion
            The ``Nodes`` and ``Edges`` rules as text, the path of a file that holds them, or one of the results of
            `Database.suggest`.
        params : mapping, optional
            A value for each ``$name`` in the query: a number, text, a time or a ``timedelta``. For ``X in $name`` it is
            a collection of values.
        directed : bool, optional
            By default the graph is undirected if its rules are symmetric in the two ids. True keeps both directions of
            such a graph as separate edges. False makes any graph undirected, by adding the reverse of every edge.
        combine : {"sum", "min", "max", "mean"}, optional
            What an edge's property is when several rules give it a value, or both directions do under
            ``directed=False``. By default, different values are an error.
        postpone : {"auto", "all", "none"}
            Which joins are kept as groups instead of being run. ``"auto"`` postpones all but those known to be small.
            The graph has the same nodes and edges with each.

        Returns
        -------
        Plan
            Print it to see everything, or read its attributes.

        Raises
        ------
        QueryError
            If the query is wrong.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Bo", "Cy"], "film": [1, 1, 2, 2]}})
        >>> plan = db.explain("Edges(A, B) :- cast(A, F), cast(B, F).")
        >>> [(join.on, join.postponed) for join in plan.joins]
        [(('F',), True)]
        """
        return plan_from_result(self._call("explain", query_request(query, params, directed, postpone, combine)))
