"""The algorithms of `Graph` that compare nodes by their neighbours."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import numpy.typing as npt

from .._native import memory
from .._native.nodes import Node, as_id
from . import arguments as check
from .family import Family


class Similarity(Family):
    def similar(
        self, v: Node, k: int = 10, *, measure: str = "jaccard", weight: str | None = "weight"
    ) -> list[tuple[Node, float]]:
        """Find the `k` other nodes that are most like `v`.

        In a directed graph, a node's neighbours are those that it has an edge to.

        Parameters
        ----------
        v : id
            The node to compare with.
        k : int
            The most nodes to return.
        measure : str
            How to compare two nodes. ``"common_neighbors"`` counts the neighbours that they share. ``"jaccard"``
            divides that by the number that either has, and ``"cosine"`` by the root of the product of their numbers of
            neighbours. ``"preferential_attachment"`` is that product alone. For each shared neighbour,
            ``"resource_allocation"`` adds 1 / degree and ``"adamic_adar"`` adds 1 / log(degree). ``"weight"`` ranks the
            neighbours of `v` by the weight of their edge, so in a graph extracted with a weight such as ``"jaccard"``
            or ``"cosine"`` it compares the nodes' groups, or their values in them.
        weight : str or None
            The edge property that ``measure="weight"`` reads.

        Returns
        -------
        list of (id, float)
            The nodes with their scores, best first. Ties go by id, and rounding does not break one. Nodes that score 0
            are left out.

        Raises
        ------
        NodeNotFound
            If `v` is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").similar(4)
        [(1, 0.5), (2, 0.5)]
        """
        weight = check.weight(weight) if measure == "weight" else None
        result = self._call("similar", node=as_id(v), k=check.integer("k", k), measure=str(measure), weight=weight)
        return self._listed(result["nodes"], result["scores"])

    def recommend(self, v: Node, k: int = 10, *, measure: str = "jaccard") -> list[tuple[Node, float]]:
        """Find the `k` nodes that are most like `v` but are not yet its neighbours.

        In a directed graph, a node's neighbours are those that it has an edge to.

        Parameters
        ----------
        v : id
            The node to recommend to.
        k : int
            The most nodes to return.
        measure : str
            Any measure of `similar` but ``"weight"``.

        Returns
        -------
        list of (id, float)
            The nodes with their scores, best first. The scores and the ties are those of `similar`.

        Raises
        ------
        NodeNotFound
            If `v` is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").recommend(1)
        [(4, 0.5)]
        """
        result = self._call("recommend", node=as_id(v), k=check.integer("k", k), measure=str(measure))
        return self._listed(result["nodes"], result["scores"])

    def link_scores(
        self, pairs: Iterable[tuple[Node, Node]], measure: str = "adamic_adar", *, weight: str | None = "weight"
    ) -> npt.NDArray[np.float64]:
        """Score the similarity of each of some pairs of nodes, whether or not it is an edge.

        In a directed graph, a node's neighbours are those that it has an edge to. A self-loop does not make a node its
        own neighbour.

        Parameters
        ----------
        pairs : collection of pairs of ids
            The pairs to score, as in ``[(u, v), ...]``, or as an array or a data frame with two columns.
        measure : str
            One of the measures that `similar` defines: ``"adamic_adar"``, ``"resource_allocation"``,
            ``"common_neighbors"``, ``"jaccard"``, ``"cosine"`` or ``"preferential_attachment"``. ``"weight"`` gives the
            weight of the pair's edge, or 0 if it has none.
        weight : str or None
            The edge property that ``measure="weight"`` reads.

        Returns
        -------
        numpy.ndarray
            A float for each pair, in the order of `pairs`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 3, 4], "club": ["a", "a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").link_scores([(1, 4), (3, 4)], "common_neighbors").tolist()
        [1.0, 0.0]
        """
        return self._link_scores(pairs, str(measure), check.weight(weight) if measure == "weight" else None)

    def _link_scores(
        self, pairs: Iterable[tuple[Node, Node]], measure: str, weight: str | None, *, count_loops: bool = False
    ) -> npt.NDArray[np.float64]:
        """With `count_loops`, self-loops count as they do in NetworkX."""
        sources, targets = check.ends("pairs", pairs)
        scores = self._call(
            "link_scores", sources=sources, targets=targets, measure=measure, weight=weight, count_loops=count_loops
        )
        with memory.allocating(2 * scores.nbytes, "scoring links", self.memory_limit):
            return np.array(scores)  # a copy, which can be written to
