"""The commands and their arguments, as argparse needs them."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from .._database.projection import WEIGHTS
from .._database.query_text import COMBINATIONS
from . import commands, file_flags, running, thinning_flags, values
from .algorithms import METHODS

_REPEATED = {"action": "append", "default": []}
_ARGUMENTS: dict[str, dict[str, Any]] = {
    "source": {
        "metavar": "SOURCE",
        "help": "a server's URL; a database file; a table file, workbook, pattern or folder",
    },
    "query": {"metavar": "QUERY", "help": "a .dl file, the rules themselves, or - for standard input"},
    "algorithm": {"metavar": "ALGORITHM_OR_PLUGIN", "help": f"a .wasm file, or one of: {', '.join(METHODS)}"},
    "snapshot": {"metavar": "SNAPSHOT", "help": "a .ggraph file"},
    "name": {"metavar": "NAME", "help": "the folder to make"},
    "-o --output": {"metavar": "FILE", "help": ".ggraph, .gml, .graphml, .gexf, .json, .csv or .tsv"},
    "--into": {"nargs": 2, "metavar": ("DATABASE", "TABLE"), "help": "write a table of PostgreSQL, MySQL or SQLite"},
    "--replace": {"action": "store_true", "help": "with --into, replace a table that graphgenpy wrote before"},
    "--keep-groups": {
        "action": argparse.BooleanOptionalAction,
        "help": "whether a snapshot keeps the groups, for describe; by default, if the graph is small",
    },
    "--describe": {
        "nargs": "?",
        "const": "louvain",
        "metavar": "LABELS",
        "help": "print what each community is, by an algorithm (default: louvain) or a property of the nodes",
    },
    "--properties": {
        "nargs": "?",
        "const": [],
        "type": lambda titles: titles.split(","),
        "metavar": "A,B,..",
        "help": "show each node's name and properties beside its id, or only these",
    },
    "--nodes": {"metavar": "TABLE", "help": "a table, keyed by the ids, that gives the nodes names and properties"},
    "--nodes-key": {**_REPEATED, "metavar": "COLUMN", "help": "the key of that table, if it is not found"},
    "-p --param": {**_REPEATED, "type": values.setting, "metavar": "NAME=VALUE", "help": "JSON or text"},
    "--duration": {**_REPEATED, "type": values.duration, "metavar": "NAME=LENGTH", "help": "such as 'window=7 days'"},
    "table": {"metavar": "TABLE", "help": "for a single file, its name without the extension"},
    "--node": {**_REPEATED, "required": True, "metavar": "COLUMN", "help": "the ids; repeat it if they have several"},
    "--via": {**_REPEATED, "metavar": "COLUMN", "help": "what nodes share, and may be repeated; by default, a row"},
    "--split": {
        **_REPEATED,
        "type": values.column_to_split,
        "metavar": "COLUMN[=SEP]",
        "help": "a column with several values in a cell: 'authors=;' for text, or the name alone for lists",
    },
    "--weight": {"choices": WEIGHTS, "help": "by the groups that two nodes share"},
    "--value": {"metavar": "COLUMN", "help": "a number for each row, such as a rating, for --weight dot or cosine"},
    "--time": {"metavar": "COLUMN", "help": "link only rows that are near in this column; it needs --within"},
    "--within": {"type": values.distance, "metavar": "LENGTH", "help": "such as 60s or '2 days', or a plain number"},
    "--during": {"nargs": 2, "metavar": ("FROM", "TO"), "help": "link only rows whose periods overlap"},
    "--max-group-size": {"type": values.count, "metavar": "N", "help": "ignore the groups with more members"},
    "--combine": {"choices": COMBINATIONS, "help": "for an edge that several rules, or both directions, give a value"},
    "--format": {"help": "the format, if the file's name does not say"},
    "--raw": {"action": "store_true", "help": "in CSV, do not guard text that looks like a formula"},
    "--directed": {"action": argparse.BooleanOptionalAction, "help": "by default, the rules decide"},
    "--self-loops": {"action": argparse.BooleanOptionalAction, "help": "keep edges from a node to itself"},
    "--representation --rep": {
        "default": "auto",
        "help": "auto (the default), cdup, exp, bitmap, dedup1, dedup2 or cover",
    },
    "--postpone": {"default": "auto", "choices": ("auto", "all", "none"), "help": "which joins to keep condensed"},
    "--memory-limit": {"metavar": "SIZE", "help": "such as 2GB; by default, a share of what is free"},
    "--timeout": {"type": values.positive, "metavar": "SECONDS", "help": "for a plugin"},
    "--top": {"type": values.count, "metavar": "K", "help": "print only the K highest"},
    "--limit": {"type": values.count, "default": 20, "metavar": "K", "help": "how many (default: 20)"},
    "--scale": {"type": values.positive, "default": 1.0, "help": "1 (the default) is 100,000 authors"},
    "--host": {"default": "127.0.0.1", "help": "where to listen (default: loopback)"},
    "--port": {"type": values.port, "default": 0, "help": "by default, any that is free"},
    "--no-browser": {"action": "store_true", "help": "only print the address"},
    "--language": {"choices": ("go", "rust", "c"), "default": "go", "help": "(default: go)"},
}


def _add(group: Any, name: str, run: Callable[[argparse.Namespace], None], about: str, *arguments: str) -> None:
    """Add a command. Each of its arguments is a key of `_ARGUMENTS`."""
    command = group.add_parser(name, help=about, description=f"{about[0].upper()}{about[1:]}.")
    command.set_defaults(run=run, refuse=command.error)
    for argument in arguments:
        command.add_argument(*argument.split(), **_ARGUMENTS[argument])
    if "source" in arguments:
        file_flags.add_to(command)
    if "--describe" in arguments:
        thinning_flags.add_to(command)


def build_parser() -> argparse.ArgumentParser:
    """Return the parser. In what it parses, `run` is the chosen command, and `refuse` reports a wrong usage."""
    planning = ("source", "query", "-p --param", "--duration", "--directed", "--combine", "--postpone")
    projecting = ("source", "table", "--node", "--via", "--split", "--nodes", "--nodes-key")
    weighing = ("--weight", "--value", "--max-group-size")
    timing = ("--time", "--within", "--during")
    writing = ("-o --output", "--format", "--raw", "--keep-groups", "--into", "--replace")
    building = ("--describe", "--self-loops", "--representation --rep", "--memory-limit")
    analysing = (
        "algorithm",
        "snapshot",
        "-p --param",
        "--top",
        "--properties",
        *writing,
        "--timeout",
        "--memory-limit",
    )
    serving = ("source", "--host", "--port", "--no-browser")

    parser = argparse.ArgumentParser(prog="graphgenpy", description="Extract and analyse the graphs hidden in tables.")
    top = parser.add_subparsers(required=True, metavar="COMMAND")
    _add(top, "demo", commands.demo, "rank the nodes of a large graph from a generated database", "--scale")
    _add(top, "tables", commands.tables, "list the tables and their columns", "source")
    _add(top, "suggest", commands.suggest, "propose graphs, each with its query", "source", "--limit")
    _add(top, "explain", commands.explain, "show a query's plan, SQL and size", *planning)
    _add(
        top,
        "extract",
        commands.extract,
        "write a query's graph, or with For each of its graphs",
        *planning,
        *writing,
        *building,
    )
    _add(
        top,
        "project",
        commands.project,
        "link nodes by what they share, and write the graph",
        *projecting,
        *weighing,
        *timing,
        "--directed",
        *writing,
        *building,
    )
    _add(top, "run", running.run, "run an algorithm or a plugin on a snapshot, and print CSV", *analysing)
    _add(top, "explore", commands.explore, "look at a database's graphs in a browser", *serving)
    plugin = top.add_parser("plugin", help="start a WASM plugin").add_subparsers(required=True, metavar="COMMAND")
    _add(plugin, "new", commands.plugin_new, "make a folder with the SDK and an example", "name", "--language")
    return parser
