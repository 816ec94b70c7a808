"""`Graph`, the class that users hold. It wraps a handle to a condensed graph in the native library.

Ids and properties go in and come out as Python values. Edges come out in batches, so nothing here holds the expanded
graph, unless the user asks for a copy in another library and the memory budget allows it.

- A *condensed* graph stores groups, such as the authors of one paper, in place of the edges among their members. The
  paper calls a group a *virtual node*. The *expanded* graph lists every edge.
- An *arc* is one direction of an edge, so an undirected edge is two arcs.
- A *snapshot* is a ``.ggraph`` file, which holds a graph in its condensed form.

`graph` puts the class together from parts: `describe`, `files`, `interop`, `thinning`, `views` and `why` here,
and the packages `_algorithms` and `_programs`.
"""

from .graph import Graph, load
from .stats import Stats

__all__ = ["Graph", "Stats", "load"]
