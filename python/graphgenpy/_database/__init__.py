"""`Database`: from the user's tables to a `Graph`.

What the user passes to `connect` goes in, and then queries. Graphs, plans and suggestions come out. The native library
parses, plans and runs each query, and this package gives it the way to the tables. Only the module `store` writes.

- A *source* is wherever the tables are: a server, a file, a folder or some data frames.
- The *catalog* describes the tables: their columns, types, keys and estimated rows.
- A *query* is a text of `Nodes` and `Edges` rules. Its *plan* says which joins the database runs, and which are
  *postponed*: never run, but kept in the graph as groups.

`database` puts the class together from the parts `queries`, `suggest` and `store`, which share `base`.
"""

from .connecting import connect, demo
from .database import Database

__all__ = ["Database", "connect", "demo"]
