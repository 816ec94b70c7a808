"""What a legend says of each community: its size, its most central members, and the groups that mark it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from .drawable import Drawable
from .overview import Overview, text

_NAMED = 3  # the members and the groups that are named


@dataclass(frozen=True)
class Description:
    size: int
    members: list[str]
    groups: list[str]


class Descriptions:
    """Describes the communities of some of an overview's nodes.

    `rows` are those nodes, ascending, and `labels` their communities. `source` is a graph of exactly those nodes, and
    the groups are its own. Reading them may ask its database, but if they are `unasked` for, only when that
    takes no wait.
    """

    def __init__(
        self,
        overview: Overview,
        source: Drawable,
        rows: npt.NDArray[Any],
        labels: npt.NDArray[Any],
        *,
        unasked: bool = False,
    ) -> None:
        self._overview = overview
        self._rows = rows
        self._labels = labels
        found = source._describe(labels, top=_NAMED, centrality=overview.ranks[rows], unasked=unasked)
        self._groups = {community.label: community.groups for community in found}

    def of(self, label: int) -> Description:
        """Describe one community. Its members are called as they are in the picture."""
        rows = self._rows[np.flatnonzero(self._labels == label)]
        central = self._overview.identify(self._overview.by_rank(rows)[:_NAMED].tolist())
        groups = [text(group) for group in self._groups.get(label, ())]
        return Description(len(rows), [node["label"] for node in central], groups)
