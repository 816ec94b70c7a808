"""Tells whether two candidates are nearly the same graph, by the rows of their samples.

A graph is taken as a bag of *paths*. Where nodes are linked by what they share, a path is two nodes and one of their
common groups, so an edge counts as often as its weight. In other graphs a path is an edge. Two graphs are nearly the
same if they have about as many paths, and most paths of the one are paths of the other.

For example, Ann and Bo rented the films 1 and 2, and Cy the film 2. The paths are Ann-Bo twice, Ann-Cy and Bo-Cy. If
the table of payments lacks only Cy's, its graph has Ann-Bo twice. All of its paths are among the first graph's, but
they are only half as many, so the two graphs differ.

The paths are never listed. A few are drawn at random, and looked up in both graphs.
"""

from __future__ import annotations

import numpy as np

from .candidates import Candidate
from .schema import Schema
from .sketches import Numbers, Sketcher

_LEAST_RATIO = 0.7  # of the smaller graph's paths to the larger's
_LEAST_COMMON = 0.85  # the share of the smaller graph's paths that the larger has too
_ESTIMATE_ERROR = 3  # the factor by which estimates may be off
_DRAWS = 64
_FEWEST_PATHS = 20  # for the first rows of large tables to show anything
_NODE_BITS = 32


class _Pairs:
    """The distinct pairs of a sketch, each as one integer, in order."""

    def __init__(self, sources: Numbers, targets: Numbers) -> None:
        pairs = np.sort(sources << _NODE_BITS | targets)
        self.pairs = pairs[np.diff(pairs, prepend=-1) > 0]

    @property
    def paths(self) -> float:
        return len(self.pairs)

    def share_in(self, other: _Pairs) -> float:
        """Return the share of the paths that the other graph has too, whichever way round it has its ends."""
        both_ways = (self.pairs, _turned(self.pairs))
        return max(float(np.isin(pairs, other.pairs, assume_unique=True).mean()) for pairs in both_ways)


class _Memberships(_Pairs):
    """Pairs of a node and a group."""

    def __init__(self, nodes: Numbers, groups: Numbers) -> None:
        super().__init__(nodes, groups)
        by_group = np.sort(_turned(self.pairs))
        self._members = _seconds(by_group)
        self._starts = np.flatnonzero(np.diff(_firsts(by_group), prepend=-1))
        self._sizes = np.diff(self._starts, append=len(by_group))
        self._paths_by_group = self._sizes * (self._sizes - 1) / 2

    @property
    def paths(self) -> float:
        return float(self._paths_by_group.sum())

    def share_in(self, other: _Pairs) -> float:
        rng = np.random.default_rng(0)
        groups = rng.choice(len(self._sizes), _DRAWS, p=self._paths_by_group / self.paths)
        sizes = self._sizes[groups]
        first = rng.integers(sizes)
        second = (first + rng.integers(1, sizes)) % sizes
        ends = zip(*(self._members[self._starts[groups] + place] for place in (first, second)), strict=True)
        return float(np.mean([min(_weight(other.pairs, u, v) / _weight(self.pairs, u, v), 1) for u, v in ends]))


def _firsts(pairs: Numbers) -> Numbers:
    return pairs >> _NODE_BITS


def _seconds(pairs: Numbers) -> Numbers:
    return pairs & (1 << _NODE_BITS) - 1


def _turned(pairs: Numbers) -> Numbers:
    return _seconds(pairs) << _NODE_BITS | _firsts(pairs)


def _weight(memberships: Numbers, u: int, v: int) -> int:
    """Return how many groups two nodes share."""
    u_start, u_end, v_start, v_end = np.searchsorted(memberships, np.array([u, u + 1, v, v + 1]) << _NODE_BITS)
    groups = _seconds(memberships[u_start:u_end]), _seconds(memberships[v_start:v_end])
    return len(np.intersect1d(*groups, assume_unique=True))


class Repeats:
    """Compares the candidates of one schema. Each is sketched at most once, and only if it may be a repeat."""

    def __init__(self, schema: Schema, sketcher: Sketcher) -> None:
        self._schema = schema
        self._sketcher = sketcher
        self._sketched: dict[Candidate, tuple[_Pairs, bool]] = {}

    def nearly_equal(self, a: Candidate, b: Candidate) -> bool:
        estimated_ratio = _ratio(a.paths, b.paths)
        if (a.kind, a.node_entities) != (b.kind, b.node_entities) or estimated_ratio * _ESTIMATE_ERROR < _LEAST_RATIO:
            return False
        (first, is_first_whole), (second, is_second_whole) = self._sketch(a), self._sketch(b)
        smaller, larger = sorted((first, second), key=lambda sketch: sketch.paths)
        are_whole = is_first_whole and is_second_whole
        ratio = max(_ratio(smaller.paths, larger.paths), 0 if are_whole else estimated_ratio)
        shows_enough = smaller.paths >= (1 if are_whole else _FEWEST_PATHS)
        if ratio >= _LEAST_RATIO and shows_enough and smaller.share_in(larger) >= _LEAST_COMMON:
            return True
        # The first rows of two large tables may have little to do with each other, so they cannot rule a repeat out.
        is_derived = self._goes_through(a, b) or self._goes_through(b, a)
        return not are_whole and estimated_ratio >= _LEAST_RATIO and is_derived

    def links_things_to_themselves(self, candidate: Candidate) -> bool:
        """Return whether both chains lead to the same thing, as a payment's customer and its rental's customer do."""
        if candidate.kind != "direct" or len(candidate.tables) == 1:
            return False
        sketch = self._sketcher.sketch(candidate, self._schema.samples)
        return bool((sketch.sources == sketch.targets).sum() >= _LEAST_COMMON * len(sketch.sources))

    def _goes_through(self, a: Candidate, b: Candidate) -> bool:
        """Return whether one graph links the same things as another, from rows that refer to the other's rows."""
        refers = any(r.entity.table == b.base and not r.is_key for r in self._schema.references[a.base])
        return refers and a.base != b.base and a.target.entity in (b.source.entity, b.target.entity)

    def _sketch(self, candidate: Candidate) -> tuple[_Pairs, bool]:
        if candidate not in self._sketched:
            sketch = self._sketcher.sketch(candidate, self._schema.samples)
            form = _Memberships if candidate.kind == "shared" else _Pairs
            kept = sketch.sources != sketch.targets if candidate.kind == "direct" else slice(None)  # no self-loops
            self._sketched[candidate] = form(sketch.sources[kept], sketch.targets[kept]), sketch.complete
        return self._sketched[candidate]


def _ratio(a: float, b: float) -> float:
    return min(a, b) / max(a, b, 1)
