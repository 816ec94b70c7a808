"""The `graphgenpy` command. Results go to standard output, and progress, warnings and errors to standard error."""

from __future__ import annotations

import argparse
import csv
import json
import os
import sys
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._database import connect, demo
from ._errors import GraphGenError
from ._files import load
from ._programs import Plugin, new_plugin
from ._values import NodeValues

_ALGORITHMS = """
    degree in_degree out_degree pagerank connected_components strongly_connected_components bfs shortest_path
    shortest_path_lengths triangles clustering core_number betweenness_centrality closeness_centrality
    eigenvector_centrality label_propagation louvain densest_subgraph similar
""".split()  # noqa: SIM905

_DEMO_QUERY = """\
Nodes(ID, Name) :- Author(ID, Name).
Edges(A, B) :- AuthorPub(A, P), Publication(P, _, C), AuthorPub(B, Q), Publication(Q, _, C)."""


def _demo(args: argparse.Namespace) -> None:
    print(f"Authors who have been at the same conference, in a generated SQLite database:\n\n{_DEMO_QUERY}\n")
    with demo(args.scale) as db:
        started = time.perf_counter()
        g = db.extract(_DEMO_QUERY)
        top = g.pagerank().top(5)
        seconds = time.perf_counter() - started
    edges = g.number_of_edges()
    print(f"{len(g):,} nodes and {edges:,} edges, from tables to PageRank in {seconds:.2f} s")
    print(f"Condensed: {g.stats().bytes / 1e6:,.1f} MB\nExpanded:  {8 * (edges + len(g)) / 1e6:,.1f} MB\n")
    for node, score in top:
        print(f"{score:.7f}  {g.nodes[node]['Name']}")


def _tables(args: argparse.Namespace) -> None:
    print(connect(args.source).tables)


def _suggest(args: argparse.Namespace) -> None:
    for suggestion in connect(args.source).suggest(limit=args.limit):
        title = " ".join(suggestion.title.split())
        print(f"% {title}: about {suggestion.estimated_edges:,} edges\n{suggestion.query}\n")


def _query(text: str) -> str | Path:
    return Path(text) if os.path.isfile(text) or (text.endswith(".dl") and ":-" not in text) else text


def _explain(args: argparse.Namespace) -> None:
    print(connect(args.source).explain(_query(args.query), params=dict(args.param), postpone=args.postpone))


def _extract(args: argparse.Namespace) -> None:
    options = ("directed", "self_loops", "representation", "postpone", "memory_limit")
    g = connect(args.source).extract(
        _query(args.query), params=dict(args.param), **{o: getattr(args, o) for o in options}
    )
    if args.output.lower().endswith(".ggraph") and args.format is None:
        g.save(args.output)
    else:
        g.write(args.output, args.format, raw=args.raw)
    print(f"wrote {len(g):,} nodes to {args.output}", file=sys.stderr)


def _run(args: argparse.Namespace) -> None:
    g, params = load(args.snapshot, memory_limit=args.memory_limit), dict(args.param)
    if args.algorithm in _ALGORITHMS:
        result = getattr(g, args.algorithm)(**params)
        found = {result.name: result} if isinstance(result, NodeValues) else {args.algorithm: result}
    elif os.path.exists(args.algorithm) or args.algorithm.endswith(".wasm"):
        result = g.run(Plugin(args.algorithm), params=params, timeout=args.timeout, memory_limit=args.memory_limit)
        sys.stderr.write(result.output)
        found = dict(result)
    else:
        raise ValueError(f"{args.algorithm!r} is neither a .wasm file nor one of {', '.join(_ALGORITHMS)}")
    _print_result(found, args.top)


def _print_result(found: Mapping[str, Any], top: int | None) -> None:
    """Print per-node columns as CSV. Other values are JSON, and go to standard error if there are columns too."""
    columns = {name: values for name, values in found.items() if isinstance(values, NodeValues)}
    if others := {name: value for name, value in found.items() if name not in columns}:
        text = json.dumps(others, default=lambda v: sorted(v, key=str) if isinstance(v, set) else str(v))
        print(text, file=sys.stderr if columns else sys.stdout)
    if columns:
        first = next(iter(columns.values()))
        rows: Any = zip(first, *(values.values() for values in columns.values()), strict=True)
        if top is not None:
            rows = ([node, *(values[node] for values in columns.values())] for node, _ in first.top(top))
        out = csv.writer(sys.stdout, lineterminator="\n")
        out.writerow(map(_cell, ["id", *columns]))
        out.writerows([_cell(node), *values] for node, *values in rows)


def _cell(value: object) -> object:
    """Keep text as text in a spreadsheet, as `Graph.write` does."""
    if isinstance(value, tuple):
        value = f"{value[0]}:{value[1]}"
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value


def _explore(args: argparse.Namespace) -> None:
    from ._explorer import serve

    serve(args.source, host=args.host, port=args.port, open_browser=not args.no_browser)


def _new_plugin(args: argparse.Namespace) -> None:
    print(f"Made {args.name}. To build it:\n\n    cd {args.name}\n    {new_plugin(Path(args.name), args.language)}")


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as NAME=VALUE, not {text!r}")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


_ARGUMENTS: dict[str, dict[str, Any]] = {
    "source": {"metavar": "SOURCE", "help": "a PostgreSQL URL; a SQLite, DuckDB, CSV or Parquet file; or a folder"},
    "query": {"metavar": "QUERY", "help": "a .dl file, or the rules themselves"},
    "algorithm": {"metavar": "ALGORITHM_OR_PLUGIN", "help": f"a .wasm file, or one of: {', '.join(_ALGORITHMS)}"},
    "snapshot": {"metavar": "SNAPSHOT", "help": "a .ggraph file"},
    "name": {"metavar": "NAME", "help": "the folder to make"},
    "-o --output": {"required": True, "metavar": "FILE", "help": ".ggraph, .gml, .graphml, .gexf, .json, .csv or .tsv"},
    "-p --param": {
        "type": _setting,
        "action": "append",
        "default": [],
        "metavar": "NAME=VALUE",
        "help": "JSON or text",
    },
    "--format": {"help": "the format, if the file's name does not say"},
    "--raw": {"action": "store_true", "help": "in CSV, do not guard text that looks like a formula"},
    "--directed": {"action": argparse.BooleanOptionalAction, "help": "by default, the rules decide"},
    "--self-loops": {"action": "store_true", "help": "keep edges from a node to itself"},
    "--representation": {"default": "auto", "help": "auto (the default), cdup, exp, bitmap, dedup1, dedup2 or cover"},
    "--postpone": {"default": "auto", "choices": ("auto", "all", "none"), "help": "which joins to keep condensed"},
    "--memory-limit": {"metavar": "SIZE", "help": "such as 2GB; by default, a share of what is free"},
    "--timeout": {"type": float, "metavar": "SECONDS", "help": "for a plugin"},
    "--top": {"type": int, "metavar": "K", "help": "print only the K highest"},
    "--limit": {"type": int, "default": 20, "metavar": "K", "help": "how many (default: 20)"},
    "--scale": {"type": float, "default": 1.0, "help": "1 (the default) is 100,000 authors"},
    "--host": {"default": "127.0.0.1", "help": "where to listen (default: loopback)"},
    "--port": {"type": int, "default": 0, "help": "by default, any that is free"},
    "--no-browser": {"action": "store_true", "help": "only print the address"},
    "--language": {"choices": ("go", "rust", "c"), "default": "go", "help": "(default: go)"},
}


def _parser() -> argparse.ArgumentParser:
    def add(group: Any, name: str, run: Callable[[argparse.Namespace], None], about: str, *arguments: str) -> None:
        command = group.add_parser(name, help=about, description=f"{about[0].upper()}{about[1:]}.")
        command.set_defaults(run=run)
        for argument in arguments:
            command.add_argument(*argument.split(), **_ARGUMENTS[argument])

    parser = argparse.ArgumentParser(prog="graphgenpy", description="Extract and analyse the graphs hidden in tables.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    query = ("source", "query", "-p --param", "--postpone")
    graph = ("--directed", "--self-loops", "--representation", "--memory-limit")
    add(commands, "demo", _demo, "rank the nodes of a large graph from a generated database", "--scale")
    add(commands, "tables", _tables, "list the tables and their columns", "source")
    add(commands, "suggest", _suggest, "propose graphs, each with its query", "source", "--limit")
    add(commands, "explain", _explain, "show a query's plan, SQL and size", *query)
    add(commands, "extract", _extract, "write a graph to a file", *query, "-o --output", "--format", "--raw", *graph)
    running = ("algorithm", "snapshot", "-p --param", "--top", "--timeout", "--memory-limit")
    add(commands, "run", _run, "run an algorithm or a plugin on a snapshot, and print CSV", *running)
    add(
        commands,
        "explore",
        _explore,
        "look at a database's graphs in a browser",
        "source",
        "--host",
        "--port",
        "--no-browser",
    )
    plugin = commands.add_parser("plugin", help="start a WASM plugin").add_subparsers(required=True, metavar="COMMAND")
    add(plugin, "new", _new_plugin, "make a folder with the SDK and an example", "name", "--language")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = _parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"graphgenpy: warning: {message}", file=sys.stderr)
            args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    except (GraphGenError, OSError, ValueError, TypeError, ImportError) as error:
        print(f"graphgenpy: {error}", file=sys.stderr)
        return 1
    return 0
