"""The rule for what a row is called. It is the core's, so that files, drawings and suggestions all agree."""

from __future__ import annotations

from collections.abc import Iterable

from . import bridge


def name_columns(columns: Iterable[str], noun: str = "") -> tuple[str, ...]:
    """Return the text columns that people would call a row by: one, a given and a family name, or none.

    `noun` is what a row is, such as the name of its table.
    """
    return tuple(bridge.call("name_columns", {"columns": list(columns), "noun": noun}) or ())
