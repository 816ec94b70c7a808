"""The algorithms of `Graph` that divide it into components, and find what holds each of those together."""

from __future__ import annotations

from .._native.nodes import Node
from .family import Family, SameGraph
from .values import NodeValues


class Components(Family):
    def connected_components(self) -> NodeValues[int]:
        """Find the components: the sets of nodes that edges join, directly or through others. Direction is ignored.

        Returns
        -------
        NodeValues
            Each node's component. They are labelled 0, 1, ..., largest first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 3, 4, 4], "b": [2, 4, 3, 5]}}).extract("Edges(A, B) :- link(A, B).")
        >>> dict(g.connected_components())
        {1: 1, 2: 1, 3: 0, 4: 0, 5: 0}
        """
        return self._values("connected_components", "component")

    def strongly_connected_components(self) -> NodeValues[int]:
        """Find the largest sets of nodes that all reach one another along the direction of the edges.

        Returns
        -------
        NodeValues
            Each node's component. They are labelled 0, 1, ..., largest first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 3, 4, 4], "b": [2, 4, 3, 5]}}).extract("Edges(A, B) :- link(A, B).")
        >>> dict(g.strongly_connected_components())
        {1: 1, 2: 2, 3: 0, 4: 0, 5: 3}
        """
        return self._values("strongly_connected_components", "component")

    def largest_component(self: SameGraph, strong: bool = False) -> SameGraph:
        """Return the `subgraph` of the component with the most nodes. Of several, it is the one with the lowest id.

        Parameters
        ----------
        strong : bool
            In a directed graph, take the largest set of nodes that all reach one another. The default ignores
            direction.

        Returns
        -------
        Graph
            A new graph that is still condensed, with the same properties, weights and groups.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 3, 4, 4], "b": [2, 4, 3, 5]}}).extract("Edges(A, B) :- link(A, B).")
        >>> list(g.largest_component()), list(g.largest_component(strong=True))
        ([3, 4, 5], [3, 4])
        """
        return self._derive("largest_component", strong=bool(strong))

    def articulation_points(self) -> list[Node]:
        """Find the nodes whose removal would split their component. The graph must be undirected.

        Returns
        -------
        list
            Their ids, in order.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").articulation_points()
        [3]
        """
        return self._listed(self._call("articulation_points"))

    def bridges(self) -> list[tuple[Node, Node]]:
        """Find the edges whose removal would split their component. The graph must be undirected.

        Returns
        -------
        list of tuples
            The ids of each edge's two ends, the lower first. The edges are in the order of those ids.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").bridges()
        [(3, 4)]
        """
        ends = self._call("bridges")
        return self._listed(ends["lower"], ends["higher"])
