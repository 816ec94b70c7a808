"""The algorithms of `Graph` that measure how tightly its nodes are knit: triangles, cores and dense subgraphs."""

from __future__ import annotations

from .._native import memory
from .._native.nodes import Node
from .._native.wire import as_list
from . import arguments as check
from .family import Family, SameGraph
from .values import NodeValues

_MEMBER_BYTES = memory.DICT_ENTRY + 80  # of a node in a set, with its id


class Cohesion(Family):
    def triangles(self) -> NodeValues[int]:
        """Return how many triangles each node is in. The graph must be undirected. Self-loops are ignored.

        Returns
        -------
        NodeValues
            For each node, the number of pairs of its neighbours that have an edge between them.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> dict(db.project("member", "person", "club").triangles())
        {1: 1, 2: 1, 3: 1, 4: 0}
        """
        return self._values("triangles", "triangles")

    def clustering(self, weight: str | None = None, *, definition: str = "networkx") -> NodeValues[float]:
        """Return the share of each node's possible triangles that exist. Self-loops are ignored.

        Parameters
        ----------
        weight : str, optional
            An edge property. A triangle then counts as the geometric mean of its weights, over the highest weight.
        definition : str
            What to count in a directed graph. ``"networkx"`` counts triangles in every orientation. ``"graphalytics"``
            counts the edges among the nodes that are neighbours in either direction, and takes no weight.

        Returns
        -------
        NodeValues
            Each node's clustering coefficient, from 0 to 1. It is 0 for a node with fewer than two neighbours.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").clustering().to_numpy().round(2).tolist()
        [1.0, 1.0, 0.33, 0.0]
        """
        if definition == "networkx":
            return self._values("clustering", "clustering", weight=check.weight(weight))
        if definition != "graphalytics":
            raise ValueError(f"definition must be 'networkx' or 'graphalytics', not {definition!r}")
        if weight is not None:
            raise ValueError("the Graphalytics definition of clustering takes no weight")
        return self._values("neighbor_density", "clustering")

    def transitivity(self) -> float:
        """Return the share of the pairs of a node's neighbours, over all the nodes, that are neighbours themselves.

        In a directed graph a node's neighbours are those that it leads to, and a pair counts once in each direction.
        Self-loops are ignored.

        Returns
        -------
        float
            From 0 to 1. It is 0 if no node has two neighbours.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").transitivity()
        0.6
        """
        return float(self._call("transitivity"))

    def core_number(self) -> NodeValues[int]:
        """Return for each node the largest k for which it lies in a subgraph whose degrees are all k or more.

        In a directed graph a degree counts both directions. A self-loop is a `ValueError`.

        Returns
        -------
        NodeValues
            Each node's core number, which is the highest k for which `k_core` keeps it.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> dict(db.project("member", "person", "club").core_number())
        {1: 2, 2: 2, 3: 2, 4: 1}
        """
        return self._values("core_number", "core_number")

    def k_core(self: SameGraph, k: int | None = None) -> SameGraph:
        """Return the largest `subgraph` whose degrees are all `k` or more.

        In a directed graph a degree counts both directions. A self-loop is a `ValueError`.

        Parameters
        ----------
        k : int, optional
            The lowest degree. The default is the highest `core_number`, which gives the main core.

        Returns
        -------
        Graph
            A new graph that is still condensed, with the same properties, weights and groups. It may be empty.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> list(db.project("member", "person", "club").k_core(2))
        [1, 2, 3]
        """
        return self._derive("k_core", k=None if k is None else check.integer("k", k))

    def densest_subgraph(self, iterations: int = 10) -> tuple[float, set[Node]]:
        """Find a set of nodes with as many edges per node as possible, by Greedy++.

        The graph must be undirected. Weights and self-loops are ignored.

        Parameters
        ----------
        iterations : int
            The most rounds to run. One reaches at least half of the highest density, and more converge to it.

        Returns
        -------
        density : float
            The edges among the nodes, over their number.
        nodes : set
            Their ids, which `subgraph` takes.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 4, 4, 5], "club": list("aaaabb")}})
        >>> db.project("member", "person", "club").densest_subgraph()
        (1.5, {1, 2, 3, 4})
        """
        result = self._call("densest_subgraph", rounds=check.integer("iterations", iterations))
        nodes = result["nodes"]
        with memory.allocating(len(nodes) * _MEMBER_BYTES, f"a set of {len(nodes):,} nodes", self.memory_limit):
            return result["density"], set(as_list(nodes))
