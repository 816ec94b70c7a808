"""Tables as plain text, for a terminal."""

from __future__ import annotations

import numbers
from collections.abc import Sequence

_LONGEST_CELL = 60


def _text(value: object) -> str:
    """Return a cell on one line, without the control characters that a terminal would obey."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return f"{value:{',' if isinstance(value, numbers.Integral) else '.6g'}}"
    text = "" if value is None else str(value)
    if len(text) > _LONGEST_CELL:
        text = text[: _LONGEST_CELL - 3] + "..."
    return "".join(character if character.isprintable() else " " for character in text)


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Return one or more rows in aligned columns. Pass an id as text, or it gets the separators of a count."""
    columns = []
    for title, *values in zip(header, *rows, strict=True):
        cells = [_text(cell) for cell in (title, *values)]
        width = max(map(len, cells))
        align = str.rjust if isinstance(values[0], numbers.Real) else str.ljust
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
