"""The attributes and methods of `Graph` that are there because NetworkX's users, and its own functions, expect them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Generic, TypeVar

from ..._algorithms.centrality import Centrality
from ..._native.graph import GraphBase
from ..._native.nodes import Node, as_id
from ..nodes import NodeView, has_node
from .adjacency import AdjacencyView, Neighbors, edge_data, edges_at
from .arguments import chosen_nodes
from .degrees import AllDegrees, DegreeView, Direction
from .edges import EdgeView

_V = TypeVar("_V")


class _ViewAttribute(Generic[_V]):
    """A view on a graph. On the class it is a method, whose signature `help` and the command line read."""

    def __init__(self, method: Callable[..., Any], view: Callable[[GraphBase], _V]) -> None:
        self._method = method
        self._view = view
        self.__doc__ = method.__doc__

    def __get__(self, graph: GraphBase | None, _owner: type | None = None) -> _V:
        return self._method if graph is None else self._view(graph)  # type: ignore[return-value]


def _degree_attribute(method: AllDegrees, direction: Direction) -> _ViewAttribute[DegreeView]:
    return _ViewAttribute(method, lambda graph: DegreeView(graph, direction, method))


def _edges(graph: GraphBase, /, *args: Any, **kwargs: Any) -> Any:
    return EdgeView(graph)(*args, **kwargs)


_edges.__doc__ = EdgeView.__call__.__doc__


class NetworkXHabits(GraphBase):
    """The part of `Graph` that gives it NetworkX's views, and its edits of many nodes or edges."""

    _networkx_attributes: Mapping[Any, Any]

    edges = _ViewAttribute(_edges, EdgeView)
    degree = _degree_attribute(Centrality.degree, "both")
    in_degree = _degree_attribute(Centrality.in_degree, "in")
    out_degree = _degree_attribute(Centrality.out_degree, "out")

    @property
    def out_edges(self) -> EdgeView:
        """The edges as an `EdgeView`, the same as ``g.edges``. ``g.out_edges(v)`` gives those that leave `v`."""
        return EdgeView(self)

    @property
    def in_edges(self) -> EdgeView:
        """The edges as an `EdgeView`, of which ``g.in_edges(v)`` gives those that reach `v`."""
        return EdgeView(self, inwards=True)

    @property
    def adj(self) -> AdjacencyView:
        """Each node's neighbours, as an `AdjacencyView`. ``g.adj[u][v]``, or ``g[u][v]``, has an edge's properties."""
        return AdjacencyView(self)

    @property
    def pred(self) -> AdjacencyView:
        """The nodes that have an edge to each node, as an `AdjacencyView`."""
        return AdjacencyView(self, inwards=True)

    @property
    def _node(self) -> NodeView:
        return NodeView(self)

    succ = adj
    """The same as `adj`."""

    # NetworkX's functions read these.
    _succ = _adj = adj
    _pred = pred

    def __getitem__(self, node: Node) -> Neighbors:
        return self.adj[node]

    def adjacency(self) -> Iterator[tuple[Node, dict[Node, dict[str, Any]]]]:
        """Stream each node with its neighbours.

        Returns
        -------
        iterator of (id, dict)
            The dict has a copy of the properties of each edge that leaves the node, by neighbour.
        """
        graph = self._derive("copy")
        return ((node, edges_at(graph, node)) for node in NodeView(graph))

    def nbunch_iter(self, nbunch: Any = None) -> Iterator[Node]:
        """Iterate over the nodes that an argument `nbunch` stands for, as in NetworkX.

        Parameters
        ----------
        nbunch : id or iterable of ids, optional
            One node, or a collection in which ids that are not in the graph are ignored. The default is all the nodes.

        Returns
        -------
        iterator of ids
            Each of those nodes, once.

        Raises
        ------
        NodeNotFound
            If `nbunch` is one id, and that is not in the graph.
        """
        return iter(NodeView(self) if nbunch is None else chosen_nodes(self, nbunch))

    @property
    def graph(self) -> dict[Any, Any]:
        """A dict of your own, as in NetworkX. `to_networkx` copies it, but files and derived graphs do not have it."""
        attributes: dict[Any, Any] = vars(self).setdefault("_networkx_attributes", {})
        if not isinstance(attributes, dict):
            attributes = self._networkx_attributes = dict(attributes)
        return attributes

    @graph.setter
    def graph(self, attributes: dict[Any, Any]) -> None:
        self._networkx_attributes = attributes

    @property
    def name(self) -> str:
        """What ``g.graph`` has as ``"name"``, or else empty text."""
        return str(self.graph.get("name", ""))

    @name.setter
    def name(self, name: str) -> None:
        self.graph["name"] = name

    def order(self) -> int:
        """Count the nodes, as `number_of_nodes` does.

        Returns
        -------
        int
            The number of nodes, with those that have no edges.
        """
        return self.number_of_nodes()

    def size(self, weight: str | None = None) -> float:
        """Count the edges, or add up their weights.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        int or float
            The `number_of_edges`, or their total weight. An undirected edge counts once.
        """
        if weight is None:
            return self.number_of_edges()
        return float(self.degree(weight=weight).to_numpy().sum(dtype=float)) / 2

    def add_nodes_from(self, nodes: Iterable[Any], /, **properties: Any) -> None:
        """Add several nodes, as `add_node` does for one.

        Parameters
        ----------
        nodes : iterable
            Each item is an id, or a pair of an id and a dict of its properties.
        **properties
            Properties to set on all of them. A node's own dict wins over these.
        """
        with self._budget():
            for node in nodes:
                has_own = isinstance(node, tuple) and len(node) == 2 and isinstance(node[1], Mapping)
                v, own = node if has_own else (node, {})
                self._call("add_node", node=as_id(v), properties={**properties, **own})

    def add_edges_from(self, edges: Iterable[Any], /, **properties: Any) -> None:
        """Add several edges, as `add_edge` does for one.

        Parameters
        ----------
        edges : iterable
            Each item is ``(u, v)``, or ``(u, v, properties)`` with a dict.
        **properties
            Properties to set on all of them. An edge's own dict wins over these.
        """
        with self._budget():
            for u, v, *own in edges:
                if len(own) > 1 or not all(isinstance(given, Mapping) for given in own):
                    raise TypeError(f"an edge must be (u, v) or (u, v, {{'weight': 2}}), not {(u, v, *own)!r}")
                self._call("add_edge", source=as_id(u), target=as_id(v), properties=properties | dict(*own))

    def remove_nodes_from(self, nodes: Iterable[Node]) -> None:
        """Remove several nodes, with their edges.

        Parameters
        ----------
        nodes : iterable of ids
            The nodes to remove. Those that are not in the graph are ignored.
        """
        with self._budget():
            for node in nodes:
                if has_node(self, node):
                    self._call("remove_node", node=as_id(node))

    def remove_edges_from(self, edges: Iterable[Any]) -> None:
        """Remove several edges.

        Parameters
        ----------
        edges : iterable of tuples
            Each starts with an edge's two ends. Those that are not in the graph are ignored.
        """
        with self._budget():
            for u, v, *_ in edges:
                if edge_data(self, u, v) is not None:
                    self._call("remove_edge", source=as_id(u), target=as_id(v))
