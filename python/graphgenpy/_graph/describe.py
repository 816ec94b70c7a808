"""`Graph.describe`, which says what each community is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from .._algorithms import arguments as check
from .._errors import GraphGenError, MemoryLimitError, warn
from .._native.graph import GraphBase
from .._native.nodes import NodeTable
from .._native.wire import Handle, as_list
from .._optional import require
from .node_column import node_column
from .origin import groups_at_hand, read_groups

if TYPE_CHECKING:
    import pandas as pd

# What a description takes as Python objects, in bytes.
_PER_COMMUNITY = 400
_PER_NAME = 150


@dataclass(frozen=True)
class Community:
    """One row of `Graph.describe`."""

    label: Any
    size: int
    members: list[Any]  # names, or the ids of nodes that have none
    groups: list[Any]  # names, or the keys of groups that have none


class Describe(GraphBase):
    """The part of `Graph` that describes its communities."""

    def describe(self, labels: Any, top: int = 5, *, centrality: Any = None) -> pd.DataFrame:
        """Return what each community is: its size, its most central members, and the groups that mark it most.

        A group is what `why` gives for an edge, such as a film that two actors share. The first call reads the groups
        and their names from the database as it is then, unless the graph has them already. It warns if the tables have
        changed since the extraction. The time is linear in the memberships.

        Parameters
        ----------
        labels : NodeValues, mapping, str or list of sets
            Each node's community: a result such as ``g.louvain()``, the name of a node property, or anything that
            ``g.nodes.set`` takes. A node without a label is in no community.
        top : int
            How many members and how many groups to list.
        centrality : NodeValues, mapping or str, optional
            What ranks the members, such as ``g.pagerank()``. By default it is how often a member meets the others in a
            group, or its degree if groups do not make the edges.

        Returns
        -------
        pandas.DataFrame
            A row for each community, the largest first, indexed by label. It has the columns ``size``, ``members`` and
            ``groups``. The last two are lists of names, with an id or a key for what has no name. A group is listed
            only if it is commoner in the community than outside. A list of edges has no groups.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> cast = {"actor": ["Ann", "Bo", "Cy", "Ann", "Cy", "Di", "Ed"], "film_id": [1, 1, 1, 2, 2, 3, 3]}
        >>> db = gg.connect({"cast": cast, "film": {"id": [1, 2, 3], "title": ["Dawn", "Dusk", "Noon"]}})
        >>> g = db.project("cast", "actor", "film_id")
        >>> g.describe(g.connected_components(), top=2)
                   size    members        groups
        community
        0             3  [Ann, Cy]  [Dawn, Dusk]
        1             2   [Di, Ed]        [Noon]
        """
        pandas = require("pandas", "describe()")
        communities = self._describe(labels, top, centrality)
        index = pandas.Index([c.label for c in communities], name="community")
        frame: pd.DataFrame = pandas.DataFrame(
            {
                "size": pandas.Series([c.size for c in communities], index, dtype="int64"),
                "members": pandas.Series([c.members for c in communities], index, dtype=object),
                "groups": pandas.Series([c.groups for c in communities], index, dtype=object),
            }
        )
        return frame

    def _describe(self, labels: Any, top: int = 5, centrality: Any = None, *, unasked: bool = False) -> list[Community]:
        """Return the rows of `describe`, without pandas. If they are `unasked` for, they have only groups at hand."""
        top = check.at_least("top", top, 1)
        if labels is None:
            raise TypeError("labels must give each node's community, as g.louvain() does")
        groups = groups_at_hand(self) if unasked else self._groups_or_warn()
        with self._budget():
            found = self._call(
                "describe_communities",
                labels=self._values_or_property("labels", labels),
                centrality=None if centrality is None else self._values_or_property("centrality", centrality),
                top=top,
                groups=groups,
            )
            return self._unpack_communities(found)

    def _unpack_communities(self, found: Mapping[str, Any]) -> list[Community]:
        sizes = found["sizes"] or ()
        names = len(found["members"]) + len(found["groups"]) if sizes else 0
        self._reserve(len(sizes) * _PER_COMMUNITY + names * _PER_NAME, f"describing {len(sizes):,} communities")
        if not sizes:
            return []
        members = iter(NodeTable(found["nodes"]).names_or_ids(found["members"]))
        groups = iter(as_list(found["groups"]))
        rows = zip(as_list(found["labels"]), sizes, found["member_counts"], found["group_counts"], strict=True)
        return [Community(label, size, list(islice(members, m)), list(islice(groups, k))) for label, size, m, k in rows]

    def _values_or_property(self, argument: str, given: Any) -> dict[str, object]:
        return {"name": argument, "property": given} if isinstance(given, str) else node_column(argument, given)

    def _groups_or_warn(self) -> Handle | None:
        self._check_open()  # a closed graph is an error, where a closed database is not
        try:
            return read_groups(self)
        except MemoryLimitError:
            raise
        except (GraphGenError, ValueError) as error:
            if self.query is not None:
                warn(f"describe() lists no groups, because they cannot be read: {error}")
            return None
