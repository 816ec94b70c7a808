"""Finds the tables in what was passed to `connect` as a path: a file, a pattern, a workbook or a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...._errors import SourceError, warn
from ..csv_options import CsvFile
from . import formats, parts, workbook
from .formats import Format


def tables_at(file: CsvFile) -> dict[str, CsvFile]:
    """Return the tables by name. Each has the options of `file`."""
    path = file.path
    book, sheet = parts.split_sheet(path)
    if file._more_paths or parts.is_pattern(book):
        return {_common_name([book, *file._more_paths]): file}
    if sheet is not None:
        return {sheet: file}
    if path.is_dir():
        found = {_folder_name(path): path} if _holds_one_table(path) else _tables_in(path)
    elif path.exists() and formats.of_file(path) is Format.WORKBOOK:
        found = {sheet: _sheet_path(path, sheet) for sheet in workbook.sheet_names(path)}
    else:
        found = {formats.table_name(path): path}
    return {name: replace(file, path=path) for name, path in found.items()}


def _sheet_path(book: Path, sheet: str) -> Path:
    return book.with_name(f"{book.name}#{sheet}")


def _folder_name(folder: Path) -> str:
    folder = Path(os.path.abspath(folder))
    return formats.table_name(folder) if formats.by_name(folder) else folder.name


def _common_name(paths: list[Path]) -> str:
    """Return ``sales`` for ``sales-2020*.csv``, and the folder's name for ``sales/*.csv``."""
    names = [re.split(r"[*?[]", formats.table_name(path))[0] for path in paths]
    start = os.path.commonprefix(names)  # noqa: RUF071 (these are names, not paths)
    return re.sub(r"[\W\d_]+$", "", start) or _folder_name(next(p for p in paths[0].parents if not parts.is_pattern(p)))


def _holds_one_table(folder: Path) -> bool:
    """Return whether a folder has only partitions, or only the files that a program such as Spark writes."""
    entries = [path for path in folder.iterdir() if not parts.is_hidden(path.name)]
    data = [path for path in entries if path.is_dir() or formats.by_name(path) or parts.PART_NAME.fullmatch(path.name)]
    if formats.by_name(folder) is Format.PARQUET:
        return True
    if all(path.is_dir() and "=" in path.name for path in data):
        return bool(data)
    if not all(path.is_file() and parts.PART_NAME.fullmatch(path.name) for path in data):
        return False
    return any(formats.of_file(path) is Format.PARQUET or re.search(r"\d{5}", path.name) for path in data)


def _tables_in(folder: Path) -> dict[str, Path]:
    """CSV and Parquet files have the first claim to a name. Other tables make way by adding their origin to theirs."""
    entries = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~$"))]
    tables: dict[str, Path] = {}
    for path in entries:
        if formats.by_name(path) not in (Format.CSV, Format.PARQUET):
            continue
        if (other := tables.setdefault(formats.table_name(path), path)) != path:
            raise SourceError(f"{other} and {path} would be the same table; pass a dict from table names to files")
    others = list(_other_tables([path for path in entries if path not in tables.values()], alone=not tables))
    claims = [name.lower() for name in (*tables, *(name for name, _, _ in others))]
    for name, longer, path in others:
        name = name if claims.count(name.lower()) == 1 else longer
        while name.lower() in map(str.lower, tables):
            name += "_"
        tables[name] = path
    if not tables:
        raise SourceError(
            f"{folder} has no CSV or Parquet files, JSON Lines or workbooks; for other names, pass a dict from table "
            "names to files"
        )
    return tables


def _other_tables(entries: list[Path], *, alone: bool) -> Iterator[tuple[str, str, Path]]:
    """Yield the name of each table, a longer name in case that is taken, and its path.

    Beside table files, a folder is a table only if it was plainly written as one, since it may as well hold backups.
    """
    for path in entries:
        stem = formats.table_name(path)
        longer = f"{stem}_{formats.suffix(path)[1:]}"
        try:
            if path.is_dir():
                if not parts.is_hidden(path.name) and (_holds_one_table(path) or (alone and _holds_tables(path))):
                    yield _folder_name(path), f"{path.name}_folder", path
            elif formats.by_name(path) is Format.WORKBOOK and formats.of_file(path) is Format.WORKBOOK:
                sheets = workbook.sheet_names(path)
                for sheet in sheets:
                    names = (stem, longer) if len(sheets) == 1 else (sheet, f"{stem}_{sheet}")
                    yield *names, _sheet_path(path, sheet)
            elif formats.by_name(path):
                yield stem, longer, path
        except (SourceError, OSError) as error:
            warn(f"{path.name} is not among the folder's tables: {error}")


def _holds_tables(folder: Path) -> bool:
    return any(formats.by_name(path) and not parts.is_hidden(path.name) for path in folder.iterdir())
