"""What `Database.explain` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._display import html
from .._native.text import format_bytes


@dataclass(frozen=True)
class Join:
    """The decision on one join between the two ends of an edge. A `Plan` has one for each.

    Attributes
    ----------
    on : tuple of str
        The variables that are joined.
    tables : tuple of str
        The table on the source's side, and the one on the target's.
    postponed : bool
        Whether the join is kept as groups (a layer of virtual nodes), instead of being run by the database.
    reason : str
        Why, in words.
    """

    on: tuple[str, ...]
    tables: tuple[str, ...]
    postponed: bool
    reason: str


@dataclass(frozen=True, repr=False)
class Plan:
    """How a query would be extracted. It comes from `Database.explain`, and printing it shows all this, rule by rule.

    The estimates leave thresholds and ``Nodes`` rules out of account, and are None where only running a large join
    would tell. For a query with ``For`` they are those of the first graph.

    Attributes
    ----------
    directed : bool
        Whether the graph's edges would have a direction.
    condensed : bool
        Whether any join is postponed.
    joins : tuple of Join
        The decision on each join between the ends of an edge.
    sql : tuple of str
        The statements that would run, with placeholders for constants and parameters.
    estimated_nodes : int or None
        About how many nodes the graph would have.
    estimated_edges : int or None
        About how many edges it would have.
    condensed_bytes : int or None
        About how much memory the edges would take with the large joins postponed.
    expanded_bytes : int or None
        About how much they would take if every edge were stored.
    text : str
        What printing the plan shows.
    warnings : tuple of str
        What in the query is legal but probably a mistake. Extraction gives each as a `GraphGenWarning`.
    """

    directed: bool
    condensed: bool
    joins: tuple[Join, ...]
    sql: tuple[str, ...]
    estimated_nodes: int | None
    estimated_edges: int | None
    condensed_bytes: int | None
    expanded_bytes: int | None
    text: str
    _collection: bool = field(default=False, compare=False)  # whether the query has a For statement
    warnings: tuple[str, ...] = ()  # an old pickle lacks it, and gets this default from the class

    def __repr__(self) -> str:
        return self.text

    def _text_without_warnings(self) -> str:
        """Return the text for a display that shows the warnings by themselves."""
        text = self.text
        for warning in self.warnings:
            text = text.replace(f"Warning: {warning}\n\n", "")
        return text

    def _repr_html_(self) -> str:
        counts = ["unknown" if count is None else count for count in (self.estimated_nodes, self.estimated_edges)]
        sizes = [*counts, format_bytes(self.condensed_bytes), format_bytes(self.expanded_bytes)]
        joins = (
            (" ⋈ ".join(join.tables), ", ".join(join.on), "postponed" if join.postponed else "run", join.reason)
            for join in self.joins
        )
        return html.card(
            "Plan",
            f"of {'a directed' if self.directed else 'an undirected'} graph, with estimated sizes",
            *map(html.warning, self.warnings),
            html.table(["nodes", "edges", "condensed", "expanded"], [sizes]),
            html.table(["join", "on", "decision", "reason"], joins),
            html.folded("Rule by rule, with the SQL", self._text_without_warnings()),
        )


def plan_from_result(result: Mapping[str, Any]) -> Plan:
    """Return the plan in an `explainResult`."""
    joins = tuple(Join(**join) for join in result["joins"])
    sizes = ("estimated_nodes", "estimated_edges", "condensed_bytes", "expanded_bytes")
    return Plan(
        directed=result["directed"],
        condensed=any(join.postponed for join in joins),
        joins=joins,
        sql=result["sql"],
        text=result["text"],
        warnings=result["warnings"],
        _collection=result["collection"],
        **{name: result[name] if result[name] >= 0 else None for name in sizes},
    )
