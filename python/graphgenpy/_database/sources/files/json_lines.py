"""Reads JSON Lines, an object on each line, as a table with a column for each key of any line.

    {"id": 1, "venue": {"name": "VLDB"}, "authors": [{"name": "Ann"}, {"name": "Bo"}]}

gives the columns ``id``, ``venue.name`` and ``authors.name``, of which the last is a list.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from typing import Any

import pyarrow as pa

from ...._errors import SourceError
from ..column_names import unique_names
from . import decoding, slips
from .column_types import WITHOUT_DECIMAL_COMMAS, ColumnType
from .csv_sample import COMMENT_MARKS
from .json_columns import JsonColumn
from .parts import Part

MOST_DEPTH = 100
MOST_COLUMNS = 2000
_MOST_NESTED_KEYS = 200  # an object with more is a map from data to data, and stays one column of JSON text
_BLOCK_ROWS = 1 << 12
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|([\[{])|([\]}])')

Keys = tuple[str, ...]
Cells = defaultdict[Keys, dict[int, Any]]
"""The values of a block, by the keys that lead to them and then by row."""


class JsonLinesTable:
    """A `spool.Reader`."""

    most_bytes = 320 << 20

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts = [(part, part.file.encoding or decoding.detect_encoding(part.file.path)) for part in parts]
        self._columns: dict[Keys, JsonColumn] = {}
        self._keys: defaultdict[Keys, set[str]] = defaultdict(set)  # of the objects that each path leads to
        self._partitions = {name: ColumnType(WITHOUT_DECIMAL_COMMAS) for name in parts[0].partition}

    def blocks(self) -> Iterator[Any]:
        first = True
        for part, encoding in self._parts:
            for objects in filter(None, _objects(part, encoding)):
                table = self._table(part, objects)
                for name, column in zip(table.column_names, table.columns, strict=True):
                    if first and column.type == pa.string():
                        slips.warn_of_marks(part.label, name, column)
                first = False
                yield table
        if not self._columns:
            raise SourceError(f"{self._parts[0][0].label} is empty")

    def _table(self, part: Part, objects: list[dict[str, Any]]) -> Any:
        cells: Cells = defaultdict(dict)
        for row, fields in enumerate(objects):
            _check_width(part, len(fields))
            for key, value in fields.items():
                if type(value) in (dict, list):
                    self._spread(cells, (key,), row, value, in_list=False)
                else:
                    cells[key,][row] = value
        for keys in cells:
            if keys not in self._columns:
                self._columns[keys] = JsonColumn(".".join(keys), part.label)
        maps = {keys for keys, inner in self._keys.items() if len(inner) > _MOST_NESTED_KEYS}
        if within_maps := [keys for keys in self._columns if any(keys[:end] in maps for end in range(len(keys)))]:
            for keys in within_maps:
                del self._columns[keys]
            return self._table(part, objects)
        _check_width(part, len(self._columns))
        columns = {keys: column.convert(cells[keys], len(objects)) for keys, column in self._columns.items()}
        kept = [keys for keys, column in self._columns.items() if column.has_values or not self._keys.get(keys)]
        names = [unicodedata.normalize("NFC", ".".join(keys)).encode(errors="replace").decode() for keys in kept]
        arrays = [columns[keys] for keys in kept]
        for name, column_type in self._partitions.items():
            if kept and (name,) not in columns:
                names.append(name)
                arrays.append(
                    column_type.convert(pa.repeat(pa.scalar(part.partition[name], pa.string()), len(objects)))
                )
        return pa.table(arrays, unique_names(names))

    def _spread(self, cells: Cells, keys: Keys, row: int, value: Any, *, in_list: bool) -> None:
        """Put a value in its column, or an object's values in theirs. All that is within a list gathers in lists."""
        if type(value) is dict and len(self._keys[keys]) <= _MOST_NESTED_KEYS:
            self._keys[keys].update(value)
            if len(self._keys[keys]) <= _MOST_NESTED_KEYS:
                for key, inner in value.items():
                    self._spread(cells, (*keys, key), row, inner, in_list=in_list)
                return
        if type(value) is list and dict in map(type, value):
            for element in value:
                self._spread(cells, keys, row, element, in_list=True)
        elif in_list:
            cells[keys].setdefault(row, []).extend(value if type(value) is list else [value])
        else:
            cells[keys][row] = value


def _check_width(part: Part, keys: int) -> None:
    if keys > MOST_COLUMNS:
        raise SourceError(
            f"{part.label} has more than {MOST_COLUMNS:,} different keys, which is the limit. If its keys are "
            "data, write a line for each of them."
        )


def _objects(part: Part, encoding: str) -> Iterator[list[dict[str, Any]]]:
    """Yield a block of objects at a time. No JSON starts as a comment does, so those are safely left out."""
    before = 0
    try:
        for block in decoding.blocks(part.file.path, encoding):
            lines = enumerate((line.decode().strip() for line in block.splitlines()), before + 1)
            before += decoding.count_lines(block)
            while batch := list(islice(lines, _BLOCK_ROWS)):
                yield [
                    _parse(part, number, line) for number, line in batch if line and not line.startswith(COMMENT_MARKS)
                ]
    except UnicodeError as error:
        raise SourceError(f"cannot decode {part.label} ({error}); save it as UTF-8") from None


def _parse(part: Part, number: int, line: str) -> dict[str, Any]:
    if len(line) > 2 * MOST_DEPTH and line.count("[") + line.count("{") > MOST_DEPTH and _is_too_deep(line):
        raise SourceError(
            f"line {number} of {part.label} nests more than {MOST_DEPTH} deep, which is the limit. Flatten it."
        )
    try:
        fields = json.loads(line)
    except ValueError as error:
        cause = f"is not JSON ({getattr(error, 'msg', error)})"
    else:
        if type(fields) is dict:
            return fields
        cause = "is not a JSON object"
    fix = "Mend or remove the line."
    if number == 1 and (line.startswith("[") or line == "{"):
        fix = "JSON Lines has one whole object on each line; jq -c '.[]' makes that from an array."
    raise SourceError(f"line {number} of {part.label} {cause}: {line[:80]!r}. {fix}")


def _is_too_deep(line: str) -> bool:
    """Python's parser recurses, so it must not be the one to find out."""
    steps = (bool(token[1]) - bool(token[2]) for token in _STRING_OR_BRACKET.finditer(line))
    return any(depth > MOST_DEPTH for depth in accumulate(steps))
