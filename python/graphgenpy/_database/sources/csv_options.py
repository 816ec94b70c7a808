"""`gg.csv`: how to read a text file, where detection would go wrong."""

from __future__ import annotations

import codecs
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

SPACES = r"\s+"
"""The separator that stands for any run of spaces and tabs, as in pandas."""

TYPES = ("text", "integer", "float", "boolean", "date", "timestamp")
_ALIASES = {
    "str": "text",
    "string": "text",
    "varchar": "text",
    "int": "integer",
    "bigint": "integer",
    "double": "float",
    "bool": "boolean",
    "datetime": "timestamp",
}


@dataclass(frozen=True)
class CsvFile:
    """A text file and the options that override detection. `csv` makes one."""

    path: Path
    header: bool | None = None
    sep: str | None = None
    encoding: str | None = None
    null: tuple[str, ...] = ("", "\\N")
    columns: tuple[str, ...] | None = None
    types: Mapping[str, str] = field(default_factory=dict)
    quote: str | None = None
    comment: str | None = None
    skip: int | None = None
    lists: bool = False
    _more_paths: tuple[Path, ...] = ()  # the files after the first, if `csv` got a list


def csv(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    header: bool | None = None,
    sep: str | None = None,
    encoding: str | None = None,
    null: str | Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
    types: Mapping[str, str | type] | None = None,
    quote: str | None = None,
    comment: str | None = None,
    skip: int | None = None,
    lists: bool = False,
) -> CsvFile:
    r"""Describe a CSV file for `connect`. Whatever is left out is detected.

    Parameters
    ----------
    path : str or path, or a list of them
        A file, a sheet such as ``"shop.xlsx#sales"``, a folder, or a pattern such as ``"sales-*.csv"``.
    header : bool, optional
        Whether the first row names the columns.
    sep : str, optional
        What is between cells, such as ``";"`` or ``"::"``. ``r"\s+"`` is any run of spaces and tabs.
    encoding : str, optional
        As Python names it, such as ``"cp1250"``.
    null : str or list of str, optional
        What stands for NULL, in place of ``\N``. An empty cell always does.
    columns : list of str, optional
        The names of all the columns, in order.
    types : dict, optional
        By column name: ``"text"``, ``"integer"``, ``"float"``, ``"boolean"``, ``"date"`` or ``"timestamp"``.
        For dates that are not ISO 8601, give their format instead, such as ``"%d/%m/%Y"``.
    quote : str, optional
        The character that encloses cells. With ``""``, quotes are ordinary characters.
    comment : str, optional
        What starts a line that is to be left out. With ``""``, no line is.
    skip : int, optional
        The number of lines to leave out at the top, above the header if there is one.
    lists : bool
        Read lines of any length as the columns ``line``, the line's number, and ``items``, a list of its cells.

    Returns
    -------
    object
        A description to pass to `connect`, alone or as a value of its dict. No file is read until then.
    """
    paths = [Path(item).expanduser() for item in ([path] if isinstance(path, (str, os.PathLike)) else path)]
    if not paths:
        raise ValueError("the list of files is empty; check the pattern that made it")
    _check_marks(sep, quote, comment)
    if skip is not None and (isinstance(skip, bool) or not isinstance(skip, numbers.Integral) or skip < 0):
        raise ValueError(f"skip must be a number of lines, 0 or more, not {skip!r}")
    if lists and columns is not None:
        raise ValueError("with lists=True the columns are line and items; leave out columns=")
    if isinstance(columns, str):
        raise TypeError("columns must be a list of names")
    try:
        encoding = encoding and codecs.lookup(encoding).name
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}; try 'utf-8', 'utf-16' or 'cp1252'") from None
    return CsvFile(
        paths[0],
        header,
        sep,
        encoding,
        CsvFile.null if null is None else ("", *([null] if isinstance(null, str) else null)),
        None if columns is None else tuple(columns),
        {name: _type_name(wanted) for name, wanted in (types or {}).items()},
        quote,
        comment,
        None if skip is None else int(skip),
        bool(lists),
        tuple(paths[1:]),
    )


def _check_marks(sep: str | None, quote: str | None, comment: str | None) -> None:
    for name, mark in (("sep", sep), ("quote", quote), ("comment", comment)):
        if mark is not None and not isinstance(mark, str):
            raise TypeError(f"{name} must be a str, not {mark!r}")
        if mark and ("\n" in mark or "\r" in mark):
            raise ValueError(f"{name} cannot hold the end of a line")
    if sep == "" or (sep and sep != SPACES and len(sep) > 1 and "\\" in sep):
        raise ValueError(f"sep must be the text between cells, such as ';', '\\t' or '::', or r'\\s+', not {sep!r}")
    if quote and (len(quote) > 1 or not quote.isascii() or quote.isalnum() or quote.isspace() or quote in (sep or ",")):
        raise ValueError(f"quote must be one ASCII mark other than the separator, or '' for none, not {quote!r}")


def _type_name(wanted: str | type) -> str:
    name = wanted if isinstance(wanted, str) else wanted.__name__
    if "%" in name:
        return name
    name = _ALIASES.get(name.lower(), name.lower())
    if name not in TYPES:
        raise ValueError(f"there is no type {wanted!r}; use {', '.join(TYPES)}, or a date format such as '%d/%m/%Y'")
    return name


def names_files(given: object) -> bool:
    """Return whether a value of the dict that `connect` got is a path, a `CsvFile`, or a list of those."""
    items = given if isinstance(given, (list, tuple)) else [given]
    return all(isinstance(item, (str, os.PathLike, CsvFile)) for item in items)
