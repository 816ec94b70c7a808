"""The algorithms of `Graph` that find and score communities."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

from .._errors import NodeNotFound
from .._native.memory import DICT_ENTRY
from .._native.nodes import Node, NodeTable
from .._native.wire import as_array
from . import arguments as check
from .family import Family
from .values import NodeValues

Partition = Mapping[Node, Hashable] | Iterable[Iterable[Node]]

_NUMBERING_BYTES = 44  # for each node, while its label is being replaced by a number


class Communities(Family):
    def louvain(self, resolution: float = 1.0, weight: str | None = "weight", seed: int | None = 0) -> NodeValues[int]:
        """Find communities of high `modularity` by the Louvain method.

        A community is a set of nodes with many edges among them, and few to the rest. `describe` says what each one is.

        Parameters
        ----------
        resolution : float
            A value above 1 favours smaller communities, and one below 1 favours larger ones.
        weight : str or None
            The edge property that gives the strength of an edge. It cannot be negative. With None, or if the graph has
            no weights, each edge weighs 1.
        seed : int or None
            Fixes the order in which nodes move. The same seed gives the same result, and None is the same as 0.

        Returns
        -------
        NodeValues
            Each node's community. They are labelled 0, 1, ..., largest first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 4, 4, 5, 5, 6, 7], "club": list("aaaabbccc")}})
        >>> dict(db.project("member", "person", "club").louvain())
        {1: 0, 2: 0, 3: 0, 4: 0, 5: 1, 6: 1, 7: 1}
        """
        return self._values(
            "louvain", "community", resolution=float(resolution), weight=check.weight(weight), seed=check.seed(seed)
        )

    def leiden(
        self,
        resolution: float = 1.0,
        weight: str | None = "weight",
        seed: int | None = 0,
        *,
        max_level: int | None = None,
    ) -> NodeValues[int]:
        """Find connected communities of high `modularity` by the Leiden method.

        Unlike `louvain`, it never returns a community that falls into separate pieces. In a directed graph the
        communities are weakly connected.

        Parameters
        ----------
        resolution : float
            A value above 1 favours smaller communities, and one below 1 favours larger ones.
        weight : str or None
            The edge property that gives the strength of an edge. It cannot be negative. With None, or if the graph has
            no weights, each edge weighs 1.
        seed : int or None
            Fixes the order in which nodes move and merge. The same seed gives the same result, and None is the same as
            0.
        max_level : int, optional
            Stop after this many levels, each of which moves the nodes or ever larger sets of them. The default is to go
            on until little is gained.

        Returns
        -------
        NodeValues
            Each node's community. They are labelled 0, 1, ..., largest first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 4, 4, 5, 5, 6, 7], "club": list("aaaabbccc")}})
        >>> dict(db.project("member", "person", "club").leiden())
        {1: 0, 2: 0, 3: 0, 4: 0, 5: 1, 6: 1, 7: 1}
        """
        if max_level is not None and check.integer("max_level", max_level) < 1:
            raise ValueError(f"max_level argument must be a positive integer or None, not {max_level}")
        return self._values(
            "leiden",
            "community",
            resolution=float(resolution),
            max_level=check.integer("max_level", max_level or 0),
            weight=check.weight(weight),
            seed=check.seed(seed),
        )

    def label_propagation(
        self,
        weight: str | None = None,
        seed: int | None = 0,
        *,
        max_iter: int = 100,
        synchronous: bool = False,
        relabel: bool = True,
    ) -> NodeValues[Any]:
        """Find communities by letting each node take the commonest label among its neighbours.

        A neighbour's label counts whichever way the edge points. Self-loops are ignored.

        Parameters
        ----------
        weight : str, optional
            The edge property that says how much a neighbour's label counts. It cannot be negative. By default each
            neighbour counts once.
        seed : int or None
            Fixes the order in which nodes move, and how they break ties. The same seed gives the same result, and None
            is the same as 0.
        max_iter : int
            The most rounds to run. It stops sooner if no label changes.
        synchronous : bool
            Move all the nodes at once and give ties to the lowest label, as LDBC Graphalytics does. This uses no seed,
            and may alternate for ever between two states.
        relabel : bool
            Whether to number the communities. False, which needs `synchronous`, gives each community the id of the node
            that its label began at.

        Returns
        -------
        NodeValues
            Each node's community. With `relabel` they are labelled 0, 1, ..., largest first.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 4, 4, 5, 5, 6, 7], "club": list("aaaabbccc")}})
        >>> dict(db.project("member", "person", "club").label_propagation(synchronous=True))
        {1: 0, 2: 0, 3: 0, 4: 0, 5: 1, 6: 1, 7: 1}
        """
        if not relabel and not synchronous:
            raise ValueError("relabel=False needs synchronous=True; otherwise a label does not begin at one node")
        result = self._call(
            "label_propagation",
            weight=check.weight(weight),
            seed=check.seed(seed),
            max_iter=check.integer("max_iter", max_iter),
            synchronous=bool(synchronous),
            origins=not relabel,
        )
        table = NodeTable(result["nodes"])
        labels = result["values"]
        if relabel:
            return NodeValues(table, labels, "community")
        with table.allocating(len(labels) * 24, "labelling"):
            return NodeValues(table, as_array(table.ids)[labels], "community")

    def modularity(self, labels: Partition, weight: str | None = "weight", resolution: float = 1.0) -> float:
        """Return the share of the edges that lie inside communities, less the share that chance would put there.

        Parameters
        ----------
        labels : mapping, or iterable of sets
            Each node's community, as `louvain` returns it; or the nodes of each community, as NetworkX takes them.
        weight : str or None
            The edge property that gives the strength of an edge. With None, or if the graph has no weights, each edge
            weighs 1.
        resolution : float
            Multiplies the share that chance would give.

        Returns
        -------
        float
            The modularity. It is at most 1, and near 0 for communities that are no better than chance.

        Raises
        ------
        ValueError
            If a node is in no community, or in several.
        NodeNotFound
            If `labels` has an id that is not in the graph.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.connect({"member": {"person": [1, 2, 3, 4], "club": ["a", "a", "b", "b"]}})
        >>> db.project("member", "person", "club").modularity([{1, 2}, {3, 4}])
        0.5
        """
        graph = self._derive("copy")  # the rows must not change between the two calls
        with graph._budget():
            numbers = _number_labels(graph._table(), labels)
            found = graph._call("modularity", labels=numbers, weight=check.weight(weight), resolution=float(resolution))
        return float(found)


def _number_labels(table: NodeTable, labels: Any) -> npt.NDArray[np.uint32]:
    """Return a number below the number of nodes for each row of the table."""
    numeric = isinstance(labels, NodeValues) and labels.to_numpy().dtype != object
    if numeric and labels._table.has_same_ids(table):
        values = labels.to_numpy()
        with table.allocating(len(values) * _NUMBERING_BYTES, "numbering the communities of"):
            return np.unique(values, return_inverse=True)[1].astype(np.uint32)
    with table.allocating(len(table) * (table.id_bytes() + DICT_ENTRY + _NUMBERING_BYTES), "matching communities to"):
        return _number_by_id(table, labels)


def _number_by_id(table: NodeTable, labels: Any) -> npt.NDArray[np.uint32]:
    given = dict(labels.items()) if hasattr(labels, "items") else _label_sets(labels)
    numbers: dict[Hashable, int] = {}
    try:
        found = [numbers.setdefault(given.pop(node), len(numbers)) for node in table]
    except KeyError as error:
        raise ValueError(f"every node needs a community, and {error.args[0]!r} has none") from None
    if given:
        raise NodeNotFound(f"node {next(iter(given))!r} has a community, but is not in the graph")
    return np.array(found, np.uint32)


def _label_sets(communities: Iterable[Iterable[Node]]) -> dict[Node, int]:
    labels: dict[Node, int] = {}
    for label, community in enumerate(communities):
        if isinstance(community, (str, bytes)) or not isinstance(community, Iterable):
            raise TypeError(f"labels must map ids to communities, or be a list of sets of ids; it holds {community!r}")
        for node in community:
            if labels.setdefault(node, label) != label:
                raise ValueError(f"node {node!r} is in more than one community")
    return labels
