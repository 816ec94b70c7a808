"""What each command does. A function is named for its command, and takes the parsed arguments."""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._database import connect
from .._database import demo as connect_to_demo
from .._database.query_text import read_query
from .._graph import Graph
from .._native import bridge
from .._native.text import format_bytes
from .._native.wire import as_array
from .._programs.plugin import new_plugin
from . import algorithms, file_flags, output, projection_flags, sheets, thinning_flags
from .wording import reword

_DEMO_QUERY = """\
Nodes(ID, Name) :- Author(ID, Name).
Edges(A, B) :- AuthorPub(A, P), Publication(P, _, C), AuthorPub(B, Q), Publication(Q, _, C)."""


def demo(args: argparse.Namespace) -> None:
    print(f"Authors who have been at the same conference, in a generated SQLite database:\n\n{_DEMO_QUERY}\n")
    with connect_to_demo(args.scale) as db:
        started = time.perf_counter()
        g = db.extract(_DEMO_QUERY)
        top = g.pagerank().top(5)
        seconds = time.perf_counter() - started
    edges = g.number_of_edges()
    print(f"{len(g):,} nodes and {edges:,} edges, from tables to PageRank in {seconds:.2f} s")
    print(f"Condensed: {format_bytes(g.stats().bytes)}\nExpanded:  {format_bytes(g._call('expanded_bytes'))}\n")
    for node, score in top:
        print(f"{score:.7f}  {g.nodes[node]['Name']}")


def tables(args: argparse.Namespace) -> None:
    print(connect(file_flags.source(args)).tables)


def suggest(args: argparse.Namespace) -> None:
    for suggestion in connect(file_flags.source(args)).suggest(limit=args.limit):
        title = " ".join(suggestion.title.split())
        print(f"% {title}: about {suggestion.estimated_edges:,} edges\n{suggestion.query}\n")


def _query(text: str) -> str:
    """Return the rules that QUERY stands for."""
    if text == "-":
        return sys.stdin.read()
    is_file = os.path.isfile(text) or (text.endswith(".dl") and ":-" not in text)
    return read_query(Path(text) if is_file else text)


def _planning(args: argparse.Namespace) -> dict[str, Any]:
    params = dict(args.param + args.duration)
    return {"params": params, "directed": args.directed, "combine": args.combine, "postpone": args.postpone}


def _building(args: argparse.Namespace) -> dict[str, Any]:
    return {
        "self_loops": bool(args.self_loops),
        "representation": args.representation,
        "memory_limit": args.memory_limit,
    }


def explain(args: argparse.Namespace) -> None:
    plan = connect(file_flags.source(args)).explain(_query(args.query), **_planning(args))
    text = str(plan)
    for advice in (*(warning.partition("\n")[0] for warning in plan.warnings), f'postpone="{args.postpone}"'):
        text = text.replace(advice, reword(advice, args))
    print(text)


def extract(args: argparse.Namespace) -> None:
    _check_delivery(args)
    query = _query(args.query)
    variables = bridge.call("loop_variables", {"query": query})
    db = connect(file_flags.source(args))
    if variables is None:
        g = db.extract(query, **_planning(args), **_building(args))
        _deliver(g, args, args.min_weight, args.output, args.into and args.into[1])
        return
    files = None if args.output is None else output.KeyedNames(args.output, variables, is_file=True)
    table_names = None if args.into is None else output.KeyedNames(args.into[1], variables, is_file=False)
    written = 0
    graphs = db.extract_each(query, **_planning(args), **_building(args))
    for key, g in list(graphs) if args.into else graphs:  # a database must not be written while it is being read
        with g:
            keys = dict(zip(variables, key if len(variables) > 1 else [key], strict=False))
            path, table = (None if names is None else names.name(key) for names in (files, table_names))
            _deliver(g, args, args.min_weight, path, table, keys, is_first=written == 0)
        written += 1
    if not written:
        output.tell("the For statement matches no rows, so there is no graph to write")


def project(args: argparse.Namespace) -> None:
    _check_delivery(args)
    projection_flags.check(args)
    g = connect(file_flags.source(args)).project(**projection_flags.arguments(args), **_building(args))
    min_weight = None if projection_flags.thresholds_in_rules(args) else args.min_weight
    _deliver(g, args, min_weight, args.output, args.into and args.into[1])


def _check_delivery(args: argparse.Namespace) -> None:
    if args.output is None and args.into is None and args.describe is None:
        args.refuse("say where the graph goes: -o FILE, --into DATABASE TABLE or --describe")
    thinning_flags.check(args)


def _deliver(
    g: Graph,
    args: argparse.Namespace,
    min_weight: float | None,
    path: str | None,
    table: str | None,
    keys: Mapping[str, object] | None = None,
    *,
    is_first: bool = True,
) -> None:
    """Thin a graph, and write or describe it. `keys` has its values of the variables of For."""
    thinned = thinning_flags.thin(g, args, min_weight)
    if path is not None:
        output.write_graph(thinned, path, args, count_edges=thinned is not g)
    if table is not None:
        output.write_table(thinned, table, args)
    if args.describe is not None:
        labels = algorithms.Arguments(thinned).values_of_nodes("--describe", args.describe)
        communities = thinned._describe(labels)
        sheet = sheets.of_communities(thinned._table(), communities)
        key_columns = {name: as_array((value,) * len(communities)) for name, value in (keys or {}).items()}
        output.print_sheet(replace(sheet, values=key_columns | sheet.values), args, sys.stdout, header=is_first)


def explore(args: argparse.Namespace) -> None:
    from .._explorer import serve  # imported here, so that the other commands start sooner

    serve(file_flags.source(args), host=args.host, port=args.port, open_browser=not args.no_browser)


def plugin_new(args: argparse.Namespace) -> None:
    build_command = new_plugin(Path(args.name), args.language)
    print(f"Made {args.name}. To build it:\n\n    cd {args.name}\n    {build_command}")
