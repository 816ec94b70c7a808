"""The algorithms of `Graph` that find spanning trees."""

from __future__ import annotations

from . import arguments as check
from .family import Family, SameGraph


class SpanningTrees(Family):
    def minimum_spanning_tree(self: SameGraph, weight: str | None = "weight", *, ignore_nan: bool = False) -> SameGraph:
        """Return a tree for each component, with the lowest total weight. The graph must be undirected.

        Of two edges that weigh the same, the one with the lower ids is preferred.

        Parameters
        ----------
        weight : str or None
            The edge property to add up. It may be negative. An edge without it weighs 1.
        ignore_nan : bool
            Leave out the edges whose weight is NaN. By default such an edge is a `ValueError`.

        Returns
        -------
        Graph
            A new graph with every node. The nodes, and the edges that are kept, have all their properties.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"road": {"a": [1, 2, 1], "b": [2, 3, 3], "km": [4, 5, 20]}})
        >>> g = db.extract("Edges(A, B, weight = K) :- road(A, B, K).", directed=False)
        >>> list(g.minimum_spanning_tree().edges(data="weight"))
        [(1, 2, 4), (2, 3, 5)]
        """
        return self._derive("spanning_tree", weight=check.weight(weight), maximum=False, ignore_nan=bool(ignore_nan))

    def maximum_spanning_tree(self: SameGraph, weight: str | None = "weight", *, ignore_nan: bool = False) -> SameGraph:
        """Return a tree for each component, with the highest total weight. The graph must be undirected.

        Of two edges that weigh the same, the one with the lower ids is preferred.

        Parameters
        ----------
        weight : str or None
            The edge property to add up. It may be negative. An edge without it weighs 1.
        ignore_nan : bool
            Leave out the edges whose weight is NaN. By default such an edge is a `ValueError`.

        Returns
        -------
        Graph
            A new graph with every node. The nodes, and the edges that are kept, have all their properties.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"road": {"a": [1, 2, 1], "b": [2, 3, 3], "km": [4, 5, 20]}})
        >>> g = db.extract("Edges(A, B, weight = K) :- road(A, B, K).", directed=False)
        >>> list(g.maximum_spanning_tree().edges(data="weight"))
        [(1, 3, 20), (2, 3, 5)]
        """
        return self._derive("spanning_tree", weight=check.weight(weight), maximum=True, ignore_nan=bool(ignore_nan))
