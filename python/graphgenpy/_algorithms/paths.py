"""The algorithms of `Graph` that find shortest paths."""

from __future__ import annotations

from collections.abc import Iterable

from .._errors import NoPathError
from .._native.nodes import Node, as_id
from . import arguments as check
from .family import Family
from .values import NodeValues


class Paths(Family):
    def bfs(self, source: Node) -> NodeValues[int]:
        """Return the fewest edges from `source` to each node that it reaches, by breadth-first search.

        Parameters
        ----------
        source : id
            The node at which the paths start.

        Returns
        -------
        NodeValues
            The distance to each node that `source` reaches, which is 0 for itself. The other nodes are left out.

        Raises
        ------
        NodeNotFound
            If `source` is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 2, 3], "b": [2, 3, 4]}}).extract("Edges(A, B) :- link(A, B).")
        >>> dict(g.bfs(2))
        {2: 0, 3: 1, 4: 2}
        """
        return self._values("distances", "distance", source=as_id(source))

    def shortest_path_lengths(self, source: Node, weight: str | None = "weight") -> NodeValues[float]:
        """Return the least total weight from `source` to each node that it reaches.

        Parameters
        ----------
        source : id
            The node at which the paths start.
        weight : str or None
            The edge property that gives the length of an edge. It cannot be negative. With None, or if the graph has no
            weights, this is the same as `bfs`.

        Returns
        -------
        NodeValues
            The distance to each node that `source` reaches, which is 0 for itself. The other nodes are left out.

        Raises
        ------
        NodeNotFound
            If `source` is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"road": {"a": [1, 2, 1], "b": [2, 3, 3], "km": [4, 5, 20]}})
        >>> dict(db.extract("Edges(A, B, weight = K) :- road(A, B, K).").shortest_path_lengths(1))
        {1: 0, 2: 4, 3: 9}
        """
        return self._values("distances", "distance", source=as_id(source), weight=check.weight(weight))

    def shortest_path(self, u: Node, v: Node, weight: str | None = "weight") -> list[Node]:
        """Find a shortest path from one node to another.

        Parameters
        ----------
        u : id
            The node at which the path starts.
        v : id
            The node at which it ends.
        weight : str or None
            The edge property that gives the length of an edge. It cannot be negative. None counts edges.

        Returns
        -------
        list
            The ids along the path, from `u` to `v` and with both.

        Raises
        ------
        NoPathError
            If no path leads from `u` to `v`.
        NodeNotFound
            If `u` or `v` is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"road": {"a": [1, 2, 1], "b": [2, 3, 3], "km": [4, 5, 20]}})
        >>> g = db.extract("Edges(A, B, weight = K) :- road(A, B, K).")
        >>> g.shortest_path(1, 3), g.shortest_path(1, 3, weight=None)
        ([1, 2, 3], [1, 3])
        """
        path = self._listed(self._call("shortest_path", source=as_id(u), target=as_id(v), weight=check.weight(weight)))
        if not path:
            raise NoPathError(f"there is no path from {u!r} to {v!r}")
        return path

    def eccentricity(self, nodes: Iterable[Node] | None = None, weight: str | None = None) -> NodeValues[float]:
        """Return the distance from each node to the node that is farthest from it.

        Each search bounds the other nodes' eccentricities, so most graphs need a search from only some nodes.

        Parameters
        ----------
        nodes : iterable of ids, optional
            The nodes to measure. The default is all. NetworkX calls this `v`.
        weight : str, optional
            The edge property that gives the length of an edge. It cannot be negative. The default counts edges.

        Returns
        -------
        NodeValues
            The eccentricity of each of the `nodes`. The values are integers if the lengths are.

        Raises
        ------
        NoPathError
            If one of the `nodes` does not reach every node. Take the `largest_component` first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> dict(db.project("member", "person", "club").eccentricity())
        {1: 2, 2: 2, 3: 1, 4: 2}
        """
        return self._values(
            "eccentricity", "eccentricity", nodes=check.nodes("nodes", nodes), weight=check.weight(weight)
        )

    def diameter(self, weight: str | None = None) -> float:
        """Return the longest distance from one node to another. It is exact, and usually takes under 100 searches.

        Parameters
        ----------
        weight : str, optional
            The edge property that gives the length of an edge. It cannot be negative. The default counts edges.

        Returns
        -------
        int or float
            The highest `eccentricity`. It is an integer if the lengths are.

        Raises
        ------
        NoPathError
            If some node does not reach another. Take the `largest_component` first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").diameter()
        2
        """
        diameter: float = self._call("diameter", weight=check.weight(weight))
        return diameter
