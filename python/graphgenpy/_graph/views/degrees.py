"""``g.degree``, ``g.in_degree`` and ``g.out_degree``, to call, to index and to iterate over."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, Literal, overload

from ..._algorithms import arguments as check
from ..._algorithms.values import NodeValues
from ..._native.graph import GraphBase
from ..._native.nodes import Node, as_id
from .. import caller
from ..nodes import require_node
from .adjacency import Neighbors, edge_data, edges_at
from .arguments import chosen_nodes, is_one_node, names_property

Direction = Literal["in", "out", "both"]
AllDegrees = Callable[[Any, str | None], NodeValues[float]]


class DegreeView:
    """What ``g.degree``, ``g.in_degree`` and ``g.out_degree`` are: degrees to call for, to index and to loop over.

    ``g.degree[v]`` is one node's degree, and a loop over ``g.degree`` gives the pairs ``(id, degree)``.
    """

    def __init__(
        self,
        graph: GraphBase,
        direction: Direction,
        compute: AllDegrees,
        nodes: list[Node] | None = None,
        weight: str | None = None,
    ) -> None:
        self._graph = graph
        self._direction = direction
        self._compute = compute
        self.__name__ = compute.__name__  # callers may treat the view as the method that it also is
        self._nodes = nodes
        self._weight = check.weight(weight)

    @overload
    def __call__(self, *, weight: str | None = None) -> NodeValues[float]: ...
    @overload
    def __call__(self, nbunch: Any, weight: str | None = None) -> Any: ...

    def __call__(self, nbunch: Any = None, weight: str | None = None) -> Any:
        """Return the degrees of all the nodes or of some. In ``g.degree``, a self-loop counts twice.

        Parameters
        ----------
        nbunch : id or iterable of ids, optional
            The node or the nodes to measure. The default is all. On its own, this argument is taken as `weight` if it
            is the name of an edge property, or text that is no node.
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        NodeValues, number or DegreeView
            Without `nbunch`, a `NodeValues`. For one node, its degree. For several, a view that iterates over
            ``(id, degree)``.
        """
        if weight is None and names_property(self._graph, nbunch):
            nbunch, weight = None, nbunch
        if nbunch is None and not caller.is_networkx():
            return self._compute(self._graph, weight)
        nodes = None if nbunch is None else chosen_nodes(self._graph, nbunch)
        view = DegreeView(self._graph, self._direction, self._compute, nodes, weight)
        return view[nbunch] if is_one_node(self._graph, nbunch) else view

    def __getitem__(self, node: Node) -> float:
        require_node(self._graph, node)
        if self._direction != "both":
            return self._total(node, inwards=self._direction == "in")
        if self._graph.is_directed():
            return self._total(node, inwards=False) + self._total(node, inwards=True)
        loop = edge_data(self._graph, node, node)
        return self._total(node, inwards=False) + (0 if loop is None else self._weight_of(loop))

    def _total(self, node: Node, *, inwards: bool) -> float:
        if self._weight is None:
            return len(Neighbors(self._graph, as_id(node), inwards=inwards))
        return sum(map(self._weight_of, edges_at(self._graph, node, inwards=inwards).values()))

    def _weight_of(self, properties: dict[str, Any]) -> float:
        weight = 1 if self._weight is None else properties.get(self._weight, 1)
        if not isinstance(weight, (int, float, Decimal)):
            raise ValueError(f"the edge property {self._weight!r} cannot be a weight, because it holds {weight!r}")
        return float(weight) if isinstance(weight, Decimal) else weight

    def __iter__(self) -> Iterator[tuple[Node, float]]:
        if self._nodes is None:
            return iter(self._compute(self._graph, self._weight).items())
        return ((node, self[node]) for node in self._nodes)

    def __len__(self) -> int:
        return self._graph.number_of_nodes() if self._nodes is None else len(self._nodes)

    def __repr__(self) -> str:
        return repr(self._compute(self._graph, self._weight) if self._nodes is None else dict(iter(self)))
