"""The algorithms of `Graph`."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ._graph_base import GraphBase
from ._table import Node, as_id
from ._values import NodeValues


class Algorithms(GraphBase):
    """Each runs on the condensed form."""

    def degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return each node's number of edges, or their total `weight`. A self-loop counts twice."""
        return self._values("degree", "degree", direction="both", weight=weight)

    def in_degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return the number, or total `weight`, of the edges that reach each node."""
        return self._values("degree", "in_degree", direction="in", weight=weight)

    def out_degree(self, weight: str | None = None) -> NodeValues[float]:
        """Return the number, or total `weight`, of the edges that leave each node."""
        return self._values("degree", "out_degree", direction="out", weight=weight)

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
        """
        jumps = None
        if personalization is not None:
            jumps = {
                "nodes": [as_id(node) for node in personalization],
                "values": np.fromiter(personalization.values(), np.float64),
            }
        return self._values(
            "pagerank", "pagerank", alpha=float(alpha), jumps=jumps, max_iter=max_iter, tol=float(tol), weight=weight
        )

    def connected_components(self) -> NodeValues[int]:
        """Label the components 0, 1, ..., largest first. Direction is ignored."""
        return self._values("connected_components", "component")

    def bfs(self, source: Node) -> NodeValues[int]:
        """Return the fewest edges from `source` to each node that it reaches."""
        return self._values("bfs", "distance", node=as_id(source))
