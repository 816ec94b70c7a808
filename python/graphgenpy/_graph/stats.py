"""What `Graph.stats` returns."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Stats:
    """How a graph is stored. It comes from `Graph.stats`.

    Attributes
    ----------
    representation : str
        ``"cdup"``, ``"exp"``, ``"bitmap"``, ``"dedup1"``, ``"dedup2"`` or ``"cover"``.
    nodes : int
        The number of nodes.
    virtual_nodes : int
        The number of stored groups, each of which stands for the edges among its members.
    layers : int
        The most virtual nodes that lie between the two ends of an edge.
    stored_edges : int
        The entries of the adjacency lists. Both directions count.
    bytes : int
        The memory of the adjacency, without ids, properties and what algorithms have cached.
    dropped_rows : int
        The rows that extraction left out because an end was not among the nodes.
    """

    representation: str
    nodes: int
    virtual_nodes: int
    layers: int
    stored_edges: int
    bytes: int
    dropped_rows: int
