"""The algorithms of `Graph` that rank nodes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .._native.nodes import Node
from . import arguments as check
from .family import Family
from .values import NodeValues


class Centrality(Family):
    def degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return each node's number of edges, or their total `weight`. A self-loop counts twice.

        On a graph, ``g.degree`` is a `DegreeView`, so ``g.degree[v]`` and ``g.degree(nodes)`` work as in NetworkX.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        NodeValues
            Each node's degree. In a directed graph it is the sum of `in_degree` and `out_degree`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> g = db.project("member", "person", "club")
        >>> dict(g.degree()), g.degree[3]
        ({1: 2, 2: 2, 3: 3, 4: 1}, 3)
        """
        return self._values("degree", "degree", direction="both", weight=check.weight(weight))

    def in_degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return the number, or total `weight`, of the edges that reach each node.

        On a graph, ``g.in_degree`` is a `DegreeView`, as `degree` is.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        NodeValues
            Each node's in-degree.
        """
        return self._values("degree", "in_degree", direction="in", weight=check.weight(weight))

    def out_degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return the number, or total `weight`, of the edges that leave each node.

        On a graph, ``g.out_degree`` is a `DegreeView`, as `degree` is.

        Parameters
        ----------
        weight : str, optional
            The edge property to add up. An edge without it weighs 1. By default the edges are counted.

        Returns
        -------
        NodeValues
            Each node's out-degree.
        """
        return self._values("degree", "out_degree", direction="out", weight=check.weight(weight))

    def pagerank(
        self,
        alpha: float = 0.85,
        personalization: Mapping[Node, float] | None = None,
        max_iter: int = 1000,
        tol: float = 1e-6,
        weight: str | None = "weight",
    ) -> NodeValues[float]:
        """Return each node's PageRank: the share of its time that a random walk along the edges spends there.

        Parameters
        ----------
        alpha : float
            The chance that the walk follows an edge, rather than jumping to a random node.
        personalization : mapping, optional
            By id, how likely a jump is to land on each node, in any scale. Nodes left out get 0. By default all are
            equally likely.
        max_iter : int
            The most rounds to run.
        tol : float
            Stop when the changes that a round makes to all the scores add up to less than this. With 0 it runs exactly
            `max_iter` rounds.
        weight : str or None
            The edge property that the chance of following an edge is in proportion to. An edge without it weighs 1, and
            with None every edge does.

        Returns
        -------
        NodeValues
            Each node's score. The scores add up to 1.

        Raises
        ------
        ConvergenceError
            If `max_iter` rounds are not enough.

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
        max_iter: int | None = None,
        tol: float = 1e-6,
        nstart: Mapping[Node, float] | None = None,
        weight: str | None = None,
    ) -> NodeValues[float]:
        """Score each node in proportion to the sum of its neighbours' scores.

        The scores are the leading eigenvector of the adjacency matrix. In a directed graph a node's score comes from
        the nodes that have an edge to it. A round costs what one of `pagerank` does.

        Parameters
        ----------
        max_iter : int, optional
            The most rounds to run. The default is 1000 in a directed graph. Otherwise it is ten for each node, from
            1000 up to 50,000, since a long chain needs that many.
        tol : float
            Stop when a round of power iteration would change the whole vector by less than this in L1, and by less
            than its square in Euclidean length. The second keeps the error small where progress is slow.
        nstart : mapping, optional
            By id, the scores to start from. Nodes left out get 0.
        weight : str, optional
            The edge property that gives the strength of an edge. By default each edge weighs 1.

        Returns
        -------
        NodeValues
            Each node's score. The squares of the scores add up to 1.

        Raises
        ------
        ConvergenceError
            If `max_iter` rounds are not enough.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").eigenvector_centrality().to_numpy().round(2).tolist()
        [0.52, 0.52, 0.61, 0.28]
        """
        return self._eigenvector(max_iter, tol, nstart, weight, power=False)

    def _eigenvector(
        self, max_iter: int | None, tol: float, nstart: Mapping[Node, float] | None, weight: str | None, *, power: bool
    ) -> NodeValues[float]:
        return self._values(
            "eigenvector_centrality",
            "eigenvector_centrality",
            **check.rounds(max_iter),
            tol=float(tol),
            start=check.vector("nstart", nstart),
            weight=check.weight(weight),
            power=power,
        )

    def katz_centrality(
        self,
        alpha: float = 0.1,
        beta: float | Mapping[Node, float] = 1.0,
        max_iter: int = 1000,
        tol: float = 1e-6,
        nstart: Mapping[Node, float] | None = None,
        normalized: bool = True,
        weight: str | None = None,
    ) -> NodeValues[float]:
        """Return each node's Katz centrality: `beta`, plus `alpha` times the scores of the nodes that lead to it.

        Parameters
        ----------
        alpha : float
            What each edge of a walk multiplies its worth by. It must be below 1 over the graph's largest eigenvalue,
            and one group of 11 is already too much for the default. A value that is too large raises
            `ConvergenceError`, which names one that works.
        beta : float or mapping
            The score that a node has by itself. A mapping must have a value for every node.
        max_iter : int
            The most rounds to run. Needing more raises `ConvergenceError`. A round costs what one of `pagerank` does.
        tol : float
            The largest error of a score, as a share of that score. If `beta` is a mapping, it is a share of the largest
            `beta`.
        nstart : mapping, optional
            A guess at the scores before they are normalized. Nodes left out get 0.
        normalized : bool
            Whether to scale the scores so that their squares add up to 1.
        weight : str, optional
            The edge property that gives the strength of an edge. It cannot be negative. By default each edge weighs 1.

        Returns
        -------
        NodeValues
            Each node's score.

        Raises
        ------
        ConvergenceError
            If `alpha` is too large for the graph, or `max_iter` rounds are not enough.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 2], "b": [2, 3]}}).extract("Edges(A, B) :- link(A, B).")
        >>> dict(g.katz_centrality(alpha=0.5, normalized=False))
        {1: 1.0, 2: 1.5, 3: 1.75}
        """
        betas = None
        if hasattr(beta, "items"):
            given = dict(beta.items())
            count = self.number_of_nodes()
            if len(given) < count:
                raise ValueError(f"beta needs a value for each of the {count:,} nodes, and has {len(given):,}")
            beta, betas = 1.0, check.vector("beta", given)
        return self._values(
            "katz_centrality",
            "katz_centrality",
            alpha=check.number("alpha", alpha),
            beta=check.number("beta, unless it maps ids to numbers,", beta),
            betas=betas,
            max_iter=check.integer("max_iter", max_iter),
            tol=float(tol),
            start=check.vector("nstart", nstart),
            normalized=bool(normalized),
            weight=check.weight(weight),
        )

    def hits(
        self,
        max_iter: int | None = None,
        tol: float = 1e-8,
        nstart: Mapping[Node, float] | None = None,
        normalized: bool = True,
        weight: str | None = "weight",
    ) -> tuple[NodeValues[float], NodeValues[float]]:
        """Score each node as a hub, which leads to good authorities, and as an authority, which good hubs lead to.

        In a graph without edges, all the nodes score alike. Where several answers are equally right, as in an
        undirected bipartite graph, this gives the one that power iteration reaches.

        Parameters
        ----------
        max_iter : int, optional
            The most rounds to run. Needing more raises `ConvergenceError`. The default is ten for each node, from 1000
            up to 50,000. A round costs what two of `pagerank` do.
        tol : float
            When to stop, as in `eigenvector_centrality`.
        nstart : mapping, optional
            The authorities to start from, which cannot be negative. Nodes left out get 0.
        normalized : bool
            Scale the hubs and the authorities to add up to 1 each. Otherwise the authorities have Euclidean length 1,
            and a hub's score is the sum of those that it leads to.
        weight : str or None
            The edge property that gives the strength of an edge. It cannot be negative. With None, or if the graph has
            no weights, each edge weighs 1.

        Returns
        -------
        hubs : NodeValues
            Each node's score as a hub.
        authorities : NodeValues
            Each node's score as an authority.

        Raises
        ------
        ConvergenceError
            If `max_iter` rounds are not enough.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> g = gg.connect({"link": {"a": [1, 2, 2], "b": [3, 3, 4]}}).extract("Edges(A, B) :- link(A, B).")
        >>> hubs, authorities = g.hits()
        >>> hubs.to_numpy().round(2).tolist(), authorities.to_numpy().round(2).tolist()
        ([0.38, 0.62, 0.0, 0.0], [0.0, 0.0, 0.62, 0.38])
        """
        graph = self._derive("copy")  # the rows must not change between the two calls
        scores = graph._call(
            "hits",
            **check.rounds(max_iter),
            tol=float(tol),
            start=check.vector("nstart", nstart),
            normalized=bool(normalized),
            weight=check.weight(weight),
        )
        table = graph._table()
        return NodeValues(table, scores["hubs"], "hub"), NodeValues(table, scores["authorities"], "authority")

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
            Estimate the scores from the paths that start at this many random nodes. The default is the exact answer.
        normalized : bool
            Whether to divide by the number of pairs of nodes, so that a score is from 0 to 1.
        weight : str, optional
            The edge property that gives the length of an edge. It must be positive. By default a distance is a number
            of edges.
        endpoints : bool
            Whether a path also counts for the two nodes at its ends.
        seed : int or None
            Fixes which `k` nodes are drawn. The same seed gives the same result, and None is the same as 0.
        sources : iterable of ids, optional
            Estimate from these sources, instead of `k` random ones.

        Returns
        -------
        NodeValues
            Each node's score.

        Raises
        ------
        ValueError
            If both `k` and `sources` are given.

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
            The edge property that gives the length of an edge. By default a distance is a number of edges. NetworkX
            calls this `distance`.
        wf_improved : bool
            Multiply by the share of the other nodes that reach the node, so that a small component does not score high.

        Returns
        -------
        NodeValues
            The score of each of the `nodes`.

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
