"""NetworkX's bipartite projections, as condensed graphs: the other side's nodes become the virtual nodes."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import numpy.typing as npt

from ..._errors import GraphGenWarning
from ..._graph import Graph
from ..._native import bridge
from ..._native.nodes import Node, as_id
from ..view import Foreign

Rows = npt.NDArray[np.uint32]


def projected_graph(B: Graph | Foreign, nodes: Iterable[Node], multigraph: bool = False) -> Graph:
    if B.is_multigraph():
        raise nx.NetworkXError("not defined for multigraphs")
    if multigraph:
        raise NotImplementedError("graphgenpy has no parallel edges")
    return _project(_Bipartite.of(B), nodes, share=0)


def weighted_projected_graph(B: Graph | Foreign, nodes: Collection[Node], ratio: bool = False) -> Graph:
    bipartite = _Bipartite.of(B)
    others = len(bipartite.attributes) - len(nodes)
    if others < 1:
        raise nx.NetworkXAlgorithmError(
            f"cannot project onto {len(nodes)} nodes of a graph that has {len(bipartite.attributes)}; "
            "pass the nodes of one side, each once"
        )
    return _project(bipartite, nodes, share=1 / others if ratio else 1)


_NODE_BYTES = 600  # its id, its attributes and its entries in two dicts
_EDGE_BYTES = 64  # its two arcs, in the arrays that are made of them


@dataclass
class _Bipartite:
    """A graph to project. An undirected edge is two arcs, whose ends are positions in `attributes`."""

    attributes: dict[Node, dict[Any, Any]]
    sources: Rows
    targets: Rows
    directed: bool
    graph_attributes: dict[Any, Any]
    settings: dict[str, Any]

    @classmethod
    def of(cls, given: Graph | Foreign) -> _Bipartite:
        if isinstance(given, Foreign):
            arcs = given.arcs()
            original = given.original
            attributes = {node: original.nodes[node] for node in given.nodes}
            return cls(attributes, arcs["from"], arcs["to"], given.is_directed(), dict(original.graph), {})
        graph = given.copy()
        nodes, edges = graph.number_of_nodes(), graph.number_of_edges()
        graph._reserve(nodes * _NODE_BYTES + edges * _EDGE_BYTES, f"projecting {edges:,} edges")
        sources, targets = (ends.astype(np.uint32) for ends in graph.to_scipy(None, bool).nonzero())
        settings = {"memory_limit": graph.memory_limit, "progress": graph.progress}
        attributes = dict(graph.nodes(data=True))
        return cls(attributes, sources, targets, graph.is_directed(), dict(graph._networkx_attributes), settings)

    def paths(self, chosen: npt.NDArray[np.bool_]) -> tuple[list[tuple[Rows, Rows]], list[tuple[Rows, Rows]]]:
        """Return the arcs up to groups and down from them, for the paths of two arcs that start at a chosen node."""
        size = len(chosen)
        first = chosen[self.sources]
        entered = np.zeros(size, bool)
        entered[self.targets[first]] = True
        second = entered[self.sources]
        up = [(self.sources[first], self.targets[first])]
        down = [(self.sources[second], self.targets[second])]
        outside = second & ~chosen[self.targets]
        if not self.directed and outside.any():  # NetworkX adds the nodes that it reaches, and they need arcs back
            up.append((self.targets[outside], self.sources[outside] + size))
            down.append((self.targets[first] + size, self.sources[first]))
        return up, down


def _project(bipartite: _Bipartite, nodes: Iterable[Node], share: float) -> Graph:
    everyone = list(bipartite.attributes)
    rows = {node: row for row, node in enumerate(everyone)}
    chosen = np.zeros(len(everyone), bool)
    chosen[[rows[node] for node in nodes]] = True
    (up_from, up_to), (down_from, down_to) = (
        map(np.concatenate, zip(*arcs, strict=True)) for arcs in bipartite.paths(chosen)
    )
    kept = chosen.copy()
    kept[down_to] = True
    places = (np.cumsum(kept) - 1).astype(np.uint32)
    kept_rows = np.flatnonzero(kept).tolist()
    attributes = [bipartite.attributes[everyone[row]] if chosen[row] else {} for row in kept_rows]
    if any(value is None for found in attributes for value in found.values()):
        message = "the projection leaves out the node attributes that are None; read them with g.nodes[v].get(name)"
        warnings.warn(message, GraphGenWarning, stacklevel=2)  # the backend drops what `warn` gives
    names = dict.fromkeys(name for found in attributes for name in found)
    request = {
        "ids": [as_id(everyone[row]) for row in kept_rows],
        "properties": [{"name": name, "values": [found.get(name) for found in attributes]} for name in names],
        "directed": bipartite.directed,
        "groups": 2 * len(everyone),
        "up": {"from": places[up_from], "to": up_to},
        "down": {"from": down_from, "to": places[down_to]},
        "share": float(share),
    }
    try:
        result = bridge.call("from_projection", request, **bipartite.settings)
    except (TypeError, ValueError) as error:
        raise NotImplementedError(f"graphgenpy cannot hold one of the nodes or their attributes: {error}") from error
    graph = Graph._from_result(result, **bipartite.settings)
    graph._networkx_attributes = bipartite.graph_attributes
    return graph
