"""The algorithms of `Graph`: paths and cohesion here, and the others in the classes that it inherits."""

from __future__ import annotations

from . import _arguments as check
from ._centrality import Centrality
from ._communities import Communities
from ._errors import NoPathError
from ._table import Node, as_id
from ._values import NodeValues
from ._wire import as_list


class Algorithms(Centrality, Communities):
    """Each runs on the condensed form."""

    def connected_components(self) -> NodeValues[int]:
        """Label the components 0, 1, ..., largest first. Direction is ignored.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 3, 4, 4], "b": [2, 4, 3, 5]}}).extract("Edges(A, B) :- link(A, B).")
        >>> dict(g.connected_components())
        {1: 1, 2: 1, 3: 0, 4: 0, 5: 0}
        """
        return self._values("connected_components", "component")

    def strongly_connected_components(self) -> NodeValues[int]:
        """Label the largest sets of nodes that all reach one another 0, 1, ..., largest first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 3, 4, 4], "b": [2, 4, 3, 5]}}).extract("Edges(A, B) :- link(A, B).")
        >>> dict(g.strongly_connected_components())
        {1: 1, 2: 2, 3: 0, 4: 0, 5: 3}
        """
        return self._values("strongly_connected_components", "component")

    def bfs(self, source: Node) -> NodeValues[int]:
        """Return the fewest edges from `source` to each node that it reaches.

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
            Where the paths start.
        weight : str or None
            The edge property that gives the length of an edge. It cannot be negative. Without it, this is `bfs`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"road": {"a": [1, 2, 1], "b": [2, 3, 3], "km": [4, 5, 20]}})
        >>> dict(db.extract("Edges(A, B, weight = K) :- road(A, B, K).").shortest_path_lengths(1))
        {1: 0, 2: 4, 3: 9}
        """
        return self._values("distances", "distance", source=as_id(source), weight=check.weight(weight))

    def shortest_path(self, u: Node, v: Node, weight: str | None = "weight") -> list[Node]:
        """Return the nodes of a shortest path from `u` to `v`, with both ends. Raises `NoPathError` if there is none.

        Parameters
        ----------
        u, v : id
            Where the path starts and ends.
        weight : str or None
            The edge property that gives the length of an edge. It cannot be negative. None counts edges.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"road": {"a": [1, 2, 1], "b": [2, 3, 3], "km": [4, 5, 20]}})
        >>> g = db.extract("Edges(A, B, weight = K) :- road(A, B, K).")
        >>> g.shortest_path(1, 3), g.shortest_path(1, 3, weight=None)
        ([1, 2, 3], [1, 3])
        """
        path = as_list(self._call("shortest_path", source=as_id(u), target=as_id(v), weight=check.weight(weight)))
        if not path:
            raise NoPathError(f"there is no path from {u!r} to {v!r}")
        return path

    def triangles(self) -> NodeValues[int]:
        """Return how many triangles each node is in. The graph must be undirected. Self-loops are ignored.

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

    def core_number(self) -> NodeValues[int]:
        """Return for each node the largest k for which it lies in a subgraph whose degrees are all k or more.

        In a directed graph a degree counts both directions. A self-loop is a `ValueError`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> dict(db.project("member", "person", "club").core_number())
        {1: 2, 2: 2, 3: 2, 4: 1}
        """
        return self._values("core_number", "core_number")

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
        return result["density"], set(as_list(result["nodes"]))

    def similar(
        self, v: Node, k: int = 10, *, measure: str = "jaccard", weight: str | None = "weight"
    ) -> list[tuple[Node, float]]:
        """Return the `k` other nodes that are most like `v`, as ``(id, score)``, best first.

        Ties go by id, and nodes that score 0 are left out. In a directed graph, neighbours are successors.

        Parameters
        ----------
        v : id
            The node to compare with.
        k : int
            The most nodes to return.
        measure : str
            ``"jaccard"``, ``"cosine"``, ``"common_neighbors"`` or ``"adamic_adar"`` compare two nodes' neighbours.
            ``"weight"`` ranks the neighbours of `v` by the weight of their edge, so in a graph extracted with
            ``weight="jaccard"`` or ``"cosine"`` it compares the nodes' groups.
        weight : str or None
            The edge property that ``measure="weight"`` reads.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").similar(4)
        [(1, 0.5), (2, 0.5)]
        """
        weight = check.weight(weight) if measure == "weight" else None
        result = self._call("similar", node=as_id(v), k=check.integer("k", k), measure=str(measure), weight=weight)
        return list(zip(as_list(result["nodes"]), result["scores"].tolist(), strict=True))
