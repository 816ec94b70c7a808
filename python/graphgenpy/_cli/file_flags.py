"""The flags that say how to read table files. They are the options of `gg.csv`, and `--with-table`."""

from __future__ import annotations

import argparse
import os
from typing import Any

from .._database.sources.csv_options import csv
from .._database.sources.files import folders, formats, parts
from . import values

OPTIONS = ("header", "sep", "quote", "comment", "skip", "lists", "encoding", "null", "columns", "types")


def _named(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals and value):
        raise argparse.ArgumentTypeError(f"write it as NAME=VALUE, not {text!r}")
    return name, value


def add_to(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading table files", "What is left out is detected.").add_argument
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--sep", type=lambda sep: sep.replace("\\t", "\t"), help="such as ';', '\\t' or '::'; '\\s+' is any spaces")
    add("--quote", metavar="MARK", help="what encloses cells; '' for nothing")
    add("--comment", metavar="MARK", help="what starts a line to leave out; '' for nothing")
    add("--skip", type=values.count, metavar="LINES", help="how many to leave out at the top")
    add("--lists", action="store_const", const=True, help="read lines of any length as the columns line and items")
    add("--encoding", help="such as cp1251")
    add("--null", action="append", metavar="TEXT", help="what stands for NULL; may be repeated")
    add("--columns", type=lambda names: names.split(","), metavar="A,B,..", help="the names of all the columns")
    add("--type", type=_named, action="append", dest="types", metavar="COLUMN=TYPE", help="or a date format")
    add(
        "--with-table",
        type=_named,
        action="append",
        default=[],
        metavar="NAME=FILES",
        help="one more table, from a file, a folder or a pattern; repeat a name to give it several",
    )


def source(args: argparse.Namespace) -> Any:
    """Return what `connect` takes for SOURCE and these flags."""
    options = {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}
    if not options and not args.with_table:
        return args.source
    if "types" in options:
        options["types"] = dict(options["types"])
    file = csv(args.source, **options)
    path, _ = parts.split_sheet(file.path)
    if formats.is_database(path) or "://" in args.source or not (os.path.exists(path) or parts.is_pattern(path)):
        flag = f"--{next(iter(options), 'with-table')}".replace("--types", "--type")
        raise ValueError(f"{flag} is for table files, but SOURCE is not such a file or a folder of them; check it")
    added: dict[str, list[str]] = {}
    for name, files in args.with_table:
        added.setdefault(name, []).append(files)
    return folders.tables_at(file) | {name: csv(files, **options) for name, files in added.items()}
