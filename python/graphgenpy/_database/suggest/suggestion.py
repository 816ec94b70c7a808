"""What `Database.suggest` returns."""

from __future__ import annotations

from dataclasses import dataclass, field

from .candidates import GraphKind


@dataclass(frozen=True)
class Suggestion:
    """A graph that the tables hold. It comes from `Database.suggest`.

    Attributes
    ----------
    title : str
        What the graph is, in words, such as "Authors who share a publication (in AuthorPub)".
    query : str
        Its rules, as a start for your own. `Database.extract` takes them, or the suggestion itself.
    kind : {"direct", "bipartite", "shared"}
        Whether a row links two things of one kind, links two kinds, or things are linked by what they share.
    estimated_nodes : int
        About how many nodes it has.
    estimated_edges : int
        About how many edges it has.
    exact : bool
        Whether those two were counted, which is done where the tables are small.
    """

    title: str
    query: str
    kind: GraphKind
    estimated_nodes: int
    estimated_edges: int
    exact: bool
    _group: str = field(default="", repr=False, compare=False)  # what is shared: "playlist"
    _group_names: str | None = field(default=None, repr=False, compare=False)  # a query for the groups in $ids

    def __str__(self) -> str:
        size = f"{'' if self.exact else 'about '}{self.estimated_nodes:,} nodes and {self.estimated_edges:,} edges"
        return f"% {' '.join(self.title.split())}: {size}\n{self.query}"
