"""Chooses the nodes and edges to draw: all of a small graph, and a sample that can be read of a large one."""

from __future__ import annotations

import cmath
import math
import zlib
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .overview import Overview
from .styling import PALETTE

_SMALLEST_PATCH = 25  # the nodes taken around one start
_MOST_PATCHES = len(PALETTE)  # beyond which patches grow, so that each community can have a colour
_BRANCHES = 6  # the neighbours taken from one node of a patch
_GROWTH = 15
_MOST_ADDED = 450  # the nodes that can be added to the first picture
_EDGES_PER_NODE = 4
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))

_Edge = tuple[int, int, float]


class Picture:
    """Chooses what to draw of one graph.

    A graph with more than `nodes` nodes is sampled. If the chosen nodes have more than `edges` edges among them, and
    more than a few each, only each node's heaviest edges are kept.
    """

    def __init__(self, overview: Overview, nodes: int = 150, edges: int = 300) -> None:
        self._overview = overview
        self._nodes = nodes
        self._edges = edges
        self._patch = max(_SMALLEST_PATCH, math.ceil(nodes / _MOST_PATCHES))

    def first(self) -> dict[str, Any]:
        """Return the nodes and edges to draw before the user has asked for any."""
        count = len(self._overview.ranks)
        return self._describe(list(range(count)) if count <= self._nodes else self._sample(), focus=None)

    def grown(self, shown: Sequence[int], row: int) -> dict[str, Any]:
        """Add a node, and its highest-ranked neighbours that are not yet shown."""
        if len(shown) >= self._nodes + _MOST_ADDED:
            raise ValueError(f"the drawing is full at {len(shown):,} nodes; press Reset to start again")
        hidden = np.setdiff1d(self._overview.neighbors(row), [*shown, row])
        added = self._overview.by_rank(hidden)[:_GROWTH].tolist()
        return self._describe([*shown, row, *added], focus=row) | {"hidden": len(hidden) - len(added)}

    def _sample(self) -> list[int]:
        """Take connected patches around central nodes. The top nodes alone would be one clique, or unconnected."""
        taken: dict[int, None] = {}
        for start in self._starts():
            if len(taken) >= self._nodes:
                break
            if start not in taken:
                self._take_patch(start, taken, min(len(taken) + self._patch, self._nodes))
        return list(taken)

    def _starts(self) -> Iterator[int]:
        """Yield the graph's top node by PageRank, then that of each of the largest communities, and then the rest."""
        overview = self._overview
        ranked = overview.by_rank(
            np.flatnonzero(overview.degrees) if overview.edges else np.arange(len(overview.ranks))
        )
        yield int(ranked[0])
        if overview.communities is not None:
            _, firsts = np.unique(overview.communities[ranked], return_index=True)
            yield from ranked[firsts[: round(self._nodes / self._patch)]].tolist()
        yield from map(int, ranked)

    def _take_patch(self, start: int, taken: dict[int, None], limit: int) -> None:
        overview = self._overview
        queue = deque([start])
        taken[start] = None
        while queue and len(taken) < limit:
            near = np.setdiff1d(overview.neighbors(queue.popleft()), list(taken))
            if overview.communities is not None:
                near = near[overview.communities[near] == overview.communities[start]]
            for row in overview.by_rank(near)[: min(_BRANCHES, limit - len(taken))].tolist():
                taken[row] = None
                queue.append(row)

    def _describe(self, chosen: Sequence[int], focus: int | None) -> dict[str, Any]:
        overview = self._overview
        rows = sorted(set(chosen))
        nodes = overview.ids(rows)
        row_of = dict(zip(nodes, rows, strict=True))
        with overview.graph.subgraph(nodes) as part:
            weighted = part.edges(data="weight", default=1)
            edges = [(row_of[u], row_of[v], float(w) if overview.weight else 1.0) for u, v, w in weighted]
        community_of = dict(zip(rows, overview.communities_among(rows), strict=True))
        among = len(edges)
        if among > max(self._edges, _EDGES_PER_NODE * len(rows)):
            edges = _thinned(edges, community_of, focus)
        starts = _starting_places(community_of)
        return {
            "nodes": [
                identity
                | {
                    "rank": float(overview.ranks[row]),
                    "community": community_of[row],
                    "start": {"x": starts[row].real, "y": starts[row].imag},
                }
                for row, identity in zip(rows, overview.identify(rows), strict=True)
            ],
            "edges": edges,
            "among": among,
        }


def _starting_places(community_of: dict[int, int]) -> dict[int, complex]:
    """Put each community in a disc of its own, with the largest in the middle and about one unit between nodes.

    A force layout that starts from there needs few steps, and looks sensible even if it is cut short.
    """
    members: defaultdict[int, list[int]] = defaultdict(list)
    for row, community in community_of.items():
        members[community].append(row)
    places: dict[int, complex] = {}
    for i, rows in enumerate(sorted(members.values(), key=len, reverse=True)):
        distance = 1.5 * math.sqrt(len(places)) + math.sqrt(len(rows)) if places else 0
        centre = cmath.rect(distance, i * _GOLDEN_ANGLE)
        places |= {row: centre + cmath.rect(math.sqrt(j), j * _GOLDEN_ANGLE) for j, row in enumerate(rows)}
    return places


def _thinned(edges: list[_Edge], community_of: dict[int, int], focus: int | None) -> list[_Edge]:
    """Keep each node's heaviest edges, and all the edges of the node `focus`.

    Among edges of equal weight, those inside a community come first. A hash orders the rest, so that no node is
    favoured for its id.
    """

    def order(edge: _Edge) -> tuple[float, bool, int]:
        u, v, weight = edge
        return -weight, community_of[u] != community_of[v], zlib.crc32(f"{u} {v}".encode())

    seen: Counter[int] = Counter()
    kept = []
    for u, v, weight in sorted(edges, key=order):
        if focus in (u, v) or min(seen[u], seen[v]) < _EDGES_PER_NODE:
            kept.append((u, v, weight))
        seen.update((u, v))
    return kept
