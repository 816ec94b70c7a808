"""What each command does. A function is named for its command, and takes the parsed arguments."""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._algorithms import algorithm_names
from .._algorithms.values import NodeValues
from .._database import connect
from .._database import demo as connect_to_demo
from .._errors import intercept_warnings
from .._graph import Graph, load
from .._native.text import format_bytes
from .._programs.plugin import Plugin, new_plugin
from . import file_flags, thinning_flags
from .output import print_result
from .values import advise_flag, respell_arguments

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


def _query(text: str) -> str | Path:
    return Path(text) if os.path.isfile(text) or (text.endswith(".dl") and ":-" not in text) else text


def _planning(args: argparse.Namespace) -> dict[str, Any]:
    params = dict(args.param + args.duration)
    return {"params": params, "directed": args.directed, "combine": args.combine, "postpone": args.postpone}


def _building(args: argparse.Namespace) -> dict[str, Any]:
    return {"self_loops": args.self_loops, "representation": args.representation, "memory_limit": args.memory_limit}


def explain(args: argparse.Namespace) -> None:
    print(connect(file_flags.source(args)).explain(_query(args.query), **_planning(args)))


def extract(args: argparse.Namespace) -> None:
    thinning_flags.check(args)
    g = connect(file_flags.source(args)).extract(_query(args.query), **_planning(args), **_building(args))
    _thin_and_write(g, args, args.min_weight)


def project(args: argparse.Namespace) -> None:
    thinning_flags.check(args)
    splits = {split.column: split for split in args.split}
    if unused := splits.keys() - {*args.node, *args.via}:
        raise ValueError(f"--split names the column {min(unused)}, but no --node or --via does")
    timing = {"time": args.time, "within": args.within, "during": args.during}
    is_timed = any(given is not None for given in timing.values())
    if not args.via and not is_timed and splits.keys().isdisjoint(args.node):
        raise ValueError(
            "without --via each row is a group, but a row has only one node. Name the column that nodes share with "
            f"--via, or if a cell holds several nodes, add --split '{args.node[0]}=;'"
        )
    node, via = ([splits.get(column, column) for column in columns] for columns in (args.node, args.via))
    weight = args.weight or ("count" if thinning_flags.reads_weights(args) else None)
    # A threshold in the rules is quicker than one afterwards, but it would drop the groups that a backbone needs.
    in_rules = args.backbone is None and args.by == "weight"
    weighing = {"weight": weight, "value": args.value, "min_weight": args.min_weight if in_rules else None}
    options = {"max_group_size": args.max_group_size, "directed": args.directed, **weighing, **timing}
    with _advice_as_flags(), intercept_warnings(advise_flag):
        g = connect(file_flags.source(args)).project(args.table, node, via or None, **options, **_building(args))
    _thin_and_write(g, args, None if in_rules else args.min_weight)


@contextmanager
def _advice_as_flags() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise ValueError(respell_arguments(str(error))) from error


def _thin_and_write(g: Graph, args: argparse.Namespace, min_weight: float | None) -> None:
    with _advice_as_flags(), intercept_warnings(respell_arguments):
        thinned = thinning_flags.thin(g, args, min_weight)
    if args.output.lower().endswith(".ggraph") and args.format is None:
        thinned.save(args.output)
    else:
        thinned.write(args.output, args.format, raw=args.raw)
    edges = "" if thinned is g else f" and {_count_edges(thinned)}"  # those of a whole projection take time to count
    print(f"wrote {len(g):,} nodes{edges} to {args.output}", file=sys.stderr)


def _count_edges(g: Graph) -> str:
    count = g.number_of_edges()
    return "1 edge" if count == 1 else f"{count:,} edges"


def run(args: argparse.Namespace) -> None:
    g = load(args.snapshot, memory_limit=args.memory_limit)
    params = dict(args.param)
    if args.algorithm in algorithm_names():
        result = getattr(g, args.algorithm)(**params)
        found = {result.name: result} if isinstance(result, NodeValues) else {args.algorithm: result}
    elif os.path.exists(args.algorithm) or args.algorithm.endswith(".wasm"):
        result = g.run(Plugin(args.algorithm), params=params, timeout=args.timeout, memory_limit=args.memory_limit)
        sys.stderr.write(result.output)
        found = dict(result)
    else:
        raise ValueError(f"{args.algorithm!r} is neither a .wasm file nor one of {', '.join(algorithm_names())}")
    print_result(found, args.top)


def explore(args: argparse.Namespace) -> None:
    from .._explorer import serve  # imported here, so that the other commands start sooner

    serve(file_flags.source(args), host=args.host, port=args.port, open_browser=not args.no_browser)


def plugin_new(args: argparse.Namespace) -> None:
    build_command = new_plugin(Path(args.name), args.language)
    print(f"Made {args.name}. To build it:\n\n    cd {args.name}\n    {build_command}")
