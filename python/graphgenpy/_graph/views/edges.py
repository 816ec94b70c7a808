"""``g.edges``: the edges as a set, and what calling it returns."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any

from ..._native.graph import GraphBase
from ..._native.nodes import Node, NodeTable
from .. import caller
from ..nodes import records
from .adjacency import EdgeProperties, Neighbors, edge_data, edges_at
from .arguments import chosen_nodes, names_property

Edge = tuple[Any, ...]


class EdgeSelection:
    """What ``g.edges.data()`` returns: edges to loop over as often as needed, to count and to test with ``in``.

    Each loop streams them anew from the graph.
    """

    def __init__(
        self, graph: GraphBase, inwards: bool, nbunch: Any = None, data: bool | str = False, default: Any = None
    ) -> None:
        if not isinstance(data, (bool, str)):
            raise TypeError(f"data must be True, False or a property's name, not {data!r}")
        self._graph = graph
        self._inwards = inwards and graph.is_directed()
        self._nodes = None if nbunch is None else dict.fromkeys(chosen_nodes(graph, nbunch))
        self._data = data
        self._default = default

    def __iter__(self) -> Generator[Edge, None, None]:
        if self._nodes is not None:
            return self._at_nodes(self._nodes)
        table, batches = self._graph._edge_batches(properties=self._data is not False)
        return (edge for batch in batches for edge in self._unpack(table, batch))

    def _unpack(self, table: NodeTable, batch: Mapping[str, Any]) -> Iterator[Edge]:
        columns: list[Iterable[Any]] = [table.take(batch["sources"]), table.take(batch["targets"])]
        if self._data is not False:
            found = records({p["name"]: p["values"] for p in batch["properties"]}, len(batch["sources"]))
            columns.append(found if self._data is True else (row.get(self._data, self._default) for row in found))
        return zip(*columns, strict=True)

    def _at_nodes(self, nodes: Iterable[Node]) -> Generator[Edge, None, None]:
        """An undirected edge between two of the nodes comes once, at the first."""
        done: set[Node] = set()
        for node in nodes:
            for other, properties in edges_at(self._graph, node, inwards=self._inwards).items():
                if other not in done:
                    ends = (other, node) if self._inwards else (node, other)
                    yield self._with_data(ends, properties)
            if not self._graph.is_directed():
                done.add(node)

    def _with_data(self, ends: Edge, properties: dict[str, Any]) -> Edge:
        if isinstance(self._data, str):
            return (*ends, properties.get(self._data, self._default))
        return (*ends, properties) if self._data else ends

    def __len__(self) -> int:
        return self._graph.number_of_edges() if self._nodes is None else sum(1 for _ in self._at_nodes(self._nodes))

    def __contains__(self, edge: object) -> bool:
        if not isinstance(edge, (tuple, list)) or len(edge) < 2:
            return False
        u, v = edge[:2]
        properties = edge_data(self._graph, u, v)
        if properties is None or tuple(edge) != self._with_data((u, v), properties):
            return False
        if self._nodes is None:
            return True
        if self._graph.is_directed():
            return (v if self._inwards else u) in self._nodes
        return u in self._nodes or v in self._nodes

    def __repr__(self) -> str:
        """Counting the edges can take seconds, so only the first are shown."""
        first = [repr(edge) for edge in islice(self, 6)]
        return f"<edges: {', '.join([*first[:5], '...'] if len(first) > 5 else first) or 'none'}>"


class EdgeIterator(Iterator[Edge]):
    """What ``g.edges()`` returns: one pass over the edges that the graph had at that call.

    Its ``len`` is that of the whole pass, however much of it is left.
    """

    def __init__(self, selection: EdgeSelection) -> None:
        self._selection = selection
        self._edges = iter(selection)

    def __iter__(self) -> Iterator[Edge]:
        return self._edges  # so that a loop pays no call of `__next__` for each edge

    def __next__(self) -> Edge:
        return next(self._edges)

    def __len__(self) -> int:
        return len(self._selection)

    def __contains__(self, edge: object) -> bool:
        return edge in self._selection

    def close(self) -> None:
        """End the pass early, and free what it holds."""
        self._edges.close()

    def __repr__(self) -> str:
        return repr(self._selection)


class EdgeView(EdgeSelection, Set[Edge]):
    """What ``g.edges`` is: the edges as a set of pairs, each once and in ascending order.

    ``g.edges[u, v]`` has the `EdgeProperties` of one edge.
    """

    def __init__(self, graph: GraphBase, *, inwards: bool = False) -> None:
        super().__init__(graph, inwards)
        self.__name__ = "in_edges" if inwards else "edges"  # callers may treat the view as the method that it also is

    @classmethod
    def _from_iterable(cls, edges: Iterable[Any]) -> set[Any]:
        return set(edges)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Stream the edges, each once, without expanding the graph.

        A first argument is taken as `data`, and a second as `default`, if the first is a boolean, the name of an edge
        property, or text that is no node. ``g.edges`` without a call is an `EdgeView`.

        Parameters
        ----------
        nbunch : id or iterable of ids, optional
            Gives only the edges at this node or these nodes. The default is all the edges.
        data : bool or str
            False gives ``(u, v)``, True gives ``(u, v, properties)``, and a property's name gives ``(u, v, value)``.
        default : object
            The value for an edge that lacks the named property.

        Returns
        -------
        EdgeIterator
            A tuple for each edge. One loop uses it up.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> g = db.project("member", "person", "club", weight="count")
        >>> list(g.edges())
        [(1, 2), (1, 3), (2, 3), (3, 4)]
        >>> list(g.edges(4, data="weight"))
        [(4, 3, 1)]
        """
        if args and "data" not in kwargs and (isinstance(args[0], bool) or names_property(self._graph, args[0])):
            args = (None, *args)
        if caller.is_networkx():
            return EdgeSelection(self._graph, self._inwards, *args, **kwargs)
        return EdgeIterator(EdgeSelection(self._graph._derive("copy"), self._inwards, *args, **kwargs))

    def data(self, data: bool | str = True, default: Any = None, nbunch: Any = None) -> EdgeSelection:
        """Return the edges with their properties, or with the one that is named.

        Parameters
        ----------
        data : bool or str
            False gives ``(u, v)``, True gives ``(u, v, properties)``, and a property's name gives ``(u, v, value)``.
        default : object
            The value for an edge that lacks the named property.
        nbunch : id or iterable of ids, optional
            Gives only the edges at this node or these nodes. The default is all the edges.

        Returns
        -------
        EdgeSelection
            A tuple for each edge, to loop over as often as needed.
        """
        return EdgeSelection(self._graph, self._inwards, nbunch, data, default)

    def items(self) -> Iterator[tuple[Edge, EdgeProperties]]:
        """Stream the edges with properties that can be set.

        Returns
        -------
        iterator
            For each edge, the pair ``(u, v)`` and its `EdgeProperties`.
        """
        return (((u, v), EdgeProperties(self._graph, u, v, values)) for u, v, values in self.data())

    def __getitem__(self, edge: Edge) -> EdgeProperties:
        if not isinstance(edge, (tuple, list)) or len(edge) != 2:
            raise TypeError(
                f"an edge is a pair of nodes, as in g.edges[u, v], not {edge!r}; to index, use list(g.edges)"
            )
        return Neighbors(self._graph, edge[0], inwards=False)[edge[1]]
