"""NetworkX's views of a graph: ``g[v]``, ``g.adj``, ``g.edges`` and ``g.degree``.

A *view* holds nothing but its graph, and asks it at each use, so it follows edits and never expands the graph. With
them, the functions that NetworkX does not hand to a backend, such as `common_neighbors`, work on a `Graph` as it is.

`edges` and `degree` were methods first, whose first argument was a property. `arguments` tells the meanings apart.
"""

from .habits import NetworkXHabits

__all__ = ["NetworkXHabits"]
