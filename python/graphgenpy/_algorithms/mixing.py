"""The algorithms of `Graph` that measure which kinds of nodes are linked to which."""

from __future__ import annotations

from collections.abc import Iterable

from .._native.nodes import Node
from . import arguments as check
from .family import Family


class Mixing(Family):
    def degree_assortativity(
        self, x: str = "out", y: str = "in", weight: str | None = None, nodes: Iterable[Node] | None = None
    ) -> float:
        """Return the correlation between the degrees at the two ends of an edge.

        Parameters
        ----------
        x : str
            In a directed graph, the degree that counts at an edge's source: ``"out"`` or ``"in"``.
        y : str
            The same for its target.
        weight : str, optional
            An edge property to add up in the degrees. Each edge still counts once in the correlation.
        nodes : iterable of ids, optional
            Count only the edges among these nodes. The degrees remain those of the whole graph.

        Returns
        -------
        float
            From -1 to 1, and positive if nodes of high degree tend to be linked to one another. It is NaN if there are
            no edges, or if the degrees at one end are all the same.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> round(db.project("member", "person", "club").degree_assortativity(), 3)
        -0.714
        """
        for name, kind in (("x", x), ("y", y)):
            if kind not in ("in", "out"):
                raise ValueError(f"{name} must be 'in' or 'out', not {kind!r}")
        among = check.nodes("nodes", nodes)
        return float(self._call("degree_assortativity", x=x, y=y, weight=check.weight(weight), nodes=among))

    def attribute_assortativity(self, name: str, nodes: Iterable[Node] | None = None) -> float:
        """Return how much more often than by chance an edge joins two nodes with the same value of a property.

        Parameters
        ----------
        name : str
            The node property. Its values are categories, even if they are numbers. The nodes whose value is missing or
            NaN are one more category.
        nodes : iterable of ids, optional
            Count only the edges that leave these nodes, wherever they lead.

        Returns
        -------
        float
            1 if every edge joins equal values, 0 for chance, and negative below that. It is NaN if there are no edges,
            or if all their ends have one value.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> g = db.project("member", "person", "club")
        >>> g.nodes.set(town={1: "Oslo", 2: "Oslo", 3: "Oslo", 4: "Rome"})
        >>> round(g.attribute_assortativity("town"), 3)
        -0.143
        """
        if not isinstance(name, str):
            raise TypeError(
                f"name must be the name of a node property, not a {type(name).__name__}; "
                "to make values a property, call g.nodes.set(kind=values)"
            )
        return float(self._call("attribute_assortativity", name=name, labels=None, nodes=check.nodes("nodes", nodes)))

    def conductance(
        self, nodes: Iterable[Node], others: Iterable[Node] | None = None, weight: str | None = None
    ) -> float:
        """Return the edges between a set of nodes and the rest, over the lesser of the two sides' total degrees.

        In a directed graph, the edges between the sides count in both directions, and the degrees are out-degrees.

        Parameters
        ----------
        nodes : iterable of ids
            One side. NetworkX calls this `S`.
        others : iterable of ids, optional
            The other side, which must not overlap the first. The default is all the other nodes. NetworkX's `T`.
        weight : str, optional
            An edge property to add up, in place of counting edges.

        Returns
        -------
        float
            Near 0 for a set that keeps to itself. A side whose degrees add up to 0 is a `ValueError`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").conductance([1, 2])
        0.5
        """
        if nodes is None:
            raise TypeError("nodes must be a collection of ids, not None")
        sides = {"nodes": check.nodes("nodes", nodes), "others": check.nodes("others", others)}
        return float(self._call("conductance", **sides, weight=check.weight(weight)))
