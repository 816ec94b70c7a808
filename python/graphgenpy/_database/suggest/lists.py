"""Finds the columns that hold several values in a cell, and splits their samples."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np
import numpy.typing as npt

from ..._native.wire import as_array
from ..base import DatabaseBase
from .samples import ROW, ListColumn, Sample, read_again, request, skipping_failures

_CELLS_TO_JUDGE = 2_000  # as many as the warning about lists looks at
_LONGEST_LIST = 4_000  # characters
_ROWS_TO_SPLIT = 10_000
_MOST_VALUES = 100_000
_SIGN_OF_A_LIST = re.compile(r"[;|,]| and |^[\[{]")
_BRACKETED = re.compile(r"(<[^<>/]+>)+(<[^<>/]*)?")  # the last may be cut short
_ELEMENT = re.compile(r""""((?:[^"\\]|\\.)*)"|'([^']*)'|([^,\s][^,]*)""")


def find_lists(db: DatabaseBase, samples: Sequence[Sample]) -> list[tuple[Sample, ListColumn]]:
    """Return each column of lists, with the sample of its table."""
    suspects = [(sample, columns) for sample in samples if (columns := _suspects(sample))]

    def judge(some: Sequence[tuple[Sample, list[str]]]) -> list[tuple[Sample, ListColumn]]:
        requests = [request(sample.table, columns, _CELLS_TO_JUDGE, _LONGEST_LIST) for sample, columns in some]
        verdicts = db._call("sample.lists", {"requests": requests})
        return [
            (sample, ListColumn(**found))
            for (sample, _), lists in zip(some, verdicts, strict=True)
            for found in lists or ()
        ]

    bracketed = [
        (sample, ListColumn(c, ">", "<")) for sample in samples for c in _texts(sample) if _is_bracketed(sample, c)
    ]
    return bracketed + (skipping_failures(suspects, judge) if suspects else [])


def _texts(sample: Sample) -> list[str]:
    keys = {column for key in sample.table.keys for column in key}
    return [column for column in sample.columns if column not in keys and sample.type(column) is str]


def _is_bracketed(sample: Sample, column: str) -> bool:
    cells = _first_texts(sample, column)
    return all(map(_BRACKETED.fullmatch, cells)) and any("><" in cell for cell in cells)


def _suspects(sample: Sample) -> list[str]:
    """Return the columns in which some of the first cells have a separator. Only those are read again in full."""
    return [column for column in _texts(sample) if any(map(_SIGN_OF_A_LIST.search, _first_texts(sample, column)))]


def _first_texts(sample: Sample, column: str) -> list[str]:
    return [cell for cell in sample.columns[column][:200] if isinstance(cell, str) and cell]


def split_samples(db: DatabaseBase, sample: Sample, columns: Sequence[ListColumn]) -> Iterator[Sample]:
    """Yield for each of a table's lists a sample that has a row for each value of each cell."""
    whole = read_again(db, sample, (), _ROWS_TO_SPLIT, _LONGEST_LIST)
    if whole is None:
        return
    for listed in columns:
        try:
            cells = list(_first_lists(whole.columns[listed.column], listed))
        except ValueError:
            continue
        rows = np.fromiter(chain.from_iterable(map(repeat, range(len(cells)), map(len, cells))), np.int64)
        if len(rows) > sum(map(bool, cells)):
            split = {name: _taken(values, rows) for name, values in whole.columns.items()}
            split |= {listed.column: tuple(chain.from_iterable(cells)), ROW: rows}
            yield Sample(whole.table, split, round(len(rows) * whole.rows / len(cells)), listed)


def _first_lists(cells: Sequence[object], listed: ListColumn) -> Iterator[list[object]]:
    left = _MOST_VALUES
    for cell in cells:
        yield (values := _values(cell, listed))
        left -= len(values)
        if left <= 0:
            return


def _taken(values: Any, rows: npt.NDArray[np.int64]) -> Any:
    taken = as_array(values)[rows]
    return tuple(taken) if isinstance(values, tuple) else taken


def _values(cell: object, listed: ListColumn) -> list[object]:
    """Return the distinct values of a cell, or raise a ValueError if it is no list of things."""
    text = "" if cell is None else str(cell).strip()
    if listed.separator:
        pieces = text.replace(listed.opener, "").split(listed.separator)
    elif not text:
        pieces = []
    elif text[0] not in "[{" or text[1:].lstrip().startswith(("[", "{")):
        raise ValueError("it is not a flat array")
    else:
        elements = _ELEMENT.findall(text[1:].removesuffix("]").removesuffix("}"))
        return list(dict.fromkeys(_element(*found) for found in elements if found[2].strip().lower() != "null"))
    return list(dict.fromkeys(filter(None, map(str.strip, pieces))))


def _element(double_quoted: str, single_quoted: str, bare: str) -> object:
    bare = bare.strip()
    if re.fullmatch(r"-?[0-9]+\.[0-9]+(e[-+]?[0-9]+)?", bare):
        raise ValueError("it is a vector of measurements")
    return int(bare) if re.fullmatch(r"-?[0-9]{1,18}", bare) else double_quoted or single_quoted or bare
