"""`Graph`: opening, reading, editing and converting one. It inherits its other methods."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .._algorithms import Algorithms
from .._display import html
from .._drawing import widget
from .._drawing.overview import reserve_overview
from .._native import bridge, fork
from .._native.nodes import Node, as_id
from .._native.text import format_bytes
from .._native.wire import Handle, Lent, in_batches
from .._programs.running import Programs
from .describe import Describe
from .files import Files, native_path
from .interop import Interop
from .nodes import NodeView, has_node
from .origin import note_loading, snapshot_with_groups
from .stats import Stats
from .thinning import Thinning
from .views import NetworkXHabits
from .why import Why


class Graph(NetworkXHabits, Algorithms, Describe, Interop, Files, Programs, Thinning, Why):  # type: ignore[misc]
    """A graph that is kept condensed. It comes from `Database.project`, `Database.extract` or `load`.

    A condensed graph stores groups, such as the authors of one paper, in place of the edges among their members. The
    names of the methods follow NetworkX, and ``len(g)``, ``v in g``, ``iter(g)`` and ``g[v]`` work as they do there.
    Nodes are in ascending order of id, and there are no parallel edges.

    A graph is safe to use from several threads: each call sees it as it was when the call began. Its memory is freed by
    `close`, by leaving a ``with`` block, or by garbage collection.

    Attributes
    ----------
    query : str or None
        The rules that the graph was extracted with.
    memory_limit : int, str or None
        The most memory that each later call on the graph may take, in bytes or as a size such as ``"2GB"``. It starts
        as the limit of the extraction, and you can change it.
    progress : bool or None
        Whether later calls show a progress bar. With None, a long call does in a terminal or a notebook. It starts as
        the choice made for the extraction, and you can change it.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
    >>> g = db.extract("Edges(A, B) :- member(A, C), member(B, C).")
    >>> list(g.edges())
    [(1, 2), (1, 3), (2, 3), (3, 4)]
    >>> g.remove_edge(1, 3)
    >>> list(g.neighbors(3))
    [2, 4]
    """

    @property
    def nodes(self) -> NodeView:
        """The nodes, as a `NodeView`: ``g.nodes[v]`` has the properties of `v`, and ``g.nodes.to_pandas()`` all."""
        return NodeView(self)

    def __len__(self) -> int:
        return self.number_of_nodes()

    def __iter__(self) -> Iterator[Node]:
        return iter(self.nodes)

    def __contains__(self, node: object) -> bool:
        return has_node(self, node)

    def has_node(self, v: Node) -> bool:
        """Return whether the graph has a node, as ``v in g`` does.

        Parameters
        ----------
        v : id
            The id to look for.

        Returns
        -------
        bool
            False also for a value that could not be an id.
        """
        return v in self

    def neighbors(self, v: Node) -> Iterator[Node]:
        """Iterate over the nodes that `v` has an edge to.

        Parameters
        ----------
        v : id
            The node that the edges leave.

        Returns
        -------
        iterator of ids
            Each node comes once, however many groups it shares with `v`, in ascending order.

        Raises
        ------
        NodeNotFound
            If `v` is not in the graph.
        """
        return in_batches(self._call("neighbors", node=as_id(v)))

    successors = neighbors
    """The same as `neighbors`."""

    def predecessors(self, v: Node) -> Iterator[Node]:
        """Iterate over the nodes that have an edge to `v`. In a directed graph, the first call builds an index.

        Parameters
        ----------
        v : id
            The node that the edges reach.

        Returns
        -------
        iterator of ids
            Each node comes once, however many groups it shares with `v`, in ascending order.

        Raises
        ------
        NodeNotFound
            If `v` is not in the graph.
        """
        return in_batches(self._call("predecessors", node=as_id(v)))

    def has_edge(self, u: Node, v: Node) -> bool:
        """Return whether there is an edge from `u` to `v`.

        Parameters
        ----------
        u : id
            The node that the edge leaves. In an undirected graph it is either end.
        v : id
            The node that the edge reaches.

        Returns
        -------
        bool
            False also if `u` or `v` is not in the graph.
        """
        return self.get_edge_data(u, v) is not None

    def get_edge_data(self, u: Node, v: Node, default: Any = None) -> Any:
        """Return the properties of an edge.

        Parameters
        ----------
        u : id
            The node that the edge leaves. In an undirected graph it is either end.
        v : id
            The node that the edge reaches.
        default : object
            What to return if there is no such edge.

        Returns
        -------
        dict
            A copy of the properties, or else `default`. To change them, call `add_edge` or set ``g[u][v][name]``.
        """
        found = self._call("edge", source=as_id(u), target=as_id(v))
        return default if found is None else dict(sorted(found.items()))

    def add_node(self, v: Node, /, **properties: Any) -> None:
        """Add a node unless the graph has it, and set the given properties.

        Parameters
        ----------
        v : id
            The node's id.
        **properties
            The properties to set, as in ``name="Ann"``. The node keeps its others.
        """
        self._call("add_node", node=as_id(v), properties=properties)

    def add_edge(self, u: Node, v: Node, /, **properties: Any) -> None:
        """Add an edge and its ends unless the graph has them, and set the given properties.

        Parameters
        ----------
        u : id
            The node that the edge leaves. In an undirected graph it is either end.
        v : id
            The node that the edge reaches.
        **properties
            The properties to set, as in ``weight=2``. The edge keeps its others.
        """
        self._call("add_edge", source=as_id(u), target=as_id(v), properties=properties)

    def remove_node(self, v: Node) -> None:
        """Remove a node and its edges.

        Parameters
        ----------
        v : id
            The node to remove.

        Raises
        ------
        NodeNotFound
            If `v` is not in the graph.
        """
        self._call("remove_node", node=as_id(v))

    def remove_edge(self, u: Node, v: Node) -> None:
        """Remove an edge, without expanding the groups that hold it.

        Parameters
        ----------
        u : id
            The node that the edge leaves. In an undirected graph it is either end.
        v : id
            The node that the edge reaches.

        Raises
        ------
        ValueError
            If the graph has no such edge.
        NodeNotFound
            If `u` or `v` is not in the graph.
        """
        self._call("remove_edge", source=as_id(u), target=as_id(v))

    def copy(self) -> Graph:
        """Return a graph that can be edited apart from this one.

        Returns
        -------
        Graph
            It has the same nodes, edges and properties. The two share their memory, so a copy costs little.
        """
        return self._derive("copy")

    __copy__ = copy

    def subgraph(self, nodes: Iterable[Node]) -> Graph:
        """Return the graph of some nodes and the edges among them.

        Parameters
        ----------
        nodes : iterable of ids
            The nodes to keep. As in NetworkX, ids that are not in the graph are ignored.

        Returns
        -------
        Graph
            A new graph that is still condensed, with the same properties and weights.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> list(db.project("member", "person", "club").subgraph([1, 3, 4]).edges())
        [(1, 3), (3, 4)]
        """
        if isinstance(nodes, (str, bytes)):
            raise TypeError(f"subgraph takes a collection of ids; for one node pass [{nodes!r}]")
        return self._derive("subgraph", nodes=[as_id(node) for node in nodes])

    def ego(self, v: Node, radius: int = 1) -> Graph:
        """Return the `subgraph` of `v` and the nodes that it reaches within `radius` edges.

        Parameters
        ----------
        v : id
            The node at the centre.
        radius : int
            The most edges between `v` and a node that is kept. With 1 those are its neighbours, and with 0 only `v` is
            kept.

        Returns
        -------
        Graph
            A new graph that is still condensed, with all the edges among those nodes.

        Raises
        ------
        NodeNotFound
            If `v` is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> list(db.project("member", "person", "club").ego(4))
        [3, 4]
        """
        if operator.index(radius) < 0:
            raise ValueError(f"radius cannot be negative: {radius}")
        return self._derive("ego", node=as_id(v), radius=min(radius, 2**31))

    def convert(
        self, representation: str, *, algorithm: str | None = None, order: str = "random", seed: int = 0
    ) -> Graph:
        """Return the same graph in another representation, which is a way of storing it.

        The choice changes the memory and the speed, but not the nodes or the edges. Most programs never need to make
        it.

        Parameters
        ----------
        representation : {"auto", "cdup", "exp", "bitmap", "dedup1", "dedup2", "cover"}
            ``"cdup"`` stores the groups as they were extracted, and ``"exp"`` stores every edge. The last four store
            the groups so that a pair which shares several counts once. ``"auto"`` chooses as `Database.extract` does.
        algorithm : str, optional
            How to build it. For ``"bitmap"`` it is ``"bitmap1"`` or the default, ``"bitmap2"``. For ``"dedup1"`` it is
            ``"naive-virtual"``, ``"naive-real"``, ``"greedy-real"`` or the default, ``"greedy-virtual"``.
        order : str
            The order in which DEDUP-1 and DEDUP-2 take the nodes: ``"random"``, or by size, ``"ascending"`` or
            ``"descending"``.
        seed : int
            Fixes the random choices of DEDUP-1 and DEDUP-2.

        Returns
        -------
        Graph
            A new graph with the same nodes, edges and properties.

        Raises
        ------
        MemoryLimitError
            If the new representation does not fit the graph's `memory_limit`.
        """
        return self._derive(
            "convert",
            representation=representation,
            algorithm=algorithm,
            order=order,
            seed=operator.index(seed) % 2**63,
        )

    def stats(self) -> Stats:
        """Return how the graph is stored.

        Returns
        -------
        Stats
            The representation and its size. For the number of edges that it stands for, call `number_of_edges`.
        """
        return Stats(**self._call("stats"))

    def draw(
        self,
        *,
        color: Mapping[Node, Any] | str | None = None,
        size: Mapping[Node, float] | str | None = None,
        label: Mapping[Node, Any] | str | None = None,
        max_nodes: int = 300,
        height: int = 560,
    ) -> Any:
        """Return an interactive picture for a notebook. It works offline, and needs the ``draw`` extra.

        A larger graph is shown by connected patches around its central nodes, and where edges are dense each node
        keeps its heaviest. The picture's title says what is left out. To choose for yourself, draw an `ego` or a
        `subgraph`.

        Parameters
        ----------
        color : NodeValues, mapping or str, optional
            A value for each node, or the name of a node property. Amounts, such as scores and years, are coloured on a
            gradient, and anything else by category. The legend describes communities as `describe` does. The default is
            the `leiden` community.
        size : NodeValues, mapping or str, optional
            A number for each node, or the name of a node property. The default is the `pagerank`.
        label : NodeValues, mapping or str, optional
            The text beside each node, or the name of a node property. The default is the node's name, or else its id.
        max_nodes : int
            The most nodes to draw, which can be up to 5,000.
        height : int
            The height of the picture, in pixels.

        Returns
        -------
        ipysigma.Sigma
            A widget, which the notebook shows if it is the last value of a cell.
        """
        with self._budget():
            reserve_overview(self._table())
            return widget.draw(self, color=color, size=size, label=label, max_nodes=max_nodes, height=height)

    def close(self) -> None:
        """Free the graph's memory. Results and other graphs that came from it stay usable."""
        self._handle.close()
        self._origin = None

    def __enter__(self) -> Graph:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        pieces = self._unopened
        if pieces is None:
            pieces = snapshot_with_groups(self, self._pickle)
        return _unpickle, (pieces, self.memory_limit, self.progress)

    def _pickle(self, groups: Handle | None) -> list[bytes]:
        with self._budget():
            return list(self._stream("pickle", groups=groups))

    def __repr__(self) -> str:
        if self._handle.closed:
            return "<Graph, closed>"
        if fork.lost_engine():
            return "<Graph, unusable in a forked process; start workers with 'spawn'>"
        stats = self.stats()
        return (
            f"<Graph, {'directed' if self._directed else 'undirected'}: {stats.nodes:,} nodes, "
            f"{stats.representation} with {stats.virtual_nodes:,} virtual nodes and "
            f"{stats.stored_edges:,} stored edges>"
        )

    def _repr_html_(self) -> str | None:
        """Counting the edges can take seconds, so it is left to `number_of_edges`."""
        if self._handle.closed:
            return None
        stats = self.stats()
        header = ["nodes", "virtual nodes", "layers", "stored edges", "memory"]
        sizes = [stats.nodes, stats.virtual_nodes, stats.layers, stats.stored_edges, format_bytes(stats.bytes)]
        about = f"{'directed' if self._directed else 'undirected'}, stored as {stats.representation}"
        if stats.dropped_rows:
            about += f"; {stats.dropped_rows:,} rows were dropped because an end is not a node"
        return html.card("Graph", about, html.table(header, [sizes]), html.folded("Query", self.query))


def loaded(result: Mapping[str, Any], memory_limit: int | str | None, progress: bool | None) -> Graph:
    """Wrap the result of an operation that has read a snapshot."""
    graph = Graph._from_result(result, memory_limit=memory_limit, progress=progress)
    note_loading(graph)
    return graph


def load(path: str | os.PathLike[str], *, memory_limit: int | str | None = None, progress: bool | None = None) -> Graph:
    """Open a snapshot, which is a file that `Graph.save` wrote.

    Parameters
    ----------
    path : str or path
        The file, whose name usually ends in ``.ggraph``.
    memory_limit : int or str, optional
        The most memory that the call may take, in bytes or as a size such as ``"2GB"``. No call gets more than 70% of
        the free memory, which is also the default. The graph keeps this limit for later calls.
    progress : bool, optional
        Whether to show a progress bar. By default one appears in a terminal or a notebook if the work takes long.

    Returns
    -------
    Graph
        The graph as it was kept. It has no tie to the tables that it came from, so `Graph.why` does not work on it.

    Raises
    ------
    FileError
        If the file cannot be read.
    FormatError
        If it is damaged, or comes from a newer release.
    """
    result = bridge.call("load", {"path": native_path(path)}, memory_limit=memory_limit, progress=progress)
    return loaded(result, memory_limit, progress)


def _unpickle(pieces: list[bytes], memory_limit: int | str | None, progress: bool | None) -> Graph:
    """Open a pickled snapshot. `memory_limit` is for later calls on the graph, and does not limit the opening."""
    if fork.lost_engine():
        return _unopened(pieces, memory_limit, progress)
    unread = iter(pieces)

    def rewind(_: None) -> None:
        nonlocal unread
        unread = iter(pieces)

    def piece(_: None) -> Lent:
        return Lent(np.frombuffer(next(unread, b""), np.uint8))

    handlers: bridge.Handlers = {"rewind": rewind, "piece": piece}
    result = bridge.call("unpickle", {"bytes": sum(map(len, pieces))}, progress=progress, handlers=handlers)
    return loaded(result, memory_limit, progress)


def _unopened(pieces: list[bytes], memory_limit: int | str | None, progress: bool | None) -> Graph:
    """Return a graph for a forked worker, which raises an error when it is used, and can be pickled again.

    A pool unpickles a task outside it. An error there would end the worker, and the pool would wait for ever.
    """
    nothing = {"handle": Handle(-1), "directed": False, "query": None}
    graph = Graph._from_result(nothing, memory_limit=memory_limit, progress=progress)
    graph._unopened = pieces
    return graph
