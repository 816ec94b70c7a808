"""`Graph.why`, which asks the database what lies behind an edge."""

from __future__ import annotations

from typing import Any

from .._errors import GraphGenError, NodeNotFound
from .._native.graph import GraphBase
from .._native.nodes import Node
from .nodes import has_node, own_id
from .origin import Origin


class Why(GraphBase):
    """The part of `Graph` that asks the database about an edge."""

    def why(self, u: Node, v: Node) -> list[Any]:
        """Return the join values that connect two nodes, such as the papers that two authors share.

        They are the values that the rule counts, if it has a weight, and otherwise those of the join midway between
        its two ends. They are read from the database as it is now, with both ends bound, so the plan does not matter.

        Parameters
        ----------
        u : id
            The node that the edge leaves. In an undirected graph it is either end.
        v : id
            The node that the edge reaches.

        Returns
        -------
        list
            Sorted and distinct, with a tuple for a join on several columns. It is empty if there is no such edge, or
            if the edge is a row of one table.

        Raises
        ------
        NodeNotFound
            If `u` or `v` is not in the graph.
        GraphGenError
            If the graph was loaded or unpickled, and so has no database to ask.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"cast": {"actor": ["Ann", "Bo", "Ann", "Bo"], "film": [1, 1, 2, 2]}})
        >>> db.project("cast", "actor", "film").why("Ann", "Bo")
        [1, 2]
        """
        for node in (u, v):
            if not has_node(self, node):
                raise NodeNotFound(f"node {node!r} is not in the graph")
        origin: Origin | None = self._origin
        if origin is None or origin.call is None:
            raise GraphGenError(
                "why() asks the database that a graph was extracted from, and this graph was loaded or unpickled. "
                "Extract it again: db.extract(g.query)"
            )
        ends = {"source": own_id(self, u), "target": own_id(self, v)}
        if self._call("edge", **ends) is None:
            return []
        rows = origin.call("why", {**origin.request, **ends, "key": origin.key}, progress=self.progress)
        return [row[0] if len(row) == 1 else row for row in rows]
