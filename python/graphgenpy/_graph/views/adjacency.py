"""``g.adj``, ``g[u]`` and ``g[u][v]``: mappings from a node to its neighbours, and on to an edge's properties."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, KeysView, Mapping, MutableMapping, ValuesView
from contextlib import AbstractContextManager
from typing import Any

from ..._errors import NodeNotFound
from ..._native import memory
from ..._native.graph import GraphBase
from ..._native.nodes import Node, as_id
from ..._native.wire import as_list, in_batches
from ..nodes import NodeView, has_node, records, require_node

_PER_EDGE = 400  # the bytes of an edge's id and properties as Python objects


def edge_data(graph: GraphBase, u: Node, v: Node) -> dict[str, Any] | None:
    """Return an edge's properties, or None if there is no such edge, or an end cannot even be an id."""
    graph._check_open()  # a closed graph is still an error
    try:
        found = graph._call("edge", source=as_id(u), target=as_id(v))
    except (TypeError, ValueError):
        return None
    return None if found is None else dict(sorted(found.items()))


def edges_at(graph: GraphBase, node: Node, *, inwards: bool = False) -> dict[Node, dict[str, Any]]:
    """Return the properties of each edge that leaves a node, or reaches it, by the other end."""
    found = graph._call("adjacent", node=as_id(node), inwards=inwards)
    count = len(found["nodes"])
    with memory.allocating(count * _PER_EDGE, f"listing a node's {count:,} edges", graph.memory_limit):
        properties = records({p["name"]: p["values"] for p in found["properties"]}, count)
        return dict(zip(as_list(found["nodes"]), properties, strict=True))


class EdgeProperties(MutableMapping[str, Any]):
    """What ``g[u][v]`` and ``g.edges[u, v]`` are: the properties of one edge, to read and to set like a dict.

    It has them as they were when the edge was looked up. Changes also go to the graph.
    """

    def __init__(self, graph: GraphBase, u: Node, v: Node, values: dict[str, Any]) -> None:
        self._graph = graph
        self._ends = {"source": as_id(u), "target": as_id(v)}
        self._values = values

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __setitem__(self, name: str, value: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a property's name must be a str, not {name!r}")
        if self._graph._call("edge", **self._ends) is None:
            raise ValueError("this edge has been removed; use add_edge to put it back")
        self._graph._call("add_edge", **self._ends, properties={name: value})
        self._values = dict(sorted(self._graph._call("edge", **self._ends).items()))

    def __delitem__(self, name: str) -> None:
        if name not in self:
            raise KeyError(name)
        self[name] = None

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def copy(self) -> dict[str, Any]:
        """Return a copy of the properties.

        Returns
        -------
        dict
            The values by name. Changes to it do not go to the graph.
        """
        return dict(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


class Neighbors(Mapping[Node, EdgeProperties]):
    """What ``g[u]`` is: a mapping from each neighbour of one node to the `EdgeProperties` of their edge.

    Looking up a node that is no neighbour raises `NodeNotFound`.
    """

    def __init__(self, graph: GraphBase, node: Node, *, inwards: bool) -> None:
        self._graph = graph
        self._node = as_id(node)
        self._inwards = inwards

    def _ends(self, other: Node) -> tuple[Node, Node]:
        return (other, self._node) if self._inwards else (self._node, other)

    def _ids(self) -> Any:
        return self._graph._call("predecessors" if self._inwards else "neighbors", node=self._node)

    def __getitem__(self, other: Node) -> EdgeProperties:
        u, v = self._ends(other)
        values = edge_data(self._graph, u, v)
        if values is None:
            raise NodeNotFound(f"the graph has no edge from {u!r} to {v!r}")
        return EdgeProperties(self._graph, u, v, values)

    def __iter__(self) -> Iterator[Node]:
        return in_batches(self._ids())

    def __len__(self) -> int:
        return len(self._ids())

    def copy(self) -> dict[Node, EdgeProperties]:
        """Read all the node's edges at once, which is quicker than looking up each.

        Returns
        -------
        dict
            The `EdgeProperties` of each edge that the node has now, by neighbour.
        """
        found = edges_at(self._graph, self._node, inwards=self._inwards)
        with self._allocating(len(found), 2 * _PER_EDGE):
            return {other: EdgeProperties(self._graph, *self._ends(other), values) for other, values in found.items()}

    def _allocating(self, count: int, each: int) -> AbstractContextManager[None]:
        return memory.allocating(count * each, f"listing a node's {count:,} edges", self._graph.memory_limit)

    def keys(self) -> KeysView[Node]:
        """Return the neighbours as they are now.

        Returns
        -------
        KeysView
            Their ids, in ascending order.
        """
        ids = self._ids()
        with self._allocating(len(ids), memory.DICT_ENTRY + memory.object_bytes(ids)):
            return dict.fromkeys(as_list(ids)).keys()

    def items(self) -> ItemsView[Node, EdgeProperties]:
        """Return the neighbours as they are now, each with its edge's properties.

        Returns
        -------
        ItemsView
            The pairs ``(id, properties)``, in ascending order of id.
        """
        return self.copy().items()

    def values(self) -> ValuesView[EdgeProperties]:
        """Return the properties of the edges as they are now.

        Returns
        -------
        ValuesView
            The `EdgeProperties` of each edge, in ascending order of the neighbour's id.
        """
        return self.copy().values()

    def __repr__(self) -> str:
        return repr(self.copy())


class AdjacencyView(Mapping[Node, Neighbors]):
    """What ``g.adj``, ``g.succ`` and ``g.pred`` are: a mapping from each id to the node's `Neighbors`.

    In ``g.pred`` those are the nodes that its edges come from, and in the other two the nodes that they lead to.
    """

    def __init__(self, graph: GraphBase, *, inwards: bool = False) -> None:
        self._graph = graph
        self._inwards = inwards

    def __getitem__(self, node: Node) -> Neighbors:
        require_node(self._graph, node)
        return Neighbors(self._graph, node, inwards=self._inwards)

    def __contains__(self, node: object) -> bool:
        return has_node(self._graph, node)

    def __iter__(self) -> Iterator[Node]:
        return iter(NodeView(self._graph))

    def __len__(self) -> int:
        return self._graph.number_of_nodes()

    def __repr__(self) -> str:
        return f"<the {'predecessors' if self._inwards else 'neighbours'} of {len(self):,} nodes>"
