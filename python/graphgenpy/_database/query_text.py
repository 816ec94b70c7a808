"""The text of queries: reading it from a file, sending it with its options, and spelling names and constants in it."""

from __future__ import annotations

import codecs
import math
import numbers
import os
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from .._errors import QueryError
from .parameters import sort_parameters


@runtime_checkable
class HasQuery(Protocol):
    """Something that carries its rules, as a `Suggestion` does."""

    @property
    def query(self) -> str: ...


Query = str | os.PathLike[str] | HasQuery
"""The rules themselves, the path of a file that holds them, or a suggestion."""

COMBINATIONS = ("sum", "min", "max", "mean")
_RESERVED = ("nodes", "edges", "small", "not")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_query(query: Query) -> str:
    """Return the text of a query."""
    if isinstance(query, os.PathLike):
        return read_text_file(Path(query))
    if isinstance(query, HasQuery) and isinstance(query.query, str):
        return query.query
    if not isinstance(query, str):
        raise TypeError(f"a query is text, the pathlib.Path of a file, or a Suggestion, not {type(query).__name__}")
    if re.fullmatch(r"[^\n(]{1,500}\.(dl|datalog|txt)", query):
        raise QueryError(f"{query!r} is the name of a file, not a query. Pass pathlib.Path({query!r}) to read it")
    return query


def read_text_file(path: Path) -> str:
    """Return a small file's text, in the UTF-8, UTF-16 or UTF-32 that editors and shells write."""
    data = path.read_bytes()
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 0 in data[:2]:  # a query starts with an ASCII character
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise QueryError(f"line {line} of {path} is not valid UTF-8 or UTF-16. Save the file as UTF-8", line) from None


def query_request(
    query: Query, params: Mapping[str, object] | None, directed: bool | None, postpone: str, combine: str | None = None
) -> dict[str, Any]:
    """Return what every operation that plans a query is given."""
    if directed not in (None, True, False):
        raise TypeError(f"directed must be None, True or False, not {directed!r}")
    if postpone not in ("auto", "all", "none"):
        raise ValueError(f'postpone must be "auto", "all" or "none", not {postpone!r}')
    if combine not in (None, *COMBINATIONS):
        raise ValueError(f'combine must be None, "sum", "min", "max" or "mean", not {combine!r}')
    return {
        **sort_parameters(params),
        "query": read_query(query),
        "combine": combine or "",
        "directed": None if directed is None else bool(directed),
        "postpone": postpone,
    }


def spell(name: str) -> str:
    """Return the name of a table or column as a query has to write it."""
    if not isinstance(name, str):
        raise TypeError(f"the name of a table or column must be text, not {name!r}")
    if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) and name.lower() not in _RESERVED:
        return name
    return '"' + name.replace('"', '""') + '"'


def quote_text(text: str) -> str:
    """Return text as a constant in a query."""
    return "'" + text.replace("'", "''") + "'"


def spell_number(name: str, value: object, *, signed: bool = False) -> str:
    """Return the argument of this name as a constant in a query. It may be negative only if it is `signed`."""
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value) or (float(value) < 0 and not signed):
        raise ValueError(f"{name} must be finite{'' if signed else ' and not negative'}, not {value!r}")
    return repr(int(value) if isinstance(value, numbers.Integral) else float(value))
