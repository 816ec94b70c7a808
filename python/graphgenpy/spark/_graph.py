"""The public face of graphgenpy.spark."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sf

from .._algorithms import arguments as check
from .._database.query_text import Query, query_request
from .._errors import warn
from .._graph import Graph
from .._native import bridge
from . import _edges, _parquet
from ._adjacency import Adjacency
from ._components import connected_components
from ._condensed import Condensed
from ._extract import Extraction
from ._frames import pin, summary
from ._pagerank import Personalization, pagerank
from ._planning import Questions
from ._ranges import IrregularWindowError
from ._ship import ship
from ._statements import reading


class SparkGraph:
    """A condensed graph in Spark's DataFrames, which never changes.

    It comes from `extract`, `from_graph` or `read_parquet`. An algorithm runs when it is called, and returns a
    DataFrame of ``id`` and ``value`` with a row for every node. The examples assume a session ``spark`` with a table
    ``cast`` of actors and their films.

    Examples
    --------
    >>> g = extract(spark, "Edges(A, B) :- cast(A, F), cast(B, F).")
    >>> g
    <SparkGraph: undirected, cdup>
    >>> g.number_of_nodes(), g.number_of_edges()
    (4, 2)
    """

    _graph: Condensed
    _adjacency: Adjacency

    def __init__(self) -> None:
        raise TypeError("a SparkGraph comes from extract, from_graph or read_parquet in graphgenpy.spark")

    @classmethod
    def _of(cls, graph: Condensed) -> SparkGraph:
        self = object.__new__(cls)
        self._graph = graph
        self._adjacency = Adjacency(graph)
        return self

    def __repr__(self) -> str:
        return f"<SparkGraph: {'directed' if self.is_directed() else 'undirected'}, {self.representation}>"

    @property
    def representation(self) -> str:
        """How the graph is stored: ``"cdup"``, ``"exp"``, ``"dedup1"`` or ``"bitmap"``."""
        return self._graph.representation

    @property
    def query(self) -> str | None:
        """The rules that the graph was extracted with."""
        return self._graph.query

    @property
    def nodes(self) -> DataFrame:
        """A DataFrame of each node's ``id`` and properties.

        If nodes have types, an id is a struct of ``type`` and ``key``.
        """
        return _edges.nodes(self._graph)

    def edges(self, *, both_directions: bool = False) -> DataFrame:
        """Return the edges. The graph is expanded only when the DataFrame is used.

        Parameters
        ----------
        both_directions : bool
            Whether to list an undirected edge once each way, as GraphFrames needs.

        Returns
        -------
        DataFrame
            A row for each edge, with the ids of its ends as ``src`` and ``dst``, and its properties.

        Examples
        --------
        >>> g = extract(spark, "Edges(A, B, weight = count(F)) :- cast(A, F), cast(B, F).")
        >>> sorted(map(tuple, g.edges().collect()))
        [('Ann', 'Bo', 2), ('Bo', 'Cy', 1)]
        """
        return _edges.edges(self._graph, both_directions=both_directions)

    def is_directed(self) -> bool:
        """Return whether edges have a direction.

        Returns
        -------
        bool
            False if an edge from u to v is also an edge from v to u.
        """
        return self._graph.directed

    def number_of_nodes(self) -> int:
        """Count the nodes.

        Returns
        -------
        int
            The number of nodes, with those that have no edges.
        """
        return self._graph.nodes.count()

    def number_of_edges(self) -> int:
        """Count the edges, without expanding the graph.

        Returns
        -------
        int
            The exact number of edges. An undirected edge counts once.
        """
        degrees = self._adjacency.degrees("in" if self.is_directed() else "both", None)
        ends: int = summary(degrees, ends=sf.sum(sf.col("value").cast("long")))["ends"] or 0
        return ends if self.is_directed() else ends // 2

    def degree(self, weight: str | None = None) -> DataFrame:
        """Return each node's number of edges, or their total `weight`. A self-loop counts twice.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        DataFrame
            Each node's ``id``, and its degree as ``value``.

        Examples
        --------
        >>> g = extract(spark, "Edges(A, B) :- cast(A, F), cast(B, F).")
        >>> sorted(map(tuple, g.degree().collect()))
        [('Ann', 1), ('Bo', 2), ('Cy', 1), ('Di', 0)]
        """
        return self._degree("both", weight)

    def in_degree(self, weight: str | None = None) -> DataFrame:
        """Return the number, or total `weight`, of the edges that reach each node.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        DataFrame
            Each node's ``id``, and its degree as ``value``.
        """
        return self._degree("in", weight)

    def out_degree(self, weight: str | None = None) -> DataFrame:
        """Return the number, or total `weight`, of the edges that leave each node.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        DataFrame
            Each node's ``id``, and its degree as ``value``.
        """
        return self._degree("out", weight)

    def _degree(self, direction: str, weight: str | None) -> DataFrame:
        self._warn_if_misspelt(weight)
        degrees = self._adjacency.degrees(direction, weight)
        if self._adjacency.matrix(weight).integers:
            degrees = degrees.withColumn("value", sf.col("value").cast("long"))
        return self._by_id(pin(degrees))

    def pagerank(
        self,
        alpha: float = 0.85,
        personalization: Personalization | None = None,
        max_iter: int = 1000,
        tol: float = 1e-6,
        weight: str | None = "weight",
    ) -> DataFrame:
        """Return each node's PageRank: the share of its time that a random walk along the edges spends there.

        Parameters
        ----------
        alpha : float
            The chance that the walk follows an edge, rather than jumping to a random node.
        personalization : mapping or DataFrame, optional
            By id, how likely a jump is to land on each node, in any scale. A DataFrame has the columns ``id`` and
            ``value``. Nodes left out get 0. By default all are equally likely.
        max_iter : int
            The most rounds to run.
        tol : float
            Stop when the changes that a round makes to all the scores add up to less than this. With 0 it runs exactly
            `max_iter` rounds.
        weight : str or None
            The edge property that the chance of following an edge is in proportion to. An edge without it weighs 1, and
            with None every edge does.

        Returns
        -------
        DataFrame
            Each node's ``id``, and its score as ``value``. The scores add up to 1.

        Raises
        ------
        ConvergenceError
            If `max_iter` rounds are not enough.

        Examples
        --------
        >>> g = extract(spark, "Edges(A, B) :- cast(A, F), cast(B, F).")
        >>> g.pagerank(max_iter=3, tol=0).orderBy("value", ascending=False).first().id
        'Bo'
        """
        self._warn_if_misspelt(weight)
        return self._by_id(pagerank(self._adjacency, float(alpha), personalization, max_iter, float(tol), weight))

    def connected_components(self) -> DataFrame:
        """Find the components: the sets of nodes that edges join, directly or through others. Direction is ignored.

        Returns
        -------
        DataFrame
            Each node's ``id``, and its component as ``value``. They are labelled 0, 1, ..., largest first.

        Examples
        --------
        >>> g = extract(spark, "Edges(A, B) :- cast(A, F), cast(B, F).")
        >>> sorted(map(tuple, g.connected_components().collect()))
        [('Ann', 0), ('Bo', 0), ('Cy', 0), ('Di', 1)]
        """
        return connected_components(self._graph)

    def _warn_if_misspelt(self, weight: str | None) -> None:
        if check.weight(weight) is None:
            return
        request = {"weight": weight, "properties": [*self._graph.edge_properties, *self._graph.shares]}
        if advice := bridge.call("spark.weight_advice", request, progress=False):
            warn(advice)

    def _by_id(self, values: DataFrame) -> DataFrame:
        return values.join(self._graph.nodes.select("node", "id"), "node").select("id", "value")

    def write_parquet(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the graph, still condensed, as a folder of Parquet tables that `read_parquet` reads.

        Parameters
        ----------
        path : str or path
            A folder on any file system that Spark writes to.
        overwrite : bool
            Whether to replace a graph that is there. Otherwise that raises `FileExistsError`.
        """
        _parquet.write(self._graph, os.fspath(path), overwrite=overwrite)


def extract(
    session: SparkSession,
    query: Query,
    *,
    params: Mapping[str, object] | None = None,
    directed: bool | None = None,
    self_loops: bool = False,
    postpone: str = "auto",
    combine: str | None = None,
) -> SparkGraph:
    """Return the graph that a query declares over a session's tables and views, without running its large joins.

    Parameters
    ----------
    session : pyspark.sql.SparkSession
        The session whose tables and views the query names.
    query : str, pathlib.Path or Suggestion
        The ``Nodes`` and ``Edges`` rules as text, the path of a file that holds them, or one of the results of
        `Database.suggest`.
    params : mapping, optional
        A value for each ``$name`` in the query: a number, text, a time or a ``timedelta``. For ``X in $name`` it is a
        collection of values.
    directed : bool, optional
        By default the graph is undirected if its rules are symmetric in the two ids. True keeps both directions of such
        a graph as separate edges. False makes any graph undirected, by adding the reverse of every edge.
    self_loops : bool
        Whether to keep edges from a node to itself.
    postpone : {"auto", "all", "none"}
        Which joins are kept as groups instead of being run. ``"auto"`` postpones all but those known to be small. The
        graph has the same nodes and edges with each.
    combine : {"sum", "min", "max", "mean"}, optional
        What an edge's property is when several rules give it a value, or both directions do under ``directed=False``.
        By default, different values are an error.

    Returns
    -------
    SparkGraph
        The graph, condensed on the cluster.

    Raises
    ------
    QueryError
        If the query is wrong, or has a rule that Spark cannot run.
    SourceError
        If Spark fails to read the tables, or one of their values does not fit the query.

    Examples
    --------
    >>> g = extract(spark, "Edges(A, B) :- cast(A, F), cast(B, F), F > $after.", params={"after": 2})
    >>> g.number_of_nodes()
    3
    """
    _check_session(session)
    request = query_request(query, params, directed, postpone, combine)
    request["self_loops"] = bool(self_loops)
    with reading(session) as statements:
        handlers = Questions(statements, request["query"]).handlers()
        plan = bridge.call("spark.plan", request, handlers=handlers, progress=False)
        for warning in plan["warnings"]:
            warn(warning)
        with contextlib.suppress(IrregularWindowError):
            return SparkGraph._of(Extraction(statements, plan, self_loops=bool(self_loops)).run())
        plan = bridge.call("spark.plan", request | {"expand_windows": True}, handlers=handlers, progress=False)
        return SparkGraph._of(Extraction(statements, plan, self_loops=bool(self_loops)).run())


def from_graph(session: SparkSession, g: Graph) -> SparkGraph:
    """Send a local graph to the cluster, with its properties.

    EXP, DEDUP-1 and BITMAP arrive as they are, and need no deduplication there. Any other arrives as C-DUP.

    Parameters
    ----------
    session : pyspark.sql.SparkSession
        The session that is to hold the graph.
    g : Graph
        The graph to send.

    Returns
    -------
    SparkGraph
        A graph with the same nodes and edges.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> db = gg.connect({"follows": {"a": [1, 2], "b": [2, 3]}})
    >>> from_graph(spark, db.extract("Edges(A, B) :- follows(A, B)."))
    <SparkGraph: directed, exp>
    """
    _check_session(session)
    if not isinstance(g, Graph):
        raise TypeError(f"from_graph takes a graphgenpy Graph, not {type(g).__name__}")
    return SparkGraph._of(ship(session, g))


def read_parquet(session: SparkSession, path: str | os.PathLike[str]) -> SparkGraph:
    """Return the graph that `SparkGraph.write_parquet` wrote to a folder.

    Parameters
    ----------
    session : pyspark.sql.SparkSession
        The session that is to hold the graph.
    path : str or path
        The folder, on any file system that Spark reads.

    Returns
    -------
    SparkGraph
        The graph as it was written, still condensed.

    Raises
    ------
    FormatError
        If the folder holds no whole graph, or one from a newer release.
    """
    _check_session(session)
    return SparkGraph._of(_parquet.read(session, os.fspath(path)))


def _check_session(session: object) -> None:
    if not hasattr(session, "createDataFrame"):  # Spark Connect's sessions are of another class
        raise TypeError(f"the first argument must be a SparkSession, not {type(session).__name__}")
