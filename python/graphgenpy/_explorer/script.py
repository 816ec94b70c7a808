"""The Python that repeats what is on screen."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .._database import Database
from .._database.connecting import DEMO_LABEL
from .._database.sources.csv_options import CsvFile, names_files
from .._database.sources.server import Server
from .view import View, is_literal

_LINE_WIDTH = 100
_PASSWORD_VARIABLES = ("PGPASSWORD", "MYSQL_PWD")


def source_expression(source: Any, db: Database) -> str:
    """Return code that connects to the source, without a password."""
    backend = db._backend
    if isinstance(backend, Server):
        return f"gg.connect({backend.address!r})  # {_environment_note(backend)}"
    if isinstance(source, Mapping) and all(map(names_files, source.values())):
        tables = "".join(f"    {name!r}: {_files(files)},\n" for name, files in source.items())
        return f"gg.connect({{\n{tables}}})"
    if isinstance(source, CsvFile):
        return f"gg.connect({_files(source)})"
    if isinstance(source, (str, os.PathLike)) or (isinstance(source, Database) and os.path.exists(backend.label)):
        return f"gg.connect({_files(backend.label)})"
    if backend.label == DEMO_LABEL:
        scale = (db.tables["Author"].rows or 0) / 100_000
        return "gg.demo()" if scale == 1 else f"gg.demo({scale})"
    return "gg.connect(source)  # your tables"


def _environment_note(server: Server) -> str:
    if server.dialect != "postgresql":
        return "a password comes from MYSQL_PWD"
    note = "a password comes from PGPASSWORD or .pgpass"
    others = [name for name in server.variables if name not in _PASSWORD_VARIABLES and name.isidentifier()]
    return f"{note}; the explorer was also given {', '.join(others)}" if others else note


def _files(given: Any) -> str:
    """Return code for a path, a `CsvFile` or a list of those, which works from any folder."""
    if isinstance(given, (list, tuple)):
        return _files(given[0]) if len(given) == 1 else f"[{', '.join(map(_files, given))}]"
    if not isinstance(given, CsvFile):
        return repr(os.path.abspath(Path(given).expanduser()))
    paths = _files([given.path, *given._more_paths])
    detected = CsvFile(given.path, _more_paths=given._more_paths)
    names = [field.name for field in dataclasses.fields(given)]
    options = {name: getattr(given, name) for name in names if getattr(given, name) != getattr(detected, name)}
    return f"gg.csv({paths}, {keywords(options)})" if options else paths


def keywords(arguments: Mapping[str, object]) -> str:
    """Return plain values as the keyword arguments of a call."""
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _wrapped_list(values: Iterable[object]) -> str:
    """Return a list of plain values, over as many lines as it needs."""
    lines = [""]
    for written in map(repr, values):
        if lines[-1] and len(lines[-1]) + len(written) > _LINE_WIDTH:
            lines.append("")
        lines[-1] += f" {written},"
    return "[\n" + "".join(f"   {line}\n" for line in lines if line) + "]"


def _literal(query: str) -> str:
    plain = '"""' not in query and "\\" not in query and query.replace("\n", "").replace("\t", "").isprintable()
    return f'"""\n{query.strip()}\n"""' if plain else repr(query)


def extraction(connection: str, query: str, options: Mapping[str, object], position: int | None) -> str:
    """Return a script that ends with the graph in `g`. `position` is its place in a collection."""
    arguments = f", {keywords(options)}" if options else ""
    imports = "import graphgenpy as gg"
    call = f"g = db.extract(query{arguments})"
    if position is not None:
        imports = f"from itertools import islice\n\n{imports}"
        call = f"key, g = next(islice(db.extract_each(query{arguments}), {position}, None))"
    return f"{imports}\n\ndb = {connection}\nquery = {_literal(query)}\n{call}\n"


def thinning(method: str, arguments: Mapping[str, object]) -> str:
    """Return the lines that replace `g` by a thinned graph."""
    return f"whole = g\ng = whole.{method}({keywords(arguments)})\n"


def analysis(view: View) -> str:
    """Return a script that makes a view's graph, computes its scores and sets them as node properties."""
    names = view.score_names
    lines = [view.script, "degrees = g.degree()", f"ranks = g.pagerank({_weight(view)})"]
    scores = f"{names['degree']}=degrees, {names['rank']}=ranks"
    if view.communities is not None:
        lines.append(f"communities = g.{view.algorithm}({_weight(view)})")
        scores += f", {names['community']}=communities"
    lines += [f"g.nodes.set({scores})", "print(g.number_of_edges(), g.stats(), ranks.top(10, names=True))"]
    if view.communities is not None:
        source = "g" if view.whole is view else "whole"
        lines.append(f"# The legend, which needs pandas: {source}.describe(communities, centrality=ranks)")
    return "\n".join(lines)


def drawing(view: View, rows: list[int], colour: str, size: str) -> str:
    """Return the lines that put the nodes on screen in `drawn`. The last is a comment, since it needs a notebook."""
    nodes = view.ids(rows)
    if len(rows) == len(view.ranks):
        lines = ["drawn = g"]
    elif all(map(is_literal, nodes)):
        lines = [f"drawn = g.subgraph({_wrapped_list(nodes)})"]
    else:
        lines = ["ids = list(g)", f"drawn = g.subgraph(ids[row] for row in {_wrapped_list(rows)})"]
    if view.communities is None:
        lines.append(f"drawn.nodes.set({view.score_names['community']}=drawn.{view.algorithm}({_weight(view)}))")
    colours, sizes = (view.column(key).python if key else "{}" for key in (colour, size))
    lines.append(f"# In a notebook: drawn.draw(color={colours}, size={sizes}, max_nodes={max(len(rows), 1)})")
    return "\n".join(["", *lines])


def _weight(view: View) -> str:
    return "" if view.weight else "weight=None"
