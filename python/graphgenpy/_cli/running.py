"""The `run` command: an algorithm or a plugin on a snapshot, and where its result goes."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._algorithms.values import NodeValues
from .._graph import Graph, load
from .._programs.plugin import Plugin
from . import algorithms, output, sheets
from .sheets import Sheet


def run(args: argparse.Namespace) -> None:
    if args.algorithm in algorithms.METHODS:
        _run_method(args, args.algorithm)
    elif os.path.exists(args.algorithm) or args.algorithm.endswith(".wasm"):
        g = load(args.snapshot, memory_limit=args.memory_limit)
        settings = {"params": dict(args.param), "timeout": args.timeout, "memory_limit": args.memory_limit}
        result = g.run(Plugin(args.algorithm), **settings)
        sys.stderr.write(result.output)
        _report_values(g, dict(result), args)
    else:
        question = algorithms.hint(args.algorithm, algorithms.METHODS) or f" Those are {', '.join(algorithms.METHODS)}."
        raise ValueError(f"{args.algorithm!r} is neither a .wasm file nor an algorithm.{question}")


def _run_method(args: argparse.Namespace, method: str) -> None:
    algorithms.check_names(method, dict(args.param))
    if algorithms.returns_graph(method) and args.output is None and args.into is None:
        raise ValueError(f"{method} makes a graph; say where it goes with -o FILE or --into DATABASE TABLE")
    g = load(args.snapshot, memory_limit=args.memory_limit)
    arguments = algorithms.Arguments(g).read(method, dict(args.param))
    if method == "describe":
        _report_sheet(sheets.of_communities(g._table(), g._describe(**arguments)), args)
        return
    result = getattr(g, method)(**arguments)
    parts = result if isinstance(result, tuple) else (result,)
    if isinstance(result, Graph):
        if args.output is not None:
            output.write_graph(result, args.output, args)
        if args.into is not None:
            output.write_table(result, args.into[1], args)
    elif isinstance(parts[0], NodeValues):
        _report_values(g, {values.name: values for values in parts}, args)
    elif isinstance(result, np.ndarray) and (args.output or "").lower().endswith(".npy") and args.into is None:
        output.write_array(result, args.output)
    else:
        wants_sheet = isinstance(parts[0], np.ndarray) or (args.properties, args.output, args.into) != (None,) * 3
        sheet = sheets.of_result(g._table(), method, arguments, result) if wants_sheet else None
        if sheet is None:
            _report_values(g, {method: result}, args)
        else:
            _report_sheet(sheet, args)


def _report_values(g: Graph, found: Mapping[str, Any], args: argparse.Namespace) -> None:
    """Report per-node columns as a sheet, or in a graph file. Other values are JSON, and make way for the columns."""
    columns = {name: values for name, values in found.items() if isinstance(values, NodeValues)}
    if not columns and (args.output is not None or args.into is not None):
        raise ValueError(f"{args.algorithm} gives a single value, which is printed; leave out -o and --into")
    if others := {name: value for name, value in found.items() if name not in columns}:
        output.print_json(others, sys.stderr if columns else sys.stdout)
    if not columns:
        return
    sheet = sheets.of_node_values(g._table(), columns, args.top)
    if args.into is not None:
        is_plain = args.top is None and args.properties is None
        output.write_table(columns if is_plain else sheet, args.into[1], args)
    if args.output is None:
        if args.into is None:
            output.print_sheet(sheet, args, sys.stdout)
    elif output.is_sheet_file(args.output) and args.format is None:
        output.write_sheet(sheet, args)
    else:
        g.nodes.set(**columns)
        output.write_graph(g, args.output, args)


def _report_sheet(whole: Sheet, args: argparse.Namespace) -> None:
    if args.output is not None and not output.is_sheet_file(args.output):
        raise ValueError(f"{args.algorithm} gives rows and not a graph, so the name after -o must end in .csv or .tsv")
    sheet = whole.taking(slice(args.top))
    if args.into is not None:
        output.write_table(sheet, args.into[1], args)
    if args.output is not None:
        output.write_sheet(sheet, args)
    elif args.into is None:
        output.print_sheet(sheet, args, sys.stdout)
