"""Reads the values of flags: parameters, numbers, durations, and columns to split."""

from __future__ import annotations

import argparse
import datetime as dt
import json
import math
import re
from typing import Any

from .._database.projection import Split, split

_UNITS = ("millisecond", "second", "minute", "hour", "day", "week")
_SHORT_UNITS = {"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "d": "day", "w": "week"}
_LENGTH = rf"\s*(?P<amount>-?\d*\.?\d+)\s*(?:(?P<unit>{'|'.join(_UNITS)})s?|(?P<short>{'|'.join(_SHORT_UNITS)}))\s*"


def setting(text: str) -> tuple[str, Any]:
    """Read NAME=VALUE, where the value is JSON or else text."""
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as NAME=VALUE, not {text!r}")
    return name, json_or_text(value)


def json_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def count(text: str) -> int:
    if not text.strip().removeprefix("+").isdecimal():
        raise argparse.ArgumentTypeError(f"it must be a whole number, such as 10, not {text!r}")
    return int(text)


def positive(text: str) -> float:
    found = number(text)
    if found <= 0:
        raise argparse.ArgumentTypeError(f"it must be above 0, not {text!r}")
    return float(found)


def port(text: str) -> int:
    if count(text) > 65_535:
        raise argparse.ArgumentTypeError(f"a port is at most 65535, unlike {text}")
    return int(text)


def number(text: str) -> float:
    """Read a number. A whole one stays an integer, so that it stays exact."""
    try:
        found = int(text) if re.fullmatch(r"-?\d{1,18}", text) else float(text)
    except ValueError:
        found = math.nan
    if math.isnan(found):
        raise argparse.ArgumentTypeError(f"it must be a number, not {text!r}")
    return found


def duration(text: str) -> tuple[str, dt.timedelta]:
    """Read NAME=DURATION, where the duration is written as in a query, or with a short unit."""
    found = re.fullmatch(rf"([^=]+)={_LENGTH}", text)
    if not found:
        raise argparse.ArgumentTypeError(f"write it as 'window=7 days', in {'s, '.join(_UNITS)}s, not {text!r}")
    return found[1], _as_timedelta(found)


def distance(text: str) -> dt.timedelta | float:
    """Read a duration, or a number without a unit."""
    if found := re.fullmatch(_LENGTH, text):
        return _as_timedelta(found)
    try:
        return number(text)
    except argparse.ArgumentTypeError:
        units = f"{'s, '.join(_UNITS)}s, or {', '.join(_SHORT_UNITS)}"
        raise argparse.ArgumentTypeError(f"write a number, or a duration in {units}, not {text!r}") from None


def _as_timedelta(length: re.Match[str]) -> dt.timedelta:
    unit = length["unit"] or _SHORT_UNITS[length["short"]]
    try:
        return dt.timedelta(**{f"{unit}s": float(length["amount"])})
    except OverflowError:
        raise argparse.ArgumentTypeError(f"a duration can be at most 292 years, unlike {length.string!r}") from None


def column_to_split(text: str) -> Split:
    """Read COLUMN=SEPARATOR, or COLUMN alone for a column of lists."""
    column, equals, sep = text.partition("=")
    if equals and not sep:
        raise argparse.ArgumentTypeError(f"no separator follows {text!r}. Put it in quotes, as in '{column}=;'")
    return split(column, sep or None)
