"""The algorithms of `Graph` that rank nodes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .._native.nodes import Node
from . import arguments as check
from .family import Family
from .values import NodeValues


class Centrality(Family):
    def degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return each node's number of edges, or their total `weight`. A self-loop counts twice."""
        return self._values("degree", "degree", direction="both", weight=check.weight(weight))

    def in_degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return the number, or total `weight`, of the edges that reach each node."""
        return self._values("degree", "in_degree", direction="in", weight=check.weight(weight))

    def out_degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return the number, or total `weight`, of the edges that leave each node."""
        return self._values("degree", "out_degree", direction="out", weight=check.weight(weight))

    def pagerank(
        self,
        alpha: float = 0.85,
        personalization: Mapping[Node, float] | None = None,
        max_iter: int = 1000,
        tol: float = 1e-6,
        weight: str | None = "weight",
    ) -> NodeValues[float]:
        """Return each node's PageRank. The scores add up to 1.

        Parameters
        ----------
        alpha : float
            The chance of following an edge rather than jumping.
        personalization : mapping, optional
            How likely a jump is to land on each node, in any scale. Nodes left out get 0.
        max_iter : int
            The most rounds to run. Needing more raises `ConvergenceError`.
        tol : float
            Stop when a round changes the whole vector by less than this, in L1. 0 runs exactly `max_iter` rounds.
        weight : str or None
            The edge property to use. An edge without it weighs 1.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 2, 3], "b": [3, 3, 1]}}).extract("Edges(A, B) :- link(A, B).")
        >>> [(node, round(score, 2)) for node, score in g.pagerank().top(2)]
        [(3, 0.49), (1, 0.46)]
        """
        return self._values(
            "pagerank",
            "pagerank",
            alpha=float(alpha),
            jumps=check.vector("personalization", personalization),
            max_iter=check.integer("max_iter", max_iter),
            tol=float(tol),
            weight=check.weight(weight),
        )

    def eigenvector_centrality(
        self,
        max_iter: int = 1000,
        tol: float = 1e-6,
        nstart: Mapping[Node, float] | None = None,
        weight: str | None = None,
    ) -> NodeValues[float]:
        """Return the leading eigenvector of the adjacency matrix, scaled to Euclidean length 1.

        In a directed graph a node's score comes from its predecessors. A round costs what one of `pagerank` does.

        Parameters
        ----------
        max_iter : int
            The most rounds to run. Needing more raises `ConvergenceError`.
        tol : float
            Stop when a round of power iteration would change the whole vector by less than this, in L1.
        nstart : mapping, optional
            The vector to start from. Nodes left out get 0.
        weight : str, optional
            The edge property that gives the strength of an edge.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").eigenvector_centrality().to_numpy().round(2).tolist()
        [0.52, 0.52, 0.61, 0.28]
        """
        return self._eigenvector(max_iter, tol, nstart, weight, power=False)

    def _eigenvector(
        self, max_iter: int, tol: float, nstart: Mapping[Node, float] | None, weight: str | None, *, power: bool
    ) -> NodeValues[float]:
        return self._values(
            "eigenvector_centrality",
            "eigenvector_centrality",
            max_iter=check.integer("max_iter", max_iter),
            tol=float(tol),
            start=check.vector("nstart", nstart),
            weight=check.weight(weight),
            power=power,
        )

    def betweenness_centrality(
        self,
        k: int | None = None,
        normalized: bool = True,
        weight: str | None = None,
        endpoints: bool = False,
        seed: int | None = 0,
        *,
        sources: Iterable[Node] | None = None,
    ) -> NodeValues[float]:
        """Return the share of the shortest paths between other nodes that pass through each node.

        It costs a search per source, so sample a large graph with `k`.

        Parameters
        ----------
        k : int, optional
            Estimate from this many random sources. The default is the exact answer.
        normalized : bool
            Divide by the number of pairs of nodes.
        weight : str, optional
            The edge property that gives the length of an edge. It must be positive.
        endpoints : bool
            Count a path for its two ends too.
        seed : int
            Fixes the sample.
        sources : iterable of ids, optional
            Estimate from these sources, instead of `k` random ones.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").betweenness_centrality(normalized=False).top(1)
        [(3, 2.0)]
        """
        if k is not None and sources is not None:
            raise ValueError("pass k or sources, not both")
        return self._values(
            "betweenness_centrality",
            "betweenness_centrality",
            k=None if k is None else check.integer("k", k),
            seed=check.seed(seed),
            sources=check.nodes("sources", sources),
            normalized=bool(normalized),
            endpoints=bool(endpoints),
            weight=check.weight(weight),
        )

    def harmonic_centrality(
        self, nodes: Iterable[Node] | None = None, weight: str | None = None, sources: Iterable[Node] | None = None
    ) -> NodeValues[float]:
        """Return the sum of the reciprocals of the distances to each node. One that does not reach it adds nothing.

        It costs a search per node or per source, 64 at a time without weights. In a large graph, name the `nodes` of
        interest, or estimate all the scores from a sample of `sources`.

        Parameters
        ----------
        nodes : iterable of ids, optional
            The nodes to measure. The default is all. NetworkX calls this `nbunch`.
        weight : str, optional
            The edge property that gives the length of an edge. It cannot be negative. NetworkX calls this `distance`.
        sources : iterable of ids, optional
            The nodes whose distances are counted. The default is all.

        Returns
        -------
        NodeValues
            The score of each of the `nodes`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> dict(db.project("member", "person", "club").harmonic_centrality())
        {1: 2.5, 2: 2.5, 3: 3.0, 4: 2.0}
        """
        return self._values(
            "harmonic_centrality",
            "harmonic_centrality",
            nodes=check.nodes("nodes", nodes),
            sources=check.nodes("sources", sources),
            weight=check.weight(weight),
        )

    def closeness_centrality(
        self, nodes: Iterable[Node] | None = None, weight: str | None = None, wf_improved: bool = True
    ) -> NodeValues[float]:
        """Return the reciprocal of the mean distance to each node from those that reach it.

        It costs a search per node, 64 at a time without weights, so name the `nodes` of interest in a large graph.

        Parameters
        ----------
        nodes : iterable of ids, optional
            The nodes to measure. The default is all.
        weight : str, optional
            The edge property that gives the length of an edge. NetworkX calls this `distance`.
        wf_improved : bool
            Multiply by the share of the other nodes that reach the node, so that a small component does not score high.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> dict(db.project("member", "person", "club").closeness_centrality([3, 4]))
        {3: 1.0, 4: 0.6}
        """
        return self._values(
            "closeness_centrality",
            "closeness_centrality",
            nodes=check.nodes("nodes", nodes),
            scaled=bool(wf_improved),
            weight=check.weight(weight),
        )
