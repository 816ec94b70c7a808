"""What the page can ask for. Each action takes and returns plain JSON values."""

from __future__ import annotations

import itertools
import json
import threading
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from .._database import Database
from .._database.sources.scratch import ScratchFolder
from .._database.suggest.names import plural
from .._database.suggest.ranking import suggest
from .._database.suggest.schema import Schema
from .._database.suggest.suggestion import Suggestion
from .._drawing.overview import text
from .._drawing.picture import Picture
from .._errors import intercept_warnings
from .._graph import Graph
from . import downloads, script
from .listing import Listing
from .style import style
from .view import View

_T = TypeVar("_T")

_THINNINGS = ("filter_edges", "top_k", "backbone")
_NODES = 150  # those that are drawn, unless the page asks for another number
_MOST_NODES = 2000
_EDGES_AFTER_THINNING = 3000  # so many are all drawn, since the user has chosen them
_SUGGESTIONS = 30
_WINDOW = 50  # the graphs of a collection that are fetched together
_MOST_REASONS = 50


class _Recent(Generic[_T]):
    """Numbers things, and keeps only the last few used, so that a long visit does not fill the memory or the disk."""

    def __init__(self, kept: int) -> None:
        self._kept = kept
        self._numbers = itertools.count(1)
        self._lock = threading.Lock()
        self._items: dict[int, _T] = {}

    def add(self, item: _T) -> int:
        with self._lock:
            number = next(self._numbers)
            self._items[number] = item
            if len(self._items) > self._kept:
                del self._items[next(iter(self._items))]
            return number

    def get(self, number: int) -> _T | None:
        with self._lock:
            if number in self._items:
                self._items[number] = self._items.pop(number)
            return self._items.get(number)


@dataclass(frozen=True)
class _Window:
    """Consecutive graphs of a collection. The iterator is not kept, because it holds a transaction open."""

    request: object
    start: int
    graphs: list[tuple[Any, Graph]]
    last: bool


class Session:
    """The explorer's state for one database. `connection` is the Python that connects to it."""

    def __init__(self, db: Database, connection: str) -> None:
        self._db = db
        self._connection = connection
        self._schema: Schema | None = None
        self._suggestions: list[Suggestion] = []
        self._window: _Window | None = None
        self._views: _Recent[View] = _Recent(4)
        self._downloads: _Recent[tuple[ScratchFolder, Path]] = _Recent(2)
        on_database = (self.schema, self.suggestions, self.plan, self.extract)
        on_picture = (self.thin, self.picture, self.grow, self.style, self.describe)
        on_nodes = (self.search, self.node, self.why, self.table, self.download, self.download_table)
        self.actions: dict[str, Callable[..., object]] = {a.__name__: a for a in (*on_database, *on_picture, *on_nodes)}

    def schema(self) -> dict[str, object]:
        schema = Schema(self._db)
        self._schema = schema
        tables = [
            {
                "name": table.name,
                "rows": schema.samples[table.name].rows if table.name in schema.samples else table.rows,
                "columns": list(zip(table.columns, table.types, strict=True)),
                "key": table.keys[0] if table.keys else (),
            }
            for table in schema.tables.values()
        ]
        links = [
            {"from": r.table, "to": r.entity.table, "columns": r.columns, "key": r.entity.key, "declared": r.declared}
            for r in schema.links()
        ]
        return {"source": self._db._backend.label, "tables": tables, "links": links}

    def suggestions(self) -> list[dict[str, object]]:
        self._suggestions = suggest(self._db, self._schema or Schema(self._db), _SUGGESTIONS)
        return [
            {
                "title": s.title,
                "query": s.query,
                "nodes": s.estimated_nodes,
                "edges": s.estimated_edges,
                "exact": s.exact,
            }
            for s in self._suggestions
        ]

    def plan(
        self, query: str, params: str = "", directed: bool | None = None, combine: str | None = None
    ) -> dict[str, object]:
        plan = self._db.explain(query, **_options(params, directed, combine))
        return {
            "text": plan._text_without_warnings(),
            "warnings": plan.warnings,
            "collection": plan._collection,
            "edges": plan.estimated_edges,
            "condensed": plan.condensed_bytes,
            "expanded": plan.expanded_bytes,
        }

    def extract(
        self,
        query: str,
        params: str = "",
        directed: bool | None = None,
        combine: str | None = None,
        position: int | None = None,
        nodes: int = _NODES,
        communities: str = "louvain",
    ) -> dict[str, object]:
        """Extract a graph, or the one at a position in a collection, and return its figures and its first picture.

        The page asks for Leiden's communities. A request that names no algorithm gets Louvain's.
        """
        options = _options(params, directed, combine)
        collection = None
        if position is None:
            graph = self._db.extract(query, progress=False, **options)
        else:
            graph, collection = self._member(query, options, position)
        view = View(graph, script.extraction(self._connection, query, options, position), communities)
        return self._present(view, nodes) | {"collection": collection}

    def thin(
        self,
        view: int,
        method: str | None = None,
        arguments: dict[str, Any] | None = None,
        nodes: int = _NODES,
        unlimited: bool = False,
    ) -> dict[str, object]:
        """Thin the graph that was extracted, in place of any earlier thinning, and answer as `extract` does.

        Without a method, all the edges come back. `unlimited` finds communities however many edges there are.
        """
        whole = self._view(view).whole
        if method is None:
            if unlimited and whole.communities is None:
                whole = View(whole.graph, whole.script, whole.algorithm, unlimited=True)
            return self._present(whole, nodes)
        if method not in _THINNINGS:
            raise ValueError(f"method must be one of {', '.join(_THINNINGS)}")
        graph = getattr(whole.graph, method)(**(arguments or {}))
        python = whole.script + script.thinning(method, arguments or {})
        return self._present(View(graph, python, whole.algorithm, whole=whole, unlimited=unlimited), nodes)

    def _present(self, view: View, nodes: int) -> dict[str, object]:
        return {
            "summary": view.summary(),
            "picture": _picture(view, nodes).first(),
            "python": script.analysis(view),
            "view": self._views.add(view),
        }

    def _member(self, query: str, options: dict[str, Any], position: int) -> tuple[Graph, dict[str, object]]:
        window = self._window
        start = position - position % _WINDOW
        if window is None or (window.request, window.start) != ((query, options), start) or position == 0:
            each = self._db.extract_each(query, progress=False, **options)
            graphs = list(itertools.islice(each, start, start + _WINDOW + 1))
            window = _Window((query, options), start, graphs, last=len(graphs) <= _WINDOW)
            self._window = window
        if position - start >= len(window.graphs):
            raise ValueError("the For statement matches nothing" if position == 0 else "there are no more graphs")
        key, graph = window.graphs[position - start]
        return graph, {"key": text(key), "position": position, "known": start + len(window.graphs), "all": window.last}

    def _view(self, number: int) -> View:
        if (view := self._views.get(number)) is None:
            raise ValueError("this graph was dropped to make room for newer ones; draw it again")
        return view

    def search(self, view: int, words: str) -> list[dict[str, object]]:
        return self._view(view).search(words)

    def node(self, view: int, row: int) -> dict[str, object]:
        return self._view(view).details(row)

    def picture(self, view: int, nodes: int) -> dict[str, object]:
        return _picture(self._view(view), nodes).first()

    def grow(self, view: int, row: int, shown: list[int], nodes: int = _NODES) -> dict[str, object]:
        return _picture(self._view(view), nodes).grown(shown, row)

    def style(
        self, view: int, shown: list[int], colour: str, size: str, kept: list[str] | None = None
    ) -> dict[str, object]:
        """Colour and size the nodes that are drawn. The categories in `kept` get the first colours, in that order."""
        seen = self._view(view)
        return style(seen, shown, colour, size, kept or ()) | {"python": script.drawing(seen, shown, colour, size)}

    def describe(self, view: int, shown: list[int]) -> list[dict[str, object]]:
        """Describe each community that is drawn. It is apart from `style` because it may wait for the database."""
        found = self._view(view).descriptions(shown)
        return [{"value": text(label), **asdict(description)} for label, description in found.items()]

    def table(
        self, view: int, sort: str = "rank", descending: bool = True, words: str = "", start: int = 0
    ) -> dict[str, object]:
        return Listing(self._view(view), sort, descending, words).page(start)

    def why(self, view: int, source: int, target: int) -> dict[str, object]:
        seen = self._view(view)
        graph = seen.graph
        u, v = seen.ids([source, target])
        if not graph.has_edge(u, v) and graph.has_edge(v, u):
            source, target = target, source
            u, v = v, u
        reasons = graph.why(u, v)
        origin = next((s for s in self._suggestions if s.query == (seen.whole.graph.query or "").strip()), None)
        names = self._group_names(origin, reasons[:_MOST_REASONS])
        noun = (origin and origin._group) or "value"
        return {
            "ends": (source, target),
            "linked": graph.has_edge(u, v),
            "properties": [(name, text(value)) for name, value in graph.get_edge_data(u, v, {}).items()],
            "reasons": [names.get(reason) or text(reason) for reason in reasons[:_MOST_REASONS]],
            "count": len(reasons),
            "shared": f"{len(reasons):,} {noun if len(reasons) == 1 else plural(noun)}",
            "python": f"print(g.why({seen.expression(u)}, {seen.expression(v)}))",
        }

    def _group_names(self, origin: Suggestion | None, groups: list[Any]) -> dict[Any, str]:
        """Look up what the shared things are called, if the query is a suggestion: only those know their table."""
        if origin is None or origin._group_names is None or not groups:
            return {}
        with (
            intercept_warnings(),
            self._db.extract(origin._group_names, params={"ids": groups}, progress=False) as named,
        ):
            return {group: " ".join(map(text, labels.values())) for group, labels in named.nodes(data=True)}

    def download(self, view: int, format: str, shown: list[int] | None = None) -> dict[str, object]:
        """Write the graph with its scores to a temporary file, for `downloaded`. `shown` limits it to those rows."""
        folder = ScratchFolder()
        path, python = downloads.write_graph(self._view(view), format, shown, folder.path)
        return {"url": f"downloads/{self._downloads.add((folder, path))}", "python": python}

    def download_table(
        self, view: int, sort: str = "rank", descending: bool = True, words: str = ""
    ) -> dict[str, object]:
        folder = ScratchFolder()
        path = folder.path / "nodes.csv"
        Listing(self._view(view), sort, descending, words).write(path)
        return {"url": f"downloads/{self._downloads.add((folder, path))}"}

    def downloaded(self, number: int) -> Path | None:
        found = self._downloads.get(number)
        return found[1] if found else None


def _picture(view: View, nodes: int) -> Picture:
    if not (isinstance(nodes, int) and 0 < nodes <= _MOST_NODES):
        raise ValueError(f"the number of nodes to draw must be a whole number from 1 to {_MOST_NODES:,}, not {nodes!r}")
    return Picture(view, nodes) if view.whole is view else Picture(view, nodes, _EDGES_AFTER_THINNING)


def _options(params: str, directed: bool | None, combine: str | None) -> dict[str, Any]:
    """Parameters come as text, because JavaScript would round a large integer."""
    options: dict[str, Any] = {} if directed is None else {"directed": directed}
    if combine:
        options["combine"] = combine
    if params.strip():
        try:
            options["params"] = json.loads(params)
        except json.JSONDecodeError as error:
            raise ValueError(f'the parameters must be JSON, such as {{"year": 2020}}: {error}') from None
    return options
