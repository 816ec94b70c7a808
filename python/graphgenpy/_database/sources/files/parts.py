"""Finds the files of one table: those that a path, a pattern, a folder or a list of them names."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote

from ...._errors import SourceError, warn
from ..csv_options import CsvFile
from . import formats
from .formats import Format

MOST_PARTS = 100_000
PART_NAME = re.compile(r"part[-.](?:[mr]-)?\d+\b.*|[0-9a-f]{32}(?:-\d+)?\..*|\d{6}_\d+|data_\d+\.parquet|0+\.parquet")
"""What Spark, Dask, pandas, Hive, DuckDB and Polars call the files that they write."""

_PATTERN = re.compile(r"[*?[]")
_NULL_PARTITIONS = ("__HIVE_DEFAULT_PARTITION__", "NULL")


@dataclass(frozen=True)
class Part:
    file: CsvFile  # the path, and the options if it is text
    label: str  # for messages
    partition: Mapping[str, str | None] = field(default_factory=dict)
    sheet: str | None = None


def is_hidden(name: str) -> bool:
    """Return whether a name is of something that is not data: ``_temporary``, ``_SUCCESS``, a checksum or a lock."""
    return name.startswith((".", "~$")) or (name.startswith("_") and "=" not in name) or name.endswith("_$folder$")


def is_pattern(path: Path) -> bool:
    return bool(_PATTERN.search(str(path))) and not os.path.exists(path)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """Return the workbook and the sheet of ``shop.xlsx#sales``."""
    if not os.path.exists(path):
        for mark in re.finditer("#", path.name):
            book = Path(path.parent, path.name[: mark.start()])
            if formats.by_name(book) is Format.WORKBOOK:
                return book, path.name[mark.end() :]
    return path, None


def find(table: str, files: Sequence[CsvFile]) -> list[Part]:
    """Return the parts as they are now, each once. There is at least one."""
    parts: dict[tuple[str, str | None], Part] = {}
    for file in files:
        for given in (file.path, *file._more_paths):
            path, sheet = split_sheet(given)
            found = False
            for root, member in _members(path):
                found = True
                part = Part(replace(file, path=member, _more_paths=()), str(member), _partition_of(member, root), sheet)
                parts.setdefault((os.path.realpath(member), sheet), part)
                if len(parts) > MOST_PARTS:
                    raise SourceError(
                        f"the table {table} has more than {MOST_PARTS:,} files, which is the limit. Merge them, or "
                        "name fewer."
                    )
            if not found and path.is_dir():
                raise SourceError(f"{path} has no Parquet, CSV or JSON Lines files for the table {table}")
            if not found:
                raise SourceError(f"there is no file {path} for the table {table}; check the path")
    keys = {key: None for part in parts.values() for key in part.partition}
    return [_with_partitions(part, keys) for part in parts.values()]


def _with_partitions(part: Part, keys: Mapping[str, None]) -> Part:
    if missing := [key for key in keys if key not in part.partition]:
        warn(f"{part.label} is not in a folder {missing[0]}=..., as other parts are, so that column is NULL in it")
    return replace(part, partition={**keys, **part.partition})


def _members(path: Path) -> Iterator[tuple[Path, Path]]:
    """Yield each file with the folder below which its partitions start."""
    if is_pattern(path):
        root = next(parent for parent in path.parents if not is_pattern(parent))
        asked_for_hidden = any(map(is_hidden, path.relative_to(root).parts))
        for match in sorted(_matches(root, path.relative_to(root).parts), key=_natural_order):
            folders = match.relative_to(root).parts[:-1]
            if asked_for_hidden or not (any(map(is_hidden, folders)) or _is_left_out(match)):
                yield from ((root, member) for member in (_in_folder(match) if match.is_dir() else [match]))
    elif path.is_dir():
        yield from ((path, member) for member in _in_folder(path))
    elif os.path.exists(path):
        yield path.parent, path


def _matches(folder: Path, pattern: Sequence[str]) -> Iterator[Path]:
    """This is like `glob.iglob`, whose ``**`` would follow circular links without end. Here it enters a folder once."""
    name, rest = pattern[0], pattern[1:]
    if name != "**":
        for match in glob.iglob(name, root_dir=folder):
            yield from _matches(folder / match, rest) if rest else [folder / match]
        return
    if not rest and folder.is_dir():
        yield folder
    visited = set()
    for place, folders, _ in os.walk(folder, followlinks=True):
        real = os.path.realpath(place)
        folders[:] = [] if real in visited else sorted(inner for inner in folders if not inner.startswith("."))
        if real not in visited:
            visited.add(real)
            yield from _matches(Path(place), rest or ("*",))


def _is_left_out(path: Path) -> bool:
    if path.name.startswith("_") and is_hidden(path.name) and formats.by_name(path):
        warn(f"{path} was left out, because its name starts with _. To read it, rename it or name it in a list.")
    return is_hidden(path.name)


def _natural_order(path: Path) -> list[tuple[str, int]]:
    """Put ``part-2`` before ``part-10``."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", str(path))]


def _in_folder(folder: Path) -> list[Path]:
    """Return the data files at any depth of a table's folder. If some are Parquet, the others are taken as notes."""
    found: list[Path] = []
    visited = set()
    for place, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        visited.add(os.path.realpath(place))
        folders[:] = [f for f in folders if not is_hidden(f) and os.path.realpath(Path(place, f)) not in visited]
        paths = (Path(place, name) for name in names if not _is_left_out(Path(place, name)))
        found += [p for p in paths if formats.by_name(p) or PART_NAME.fullmatch(p.name) or formats.suffix(p) == ".json"]
        if len(found) > MOST_PARTS:
            break
    parquet = [path for path in found if formats.of_file(path) is Format.PARQUET]
    named = [path for path in found if formats.by_name(path) or PART_NAME.fullmatch(path.name)]
    return sorted(parquet or named or found, key=_natural_order)


def _refuse(error: OSError) -> None:
    raise SourceError(f"cannot list {error.filename}: {error.strerror}. Rows in it would be missing.")


def _partition_of(path: Path, root: Path) -> dict[str, str | None]:
    """Return the values that the folders between `root` and a file give to its rows."""
    pairs = (name.partition("=") for name in path.parent.relative_to(root).parts)
    return {
        unquote(key): None if value in _NULL_PARTITIONS else unquote(value)
        for key, equals, value in pairs
        if key and equals
    }


def merge_columns(columns: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the columns of all the parts, given those of each by its label. Names match in any case."""
    (first_label, first), *_ = columns.items()
    merged: dict[str, str] = {}
    for label, names in columns.items():
        if merged and not any(name.lower() in merged for name in names):
            raise SourceError(
                f"{label} has the columns {', '.join(names)}, but {first_label} has {', '.join(first)}, so they are "
                "not parts of one table. Make them two tables, or for text files name the columns of both with "
                "gg.csv(paths, columns=[...])."
            )
        for name in names:
            merged.setdefault(name.lower(), name)
    for label, names in columns.items():
        own = {name.lower() for name in names}
        if missing := [name for key, name in merged.items() if key not in own]:
            warn(
                f"{label} lacks the column {', '.join(missing[:5])} that other parts of its table have, so that is "
                "NULL in its rows. If the column has another name there, rename it."
            )
            break
    return list(merged.values())
