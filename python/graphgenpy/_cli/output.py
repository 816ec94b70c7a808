"""Sends a result to standard output, to a file or to a table."""

from __future__ import annotations

import argparse
import csv
import json
import math
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from .._algorithms.values import NodeValues
from .._database import connect
from .._graph import Graph
from .._graph.origin import read_groups_if_small
from .._native.text import guard_cells
from .sheets import Sheet

_EXTENSION = re.compile(r"\.\w+(\.gz)?$", re.IGNORECASE)
_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*%~]|^\.|[. ]$')
_LONGEST_KEY = 100  # bytes of a name; file systems allow 255


def tell(text: str) -> None:
    print(text, file=sys.stderr)


def print_json(values: Mapping[str, Any], file: IO[str]) -> None:
    """Write results as one object. JSON has no NaN, so a number that is not defined is null."""
    values = {name: None if isinstance(v, float) and math.isnan(v) else v for name, v in values.items()}
    print(json.dumps(values, default=lambda v: sorted(v, key=str) if isinstance(v, set) else str(v)), file=file)


def print_sheet(
    sheet: Sheet, args: argparse.Namespace, file: IO[str], separator: str = ",", *, header: bool = True
) -> None:
    """Write a sheet as CSV. Unless --raw is given, text that looks like a formula is guarded."""
    guard = list if args.raw else guard_cells
    out = csv.writer(file, delimiter=separator, lineterminator="\n")
    for place, cells in enumerate(sheet.batches(getattr(args, "properties", None))):
        if header and place == 0:
            out.writerow(guard(list(cells)))
        columns = (guard(column) if str in map(type, column) else column for column in cells.values())
        out.writerows(zip(*columns, strict=True))


def is_sheet_file(path: str) -> bool:
    return path.lower().endswith((".csv", ".tsv"))


def write_sheet(sheet: Sheet, args: argparse.Namespace) -> None:
    with _replacing(args.output) as temporary, open(temporary, "w", encoding="utf-8", newline="") as file:
        print_sheet(sheet, args, file, "\t" if args.output.lower().endswith(".tsv") else ",")
    tell(f"wrote {args.output}")


def write_array(array: Any, path: str) -> None:
    with _replacing(path) as temporary, open(temporary, "wb") as file:
        np.save(file, array)
    tell(f"wrote {' x '.join(f'{length:,}' for length in array.shape)} numbers to {path}")


@contextmanager
def _replacing(path: str) -> Iterator[Path]:
    """Yield the name of a file that takes the place of `path` once it is whole."""
    whole = Path(path).expanduser()
    temporary = whole.with_name(f".{whole.name}.{os.getpid()}.part")
    try:
        yield temporary
        temporary.replace(whole)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        temporary.unlink(missing_ok=True)


def write_graph(g: Graph, path: str, args: argparse.Namespace, *, count_edges: bool = False) -> None:
    """Write a graph file or a snapshot. The edges of a whole projection take time to count, so they are optional."""
    if path.lower().endswith(".ggraph") and args.format is None:
        if args.keep_groups is None:  # a command holds no locks, so it may ask a server too
            read_groups_if_small(g)
        g.save(path, groups=args.keep_groups)
    else:
        g.write(path, args.format, raw=args.raw)
    edges = ""
    if count_edges:
        count = g.number_of_edges()
        edges = " and 1 edge" if count == 1 else f" and {count:,} edges"
    tell(f"wrote {len(g):,} nodes{edges} to {path}")


def write_table(data: Graph | Mapping[str, NodeValues[Any]] | Sheet, table: str, args: argparse.Namespace) -> None:
    """Write a result to a table of the database that --into names."""
    rows: Any = data
    if isinstance(data, Sheet):
        rows = defaultdict(list)
        for cells in data.batches(args.properties):
            for name, column in cells.items():
                rows[name] += column
    with connect(args.into[0]) as db:
        db.write_table(table, rows, replace=args.replace, memory_limit=args.memory_limit)
    tell(f"wrote the table {table}")


class KeyedNames:
    """Names the files, or the tables, of the graphs of a `For` query. No two get the same name, even ignoring case.

    In the template, `{Year}` stands for the value of that variable and `{}` for the values of all. Without either,
    they go before a file's extension, or at the end of a table's name.
    """

    def __init__(self, template: str, variables: Sequence[str], *, is_file: bool) -> None:
        self._variables = variables
        fields = re.findall(r"\{(\w*)\}", template)
        for name in set(fields) - {"", "key", *variables}:
            raise ValueError(f"{template} names {{{name}}}, but the variables of For are {', '.join(variables)}")
        extension = _EXTENSION.search(template) if is_file else None
        self._extension = extension[0] if extension else ""
        self._stem = template.removesuffix(self._extension)
        if not fields:
            self._stem += "-{}" if is_file else "_{}"
        self._joiner = "-" if is_file else "_"
        self._taken: set[str] = set()

    def name(self, key: Any) -> str:
        values = [_safe(value) for value in (key if len(self._variables) > 1 else [key])]
        by_variable = dict(zip(self._variables, values, strict=False))
        stem = re.sub(r"\{(\w*)\}", lambda field: by_variable.get(field[1], self._joiner.join(values)), self._stem)
        name = stem + self._extension
        number = 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{stem}~{number}{self._extension}"
        self._taken.add(name.casefold())
        return name


def _safe(value: object) -> str:
    """Return a value as part of a name. It comes from the data, so it must not lead to another folder."""
    short = str(value).encode(errors="replace")[:_LONGEST_KEY].decode(errors="ignore")
    escaped = _UNSAFE_IN_A_NAME.sub(lambda unsafe: f"%{ord(unsafe[0]):02X}", short)
    return escaped or "%"
