"""Notices what people leave in a table that they keep by hand: a row of totals, a note, a mark that is hard to see."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ...._errors import warn
from .column_types import all_match
from .csv_sample import VALUE

_TOTAL = re.compile(r"(?i)(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal|suma|итого|всего|合计|合計|합계):?")
_NUMBER = r"-?\d+(?:[.,]\d+)?"
_MOST_KEYWORDS = 50
_SAMPLE_ROWS = 10_000


def without_totals(label: str, columns: Mapping[str, Any], *, whole: bool) -> Mapping[str, Any]:
    """Return a file's last block without a last row that provably holds its totals. Warn of any that may."""
    rows = len(next(iter(columns.values())))
    if rows < 3 or len(columns) < 2:
        return columns
    last = {name: cell for name, column in columns.items() if (cell := column[rows - 1].as_py()) is not None}
    (place, word), *others = last.items()
    above = {name: column.slice(0, rows - 1) for name, column in columns.items()}
    if _TOTAL.fullmatch(word) and all(re.search(r"\d", cell) for _, cell in others):
        if whole and any(_is_sum(cell, above[name]) for name, cell in others):
            warn(f"the last row of {label}, {word!r}, holds the totals of the others, so it was left out")
            return above
        if pc.index(above[place], word).as_py() < 0:
            warn(f"the last row of {label}, {word!r}, looks like totals, but was read as data. If it is, remove it.")
    elif not others and not VALUE.match(word) and not above[place].null_count and all_match(above[place], _NUMBER):
        warn(f"the last row of {label}, {word[:80]!r}, looks like a note, but was read as data. If it is, remove it.")
    return columns


def _is_sum(cell: str, above: Any) -> bool:
    if not re.fullmatch(_NUMBER, cell, re.ASCII) or not all_match(above, _NUMBER):
        return False
    total = pc.sum(pc.cast(pc.replace_substring(above, ",", "."), pa.float64())).as_py()
    return bool(total) and math.isclose(total, float(cell.replace(",", ".")), rel_tol=1e-6)


def warn_of_marks(label: str, name: str, column: Any) -> None:
    """Warn of full-width digits among numbers, and of a stray period or a no-break space among a few keywords."""
    distinct = pc.unique(column.slice(0, _SAMPLE_ROWS)).drop_null()
    if all_match(distinct, r"[-\d.０-９．]+") and not all_match(distinct, r"[^０-９]*"):
        wide = distinct.filter(pc.match_substring_regex(distinct, "[０-９]"))
        warn(
            f"the column {name!r} of {label} has full-width digits, as in {wide[0].as_py()!r}, so it was read as text. "
            "To read it as numbers, mend those."
        )
    if len(distinct) > _MOST_KEYWORDS:
        return
    values = distinct.to_pylist()
    for value in values:
        if value.endswith(".") and value[:-1].isalpha() and len(value) > 2 and value[:-1] in values:
            warn(
                f"the column {name!r} of {label} has both {value[:-1]!r} and {value!r}, which differ only in a period. "
                "They were read as different values. If they are the same, mend the file."
            )
            return
        if "\xa0" in value and not re.search(r"\d", value):
            warn(
                f"the column {name!r} of {label} has a no-break space in {value[:80]!r}, so that is not equal to the "
                "same words with an ordinary space. If it should be, mend the file."
            )
            return
