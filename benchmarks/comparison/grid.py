"""The shapes of the sweep."""

import itertools
from dataclasses import dataclass

from ..harness import Drawn, Options

_SIZES = (2, 20, 200, 2000)
_GROUPS_PER_NODE = (1, 10, 100, 1000)
_SKEWS = (1, 30, 1000)

_ROWS = 1_000_000
MOST_PATHS = 200_000_000  # fewer rows are drawn where the peers would otherwise need many gigabytes


@dataclass(frozen=True)
class Shape(Drawn):
    """One point of the grid."""

    groups_per_node: int = 1

    @classmethod
    def at(cls, options: Options, skew: int, size: int, groups_per_node: int) -> "Shape":
        """It has at least twice as many nodes as a group has members."""
        rows = options.scale * min(_ROWS, MOST_PATHS / size)
        people = max(int(rows / groups_per_node), 2 * size)
        counts = {"people": people, "groups": people * groups_per_node // size, "groups_per_node": groups_per_node}
        return cls("drawn", seed=options.seed, size=size, skew=skew, **counts)

    @property
    def label(self) -> str:
        return f"groups of {self.size}, {self.groups_per_node} a node, skew {self.skew}"

    def frames(self) -> dict:
        import pandas as pd

        return {name: pd.DataFrame(columns) for name, columns in self.tables().items()}


def whole_grid(options: Options) -> list[Shape]:
    return [Shape.at(options, *point) for point in itertools.product(_SKEWS, _SIZES, _GROUPS_PER_NODE)]
