"""Writes a view's graph to a file, with the scores that the page shows as node properties."""

from __future__ import annotations

import shutil
from contextlib import ExitStack
from pathlib import Path

from .._graph.files import VARIANT_EXTENSIONS
from .view import View

FORMATS = ("graphml", "gexf", "gml", "json", "csv", "ggraph", *VARIANT_EXTENSIONS)


def write_graph(view: View, format: str, rows: list[int] | None, folder: Path) -> tuple[Path, str]:
    """Write all the nodes, or those in `rows`. Return the file, and the line of the script that writes the same."""
    if format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}")
    path = folder / "files" / f"graph.{VARIANT_EXTENSIONS.get(format, format)}"
    path.parent.mkdir()
    method = "save" if format == "ggraph" else "write"
    variant = [format] if format in VARIANT_EXTENSIONS else []
    with ExitStack() as stack:
        graph = stack.enter_context(view.scored())
        if rows is not None:
            graph = stack.enter_context(graph.subgraph(view.ids(rows)))
            if view.communities is None:
                graph.nodes.set(**{view.score_names["community"]: view.find_communities(graph)})
        getattr(graph, method)(path, *variant)
    python = f"{'g' if rows is None else 'drawn'}.{method}({', '.join(map(repr, [path.name, *variant]))})"
    if format == "csv":  # the nodes are in a second file
        path = Path(shutil.make_archive(str(folder / "graph"), "zip", path.parent))
    return path, python
