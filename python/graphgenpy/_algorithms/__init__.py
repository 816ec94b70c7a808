"""The built-in algorithms, as methods that `Graph` inherits.

A method checks its arguments and starts one operation of the native library, where the work is done on the condensed
graph. Most return a `NodeValues`, which maps each node's id to a value.

A *family* is a class of related algorithms, in a module of its own. To add an algorithm, add a public method to a
family: the command line finds it there.
"""

from __future__ import annotations

from .centrality import Centrality
from .cohesion import Cohesion
from .communities import Communities
from .components import Components
from .learning import Learning
from .mixing import Mixing
from .paths import Paths
from .similarity import Similarity
from .spanning import SpanningTrees


class Algorithms(Centrality, Components, Paths, SpanningTrees, Cohesion, Communities, Mixing, Similarity, Learning):
    """The part of `Graph` that is made of all the families."""


def algorithm_names() -> list[str]:
    """Return the name of each algorithm's method, family by family."""
    return [name for family in Algorithms.__bases__ for name in vars(family) if not name.startswith("_")]
