"""The algorithms of `Graph` that compare one node with the others."""

from __future__ import annotations

from .._native.nodes import Node, as_id
from .._native.wire import as_list
from . import arguments as check
from .family import Family


class Similarity(Family):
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
            a weight such as ``"jaccard"`` or ``"cosine"`` it compares the nodes' groups, or their values in them.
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
