"""NetworkX's views of a graph: ``g[v]``, ``g.adj``, ``g.edges`` and ``g.degree``.

A *view* holds nothing but its graph, and asks it at each use, so it follows edits and never expands the graph. With
them, the functions that NetworkX does not hand to a backend, such as `common_neighbors`, work on a `Graph` as it is.

`edges` and `degree` can also be called as methods. Their first argument may then be the name of a property or, as in
NetworkX, some nodes. `arguments` tells the two apart.
"""

from .habits import NetworkXHabits

__all__ = ["NetworkXHabits"]
