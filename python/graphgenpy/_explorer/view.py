"""A graph with what the page shows of it. The page knows a node by its row, since an id may not survive JSON."""

from __future__ import annotations

import math
from contextlib import closing
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

from .._drawing import styling
from .._drawing.descriptions import Description, Descriptions
from .._drawing.overview import Overview, text
from .._graph import Graph
from .._native.nodes import Node
from .._native.wire import as_list
from .columns import Column, score

_BINS = 24
_MATCHES = 12
_TOP = 5


class View(Overview):
    """A graph that the page has extracted or thinned, and its answers to the page's questions.

    `script` is the Python that ends with the graph in `g`. `whole` is the view from before the thinning, if any.
    """

    graph: Graph

    def __init__(
        self, graph: Graph, script: str, algorithm: str, *, whole: View | None = None, unlimited: bool = False
    ) -> None:
        super().__init__(graph, algorithm, unlimited=unlimited)
        self.script = script
        self._whole = whole

    @property
    def whole(self) -> View:
        return self._whole or self

    @cached_property
    def score_names(self) -> dict[str, str]:
        """The property that holds each score in a download. None takes the place of one of the graph's own."""
        taken = {name.casefold() for name in self.properties}
        names = {"degree": "degree", "rank": "pagerank", "community": "community"}
        for key in names:
            while names[key] in taken:
                names[key] = f"computed_{names[key]}"
        return names

    def scored(self) -> Graph:
        """Return a copy of the graph in which the scores are node properties."""
        graph = self.graph.copy()
        scores = {"degree": self.degrees, "rank": self.ranks, "community": self.communities}
        graph.nodes.set(**{self.score_names[key]: values for key, values in scores.items() if values is not None})
        return graph

    @cached_property
    def _names(self) -> tuple[str | None, ...]:
        return tuple(self.names(range(len(self.ranks)))) if self._whole is None else self._whole._names

    @cached_property
    def columns(self) -> dict[str, Column]:
        """All that is known of each node, by key. The community has no values if each picture finds its own."""
        ids = self._table.ids
        name_of = self.score_names
        columns = [Column("name", "Name", self._names)] if any(self._names) else []
        columns += [
            Column("id", "Id", ids),
            Column("rank", "PageRank", self.ranks, repr(name_of["rank"]), score),
            Column("degree", "Degree", self.degrees, repr(name_of["degree"]), "{:,}".format),
            Column("community", "Community", self.communities, repr(name_of["community"])),
        ]
        if isinstance(ids, tuple) and isinstance(ids[-1] if ids else None, tuple):  # typed nodes come last
            types = tuple(node[0] if isinstance(node, tuple) else None for node in ids)
            columns.append(Column("type", "Type", types, "{v: v[0] for v in drawn if isinstance(v, tuple)}"))
        columns += [Column(f"property:{name}", name, values, repr(name)) for name, values in self.properties.items()]
        return {column.key: column for column in columns}

    def column(self, key: str) -> Column:
        if key not in self.columns:
            raise ValueError(f"the nodes have no column {key!r}; they have {', '.join(self.columns)}")
        return self.columns[key]

    def values(self, column: Column, rows: list[int]) -> list[Any]:
        """Return a column's values for the nodes that are drawn."""
        self.ids(rows)
        return self.communities_among(rows) if column.key == "community" else column.take(rows)

    def descriptions(self, rows: list[int]) -> dict[Any, Description]:
        """Describe the communities that are drawn, by the groups of the graph from before any thinning."""
        self.ids(rows)
        rows = sorted(set(rows))
        labels = self.communities_among(rows)
        if self.communities is None:
            with self.whole.graph.subgraph(self.ids(rows)) as part:
                found = Descriptions(self, part, np.array(rows, np.int64), np.array(labels, np.int64))
        else:
            found = self._descriptions
        return {label: found.of(label) for label in set(labels)}

    @cached_property
    def _descriptions(self) -> Descriptions:
        assert self.communities is not None
        return Descriptions(self, self.whole.graph, np.arange(len(self.ranks)), self.communities)

    def expression(self, node: Node) -> str:
        """Return Python for an id that needs no import."""
        return repr(node) if is_literal(node) else f"list(g)[{self._table.row(node)}]"

    def summary(self) -> dict[str, object]:
        stats = self.graph.stats()
        top = self.by_rank(np.arange(stats.nodes))[:_TOP].tolist()
        return {
            "nodes": stats.nodes,
            "edges": self.edges,
            "unthinned": None if self._whole is None else self._whole.edges,
            "directed": self.graph.is_directed(),
            "condensed": stats.virtual_nodes > 0,
            "bytes": stats.bytes,
            "expanded": self.graph._call("expanded_bytes"),
            "isolated": int((self.degrees == 0).sum()),
            "histogram": _histogram(self.degrees[self.degrees > 0]),
            "top": [node | {"score": score(self.ranks[node["row"]])} for node in self.identify(top)],
            "communities": self.communities is not None,
            "columns": [
                {"key": column.key, "title": column.title, "numeric": column.numeric}
                for column in self.columns.values()
                if column.python
            ],
            "weights": self.whole.weights,
            "grouped": self.whole.has_groups,
        }

    @cached_property
    def weights(self) -> list[dict[str, object]]:
        """The edge properties that are numbers, each with a threshold that keeps about a quarter of the first edges."""
        with closing(self.graph._stream("edges", properties=True)) as batches:
            next(batches)  # the nodes
            first = next(batches, {"properties": ()})
        found = []
        for column in first["properties"]:
            amounts = [n for n in map(styling.as_number, as_list(column["values"])) if n is not None]
            if amounts and styling.is_numeric(column["values"]):
                found.append({"name": column["name"], "threshold": _threshold(amounts)})
        return found

    @cached_property
    def has_groups(self) -> bool:
        """Whether the backbones that count shared groups apply. Asking a part without nodes costs next to nothing."""
        with self.graph.subgraph([]) as empty:
            try:
                empty.backbone("fixedrow").close()
            except ValueError:
                return False
        return True

    def details(self, row: int) -> dict[str, object]:
        (node,) = self.ids([row])
        return self.identify([row])[0] | {
            "properties": [(name, text(value)) for name, value in self.graph.nodes[node].items()],
            "degree": int(self.degrees[row]),
            "score": score(self.ranks[row]),
            "place": int((self.ranks > self.ranks[row]).sum()) + 1,
            "python": f"print(g.nodes[{self.expression(node)}], g.ego({self.expression(node)}))",
        }

    @cached_property
    def _searchable(self) -> list[tuple[str, str]]:
        if self._whole is not None:
            return self._whole._searchable
        pairs = zip(as_list(self._table.ids), self._names, strict=True)
        return [(text(node).casefold(), (name or "").casefold()) for node, name in pairs]

    def matches(self, words: str) -> npt.NDArray[np.int64]:
        """Return the rows whose id or name holds the words."""
        wanted = words.strip().casefold()
        found = [row for row, (node, name) in enumerate(self._searchable) if wanted in name or wanted in node]
        return np.array(found, np.int64)

    def search(self, words: str) -> list[dict[str, Any]]:
        """Return the best of the `matches`: whole matches first, and then by PageRank."""
        wanted = words.strip().casefold()
        rows = self.by_rank(self.matches(words)).tolist()
        rows.sort(key=lambda row: wanted not in self._searchable[row])
        return self.identify(rows[:_MATCHES])


def is_literal(node: Node) -> bool:
    """Return whether the `repr` of an id needs no import."""
    return isinstance(node[1] if isinstance(node, tuple) else node, (int, str))


def _threshold(amounts: list[float]) -> float:
    """Return the upper quartile, or the next value if that would keep every edge."""
    quartile = float(np.quantile(amounts, 0.75, method="lower"))
    if quartile == min(amounts):
        quartile = min((amount for amount in amounts if amount > quartile), default=quartile)
    return quartile if quartile.is_integer() else float(f"{quartile:.3g}")


def _histogram(degrees: npt.NDArray[Any]) -> dict[str, object]:
    """Count the degrees in bins (first, last, count), which widen geometrically if the degrees have a long tail."""
    if not len(degrees):
        return {"bins": [], "logarithmic": False}
    low = int(degrees.min())
    high = int(degrees.max()) + 1
    logarithmic = bool(high - low > 2 * _BINS and high > 8 * np.median(degrees))
    if logarithmic:
        bounds = np.unique(np.geomspace(low, high, _BINS + 1).round().astype(np.int64))
    else:
        width = math.ceil((high - low) / _BINS)
        bounds = np.arange(low, high + width, width)
    counts = np.histogram(degrees, bounds)[0]
    bins = zip(bounds[:-1].tolist(), (bounds[1:] - 1).tolist(), counts.tolist(), strict=True)
    return {"bins": list(bins), "logarithmic": logarithmic}
